"""The smallest edit that turns a printed formula into the right one: a sign, an index, a factor, a term."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from math import prod
from typing import Any, NamedTuple

import sympy as sp
from mpmath import mp

_MOST_EDITS = 1500
_DIGITS = 30


class Edit(NamedTuple):
    description: str
    formula: sp.Expr


_Path = tuple[int, ...]
_Change = tuple[str, tuple[sp.Expr, ...], _Path, Callable[[Callable[[sp.Expr], Any]], Any]]
"""Words with their blanks, a place, and what to put there: a formula or a number, by how it is told to read parts."""


def edits_to(target: sp.Expr, formula: sp.Expr, point: Mapping[sp.Symbol, sp.Expr]) -> Iterator[Edit]:
    """Single edits that give ``formula`` the value of ``target`` at the point, the slightest first.

    There are thousands to try, so each is made on numbers, and on the formula only if it fits.
    """
    values: dict[sp.Expr, Any] = {}

    def value(node: sp.Expr) -> Any:
        if node not in values:
            is_compound = node.is_Add or node.is_Mul or node.is_Pow
            values[node] = _joined(node, [*map(value, node.args)]) if is_compound else _number(node.xreplace(point))
        return values[node]

    def fits(path: _Path, new: Callable[[Callable[[sp.Expr], Any]], Any]) -> bool:
        with mp.workdps(_DIGITS), suppress(ArithmeticError, TypeError):
            miss = _put(formula, path, new(value), value, _joined) - value(target)
            return bool(abs(miss) < 1e-20 * (1 + abs(value(target))))
        return False

    for words, blanks, path, new in _changes(formula, sorted(target.free_symbols, key=str)):
        if fits(path, new):
            changed = _put(formula, path, new(_itself), _itself, lambda node, parts: node.func(*parts))
            yield Edit(words.format(*blanks), changed)


def _itself(node: sp.Expr) -> sp.Expr:
    return node


def _number(constant: sp.Expr) -> Any:
    return mp.mpc(*constant.evalf(_DIGITS).as_real_imag())


def _joined(node: sp.Expr, parts: list[Any]) -> Any:
    return sum(parts) if node.is_Add else prod(parts) if node.is_Mul else parts[0] ** parts[1]


def _put(node: sp.Expr, path: _Path, new: Any, read: Callable[[sp.Expr], Any], join: Callable[..., Any]) -> Any:
    if not path:
        return new
    parts = [*map(read, node.args)]
    parts[path[0]] = _put(node.args[path[0]], path[1:], new, read, join)
    return join(node, parts)


def _parts(node: sp.Expr, path: _Path = (), is_term: bool = True) -> Iterator[tuple[sp.Expr, _Path, bool]]:
    """Each subexpression, its place, and whether it is a term."""
    yield node, path, is_term
    for k, argument in enumerate(node.args if node.is_Add or node.is_Mul or node.is_Pow else ()):
        yield from _parts(argument, (*path, k), bool(node.is_Add))


def _changes(formula: sp.Expr, symbols: Sequence[sp.Symbol]) -> Iterator[_Change]:
    """``symbols`` are those that may be missing or mistaken."""
    parts = list(_parts(formula))
    # The words could not say which is meant of a term that stands twice.
    counts = Counter(part for part, _, is_term in parts if is_term)
    terms = [(part, path) for part, path, is_term in parts if is_term and counts[part] == 1]
    if len(parts) * (len(symbols) + 1) > _MOST_EDITS:
        symbols = []
    one = sp.S.One

    def product(first: sp.Expr, second: sp.Expr, power: int, read: Callable[[sp.Expr], Any]) -> Any:
        return read(first) * read(second) ** power

    for part, path in terms:
        yield "reverse the sign of {}", (part,), path, partial(product, part, -one, 1)
    for part, path, _ in parts:
        for other in (other for other in symbols if part.is_Symbol and other != part):
            yield "write {} for {}", (other, part), path, partial(product, other, one, 1)
        for power in (part.exp + step for step in (-1, 1) if part.is_Pow and part.exp.is_Integer and part.exp + step):
            blanks = abs(part.exp), part.base, abs(power)
            yield "change the power {} of {} to {}", blanks, path, partial(product, one, part.base, int(power))
    for part, path in terms:
        for factor in (sp.Integer(2), *symbols):
            yield "multiply {} by {}", (part, factor), path, partial(product, part, factor, 1)
            yield "divide {} by {}", (part, factor), path, partial(product, part, factor, -1)
        yield "drop the term {}", (part,), path, partial(product, sp.S.Zero, one, 1)
