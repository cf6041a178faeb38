"""The logarithm is the strictly increasing inverse of ``exp``, and ``1 - 1/u <= log(u) <= u - 1``.

Equality holds only at u = 1, by strict concavity. Proviso: u > 0, which each law has as a condition.
"""

from collections.abc import Iterator

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONPOSITIVE
from symbolic.kernel.logic.formulas import Formula, either
from symbolic.kernel.logic.laws.terms import Application, Signed


def of_written(sign: Signed, u: Ratio, y: Ratio) -> Iterator[Formula]:
    """``y`` is the logarithm of ``u``, as a sum of those of its factors."""
    outside = sign(u, NONPOSITIVE)
    if sign.tangents:
        yield from sign.touches(u - 1 - y, u - 1, outside)
        yield from sign.touches(u * y - u + 1, u - 1, outside)
    else:
        yield either(outside, sign.alike(y, u - 1))


def of_two(sign: Signed, f: Application, g: Application) -> Iterator[Formula]:
    yield either(sign(f.u, NONPOSITIVE), sign(g.u, NONPOSITIVE), sign.alike(f.y - g.y, f.u - g.u))


def beside_exponential(sign: Signed, u: Ratio, y: Ratio, exponential: Application) -> Iterator[Formula]:
    yield either(sign(u, NONPOSITIVE), sign.alike(exponential.y - u, exponential.u - y))
