"""``positive``: solutions that start non-negative stay so, which they do if the flow points inwards on each face."""

from dataclasses import replace

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import NONNEGATIVE
from symbolic.kernel.arguments import Argument, Part, Reading, Rule, Scene, universal
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import FALSE, Statement, both


def read(case: Case, hints: Hints) -> Reading:
    site = case.frame.site(NONNEGATIVE)
    if case.uses_states(case.claim.get("if", ())):
        raise UnableError("hypotheses on the states have no clear meaning for a claim about all solutions")
    parts = []
    for state, x in site.coordinates.items():
        face = Site(case.frame, site.coordinates | {state: x * 0})
        is_zero, inward = site.compare(x, "==").holds, face.compare(face.field[state], ">=")
        # A solution that runs into a face where the field has no value just ends, which neither refutes nor proves.
        if inward.defined is FALSE and not site.is_per_capita(state):
            inward = inward.provided(FALSE)
        else:
            is_zero = both(is_zero, inward.defined)
        on_face = replace(Statement.exactly(both(is_zero, face.regular)), may_hold=is_zero)
        parts.append(
            Part(inward, "no state decreases where it is zero", f"{state} decreases where it is zero", on_face)
        )
    return Reading(case.given(site), parts, Scene.at(site), ("Nagumo's theorem",))


def _direct(case: Case, hints: Hints) -> Argument:
    """Nagumo's theorem needs unique solutions, which a root can spoil unless it has no value beyond the face."""
    case.frame.require_lipschitz(case.fresh().frame.site(NONNEGATIVE), but_for_states=True)
    return _UNIVERSAL["direct"].argue(case, hints)


_UNIVERSAL = universal(read)
RULES = {**_UNIVERSAL, "direct": Rule(_direct)}
