"""What the laws are written with."""

from collections.abc import Iterator
from typing import NamedTuple

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Atom, Ring
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, POSITIVE, ZERO, Signs
from symbolic.kernel.logic.formulas import FALSE, Formula, both, either, has_sign, some_of


class Application(NamedTuple):
    """``y`` is a function of ``u``, and perhaps of further arguments of ``atom``."""

    y: Ratio
    atom: Atom

    @property
    def u(self) -> Ratio:
        return self.atom.arguments[0]


def small_ratio(a: Ratio, b: Ratio) -> tuple[int, int] | None:
    """Small whole numbers p and q > 0 with ``q*a = p*b``, if there are any."""
    ratio = (a / b).constant if b else None
    return (int(ratio.p), int(ratio.q)) if ratio is not None and ratio.height_bits() <= 4 else None


class Signed:
    """Conditions on signs. Without ``tangents``, laws say only that a function is monotonic, to speed search.

    With ``sharp`` they also bound it to a higher order, which only a problem in few variables can make use of.
    """

    def __init__(self, ring: Ring, tangents: bool, sharp: bool = False) -> None:
        self.ring, self.tangents, self.sharp = ring, tangents, tangents and sharp

    def __call__(self, value: Ratio, signs: Signs) -> Formula:
        return has_sign(self.ring, value, signs)

    def alike(self, a: Ratio, b: Ratio) -> Formula:
        """That the two have one sign."""
        return some_of(both(self(a, signs), self(b, signs)) for signs in (NEGATIVE, ZERO, POSITIVE))

    def touches(self, gap: Ratio, contact: Ratio, unless: Formula = FALSE) -> Iterator[Formula]:
        """That ``gap >= 0``, with equality only where ``contact = 0``."""
        yield either(unless, self(gap, NONNEGATIVE))
        yield either(unless, self(contact, ZERO), self(gap, POSITIVE))
