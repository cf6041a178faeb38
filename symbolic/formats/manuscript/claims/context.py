"""What a manuscript has said by the time of a claim, and what the symbols in the claim then mean."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from symbolic.formats.manuscript.claims.equilibria import Equilibria, Equilibrium
from symbolic.formats.manuscript.claims.values import ValueSets, figure
from symbolic.formats.manuscript.maths.brackets import cut
from symbolic.formats.manuscript.maths.definitions import Definition, definitions_in, has_symbols
from symbolic.formats.manuscript.maths.notation import shown
from symbolic.formats.manuscript.maths.symbols import Symbol
from symbolic.formats.manuscript.maths.translation import atomic, translate
from symbolic.formats.manuscript.odes.reading import Reading
from symbolic.formats.manuscript.text.document import Block, Clause, Sentence
from symbolic.model import limits
from symbolic.model.errors import InputError
from symbolic.model.odes import Model
from symbolic.model.validation import STAR

_SIGNS = {"≤": "<=", "≥": ">=", "≠": "!="}


@dataclass
class Draft:
    kind: str
    keys: dict[str, Any]
    """As a paper file has them, but that ``at`` is an :class:`Equilibrium` and ``values`` a :class:`Values`."""
    sentence: Sentence
    lines: tuple[int, int]
    clause: Clause | None = None
    """The formula that it was drafted from, if it was from one."""
    is_settled: bool = False


class Context:
    def __init__(
        self, reading: Reading, model: Model, sentences: Sequence[Sentence], faces: list[tuple[str, ...]]
    ) -> None:
        """``sentences`` are those that speak of this model."""
        self.reading, self.model, self.sentences = reading, model, sentences
        self.document, self.lexicon, self.states = reading.document, reading.system.lexicon, reading.system.states
        possible = [tuple(state for state in self.states if state.name in face) for face in faces]
        self.equilibria = Equilibria(sentences, self.states, self.lexicon, possible)
        tables = [s for s in self.document.sentences if s.block.kind == "table" and s.position < sentences[0].position]
        self.values = ValueSets([*tables, *sentences], reading.parameters, self.lexicon)
        clauses = [clause for sentence in sentences for clause in sentence.clauses]
        start = sentences[0].position
        earlier = [c for s in self.document.sentences[max(start - 15, 0) : start] for c in s.clauses]
        self.definitions = definitions_in([*earlier, *clauses, *reading.settled.definitions], self.lexicon)
        for point in self.equilibria.points:
            for state, name in point.names.items():
                symbol = self.lexicon.symbol(name, True)
                if symbol and name != point.entries[state] and has_symbols(point.entries[state]):
                    self.definitions.setdefault(symbol, []).append(
                        Definition(symbol, (), (point.entries[state],), point.clause)
                    )
        self.numbered: dict[str, list[Clause]] = {}
        for clause in clauses:
            item = clause.sentence.item  # a hypothesis may have a label such as H1
            for number in (*clause.numbers, *([item] if re.fullmatch("[A-Z][0-9]", item) else [])):
                self.numbered.setdefault(number, []).append(clause)
        self.preferred: dict[Symbol, Definition] = {}
        """Where the text defines a reproduction number in two ways, the one that agrees with the model."""
        self.failures: list[tuple[Sentence, str]] = []

    @contextmanager
    def attempt(self, sentence: Sentence) -> Iterator[None]:
        """Note why a reading fails, and go on."""
        try:
            yield
        except InputError as error:
            self.failures.append((sentence, error.cause))

    def mentioned(self, sentence: Sentence) -> list[Equilibrium]:
        named = [found for clause in sentence.clauses if (found := self.equilibria.of(clause))]
        return named or list(filter(None, [self.equilibria.with_role(role) for role in _roles(sentence)]))

    def subject(self, theorem: Block | None) -> Equilibrium | None:
        """The equilibrium that a theorem is about, if it is about one only."""
        found = [e for sentence in (theorem.sentences if theorem else ()) for e in self.mentioned(sentence)]
        return found[0] if len({equilibrium.nonzero for equilibrium in found}) == 1 else None

    def topic(self, sentence: Sentence) -> Equilibrium | None:
        """The equilibrium that the text is speaking of."""
        block = sentence.block
        subject = self.subject(block if block.kind == "theorem" else block.theorem)
        for earlier in reversed(self.document.sentences[max(sentence.position - 8, 0) : sentence.position + 1]):
            named = self.mentioned(earlier) if earlier.section == sentence.section else []
            if subject:  # a proof may turn to another one by name, but a tuple in it may stand for any
                names = [clause for clause in earlier.clauses if not clause.relations and earlier.block is block]
                named = [e for e in map(self.equilibria.of, names) if e]
            if named:
                return named[0] if len({equilibrium.nonzero for equilibrium in named}) == 1 else subject
        return subject

    def definition(self, symbol: Symbol, sentence: Sentence) -> Definition | None:
        """That of the same theorem or the next "where", or else the latest, or else the first to come."""

        def rank(definition: Definition) -> tuple[int, int]:
            other = definition.clause.sentence
            distance = other.position - sentence.position
            if definition.clause in self.reading.settled.definitions:
                return -1, abs(distance)
            if definition is self.preferred.get(symbol):
                return -1, len(self.document.sentences)
            if distance == 0 or (distance == 1 and other.words[0] in ("where", "here", "with")):
                return 0, distance
            if other.block.kind != "prose" and other.block in (sentence.block, sentence.block.theorem):
                return 1, abs(distance) * (1 if distance < 0 else 3)
            is_local = other.block.kind == "proof"
            return (2 + is_local, -distance) if distance < 0 else (4 + is_local, distance)

        found = [d for d in self.definitions.get(symbol, []) if not _is_abstract(d)]
        return min(reversed(found), key=rank, default=None)


def _is_abstract(definition: Definition) -> bool:
    """Whether it only says what kind of thing a symbol is, as ``R_0 = ρ(FV^{-1})`` does."""
    return bool(
        re.search(
            r"V(?:\([^()]*\))? ?\^\{-1\}|^ρ ?\((?:[A-Z]|[^()]*\^\{-1\})\)$|^\\?(?:det|tr)", definition.formulas[-1]
        )
    )


def _roles(sentence: Sentence) -> list[str]:
    return re.findall(r"([\w-]+(?: free)?) (?:equilibri|steady)", sentence.text)


@dataclass
class Scope:
    """The meanings of symbols within one claim. It gathers the definitions that the claim needs."""

    context: Context
    sentence: Sentence
    at: Equilibrium | None = None
    moves: bool = False
    """Whether a state's name is the moving state, so that its coordinate needs another."""
    allows_constants: bool = False
    """Whether a symbol with no meaning is a constant that the claim is made for."""
    allows_thresholds: bool = True
    """Whether a marked parameter may occur. In a Jacobian it has taken the place of the parameter itself."""
    own: dict[Symbol, str] = field(default_factory=dict)
    definitions: dict[str, str] = field(default_factory=dict)
    constants: list[str] = field(default_factory=list)
    used: set[Symbol] = field(default_factory=set)
    open: list[Symbol] = field(default_factory=list)
    steps: int = 0

    def formula(self, text: str, clause: Clause) -> str:
        return translate(list(self.context.lexicon.tokens(text, clause.is_loose)), self)

    def condition(self, clause: Clause) -> str:
        sides, relations = list(clause.sides), list(clause.relations)
        if relations[:1] == ["="] and len(sides) == 3 and "." in (figure(sides[1]) or ""):
            del sides[1], relations[0]  # the value in R0 = 2.5 > 1 is a claim of its own
        if relations == ["∈"]:
            sides, relations = _interval(*sides)
        if not relations or {"∈", "≈"} & set(relations):
            raise InputError(f"{shown(clause.text)} is no condition")
        texts = [self.formula(side, clause) for side in sides]
        return texts[0] + "".join(
            f" {_SIGNS.get(sign, sign)} {text}" for sign, text in zip(relations, texts[1:], strict=True)
        )

    def written_out(self, text: str) -> str:
        """``text`` without the definitions that were gathered for it."""
        for name, formula in reversed(self.definitions.items()):
            text = re.sub(rf"\b{name}\b", atomic(formula), text)
        return text

    def draft(self, kind: str, keys: dict[str, Any], clause: Clause | None = None) -> Draft:
        given = {"at": self.at, **keys, "symbols": self.constants, "definitions": self.definitions}
        for symbol in self.used & self.context.preferred.keys():
            place = self.context.document.project.place(self.context.preferred[symbol].clause.line)
            given["note"] = f"The text gives {symbol.name} two formulas; that at {place} fits the model, and is used."
        kept = {key: value for key, value in given.items() if value not in (None, [], {})}
        lines = (clause.line, self.sentence.last) if clause else (self.sentence.line, self.sentence.last)
        return Draft(kind, kept, self.sentence, lines, clause)

    def spelt(self, symbol: Symbol) -> str:
        return "t" if symbol == Symbol("t") else self.value(symbol)

    def value(self, symbol: Symbol) -> str:
        self.used.add(symbol)
        if symbol in self.own:
            return self.own[symbol]
        reading = self.context.reading
        if symbol in reading.states or symbol in reading.parameters or symbol.name in reading.definitions:
            return symbol.name
        if symbol.name in self.definitions or symbol.name in self.constants:
            return symbol.name
        if symbol.marks and symbol.bare in reading.parameters and not self.allows_thresholds:
            raise InputError(f"it is taken at a special value, {symbol.name}, of a parameter")
        definition = self.context.definition(symbol, self.sentence)
        if (state := self._coordinate(symbol)) and not self._is_explicit(symbol, definition):
            return state.name + STAR * self.moves
        if self.at and not self.moves and not definition and symbol.bare.name in reading.definitions:
            return symbol.bare.name  # as N* is the total at the equilibrium
        if definition:
            self.definitions[symbol.name] = self._expand(definition, [])
        elif self.allows_constants and not symbol.marks and symbol != Symbol("t") and symbol.name.isascii():
            self.constants.append(symbol.name)
        else:
            raise InputError(f"{symbol.name} is no name of the model, and no definition of it was found")
        return symbol.name

    def call(self, symbol: Symbol, arguments: list[str]) -> str | None:
        reading = self.context.reading
        is_plain = symbol in reading.states or symbol in reading.parameters or symbol in self.own
        if arguments == ["t"] and symbol not in reading.parameters:
            return self.value(symbol)
        definition = None if is_plain else reading.adopted.get(symbol) or self.context.definition(symbol, self.sentence)
        if definition and len(definition.arguments) == len(arguments) and definition.arguments != (Symbol("t"),):
            return atomic(self._expand(definition, arguments))
        return None

    def _coordinate(self, symbol: Symbol) -> Symbol | None:
        """The state whose coordinate at the claim's equilibrium this is."""
        if self.at is None:
            return None
        owners = self.context.equilibria.owners(symbol)
        own = [equilibrium.coordinates[symbol] for equilibrium in owners if equilibrium.nonzero == self.at.nonzero]
        if own or owners or not symbol.marks:
            return next(iter(own), None)
        state = self.context.equilibria.state_of(symbol)
        index, own_index = (
            symbol.subscript.removeprefix(state.subscript if state else ""),
            re.sub(r"\D", "", self.at.name),
        )
        return None if index.isdecimal() and own_index and index != own_index else state

    def _is_explicit(self, symbol: Symbol, definition: Definition | None) -> bool:
        """Whether a coordinate has a formula in the parameters, and belongs to one equilibrium only."""
        faces = {equilibrium.nonzero for equilibrium in self.context.equilibria.owners(symbol)}
        is_constant = definition and definition.symbols(self.context.lexicon) <= self.context.reading.parameters.keys()
        return len(faces) == 1 and bool(is_constant)

    def _expand(self, definition: Definition, arguments: list[str]) -> str:
        self.steps += 1
        if self.steps > limits.DEFINITIONS:
            raise limits.too_large("the claim uses too many definitions", limits.DEFINITIONS)
        if definition.symbol in self.open:
            raise InputError(f"{definition.symbol.name} is defined by itself")
        anchor, self.sentence = self.sentence, definition.clause.sentence
        self.open.append(definition.symbol)
        try:
            return definition.translate(self.context.lexicon, self, arguments)
        finally:
            self.open.pop()
            self.sentence = anchor


def _interval(member: str, interval: str) -> tuple[list[str], list[str]]:
    ends = cut(interval[1:-1], ",")[0]
    if len(ends) != 2 or interval[0] not in "([" or interval[-1] not in ")]":
        raise InputError(f"{shown(interval)} is no interval")
    below, above = "<" if interval[0] == "(" else "≤", "<" if interval[-1] == ")" else "≤"
    return ([ends[0], member], [below]) if "∞" in ends[1] else ([ends[0], member, ends[1]], [below, above])
