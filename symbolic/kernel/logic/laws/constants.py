"""A constant such as ``pi`` or ``exp(-1/2)`` lies between the rational ends of a ball that Arb certifies."""

from collections.abc import Iterator

from flint import arb, ctx, fmpq

from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.logic.formulas import Formula, both
from symbolic.kernel.logic.laws.terms import Application, Signed
from symbolic.kernel.logic.point import Point

_BITS = 48


def enclosure(sign: Signed, f: Application) -> Iterator[Formula]:
    with ctx.workprec(4 * _BITS):
        value = ball(Point(sign.ring, {})[f.y.variables()[0]])
        if value.is_finite() and abs(value) < arb(2) ** 4096:
            magnitude = int((abs(value).upper() + arb(2) ** -4096).log().mid().fmpq() * 3 / 2)
            unit = fmpq(2) ** (magnitude - _BITS)
            low, high = (value.lower().fmpq() / unit).floor(), (value.upper().fmpq() / unit).ceil()
            yield both(sign(f.y - (low - 1) * unit, POSITIVE), sign((high + 1) * unit - f.y, POSITIVE))
