"""Claims about all solutions: positivity, bounds, invariant regions, Lyapunov functions and their derivatives."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.equilibria import Equilibrium
from symbolic.formats.manuscript.claims.statements import hypotheses
from symbolic.formats.manuscript.maths.brackets import cut, has_relation
from symbolic.formats.manuscript.maths.definitions import Definition
from symbolic.formats.manuscript.odes.systems import derivative
from symbolic.formats.manuscript.text.document import Clause, Sentence
from symbolic.model.errors import InputError

_QUALITIES = "all|always|uniformly|ultimately|eventually|unique|and|,|positive|non-?negative|bounded"
_REMAIN = rf"(?:is|are|remains?|stays?|be)(?: (?:{_QUALITIES}))*"
_POSITIVE = re.compile(
    rf"(?:solutions?|trajector\w+|variables).* {_REMAIN} (?:positive|non-?negative)"
    r"(?!ly| (?:invari|equil|const|defin|steady))|has (?:only )?(?:positive|non-?negative) solutions"
)
_BOUNDED = re.compile(rf"(?:solutions?|trajector\w+|model|system).* {_REMAIN} bounded(?! (?:by|above by|below|away))")
_DOUBTFUL = re.compile(r"\b(?:not|no|periodic|delay|control\w*|unless|may)\b")
_LIMIT = re.compile(r"\\?lim ?\\?sup ?(?:_\{[^{}]*\}|_\{t\}→∞)? ?(.+)")
_SET = re.compile(r"\\?\{[^:|]*[:|](.*?)\\?\}(?: ?\\subset.*)?")


def long_run(context: Context, drafted: Sequence[Draft]) -> Iterator[Draft]:
    """``drafted`` are the claims of the theorems, whose hypotheses their proofs share."""
    for sentence in context.sentences:
        if sentence.block.kind == "theorem" and not _DOUBTFUL.search(sentence.text):
            with context.attempt(sentence):
                yield from list(_solutions(context, sentence))
            with context.attempt(sentence):
                yield from list(_region(context, sentence))
        for clause in sentence.clauses:
            with context.attempt(sentence):
                yield from list(_limit(context, clause))
            with context.attempt(sentence):
                yield from list(_derivative(context, clause))
    for definition in (d for definitions in context.definitions.values() for d in definitions):
        sentence = definition.clause.sentence
        is_proving = sentence.block.theorem and re.search(
            r"l[yi]apuno[vf]|lasalle", " ".join(s.text for s in sentence.block.sentences)
        )
        if is_proving and definition.symbol.stem in "VLWU":
            with context.attempt(sentence):
                yield from list(_proving(context, definition, drafted))


def _solutions(context: Context, sentence: Sentence) -> Iterator[Draft]:
    for kind, form in (("positive", _POSITIVE), ("bounded", _BOUNDED)):
        if form.search(sentence.text):
            scope = Scope(context, sentence)
            yield scope.draft(kind, {"if": hypotheses(scope, sentence)})


def _region(context: Context, sentence: Sentence) -> Iterator[Draft]:
    is_invariant = re.search(r"positive(?:ly)?[ -]invariant|forward[ -]invariant|is invariant", sentence.text)
    if not is_invariant and not re.search(r"region of attraction|attracts all|absorbing", sentence.text):
        return
    scope = Scope(context, sentence)
    keys = {"if": hypotheses(scope, sentence)}
    clause, parts = _set_in(context, sentence)
    scope.allows_constants = any(cut(part, "=")[1] for part in parts)  # a total, such as N
    region = [scope.condition(replace(clause, text=part)) for part in parts]
    if is_invariant:
        yield scope.draft(
            "invariant", {"region": region, "attracting": bool(re.search("attract", sentence.text)) or None, **keys}
        )
        return
    for condition in region:
        *_, bounded, bound = ["", *condition.split(" <= ")]
        if bounded not in ("", "0"):
            yield scope.draft("bounded", {"limsup": bounded, "at_most": bound, **keys})


def _set_in(context: Context, sentence: Sentence) -> tuple[Clause, list[str]]:
    """The conditions of the set that a sentence spells out or names."""
    names = {clause.sides[0] for clause in sentence.clauses}
    sets = [
        (clause, found)
        for s in context.sentences
        for clause in s.clauses
        if clause.sides[0] in names and (found := _SET.fullmatch(clause.sides[-1]))
    ]
    if not sets:
        raise InputError("the set that it speaks of was not found")
    clause, found = min(sets, key=lambda pair: abs(pair[0].sentence.position - sentence.position))
    parts = [part for part in cut(re.sub(r"«\s*and\s*»|\\quad|&|\\\\", ",", found[1]), "[,;]")[0] if part]
    return clause, list(_distributed(parts))


def _distributed(parts: list[str]) -> Iterator[str]:
    """``0 ≤ S, I ≤ N`` and ``S, I ≥ 0`` speak of both states."""
    before, names = "", list[str]()
    for part, following in zip(parts, [*parts[1:], ""], strict=True):
        opening = re.fullmatch(r"(0 ?[≤<]) ?([^≤<>≥=+]+)", part)
        if opening and not names and following and not following.startswith("0"):
            before, names = opening[1], [opening[2]]
        elif not has_relation(part):
            names.append(part)
        else:
            first = cut(part, "[≤<>≥=]")[0][0]
            yield from (f"{before} {name} {part[len(first) :]}" for name in (*names, first))
            before, names = "", []
    if names:
        raise InputError("a condition of the set was not understood")


def _limit(context: Context, clause: Clause) -> Iterator[Draft]:
    found = _LIMIT.fullmatch(clause.sides[0]) if clause.relations[:1] == ["≤"] else None
    if (
        found
        and clause.sentence.block.kind in ("theorem", "proof")
        and not re.search(r"\b(?:if|suppose|assume)\b", clause.words_before)
    ):
        scope = Scope(context, clause.sentence)
        keys = {"limsup": scope.formula(found[1], clause), "at_most": scope.formula(clause.sides[1], clause)}
        yield scope.draft("bounded", {"if": hypotheses(scope, clause.sentence), **keys}, clause)


def _derivative(context: Context, clause: Clause) -> Iterator[Draft]:
    """The last side of ``dV/dt = ... = ...`` before any inequality."""
    found = (
        derivative(re.sub(r"(?<=\w) ?\([^()]*,[^()]*\)", "", clause.sides[0]))
        if clause.relations[:1] == ["="]
        else None
    )
    symbol = context.lexicon.symbol(found[0], clause.is_loose) if found and not found[2] else None
    if not symbol or symbol in context.states or re.search("linearis|lineariz", clause.sentence.text):
        return
    definition = context.definition(symbol, clause.sentence)
    length = next((k for k, relation in enumerate(clause.relations) if relation != "="), len(clause.relations))
    if not definition or re.search(r"/ ?dt|⟨dot⟩|⟨prime⟩", clause.sides[length]) or clause.sides[length] == "0":
        return
    scope = _moving(context, definition, clause.sentence)
    scope.formula(definition.formulas[-1], definition.clause)
    keys = {"of": scope.value(symbol), "equals": scope.formula(clause.sides[length], clause)}
    if not any(
        context.equilibria.state_of(used) and used.name not in scope.definitions
        for used in scope.used - set(context.states)
    ):
        scope.at = None
    yield scope.draft("derivative", keys, clause)


def _moving(context: Context, definition: Definition, sentence: Sentence) -> Scope:
    return Scope(context, sentence, context.topic(definition.clause.sentence), moves=True)


def _proving(context: Context, definition: Definition, drafted: Sequence[Draft]) -> Iterator[Draft]:
    """A function in the proof of a theorem on global stability, under that theorem's hypotheses."""
    sentence = definition.clause.sentence
    at = context.topic(sentence)
    proved = [d for d in drafted if d.kind == "globally_stable" and d.sentence.block is sentence.block.theorem]
    proved = [draft for draft in proved if at and draft.keys["at"].nonzero == at.nonzero]
    if len(proved) == 1:
        draft = lyapunov(context, definition, at)
        draft.keys |= {key: proved[0].keys[key] for key in ("if", "symbols") if key in proved[0].keys}
        draft.keys["definitions"] = proved[0].keys.get("definitions", {}) | draft.keys.get("definitions", {})
        yield draft


def lyapunov(context: Context, definition: Definition, at: Equilibrium | None) -> Draft:
    scope = Scope(context, definition.clause.sentence, at, moves=True)
    if definition.symbol.subscript and len(context.definitions.get(definition.symbol._replace(subscript=""), ())):
        raise InputError(f"{definition.symbol.name} may be only a part of the Lyapunov function")
    text = definition.translate(context.lexicon, scope)
    if not set(context.states) <= scope.used:
        raise InputError("the function leaves out a state, so it serves LaSalle's principle and is not definite")
    return scope.draft("lyapunov", {"V": text, "strict": False}, definition.clause)
