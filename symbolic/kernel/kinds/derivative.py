"""``derivative``: the derivative of a function along solutions is, or is bounded by, a formula."""

from collections.abc import Mapping

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.arguments import Part, Printed, Reading, Scene, universal
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import TRUE, Formula, both
from symbolic.model.validation import STAR


def moving_state(case: Case) -> tuple[Site, Site | None, Formula]:
    """A moving state with all its coordinates positive, the claim's equilibrium if any, and what is assumed."""
    rest, is_equilibrium = case.equilibrium(STAR) if "at" in case.claim else (None, TRUE)
    site = Site(case.frame, case.frame.site(case.frame.interior).coordinates, anchor=rest)
    return site, rest, both(is_equilibrium, case.given(site))


def both_states(site: Site, rest: Site | None) -> dict[str, Ratio]:
    starred: Mapping[str, Ratio] = rest.coordinates if rest else {}
    return site.coordinates | {state + STAR: value for state, value in starred.items()}


def read(case: Case, hints: Hints) -> Reading:
    claim = case.claim
    site, rest, premise = moving_state(case)
    rate = site.rate(claim["of"])
    parts, quantities, printed = [], [("derivative", rate)], []
    if "equals" in claim:
        holding, failing = "the derivative equals the printed formula", "the derivative is not the printed formula"
        parts.append(Part(case.agrees(site, rate, claim["equals"]), holding, failing))
        printed.append(Printed("derivative", ("equals",), claim["equals"], rate))
    for key, relation, side in (("at_most", "<=", "above"), ("at_least", ">=", "below")):
        if key in claim:
            bound = site.read(claim[key])
            holding, failing = (
                f"the derivative is never {side} the bound",
                f"at the witness the derivative is {side} the bound",
            )
            parts.append(Part(site.compare(rate, relation, bound), holding, failing))
            quantities.append(("upper bound" if key == "at_most" else "lower bound", bound))
    return Reading(premise, parts, Scene(site, both_states(site, rest), quantities, printed=printed, premise=premise))


RULES = universal(read)
