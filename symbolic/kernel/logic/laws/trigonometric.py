"""``sin`` and ``cos`` lie in [-1, 1], their squares sum to 1, and ``|sin(u)| < |u|`` for u != 0.

Integrating that gives ``cos(u) > 1 - u**2/2``, and ``sin(u) > u - u**3/6`` for u > 0. They take their known values at
the quarter turns, and keep their signs in between. The point ``cos(u) + i*sin(u)`` of a sum of angles is the product of
their points (de Moivre). There is no proviso.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO
from symbolic.kernel.logic.formulas import Formula, both, either
from symbolic.kernel.logic.laws.terms import Application, Signed

_MULTIPLES = (0, 1, -1, 2, -2, 3, -3, 4)
_AT_QUARTERS = {"cos": (1, 0, -1, 0), "sin": (0, 1, 0, -1)}


class Angle(NamedTuple):
    u: Ratio
    cos: Ratio
    sin: Ratio

    def plus(self, other: "Angle") -> "Angle":
        cos, sin = self.cos * other.cos - self.sin * other.sin, self.sin * other.cos + self.cos * other.sin
        return Angle(self.u + other.u, cos, sin)

    def times(self, multiple: int) -> "Angle":
        step = self if multiple > 0 else Angle(-self.u, self.cos, -self.sin)
        total = Angle(Ratio.of(0), Ratio.of(1), Ratio.of(0))
        for _ in range(abs(multiple)):
            total = total.plus(step)
        return total


def of_sine(sign: Signed, f: Application) -> Iterator[Formula]:
    yield _is_bounded(sign, f)
    yield sign.alike(f.u, f.u - f.y)
    yield sign.alike(f.u, f.u + f.y)
    if sign.sharp:
        yield sign.alike(f.u, 6 * f.y - 6 * f.u + f.u**3)


def of_cosine(sign: Signed, f: Application) -> Iterator[Formula]:
    yield _is_bounded(sign, f)
    if sign.sharp:
        yield from sign.touches(2 * f.y - 2 + f.u**2, f.u)


def _is_bounded(sign: Signed, f: Application) -> Formula:
    return both(sign(1 - f.y, NONNEGATIVE), sign(1 + f.y, NONNEGATIVE))


def of_both(sign: Signed, f: Application, g: Application) -> Iterator[Formula]:
    if not f.u - g.u:
        yield sign(f.y**2 + g.y**2 - 1, ZERO)


def beside_pi(sign: Signed, f: Application, pi: Ratio) -> Iterator[Formula]:
    """For a turn each way: the values at the quarter turns, and the sign between each two zeros."""
    values = _AT_QUARTERS[f.atom.function]
    for k in range(-4, 5):
        past, value = 2 * f.u - k * pi, values[k % 4]
        yield either(sign(past, NONZERO), sign(f.y - value, ZERO))
        if value:
            outside = either(sign(past + pi, NONPOSITIVE), sign(past - pi, NONNEGATIVE))
            yield either(outside, sign(f.y, POSITIVE if value > 0 else NEGATIVE))


def of_sums(sign: Signed, angles: Sequence[Angle]) -> Iterator[Formula]:
    """For each angle that is made of small multiples of others, which are not themselves made of it."""
    basis = sorted(angles, key=lambda angle: (len(angle.u), max(map(abs, angle.u.num.coeffs()))))
    for k, angle in enumerate(basis):
        choices = product(combinations_with_replacement(basis[:k], 2), _MULTIPLES, _MULTIPLES[1:])
        for (first, second), m, n in choices:
            if not m * first.u + n * second.u - angle.u:
                total = first.times(m).plus(second.times(n))
                yield both(sign(angle.cos - total.cos, ZERO), sign(angle.sin - total.sin, ZERO))
                yield both(*(sign(part.cos**2 + part.sin**2 - 1, ZERO) for part in (first, second)))
                break
