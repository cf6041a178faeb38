"""A weak inequality that holds along a solution holds on its limit set.

**Theorem.** If g >= 0 along a solution, and g is a function of the bounded states that is continuous on the limit set,
then g >= 0 there.

**Source.** The definition of continuity.

**Provisos.** "g >= 0 along the solution", and "g is continuous on the limit set".
"""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symbolic.kernel.algebra.signs import NONNEGATIVE
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun, require_plain
from symbolic.kernel.logic.formulas import has_sign
from symbolic.kernel.logic.needs import Need


@dataclass(frozen=True)
class Inherits(Lemma):
    NAME = "inherits"
    function: sp.Expr

    def needs(self, run: LongRun) -> Iterator[Need]:
        require_plain(self.function)
        run.require_bounded(run.states_of(self.function))
        yield run.is_continuous(str(self.function), run.limit.read(self.function))
        holds = run.sign(run.moving.read(self.function), NONNEGATIVE)
        yield run.routinely(f"{self.function} >= 0 along the solution", holds, run.along)

    def conclusion(self, run: LongRun) -> LongRun:
        return run.knowing(has_sign(run.ring, run.limit.read(self.function), NONNEGATIVE))
