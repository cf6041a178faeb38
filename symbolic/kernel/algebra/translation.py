"""From sympy expressions to the rational functions of a ring, and numbers both ways."""

from collections.abc import Callable, Collection, Iterator
from functools import reduce
from itertools import combinations
from math import comb, prod
from typing import Any

import sympy as sp
from flint import ctx, fmpq

from symbolic.kernel.algebra import elementary
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade, conditions
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Clause, Ring
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.model.limits import TERMS
from symbolic.model.written import WrittenProduct, WrittenSum


def rational(number: sp.Rational) -> fmpq:
    return fmpq(int(number.p), int(number.q))


def sympy_rational(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


def sympy_number(number: Any) -> sp.Number:
    """An exact number or a ball, as a rational if it is one and otherwise with 20 correct digits."""
    if isinstance(number, fmpq):
        return sympy_rational(number)
    with ctx.workprec(128):
        enclosure = ball(number)
        return sp.Float(enclosure.mid().str(20, radius=False), 20) if enclosure.is_finite() else sp.nan


def sympy_complex(parts: tuple[Any, Any]) -> sp.Expr:
    return sympy_number(parts[0]) + sp.I * sympy_number(parts[1])


class Reader:
    """Reads sympy expressions into a ring, each with the guards of all its parts.

    ``leaf`` gives the meaning of symbols, and of anything else that is unknown here.
    """

    def __init__(self, ring: Ring, leaf: Callable[[sp.Expr], Ratio]) -> None:
        self.ring, self._leaf = ring, leaf
        self._known: dict[sp.Expr, Ratio] = {}

    def __call__(self, node: sp.Expr) -> Ratio:
        if node not in self._known:
            self._known[node] = self._read(node)
        return self._known[node]

    def _read(self, node: sp.Expr) -> Ratio:
        ring = self.ring
        if node.is_Rational:
            return Ratio.of(rational(node))
        if isinstance(node, sp.Add | WrittenSum):
            return reduce(Ratio.__add__, map(self, node.args))
        if isinstance(node, sp.Mul | WrittenProduct):
            factors = [*map(self, node.args)]
            _require_room([(factor, 1) for factor in factors])
            return reduce(Ratio.__mul__, factors)
        if node in (sp.I, sp.zoo, sp.nan):  # what sympy makes of sqrt(-1) and 1/0
            return elementary.reciprocal(ring, Ratio.of(0))
        if node.is_Pow:
            _require_room([(self(node.base), abs(int(node.exp)))] if node.exp.is_Rational else [])
            return elementary.power(ring, self(node.base), self(node.exp))
        if node is sp.pi:
            return ring.apply("pi", [], POSITIVE)
        if node is sp.E:
            return elementary.exponential(ring, elementary.ONE)
        if isinstance(node, sp.Min | sp.Max):
            side = 1 if isinstance(node, sp.Max) else -1
            return reduce(lambda a, b: (a + b + side * elementary.absolute(ring, a - b)) / 2, map(self, node.args))
        if type(node) in _UNARY:
            return _UNARY[type(node)](ring, self(node.args[0]))
        return self._leaf(node)

    def conditions(
        self, formula: sp.Expr, grade: Grade, moving: Collection[sp.Symbol], but: Collection[sp.Expr] = ()
    ) -> Iterator[Clause]:
        """What gives the formula this grade as a function of ``moving``, where it has a value. ``but`` are left out."""
        for node in sp.preorder_traversal(formula):
            if node.args and node not in but and not node.free_symbols.isdisjoint(moving):
                yield from self._conditions(node, grade, moving)

    def _conditions(self, node: sp.Expr, grade: Grade, moving: Collection[sp.Symbol]) -> Iterator[Clause]:
        if node.is_Pow:
            # The table's Lipschitz condition is in the base alone.
            is_steep = grade == Grade.LIPSCHITZ and not node.exp.free_symbols.isdisjoint(moving)
            yield from conditions(
                self.ring, "pow", [self(node.base), self(node.exp)], Grade.SMOOTH if is_steep else grade
            )
        elif isinstance(node, sp.Abs):
            yield from conditions(self.ring, "abs", [self(node.args[0])], grade)
        elif isinstance(node, sp.Min | sp.Max):
            for first, second in combinations(node.args, 2):
                if not (first - second).free_symbols.isdisjoint(moving):
                    yield from conditions(self.ring, "abs", [self(first) - self(second)], grade)
        elif not isinstance(node, (sp.Add, sp.Mul, WrittenSum, WrittenProduct, *_UNARY)):
            raise UnableError(f"nothing is known of how {node} varies")


def _require_room(powers: list[tuple[Ratio, int]]) -> None:
    """Refuse a product of powers that may have too many terms once it is multiplied out."""
    by_terms = prod(comb(max(len(base.num), len(base.den)) + k - 1, k) for base, k in powers)
    if by_terms > TERMS:
        degree = sum(k * int(max(base.num.total_degree(), base.den.total_degree())) for base, k in powers)
        if comb(len({v for base, _ in powers for v in base.variables()}) + degree, degree) > TERMS:
            raise UnableError(f"multiplied out, a formula would have more than {TERMS:,} terms")


_UNARY: dict[type, Callable[[Ring, Ratio], Ratio]] = {
    sp.exp: elementary.exponential,
    sp.log: elementary.logarithm,
    sp.Abs: elementary.absolute,
    sp.cos: elementary.cosine,
    sp.sin: lambda ring, u: elementary.odd(ring, "sin", u),
    sp.tanh: lambda ring, u: elementary.odd(ring, "tanh", u),
    sp.atan: lambda ring, u: elementary.odd(ring, "atan", u),
    sp.tan: lambda ring, u: elementary.odd(ring, "sin", u) * elementary.reciprocal(ring, elementary.cosine(ring, u)),
}
