"""``sin`` and ``cos`` lie in [-1, 1], their squares sum to 1, and ``|sin(u)| < |u|`` for u != 0.

There is no proviso.
"""

from collections.abc import Iterator

from symbolic.kernel.algebra.signs import NONNEGATIVE, ZERO
from symbolic.kernel.logic.formulas import Formula, both
from symbolic.kernel.logic.laws.terms import Application, Signed


def of_sine(sign: Signed, f: Application) -> Iterator[Formula]:
    yield from of_cosine(sign, f)
    yield sign.alike(f.u, f.u - f.y)
    yield sign.alike(f.u, f.u + f.y)


def of_cosine(sign: Signed, f: Application) -> Iterator[Formula]:
    yield both(sign(1 - f.y, NONNEGATIVE), sign(1 + f.y, NONNEGATIVE))


def of_both(sign: Signed, f: Application, g: Application) -> Iterator[Formula]:
    if not f.u - g.u:
        yield sign(f.y**2 + g.y**2 - 1, ZERO)
