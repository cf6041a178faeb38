"""From sympy expressions to the rational functions of a ring, and numbers both ways."""

from collections.abc import Callable
from functools import cache, reduce
from typing import Any

import sympy as sp
from flint import ctx, fmpq

from symbolic.kernel.algebra import elementary
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import POSITIVE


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
    """Reads sympy expressions into a ring. ``leaf`` gives the meaning of symbols and of anything else unknown here."""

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
        if node.is_Add or node.is_Mul:
            return reduce(Ratio.__add__ if node.is_Add else Ratio.__mul__, map(self, node.args))
        if node.is_Pow:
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


_UNARY: dict[type, Callable[[Ring, Ratio], Ratio]] = {
    sp.exp: elementary.exponential,
    sp.log: elementary.logarithm,
    sp.Abs: elementary.absolute,
    sp.cos: elementary.cosine,
    sp.sin: lambda ring, u: elementary.odd(ring, "sin", u),
    sp.tanh: lambda ring, u: elementary.odd(ring, "tanh", u),
    sp.tan: lambda ring, u: elementary.odd(ring, "sin", u) * ring.reciprocal(elementary.cosine(ring, u)),
}


@cache
def differentiate(node: sp.Expr, x: sp.Symbol, times_x: bool = False) -> sp.Expr:
    """The derivative for real symbols. Unlike sympy's it has a pole at each kink, and none in ``x**n`` at 0.

    With ``times_x`` it is multiplied by ``x``, so that ``x*(1 - x**n)`` has a slope at 0 for every positive ``n``.
    """
    if x not in node.free_symbols:
        return sp.S.Zero
    if node.is_Symbol:
        return x if times_x else sp.S.One
    parts = node.args
    if times_x and _is_steep(node, x):
        return node.exp * node
    if node.is_Mul and x in parts and not times_x and any(_is_steep(power, x) for power in node.atoms(sp.Pow)):
        return node / x + differentiate(node / x, x, True)
    for size in (part for part in parts if node.is_Mul and isinstance(part, sp.Abs)):
        for u in (u for u in parts if size.args[0] in (u, -u)):  # u*|u| has no kink
            rest = node / (u * size)
            return 2 * size * rest * differentiate(u, x, times_x) + u * size * differentiate(rest, x, times_x)
    if isinstance(node, sp.Min | sp.Max):
        first, rest = parts[0], node.func(*parts[1:])
        gap = _kink(first - rest) * differentiate(first - rest, x, times_x)
        return (differentiate(first + rest, x, times_x) + (gap if isinstance(node, sp.Max) else -gap)) / 2
    if _is_smooth_ramp(node):
        return node.exp * node.base ** (node.exp - 1) * differentiate(sp.Add(*node.base.args), x, times_x)
    inner = [differentiate(part, x, times_x) for part in parts]
    if node.is_Add:
        return sp.Add(*inner)
    if node.is_Mul:
        return sp.Add(*(sp.Mul(*parts[:k], d, *parts[k + 1 :]) for k, d in enumerate(inner) if d != 0))
    if node.is_Pow:
        base, exponent = parts
        return exponent * base ** (exponent - 1) * inner[0] + (node * sp.log(base) * inner[1] if inner[1] != 0 else 0)
    if type(node) not in _UNARY:
        raise UnableError(f"{node} cannot be differentiated")
    return (_kink(parts[0]) if isinstance(node, sp.Abs) else node.fdiff()) * inner[0]


def _is_steep(node: sp.Expr, x: sp.Symbol) -> bool:
    """Whether this is a power of a multiple of ``x``, whose slope at 0 may be infinite."""
    is_power = node.is_Pow and not node.exp.is_Integer and x not in node.exp.free_symbols
    return is_power and node.base.as_independent(x, as_Add=False)[1] == x


def _is_smooth_ramp(node: sp.Expr) -> bool:
    """Whether this is a power like ``Max(u, 0)**2``, which has no kink."""
    is_ramp = (
        node.is_Pow and isinstance(node.base, sp.Min | sp.Max) and len(node.base.args) == 2 and 0 in node.base.args
    )
    return is_ramp and node.exp.is_Rational and bool(node.exp > 1)


def _kink(u: sp.Expr) -> sp.Expr:
    return u / sp.Abs(u, evaluate=False)
