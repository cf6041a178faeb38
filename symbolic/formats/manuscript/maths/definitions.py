"""The clauses that give a symbol, or a function, a formula."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from symbolic.formats.manuscript.maths.brackets import listed
from symbolic.formats.manuscript.maths.notation import LETTER
from symbolic.formats.manuscript.maths.symbols import Lexicon, Symbol
from symbolic.formats.manuscript.maths.translation import Meanings, atomic, translate
from symbolic.formats.manuscript.text.document import Clause
from symbolic.model.errors import InputError

_HYPOTHESIS = re.compile(r"\b(?:if|when|whenever|unless|at|for)(?: and only if)?(?: #\d+(?: ,| and| , and))*$")
_NO_SYMBOL = re.compile(r"«[^»]*»|\\[a-z]+|[a-z]{3,}|[A-Za-z]{2,}\^\{-1\}|(?<=[0-9])[eE]-?[0-9]| x 10")


@dataclass(frozen=True)
class Definition:
    symbol: Symbol
    arguments: tuple[Symbol, ...]
    formulas: tuple[str, ...]
    """What it is said to equal; a chain of equations gives several."""
    clause: Clause

    def translate(self, lexicon: Lexicon, meanings: Meanings, arguments: Iterable[str] = ()) -> str:
        """The last of its formulas that can be read."""
        bound = _Bound(meanings, {a: atomic(value) for a, value in zip(self.arguments, arguments, strict=False)})
        errors = []
        for formula in reversed(self.formulas):
            try:
                return translate(list(lexicon.tokens(formula, self.clause.is_loose)), bound)
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def symbols(self, lexicon: Lexicon) -> set[Symbol]:
        return {symbol for formula in self.formulas for symbol in lexicon.symbols(formula, self.clause.is_loose)}


def definitions_in(clauses: Iterable[Clause], lexicon: Lexicon) -> dict[Symbol, list[Definition]]:
    found = defaultdict(list)
    for clause in clauses:
        for definition in _definitions(clause, lexicon):
            found[definition.symbol].append(definition)
    return dict(found)


def applied(text: str, is_loose: bool, lexicon: Lexicon) -> tuple[Symbol, tuple[Symbol, ...]] | None:
    """The symbol and the arguments of ``f`` or ``f(x, y)``."""
    name, bracket, rest = text.partition("(")
    symbol = lexicon.symbol(name.strip(), is_loose)
    arguments = [lexicon.symbol(item, is_loose) for item in listed(bracket + rest) or [""]] if bracket else []
    return (symbol, tuple(filter(None, arguments))) if symbol and all(arguments) else None


def has_symbols(text: str) -> bool:
    """Whether ``text`` is more than a number with its units."""
    return bool(re.search(LETTER, _NO_SYMBOL.sub("", text)))


def _definitions(clause: Clause, lexicon: Lexicon) -> Iterator[Definition]:
    if clause.relations[:1] != ["="] or _HYPOTHESIS.search(clause.words_before):
        return
    sides = clause.equal_sides
    head = applied(sides[0], clause.is_loose, lexicon)
    formulas = tuple(side for side in sides[1:] if has_symbols(side) and len(listed(side) or "") < 2)
    if head and formulas and sides[-1] != "0":
        if head[0] not in lexicon.symbols(formulas[-1], clause.is_loose):
            yield Definition(*head, formulas, clause)
    elif len(sides) == 2 and (head := applied(sides[1], clause.is_loose, lexicon)):  # as in S + I = N
        terms = [lexicon.symbol(term.replace("(t)", "").strip(), clause.is_loose) for term in sides[0].split("+")]
        if len(terms) > 1 and all(term in lexicon.states for term in terms):
            yield Definition(*head, (sides[0],), clause)


@dataclass(frozen=True)
class _Bound:
    """Meanings within the body of a function."""

    outer: Meanings
    arguments: dict[Symbol, str]

    def value(self, symbol: Symbol) -> str:
        return self.arguments.get(symbol) or self.outer.value(symbol)

    def spelt(self, symbol: Symbol) -> str:
        return self.arguments.get(symbol) or self.outer.spelt(symbol)

    def call(self, symbol: Symbol, arguments: list[str]) -> str | None:
        if symbol in self.arguments:
            return self.arguments[symbol] if arguments == ["t"] else None
        return self.outer.call(symbol, arguments)
