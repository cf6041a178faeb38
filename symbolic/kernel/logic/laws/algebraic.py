"""Absolute values, their one-sided slopes, and roots. These conditions define them completely.

Proviso: a root of a negative number has no value, and nothing is said of it. That a root is not negative is the domain
of its variable.
"""

from collections.abc import Iterator

from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, POSITIVE, ZERO
from symbolic.kernel.logic.formulas import Formula, both, either
from symbolic.kernel.logic.laws.terms import Application, Signed


def of_absolute(sign: Signed, f: Application) -> Iterator[Formula]:
    yield either(both(sign(f.u, NONNEGATIVE), sign(f.y - f.u, ZERO)), both(sign(f.u, NEGATIVE), sign(f.y + f.u, ZERO)))


def of_kink(sign: Signed, f: Application) -> Iterator[Formula]:
    slope = f.atom.arguments[1]
    same, opposite = sign(f.y - slope, ZERO), sign(f.y + slope, ZERO)
    yield either(
        both(sign(f.u, POSITIVE), same),
        both(sign(f.u, NEGATIVE), opposite),
        both(sign(f.u, ZERO), sign(slope, NONNEGATIVE), same),
        both(sign(f.u, ZERO), sign(slope, NEGATIVE), opposite),
    )


def of_root(sign: Signed, f: Application) -> Iterator[Formula]:
    yield either(sign(f.u, NEGATIVE), sign(f.y**f.atom.option - f.u, ZERO))
