"""Where a claim places a bifurcation, and that its equilibrium is there to bifurcate.

A claim *promises* a bifurcation at all admissible parameters that meet its ``value`` or ``when``, its ``if`` and its
``iff``. If these speak of the equilibrium, they promise one only where there is an equilibrium that meets them.
Otherwise the equilibrium's existence is part of the promise, unless it exists for no value of the parameter.
"""

from copy import copy

import sympy as sp

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import DOMAINS, ZERO
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.back_substitution import Solved, back_substitute
from symbolic.kernel.dynamics.conservation import weighted
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import Formula, Obligation, all_of, both, has_sign
from symbolic.model.claim import Claim, formula_of


def restated(case: Case, claim: Claim) -> Case:
    """Another claim with the same values and symbols, in the same ring."""
    other = copy(case)
    other.claim, other.region = claim, case.region
    return other


def is_printed(case: Case) -> bool:
    """Whether ``value`` is a figure, which stands for an interval."""
    figure = case.figure(case.claim["value"]) if "value" in case.claim else None
    return bool(figure and case.radius(figure)[0])


def is_exact(case: Case) -> bool:
    """Whether the claim is for each point that meets an equation, and not for some value in a range."""
    return "when" in case.claim or ("value" in case.claim and not is_printed(case))


def equations(case: Case) -> list[sp.Basic]:
    """What places the bifurcation, with a figure read as exact."""
    claim = case.claim
    if "value" in claim:
        return [sp.Eq(sp.Symbol(claim["parameter"]), formula_of(claim["value"]), evaluate=False)]
    return list(claim.get("when", ()))


def placed(case: Case, site: Site) -> Formula:
    """That the parameter is where the claim has it, to within the places of a figure."""
    if "value" in case.claim:
        return case.agrees(site, site.read(sp.Symbol(case.claim["parameter"])), case.claim["value"]).assumed(case.ring)
    return site.all(equations(case)).assumed(case.ring)


def promise(case: Case) -> list[sp.Basic]:
    return [*equations(case), *case.claim.get("if", ()), *case.claim.get("iff", ())]


def promises_existence(case: Case) -> bool:
    return not case.uses_states(promise(case))


def as_existence(case: Case) -> Case:
    """The claim that the equilibrium exists wherever the bifurcation is promised."""
    kept = {key: case.claim[key] for key in ("at", "region") if key in case.claim}
    return restated(case, Claim(case.claim.id, "exists", if_=promise(case), **kept))


def with_parameter(site: Site, name: str, value: Ratio) -> tuple[Site, Formula]:
    """The same coordinates at another value of one parameter, and that this value is admissible."""
    frame = site.frame
    moved = site.naming({name: value})
    assumptions = moved.all(map(frame.model.definitions.write_out, frame.model.assumptions))
    has_its_sign = both(
        moved.compare(value, "==", value).holds, has_sign(site.ring, value, DOMAINS[frame.domains[name]])
    )
    return moved, both(has_its_sign, assumptions.holds)


def elsewhere(case: Case) -> tuple[Site, Formula]:
    """An equilibrium of the name at some admissible value of the parameter, the other parameters being the same."""
    frame, name = case.frame, case.claim["parameter"]
    face = frame.face(case.paper.equilibria[case.claim["at"]].nonzero, " (elsewhere)")
    site, admissible = with_parameter(face, name, frame.coordinate(f"{name} (elsewhere)", DOMAINS[frame.domains[name]]))
    return site, both(admissible, site.stationary, case.belongs(site, case.claim["at"]).assumed(case.ring))


def solved(case: Case, site: Site) -> Solved:
    return back_substitute(site, [*site.field.values(), *map(site.read, case.level_set.equations)])


def free_totals(case: Case) -> list[dict[str, Ratio]]:
    """The weights of the conserved sums that nothing fixes. The claim is for each value of these, as of a symbol."""
    return [constraint.weights for constraint in case.level_set.constraints.values() if constraint.equation is None]


def on_one_level(case: Case, first: Site, second: Site) -> Formula:
    gaps = (weighted(first.coordinates, w) - weighted(second.coordinates, w) for w in free_totals(case))
    return all_of(has_sign(case.ring, gap, ZERO) for gap in gaps)


def stands_still(case: Case, site: Site) -> bool:
    """Whether the parameter has no part in what makes the equilibrium one. It then exists at all values or at none."""
    is_equilibrium = both(site.stationary, case.belongs(site, case.claim["at"]).holds)
    moving = case.frame.parameters[case.claim["parameter"]].variables()[0]
    return moving not in Obligation(case.ring, is_equilibrium).used
