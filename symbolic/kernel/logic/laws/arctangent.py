"""``atan`` is odd and strictly increasing, is less than pi/2 < 11/7 in size, and is strictly concave for u > 0.

So there it lies below its tangent at 0, and above ``u`` times its slope ``1/(1 + u**2)``. There is no proviso.
"""

from collections.abc import Iterator

from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.logic.formulas import Formula, both
from symbolic.kernel.logic.laws.terms import Application, Signed


def of_one(sign: Signed, f: Application) -> Iterator[Formula]:
    yield both(sign(11 - 7 * f.y, POSITIVE), sign(11 + 7 * f.y, POSITIVE))
    yield sign.alike(f.u, f.u - f.y)
    yield sign.alike(f.u, f.y)
    if sign.tangents:
        yield sign.alike(f.u, f.y * (1 + f.u * f.u) - f.u)


def of_two(sign: Signed, f: Application, g: Application) -> Iterator[Formula]:
    yield sign.alike(f.y - g.y, f.u - g.u)
