"""What following solutions says about a claim on which nothing is certain."""

from symbolic.audit.one_solution import by_one_solution
from symbolic.audit.results import Result
from symbolic.audit.surveys import Bearing, Observation, survey
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.evidence import Verdict
from symbolic.model.claim import Claim
from symbolic.model.paper import Paper

SIMULATED_KINDS = ("converges", "globally_stable", "bounded", "persistent")
_QUORUM = 2 / 3
"""The share of the solutions that must do as the claim says. The others were not followed to their end."""


def by_simulation(paper: Paper, claim: Claim) -> Result:
    try:
        return by_one_solution(paper, claim) if claim.kind == "converges" else _by_survey(paper, claim)
    except UnableError as error:
        return Result(claim, Verdict.UNDECIDED, f"No method applies: {error}.")


def _by_survey(paper: Paper, claim: Claim) -> Result:
    seen = survey(paper, claim)
    if not seen:
        reason = "No point that meets the hypotheses was found, and no proof that there is none."
        return Result(claim, Verdict.UNDECIDED, reason)
    if seen[-1].bearing is Bearing.AGAINST:
        return Result(claim, Verdict.CONTRADICTED, f"In a simulation{_place(seen[-1])} the solution {seen[-1].fault}.")
    trials = {observation.trial for observation in seen}
    agreeing = [observation for observation in seen if observation.bearing is Bearing.FOR]
    sets = f", at {len(trials)} sets of values," if len(trials) > 1 else ""
    count = f"Of {len(seen)} simulated solutions{sets} {len(agreeing)} do as claimed and none does otherwise."
    if len(agreeing) < _QUORUM * len(seen) or any(each.bearing is Bearing.DOUBT for each in seen):
        return Result(claim, Verdict.UNDECIDED, f"{count} The rest leave it open.")
    return Result(claim, Verdict.SUPPORTED, f"{count} This is no proof.")


def _place(observation: Observation) -> str:
    trial = observation.trial
    start = ", ".join(f"{name} = {x:.6g}" for name, x in zip(trial.flow.names, observation.start, strict=True))
    values = ", ".join(f"{name} = {x}" for name, x in trial.values.items())
    return f" with {values}, from {start}," if values else f" from {start}"
