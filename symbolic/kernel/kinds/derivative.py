"""``derivative``: the derivative of a function along solutions is, or is bounded by, a formula.

It is claimed at every positive state at which the function, the vector field and the formula have values. At a kink of
the function, a proof is about the derivative from the right, and a witness has to fail from the left as well.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.arguments import Printed, Scene
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.dini import has_kink, right_derivative
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import TRUE, Formula, both
from symbolic.kernel.logic.statements import Statement
from symbolic.kernel.readings import Part, Reading, universal
from symbolic.model.validation import STAR


def moving_state(case: Case) -> tuple[Site, Site | None, Formula]:
    """A moving state with all its coordinates positive, the claim's equilibrium if any, and what is assumed."""
    rest, is_equilibrium = case.equilibrium(STAR) if "at" in case.claim else (None, TRUE)
    site = Site(case.frame, case.frame.site(case.frame.interior).coordinates, anchor=rest)
    return site, rest, both(is_equilibrium, site.regular, case.inside(site), case.given(site))


def both_states(site: Site, rest: Site | None) -> dict[str, Ratio]:
    starred: Mapping[str, Ratio] = rest.coordinates if rest else {}
    return site.coordinates | {state + STAR: value for state, value in starred.items()}


def read(case: Case, hints: Hints) -> Reading:
    claim = case.claim
    site, rest, premise = moving_state(case)
    rate = from_left = right_derivative(site, claim["of"], site.field)
    if has_kink(site, claim["of"]):
        from_left = -right_derivative(site, claim["of"], {state: -f for state, f in site.field.items()})

    def on_both_sides(about: Callable[[Ratio], Statement]) -> Statement:
        right = about(rate)
        return (
            right
            if from_left is rate
            else replace(right, fails=both(right.fails, about(from_left).fails), is_known=False)
        )

    parts, quantities, printed = [], [("derivative", rate)], []
    if "equals" in claim:
        holding, failing = "the derivative equals the printed formula", "the derivative is not the printed formula"
        parts.append(Part(on_both_sides(partial(case.agrees, site, entry=claim["equals"])), holding, failing))
        printed.append(Printed("derivative", ("equals",), claim["equals"], rate))
    for key, relation, side in (("at_most", "<=", "above"), ("at_least", ">=", "below")):
        if key in claim:
            bound = site.read(claim[key])
            holding, failing = (
                f"the derivative is never {side} the bound",
                f"at the witness the derivative is {side} the bound",
            )
            parts.append(Part(on_both_sides(partial(site.compare, relation=relation, right=bound)), holding, failing))
            quantities.append(("upper bound" if key == "at_most" else "lower bound", bound))
    return Reading(premise, parts, Scene(site, both_states(site, rest), quantities, printed=printed, premise=premise))


RULES = universal(read)
