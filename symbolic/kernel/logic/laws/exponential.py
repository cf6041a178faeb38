"""The exponential function is strictly increasing, and ``1 + u <= exp(u)``, with equality only at u = 0.

With -u for u, that gives ``exp(u)*(1 - u) <= 1``. Both follow from strict convexity. There is no proviso.
"""

from collections.abc import Iterator

from symbolic.kernel.logic.formulas import Formula
from symbolic.kernel.logic.laws.terms import Application, Signed


def of_one(sign: Signed, f: Application) -> Iterator[Formula]:
    if sign.tangents:
        yield from sign.touches(f.y - 1 - f.u, f.u)
        yield from sign.touches(1 - f.y * (1 - f.u), f.u)
    else:
        yield sign.alike(f.y - 1, f.u)


def of_two(sign: Signed, f: Application, g: Application) -> Iterator[Formula]:
    yield sign.alike(f.y - g.y, f.u - g.u)
