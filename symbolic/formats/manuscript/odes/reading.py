"""One system as the equations and definitions of a paper file."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from symbolic.formats.formula import parse_formula
from symbolic.formats.manuscript.maths.definitions import Definition, definitions_in
from symbolic.formats.manuscript.maths.notation import shown
from symbolic.formats.manuscript.maths.symbols import Symbol
from symbolic.formats.manuscript.maths.translation import atomic, bracketed, translate
from symbolic.formats.manuscript.odes.systems import Row, System, is_unsupported
from symbolic.formats.manuscript.text.document import Clause, Document
from symbolic.model import limits
from symbolic.model.errors import InputError

BEFORE, AFTER = 40, 25
"""How many sentences before and after a system may define its symbols."""

_RESCALING = re.compile(r"dimension|scal(?:e|ing)|substitut|transform|change of variable|new (?:param|variab)")


@dataclass
class Settled:
    """What comments have settled about the model."""

    constants: Collection[str] = ()
    definitions: Sequence[Clause] = ()


@dataclass
class Reading:
    """Errors name their line by its index in the project."""

    system: System
    document: Document
    settled: Settled
    equations: dict[str, str] = field(default_factory=dict)
    definitions: dict[str, str] = field(default_factory=dict)
    parameters: dict[Symbol, Clause] = field(default_factory=dict)
    """Each with the clause that first uses it."""
    adopted: dict[Symbol, Definition] = field(default_factory=dict)
    error: InputError | None = None

    def __post_init__(self) -> None:
        start, end = self.system.first.sentence.position, self.system.last.sentence.position
        near = self.document.sentences[max(start - BEFORE, 0) : end + AFTER]
        clauses = [c for sentence in near if sentence.block.kind in ("prose", "table") for c in sentence.clauses]
        self.nearby = definitions_in(clauses, self.system.lexicon)
        self.given = definitions_in(self.settled.definitions, self.system.lexicon)
        self.states = set(self.system.states)
        self.clause, self.open = self.system.first, list[Symbol]()
        self.calls, self.field = 0, dict[str, sp.Expr]()
        try:
            self._read()
        except InputError as error:
            self.error = InputError(error.cause, line=self.clause.line)

    def _read(self) -> None:
        for clause in self._neighbours():
            if is_unsupported(clause):
                self.clause = clause
                cause = "is not of the form dx/dt = ..., an ordinary equation of first order"
                raise InputError(f"the equation for {shown(clause.sides[0])} {cause}")
        for row, state in zip(self.system.rows, self.system.states, strict=True):
            self.clause = row.clause
            if not re.fullmatch(r"[A-Za-z]\w*", state.name, re.ASCII) or state.name in self.equations:
                raise InputError(f"{shown(row.head)} cannot be told apart as the name of a state")
            if self._is_index(state.subscript, row.clause):
                raise InputError(f"the equation for {state.name} stands for several, by an index; write them out")
            self.equations[state.name] = self._right_side(row)
            self.field[state.name] = parse_formula(self.equations[state.name], {"pi"})

    def _is_index(self, subscript: str, row: Clause) -> bool:
        ranges = [c.sides[0] for c in row.sentence.clauses if c.relations and re.match(r"\\?\{?1\b", c.sides[1])]
        return subscript in ("i", "j", "k", "n") and subscript in ranges

    def _neighbours(self) -> list[Clause]:
        """The clauses that are set with the rows, no word apart."""
        found = []
        for row in self.system.rows:
            words, clauses = row.clause.sentence.words, row.clause.sentence.clauses
            for step in (-1, 1):
                ahead = words[row.clause.word + step :: step][:3] if row.clause.word + step >= 0 else []
                nearest = next((word for word in ahead if word not in (",", ";")), "")
                found += [clauses[int(nearest[1:])]] if nearest.startswith("#") else []
        return found

    def _right_side(self, row: Row) -> str:
        text = self._translate(self.system.formula(row), row.clause)
        return f"{bracketed(text)}/{atomic(self._translate(row.scale, row.clause))}" if row.scale else text

    def _translate(self, text: str, clause: Clause) -> str:
        for state in self.states:  # as chemists write a concentration
            text = text.replace(f"[{state.stem}{state.subscript}]", f" «{state.stem}»{state.subscript} ")
        return translate(list(self.system.lexicon.tokens(text, clause.is_loose)), self)

    def spelt(self, symbol: Symbol) -> str:
        return "t" if self._is_time(symbol) else self.value(symbol)

    def value(self, symbol: Symbol) -> str:
        if self._is_time(symbol):
            raise InputError("explicit time is not supported; the model must be autonomous")
        if symbol == Symbol("π") and self._has_angles():
            return "pi"  # with no angle about, it is a rate far more often than it is 3.14159...
        if symbol in self.states or symbol.name in self.definitions:
            return symbol.name
        if not re.fullmatch(r"[A-Za-z]\w*", symbol.name, re.ASCII) or "dot" in symbol.marks:
            raise InputError(f"{shown(symbol.name)} cannot be read as a name")
        if definition := self._definition(symbol, None):
            self.definitions[symbol.name] = self._expand(definition, [])
        else:
            self.parameters.setdefault(symbol, self.clause)
        return symbol.name

    def call(self, symbol: Symbol, arguments: list[str]) -> str | None:
        if arguments == ["t"]:
            if symbol in self.states or symbol.name in self.settled.constants or self._definition(symbol, None):
                return self.value(symbol)
            remedy = f"if it may be held constant, add the comment '% symbolic: constant {symbol.name}'"
            raise InputError(f"{symbol.name}(t) depends on time, which is not supported; {remedy}")
        if symbol in self.states:
            return None
        if definition := self._definition(symbol, len(arguments)):
            return atomic(self._expand(definition, arguments))
        if arguments[0] in {*(state.name for state in self.states), *self.definitions} and len(arguments) == 1:
            if self._definition(symbol, None):
                return self.value(symbol)
            raise InputError(f"the function {symbol.name}({arguments[0]}) is not defined near the equations")
        return None

    def _has_angles(self) -> bool:
        return any(re.search(r"\\(?:sin|cos|tan)\b", self.system.formula(row)) for row in self.system.rows)

    def _is_time(self, symbol: Symbol) -> bool:
        return symbol.stem == self.system.rows[0].time and not symbol.subscript and symbol not in self.states

    def _expand(self, definition: Definition, arguments: list[str]) -> str:
        self.calls += 1
        if self.calls > limits.DEFINITIONS:
            raise limits.too_large("the equations use too many definitions", limits.DEFINITIONS)
        if definition.symbol in self.open:
            raise InputError(f"{definition.symbol.name} is defined by itself")
        user, self.clause = self.clause, definition.clause
        self.open.append(definition.symbol)
        try:
            text = definition.translate(self.system.lexicon, self, arguments)
        finally:
            self.open.pop()
        self.adopted[definition.symbol], self.clause = definition, user
        return text

    def _definition(self, symbol: Symbol, arity: int | None) -> Definition | None:
        """The nearest definition that belongs to the system. ``arity`` is ``None`` where no arguments are written."""
        if symbol.name in self.settled.constants:
            return None

        def fits(definition: Definition) -> bool:
            if arity is None:
                return all(a in self.states or self._is_time(a) or a in self.nearby for a in definition.arguments)
            return len(definition.arguments) == arity and not self._is_time(definition.arguments[0])

        if given := next(filter(fits, self.given.get(symbol, [])), None):
            return given
        if arity and symbol not in self.nearby and (arity > 1 or self._is_function(symbol)):
            return min(filter(fits, self.everywhere.get(symbol, [])), key=self._distance, default=None)
        found = [d for d in self.nearby.get(symbol, []) if fits(d) and (arity or self._belongs(d))]
        return min(found, key=self._distance, default=None)

    @cached_property
    def everywhere(self) -> dict[Symbol, list[Definition]]:
        return definitions_in(self.document.clauses, self.system.lexicon)

    def _is_function(self, symbol: Symbol) -> bool:
        """Whether the equations always write it with a state in brackets after it."""
        uses = []
        for row in self.system.rows:
            tokens = list(self.system.lexicon.tokens(self.system.formula(row), row.clause.is_loose))
            uses += [tokens[k + 1 : k + 4] for k, token in enumerate(tokens) if token.symbol == symbol]
        return bool(uses) and all([token.kind for token in use] == ["(", "symbol", ")"] for use in uses)

    def _distance(self, definition: Definition) -> float:
        position = definition.clause.sentence.position
        start, end = self.system.first.sentence.position, self.system.last.sentence.position
        return max(start - position, 0) * 1.5 + max(position - end, 0)

    def _belongs(self, definition: Definition) -> bool:
        """Whether it defines a symbol of the equations, and is not something said about one later."""
        sentence = definition.clause.sentence
        if re.search(r"equilibri|steady|stationary|solving|bifurcat|threshold|critical", sentence.text):
            return False
        first, last, used = (
            self.system.first.sentence,
            self.system.last.sentence,
            definition.symbols(self.system.lexicon),
        )
        if self.varies(definition):
            return first.section <= sentence.section <= last.section or used - {Symbol("t")} <= self.states
        around = self.document.sentences[max(first.position - 2, 0) : sentence.position + 1]
        is_rescaling = any(_RESCALING.search(other.text) for other in around)
        return self._distance(definition) <= 1 and (used <= self.system.symbols or not is_rescaling)

    def varies(self, definition: Definition, depth: int = 0) -> bool:
        """Whether it uses a state, itself or by way of other definitions."""
        used = definition.symbols(self.system.lexicon)
        inner = [other for symbol in used for other in self.nearby.get(symbol, [])[:2]] if depth < 2 else []
        return bool(used & self.states) or any(self.varies(other, depth + 1) for other in inner)
