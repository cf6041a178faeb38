"""The two sides of a claim that may say ``iff`` or ``only_if``, where every condition is on the parameters alone."""

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.case import Case
from symbolic.kernel.logic.formulas import FALSE, Formula, both


def hypotheses(case: Case) -> Formula:
    if case.uses_states([condition for key in ("if", "iff", "only_if") for condition in case.claim.get(key, ())]):
        raise UnableError("conditions on the states have no clear meaning for a claim about all solutions")
    return case.given(case.nowhere)


def asserted(case: Case) -> Formula:
    """The parameters for which the claim says that the property holds."""
    if "only_if" in case.claim and "iff" not in case.claim:
        return FALSE
    return both(hypotheses(case), case.nowhere.all(case.claim.get("iff", ())).assumed(case.ring))


def denied(case: Case) -> Formula:
    """The parameters for which the claim says that it does not."""
    necessary = case.nowhere.all([*case.claim.get("iff", ()), *case.claim.get("only_if", ())])
    return both(hypotheses(case), (~necessary).assumed(case.ring))
