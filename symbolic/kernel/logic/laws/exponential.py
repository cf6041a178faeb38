"""The exponential function is strictly increasing, and ``1 + u <= exp(u)``, with equality only at u = 0.

With -u for u, that gives ``exp(u)*(1 - u) <= 1``. Both follow from strict convexity, which also puts it above its
tangent at any other point. By Taylor's theorem it exceeds its cubic polynomial off 0, and ``tanh(u/2) < u/2`` for
u > 0 is the bound by ``(2 + u)/(2 - u)``. Besides, ``exp(p*u) = exp(u)**p``. There is no proviso.
"""

from collections.abc import Iterator

from symbolic.kernel.algebra.signs import ZERO
from symbolic.kernel.logic.formulas import Formula
from symbolic.kernel.logic.laws.terms import Application, Signed, small_ratio


def of_one(sign: Signed, f: Application) -> Iterator[Formula]:
    if sign.tangents:
        yield from sign.touches(f.y - 1 - f.u, f.u)
        yield from sign.touches(1 - f.y * (1 - f.u), f.u)
    else:
        yield sign.alike(f.y - 1, f.u)
    if sign.sharp:
        yield from sign.touches(f.y - 1 - f.u - f.u**2 / 2 - f.u**3 / 6, f.u)
        yield sign.alike(2 + f.u - f.y * (2 - f.u), f.u)


def of_two(sign: Signed, f: Application, g: Application) -> Iterator[Formula]:
    if ratio := small_ratio(f.u, g.u):
        yield sign(f.y ** ratio[1] - g.y ** ratio[0], ZERO)
    elif f.u.constant is None or g.u.constant is None:
        yield sign.alike(f.y - g.y, f.u - g.u)
        for one, other in ((f, g), (g, f)) if sign.sharp else ():
            yield from sign.touches(one.y - other.y * (1 + one.u - other.u), one.u - other.u)
