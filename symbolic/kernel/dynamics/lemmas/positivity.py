"""A state that falls at most exponentially does not reach zero.

**Theorem.** Let a solution be positive and bounded on [0, T). If x' >= g*x along it, for a function g that is
continuous on the closure of its path, then x(t) >= x(0)*exp(-L*t), where -L is the least value of g there. So x does
not tend to zero at T.

Such a g exists if x' and its derivative by x are continuous, and x' >= 0 where x = 0: by the mean value theorem,
x' >= -L*x.

**Source.** Gronwall's inequality; Thieme, *Mathematics in Population Biology*, appendix A.

**Provisos.** The closure of the path lies in the closed state space, with the states that were shown to stay positive
before still positive.
- With a ``floor`` g: the inequality is "x'/x has a floor", and its continuity "the floor is continuous".
- Without: "x' is smooth up to the boundary", and "the flow does not point outwards".
"""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symbolic.kernel.algebra.signs import NONNEGATIVE, POSITIVE
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun
from symbolic.kernel.logic.formulas import all_of, has_sign
from symbolic.kernel.logic.needs import Need
from symbolic.kernel.logic.statements import defined


@dataclass(frozen=True)
class Stays(Lemma):
    NAME = "stays"
    state: str
    floor: sp.Expr | None = None

    def needs(self, run: LongRun) -> Iterator[Need]:
        state, ring, moving, limit = self.state, run.ring, run.moving, run.limit
        earlier = [other for other in run.frame.states if other in run.staying - set(run.frame.real_states)]
        reachable = all_of(has_sign(ring, limit.coordinates[other], POSITIVE) for other in earlier)
        if self.floor is not None:
            margin = moving.field[state] - moving.coordinates[state] * moving.read(self.floor)
            yield run.routinely(f"{state}'/{state} has a floor", run.sign(margin, NONNEGATIVE))
            yield run.routinely("the floor is continuous", defined(ring, limit.read(self.floor)), reachable)
        else:
            smooth = defined(ring, limit.field[state], limit.partial(run.frame.model.field[state], state))
            yield run.routinely(f"{state}' is smooth up to the boundary", smooth, reachable)
            yield run.points_inwards([state], limit.field[state])

    def conclusion(self, run: LongRun) -> LongRun:
        return run.but(staying=run.staying | {self.state})
