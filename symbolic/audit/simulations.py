"""What following solutions says about a claim on which nothing is certain."""

from symbolic.audit.cycle_surveys import by_search_for_cycles
from symbolic.audit.one_solution import by_one_solution
from symbolic.audit.results import Result
from symbolic.audit.surveys import Bearing, survey
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.evidence import Verdict
from symbolic.model.claim import Claim
from symbolic.model.paper import Paper

_QUORUM = 2 / 3
"""The share of the solutions that must do as the claim says. The others were not followed to their end."""


def by_simulation(paper: Paper, claim: Claim) -> Result:
    try:
        return SIMULATED_KINDS[claim.kind](paper, claim)
    except UnableError as error:
        return Result(claim, Verdict.UNDECIDED, f"No method applies: {error}.")


def _by_survey(paper: Paper, claim: Claim) -> Result:
    seen = survey(paper, claim)
    if not seen:
        reason = "No point that meets the hypotheses was found, and no proof that there is none."
        return Result(claim, Verdict.UNDECIDED, reason)
    if first := next((each for each in seen if each.bearing is Bearing.AGAINST), None):
        reason = f"In a simulation {first.trial.describe(first.start)}, the solution {first.fault}."
        return Result(claim, Verdict.CONTRADICTED, reason)
    trials = {observation.trial for observation in seen}
    agreeing = [observation for observation in seen if observation.bearing is Bearing.FOR]
    sets = f", at {len(trials)} sets of values," if len(trials) > 1 else ""
    count = f"Of {len(seen)} simulated solutions{sets} {len(agreeing)} do as claimed and none does otherwise."
    if len(agreeing) < _QUORUM * len(seen) or any(each.bearing is Bearing.DOUBT for each in seen):
        return Result(claim, Verdict.UNDECIDED, f"{count} The rest leave it open.")
    return Result(claim, Verdict.SUPPORTED, f"{count} This is no proof.")


SIMULATED_KINDS = {
    "converges": by_one_solution,
    **dict.fromkeys(("globally_stable", "bounded", "persistent", "invariant"), _by_survey),
    **dict.fromkeys(("cycle", "no_cycle"), by_search_for_cycles),
}
