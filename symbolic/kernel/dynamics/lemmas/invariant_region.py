"""A solution keeps a condition that it cannot be the first to break.

**Theorem.** Let g be smooth and h continuous at positive states, and let g >= 0 at the start. If g' >= h*g wherever
g < 0, then g >= 0 for as long as the solution is positive. For on an interval that begins with g = 0 and goes on with
g < 0, the function g*exp(-integral of h) would fall from zero, but its derivative is not negative.

**Source.** The comparison lemma: Khalil, *Nonlinear Systems*, 3rd edition, lemma 3.4.

**Provisos.**
- The grades of g and h: "is smooth at positive states".
- "The region has g >= 0", and "no solution leaves" it. An equation is two such inequalities.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun, require_plain
from symbolic.kernel.logic.formulas import both, has_sign
from symbolic.kernel.logic.needs import Need, proviso


@dataclass(frozen=True)
class Confined(Lemma):
    NAME = "confined"
    function: sp.Expr
    factor: sp.Expr = sp.S.Zero

    def needs(self, run: LongRun) -> Iterator[Need]:
        require_plain(self.function, self.factor)
        moving, ring = run.moving, run.ring
        smooth = both(moving.has(Grade.SMOOTH, self.function), moving.has(Grade.CONTINUOUS, self.factor))
        yield run.routinely(f"{self.function} is smooth at positive states", smooth)
        value = moving.read(self.function)
        is_outside = has_sign(ring, value, NEGATIVE)
        yield proviso(
            f"the region has {self.function} >= 0", both(run.given, moving.all(run.region).may_hold, is_outside)
        )
        margin = moving.rate(self.function) - moving.read(self.factor) * value
        yield run.never(f"no solution leaves {self.function} >= 0", both(is_outside, has_sign(ring, margin, NEGATIVE)))

    def conclusion(self, run: LongRun) -> LongRun:
        return run.but(along=both(run.along, has_sign(run.ring, run.moving.read(self.function), NONNEGATIVE)))
