"""``tanh`` is odd and strictly increasing, lies in (-1, 1), and is strictly concave for u > 0.

So there it lies below its tangent at 0, and above ``u`` times its slope ``1 - tanh(u)**2``. It is above
``u - u**3/3`` too, whose slope is less. There is no proviso.
"""

from collections.abc import Iterator

from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.logic.formulas import Formula, both
from symbolic.kernel.logic.laws.terms import Application, Signed


def of_one(sign: Signed, f: Application) -> Iterator[Formula]:
    yield both(sign(1 - f.y, POSITIVE), sign(1 + f.y, POSITIVE))
    yield sign.alike(f.u, f.u - f.y)
    yield sign.alike(f.u, f.y)
    if sign.tangents:
        yield sign.alike(f.u, f.y - f.u * (1 - f.y * f.y))
    if sign.sharp:
        yield sign.alike(f.u, 3 * f.y - 3 * f.u + f.u**3)


def of_two(sign: Signed, f: Application, g: Application) -> Iterator[Formula]:
    yield sign.alike(f.y - g.y, f.u - g.u)
