"""The ``% symbolic:`` comments, by which an author settles a reading. ``docs/manuscripts.md`` lists them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from symbolic.formats.manuscript.claims import linearisation, lyapunov, points, reproduction
from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.equilibria import Equilibrium
from symbolic.formats.manuscript.maths.brackets import cut, matrix_rows
from symbolic.formats.manuscript.maths.notation import canonical
from symbolic.formats.manuscript.odes.reading import Settled
from symbolic.formats.manuscript.text.document import Clause, Document, Sentence
from symbolic.formats.manuscript.text.project import Directive
from symbolic.formats.paper import toml_reader
from symbolic.model.errors import InputError, unknown

_ON_MODEL = ("model", "constant", "define", "assume", "real", "nonnegative", "name")
_ON_FORMULA = ("jacobian", "charpoly", "eigenvalues", "equilibrium", "lyapunov", "r0")
_STATEMENTS = (
    "exists",
    "stable",
    "unstable",
    "saddle",
    "globally_stable",
    "positive",
    "bounded",
    "persistent",
    "no_cycle",
)
_ON_DRAFTS = ("ignore", "confirmed", "expect")
_FORM = re.compile(r"(?:at (?P<at>\S+))? ?(?:(?P<key>if and only if|iff|only if|if) (?P<conditions>.+))?")
_KEYS = {"if and only if": "iff", "only if": "only_if"}


class Directives:
    def __init__(self, document: Document) -> None:
        self.document, self.all = document, document.project.directives
        for directive in self.all:
            with self._placed(directive):
                known = (*_ON_MODEL, *_ON_FORMULA, *_STATEMENTS, *_ON_DRAFTS, "claim")
                if _verb(directive) not in known:
                    raise unknown("comment", _verb(directive), known)

    def given(self, *verbs: str) -> list[tuple[Directive, str]]:
        """The comments that start with one of these words, each with the rest of its text."""
        return [(d, " ".join(d.text.split()[1:])) for d in self.all if _verb(d) in verbs]

    def names(self, verb: str) -> list[str]:
        return [name for _, rest in self.given(verb) for name in _names(rest)]

    def settled(self) -> Settled:
        return Settled(self.names("constant"), [self._clause(rest, d) for d, rest in self.given("define")])

    def ignored(self) -> set[Sentence]:
        return {sentence for directive, _ in self.given("ignore") for sentence in self._reach(directive)}

    def assumptions(self, context: Context) -> Iterator[str]:
        for directive, rest in self.given("assume"):
            with self._placed(directive):
                scope = Scope(context, self._next(directive))
                found = self._conditions(scope, rest, directive)
                for state in scope.used & set(context.states):
                    raise InputError(f"standing assumptions are about parameters, but {state.name!r} is a state")
            yield from map(scope.written_out, found)

    def name_equilibria(self, context: Context) -> None:
        """``name E1 = x, y`` gives the states that are not zero."""
        for directive, rest in self.given("name"):
            with self._placed(directive):
                name, _, listed = rest.partition("=")
                symbol, states = context.lexicon.symbol(_maths(name), True), {s.name: s for s in context.states}
                for state in set(_names(listed)) - states.keys():
                    raise unknown("state", state, states)
                if not symbol:
                    raise InputError("expected a name and the states that are not zero, as in 'name E1 = x, y'")
                face = tuple(state for state in context.states if state.name in _names(listed))
                context.equilibria.by_symbol[symbol] = [context.equilibria.add(symbol.name, face, 0)]

    def apply(self, context: Context, drafts: Sequence[Draft]) -> list[Draft]:
        """The drafts, with those that comments state in place of those that were guessed from the same text."""
        kept = [draft for draft in drafts if draft.sentence not in self.ignored()]
        for directive, rest in self.given(*_ON_FORMULA, *_STATEMENTS, "claim"):
            with self._placed(directive):
                stated, reach = self._stated(context, directive, rest), self._reach(directive)
            stated.is_settled, stated.lines = True, (directive.line, max(stated.lines[1], directive.line))
            kept = [d for d in kept if d.is_settled or not _replaces(stated, d, reach)] + [stated]
        for directive, rest in self.given("confirmed", "expect"):
            chosen = [draft for draft in kept if draft.sentence in self._reach(directive)]
            if not chosen:
                raise self.document.project.error("no claim was drafted from what follows this comment", directive.line)
            for draft in chosen:
                draft.is_settled = True
                draft.keys |= {"expect": rest} if _verb(directive) == "expect" else {}
        return kept

    @contextmanager
    def _placed(self, directive: Directive) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.document.project.error(f"in the comment for symbolic: {error.cause}", directive.line) from None

    def _next(self, directive: Directive) -> Sentence:
        if not self.document.sentences:
            raise InputError("the manuscript has no text")
        return next((s for s in self.document.sentences if s.last >= directive.line), self.document.sentences[-1])

    def _reach(self, directive: Directive) -> list[Sentence]:
        """What a comment is about: the theorem or table that it stands before, or else the next sentence."""
        sentence = self._next(directive)
        if sentence.last < directive.line:
            return []
        is_whole = sentence.block.kind != "prose" and sentence is sentence.block.sentences[0]
        return sentence.block.sentences if is_whole and directive.line < sentence.line else [sentence]

    def _clause(self, text: str, directive: Directive) -> Clause:
        return Clause(_maths(text), directive.line, directive.line, True, (), self._next(directive), 0)

    def _conditions(self, scope: Scope, text: str, directive: Directive) -> list[str]:
        parts = cut(text.replace("$", ""), r",|\band\b")[0]
        return [scope.condition(self._clause(part, directive)) for part in parts if part]

    def _stated(self, context: Context, directive: Directive, rest: str) -> Draft:
        verb, scope = _verb(directive), Scope(context, self._next(directive))
        if verb == "claim":
            return _written(scope, toml_reader.loads(f"claim = {{ {rest} }}")["claim"])
        if not (form := _FORM.fullmatch(rest)):
            raise InputError(f"expected '{verb} at NAME', and then perhaps 'if' and conditions")
        at = _equilibrium(context, form["at"]) if form["at"] else None
        scope.at = at if verb != "exists" else None
        keys = (
            {_KEYS.get(form["key"], form["key"]): self._conditions(scope, form["conditions"], directive)}
            if form["key"]
            else {}
        )
        scope.at = at
        if verb in _STATEMENTS:
            return scope.draft(verb, keys)
        draft = self._of_formula(context, directive, at)
        draft.keys |= keys | {"definitions": scope.definitions | draft.keys.get("definitions", {})}
        return draft

    def _of_formula(self, context: Context, directive: Directive, at: Equilibrium | None) -> Draft:
        verb, sentence = _verb(directive), self._next(directive)
        near = self.document.sentences[sentence.position : sentence.position + 3]
        definitions = {d.clause: d for found in context.definitions.values() for d in found}
        tuples = {point.clause: point for point in context.equilibria.points}
        for clause in (clause for s in near for clause in s.clauses if clause.last >= directive.line):
            found = None
            if verb == "jacobian" and matrix_rows(clause.sides[-1]):
                found = linearisation.jacobian(context, clause, at)
            elif verb == "charpoly" and linearisation.unknown_of(context, clause):
                found = linearisation.charpoly(context, clause, at)
            elif verb == "eigenvalues":
                found = next(linearisation.eigenvalues(context, clause.sentence, at), None)
            elif verb == "equilibrium" and clause in tuples:
                found = points.equilibrium(context, tuples[clause])
            elif verb == "lyapunov" and clause in definitions:
                found = lyapunov.function(context, definitions[clause], at)
            elif verb == "r0" and clause in definitions:
                found = reproduction.r0(
                    context, definitions[clause], at or context.equilibria.with_role("disease-free")
                )
            if found:
                return found
        raise InputError(f"no formula that could be read as {verb!r} follows it")


def _verb(directive: Directive) -> str:
    return [*directive.text.split(), ""][0].lower()


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _maths(text: str) -> str:
    return canonical(text.replace("$", "").replace("_star", "^*"), True)


def _equilibrium(context: Context, name: str) -> Equilibrium:
    equilibria = context.equilibria
    by_symbol = equilibria.by_symbol.get(context.lexicon.symbol(_maths(name), True) or context.states[0], [])
    found = next((e for e in equilibria.all if e.name == name), None) or next(iter(by_symbol), None)
    if not (found := found or equilibria.with_role(name.replace("_", "-"))):
        raise unknown("equilibrium", name, [equilibrium.name for equilibrium in equilibria.all])
    return found


def _written(scope: Scope, keys: dict[str, Any]) -> Draft:
    """A claim in the syntax of a paper file, which may use the names that the text defines."""
    context, kind = scope.context, str(keys.pop("kind", ""))
    scope.at = _equilibrium(context, str(keys.pop("at"))) if "at" in keys else None
    words = set(re.findall(r"\w+", str(list(keys.values()))))
    for symbol in [symbol for symbol in context.definitions if symbol.name in words]:
        scope.value(symbol)
    draft = scope.draft(kind, {})
    draft.keys |= keys
    return draft


def _replaces(stated: Draft, guessed: Draft, reach: Sequence[Sentence]) -> bool:
    if stated.clause:
        return guessed.clause is stated.clause and guessed.kind == stated.kind
    return guessed.sentence in reach and guessed.kind == stated.kind
