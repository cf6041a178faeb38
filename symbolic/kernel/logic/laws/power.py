"""For u > 0, ``u**p = exp(p*log(u))``: it is positive, and it lies on the side of 1 that ``(u - 1)*p`` does of 0.

It lies on the side of its tangent at 1 that ``p*(p - 1)`` does of 0 (Bernoulli's inequality).
``0**p`` is 0 for p > 0 and 1 for p = 0. A power of a negative number, if it has a value, is not zero. Each law has the
sign of its base as a condition.
"""

from collections.abc import Iterator

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO
from symbolic.kernel.logic.formulas import Formula, both, either
from symbolic.kernel.logic.laws.terms import Application, Signed, small_ratio


def of_one(sign: Signed, f: Application) -> Iterator[Formula]:
    exponent = f.atom.arguments[1]
    yield either(sign(f.u, NONPOSITIVE), both(sign(f.y, POSITIVE), sign.alike(f.y - 1, (f.u - 1) * exponent)))
    yield either(sign(f.u, NONZERO), sign(exponent, NONPOSITIVE), sign(f.y, ZERO))
    yield either(sign(f.u, NONZERO), sign(exponent, NONZERO), sign(f.y - 1, ZERO))
    yield either(sign(f.u, NONNEGATIVE), sign(f.y, NONZERO))
    if sign.sharp:
        curvature = exponent * (exponent - 1) * (f.u - 1) ** 2
        yield either(sign(f.u, NONPOSITIVE), sign.alike(f.y - 1 - exponent * (f.u - 1), curvature))


def of_split(sign: Signed, f: Application, split: Ratio) -> Iterator[Formula]:
    """``split`` is the product of the powers by each summand of the exponent."""
    yield either(sign(f.u, NONPOSITIVE), sign(f.y - split, ZERO))


def of_two(sign: Signed, f: Application, g: Application) -> Iterator[Formula]:
    exponent = f.atom.arguments[1]
    if not exponent - g.atom.arguments[1]:
        yield either(sign(f.u, NONPOSITIVE), sign(g.u, NONPOSITIVE), sign.alike(f.y - g.y, (f.u - g.u) * exponent))
    elif not f.u - g.u:
        gap = exponent - g.atom.arguments[1]
        yield either(sign(f.u, NONPOSITIVE), sign.alike(f.y - g.y, (f.u - 1) * gap))
        if ratio := small_ratio(exponent, g.atom.arguments[1]):
            yield either(sign(f.u, NONPOSITIVE), sign(f.y ** ratio[1] - g.y ** ratio[0], ZERO))


def of_whole(sign: Signed, f: Application) -> Iterator[Formula]:
    """No whole number lies between 0 and 1."""
    yield either(sign(f.y, NONPOSITIVE), sign(f.u, NONPOSITIVE), sign(f.u - 1, NONNEGATIVE))
