"""One equation in one unknown, to which the equations of an equilibrium come down.

Lemma. Let m be a function of the states. If m(x) is a root of g in an interval at each equilibrium x, and no two
equilibria share a value of m, then there are no more equilibria than g has roots in that interval.

``reduction`` gives the needs for both provisos. The unknown is most often a state, and m is then that state. For any
other m, such as a force of infection, the unknown has a name of its own.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError, coefficients
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ANY, POSITIVE
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.counting.named import several, site_at
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import Formula, all_of, both, negation
from symbolic.kernel.logic.needs import Need
from symbolic.kernel.logic.statements import defined
from symbolic.model.formulas import Linearised, Sensitivity


@dataclass(frozen=True)
class Equation:
    """``function = 0``, for an unknown between two ends, of which a missing one is at infinity."""

    state: str
    """The name of the unknown."""
    function: sp.Expr
    point: Mapping[str, sp.Expr] | None = None
    """The equilibrium, in terms of the unknown."""
    lower: sp.Expr | None = None
    upper: sp.Expr | None = None
    measure: sp.Expr | None = None
    """The unknown in terms of the states, if it is not itself a state."""

    def site(self, case: Case, value: Ratio | None = None) -> Site:
        """Where the unknown has this value, or else any."""
        definitions = case.frame.definitions
        if self.state in case.frame.parameters or self.state in definitions.formulas:
            raise UnableError(f"the name {self.state} is taken")
        if definitions.expand(self.function).has(Linearised, Sensitivity):
            raise UnableError("the function is no plain formula")
        return Site(case.frame, {self.state: case.frame.coordinate(self.state, ANY) if value is None else value})

    def inner_site(self, case: Case) -> Site:
        """Where the unknown has any value, or any positive one if the lower end is zero."""
        unknown = case.frame.coordinate(self.state, POSITIVE if self.lower == 0 else ANY)
        case.ring.dependent.difference_update(unknown.variables())  # search is to solve for the states in terms of it
        return self.site(case, unknown)

    def measured(self, site: Site) -> Ratio:
        """The unknown's value at a point of the state space."""
        return site.read(sp.Symbol(self.state) if self.measure is None else self.measure)

    def between(self, case: Case, value: Ratio, relation: str = ">") -> Formula:
        """That ``value`` lies between the ends. With the relation ``>=`` it may be one of them."""
        ends = [(end, side) for end, side in ((self.lower, 1), (self.upper, -1)) if end is not None]
        gaps = [(value - case.nowhere.read(end)) * side for end, side in ends]
        return all_of(case.nowhere.compare(gap, relation).holds for gap in gaps)

    def coefficients(self, case: Case) -> list[Ratio]:
        site = self.site(case)
        (v,) = site.coordinates[self.state].variables()
        return polynomial_in(case.ring, site.read(self.function), v)


def polynomial_in(ring: Ring, value: Ratio, v: int) -> list[Ratio]:
    """The coefficients, from the constant one up. Neither they nor the value's domain may depend on the variable."""
    value = value.widened(len(ring))
    in_guards = [u for guard in value.guards for u in ring.guards[guard].variables()]
    in_coefficients = [u for u in value.variables() if u != v]
    if v in ring.sources([*in_coefficients, *Ratio(value.den).variables(), *in_guards]):
        raise UnableError("the function is no polynomial")
    return [Ratio(part, value.den, value.guards) for part in coefficients(value.num, v)]


def reduction(case: Case, given: Formula, equation: Equation) -> tuple[Need, Need, Need]:
    """That at each equilibrium the unknown lies between the ends, is a root, and fixes the equilibrium."""
    unknown, (site, is_equilibrium) = equation.state, case.equilibrium()
    value = equation.measured(site)
    premise = both(given, is_equilibrium)
    is_outside = both(premise, negation(both(defined(case.ring, value), equation.between(case, value))))
    at_value = equation.site(case, value) if equation.measure is None else equation.inner_site(case)
    premise = both(premise, site.compare(at_value.coordinates[unknown], "==", value).may_hold)
    if equation.point is None:
        (_, second), is_another = several(case, 2, [site])
        is_loose = both(is_another, site.compare(value, "==", equation.measured(second)).may_hold)
    else:
        is_loose = negation(site.same_as(site_at(equation.point, at_value)).holds)
    is_root = site.compare(at_value.read(equation.function), "==").holds
    root = "a positive root" if equation.lower == 0 else "a root"
    return (
        Need(f"at each equilibrium {unknown} lies where the roots are counted", is_outside),
        Need(f"it is {root} of the function", both(premise, negation(is_root))),
        Need(f"{unknown} fixes the other coordinates", both(premise, is_loose)),
    )
