"""A function that keeps growing carries solutions away.

**Theorem.** Let U be a sum of multiples of states, and of positive multiples of their logarithms. Let no solution leave
a region, or end in it except by growing without bound. If U' >= c > 0 throughout, then every solution in it is
unbounded. For otherwise it would last for all time, and U would tend to infinity; but U is bounded above on bounded
sets.

**Source.** Chetaev's argument: Khalil, *Nonlinear Systems*, 3rd edition, theorem 4.3.

**Provisos.** The caller shows the region to be invariant. The one need here asks for the logarithms to have values too.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.dynamics.regions.walls import Wall, inside, site_within
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.formulas import both, negation
from symbolic.kernel.logic.needs import Need


@dataclass(frozen=True)
class Runaway:
    speed: sp.Rational
    states: Mapping[str, sp.Rational] = field(default_factory=dict)
    logarithms: Mapping[str, sp.Rational] = field(default_factory=dict)

    @property
    def function(self) -> sp.Expr:
        linear = (weight * sp.Symbol(state) for state, weight in self.states.items())
        return sp.Add(*linear, *(weight * sp.log(sp.Symbol(state)) for state, weight in self.logarithms.items()))

    def needs(self, frame: Frame, walls: Sequence[Wall]) -> list[Need]:
        if min([self.speed, *self.logarithms.values()]) <= 0 or not {*self.states, *self.logarithms} <= {*frame.states}:
            raise UnableError("the speed and the logarithms' weights have to be positive, and belong to states")
        site = site_within(frame, walls)
        grows = site.compare(site.rate(self.function), ">=", site.read(self.speed)).holds
        about = f"{self.function} grows at a speed of {self.speed} or more"
        return [Need(about, both(frame.admissible, inside(walls, site), negation(grows)))]
