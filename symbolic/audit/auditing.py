"""Auditing papers: every claim in a process that can be ended, under a time limit of its own."""

import copy
import pickle
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from symbolic import processes
from symbolic.audit.results import Audit, Result
from symbolic.derivation.leak_warnings import warn_if_leaking
from symbolic.kernel.evidence import CERTAIN, Verdict
from symbolic.model import formulas
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError, time_limit, unknown
from symbolic.model.paper import Paper

SECONDS = 60.0
_SUGGESTIVE_KINDS = ("lyapunov", "derivative", "bounded", "persistent", "globally_stable")
_SLOW_KINDS = ("globally_stable", "persistent", "bounded", "lyapunov")


def check(paper: Paper, claims: str | Iterable[str] | None = None, *, timeout: float = SECONDS) -> Audit:
    """Decide a paper's claims, or those with the given ids, allowing each ``timeout`` seconds."""
    if not isinstance(paper, Paper):
        raise InputError(f"expected a symbolic.Paper, not {paper!r}; symbolic.load reads one from a file")
    chosen, seconds = select(paper, claims), time_limit(timeout)
    warn_if_leaking(paper.model)
    return gather(paper, chosen, sorted(processes.run(jobs(paper, chosen), seconds)), seconds)


def select(paper: Paper, ids: str | Iterable[str] | None) -> tuple[Claim, ...]:
    if ids is None:
        return paper.claims
    wanted = [ids] if isinstance(ids, str) else list(ids)
    for name in wanted:
        if not any(claim.id == name for claim in paper.claims):
            raise unknown("claim", name, (claim.id for claim in paper.claims))
    return tuple(claim for claim in paper.claims if claim.id in wanted)


def jobs(paper: Paper, claims: Sequence[Claim]) -> list[processes.Job]:
    """A job for each claim. Of the paper's other claims it carries only those that can suggest a proof."""
    bare = copy.copy(paper)
    bare.claims = tuple(claim for claim in paper.claims if claim.kind in _SUGGESTIVE_KINDS)
    data = pickle.dumps(bare)
    return [(_decide, (data, claim)) for claim in _longest_first(claims)]


def gather(paper: Paper, claims: Sequence[Claim], outcomes: Sequence[processes.Outcome], seconds: float) -> Audit:
    """The audit from the outcomes of :func:`jobs`, in their order."""
    by_id = {claim.id: outcome for claim, outcome in zip(_longest_first(claims), outcomes, strict=True)}
    return Audit(paper, tuple(_finish(paper, claim, by_id[claim.id], seconds) for claim in claims))


def _longest_first(claims: Sequence[Claim]) -> list[Claim]:
    """By a guess at their time, so that no core is left to finish a hard one alone."""
    return sorted(claims, key=lambda claim: (claim.kind not in _SLOW_KINDS, -len(claim.get("if", ()))))


_loaded = lru_cache(maxsize=4)(processes.load)


def _decide(paper: bytes, claim: Claim) -> Iterator[Result]:
    """A worker's job. The searching code is imported only there."""
    from symbolic.audit.deciding import decide

    return decide(_loaded(paper), claim)


def _finish(paper: Paper, claim: Claim, outcome: processes.Outcome, seconds: float) -> Result:
    result: Result | None = outcome.value
    if result is None or (outcome.problem and result.verdict not in CERTAIN):
        if outcome.problem != processes.TIMED_OUT:
            return Result(claim, Verdict.UNDECIDED, f"The engine failed on this claim: {outcome.problem}.")
        limit = f"The time limit of {seconds:g} s was reached."
        if result is None or result.verdict == Verdict.UNDECIDED:
            return Result(claim, Verdict.UNDECIDED, limit)
        result = replace(result, reason=f"{result.reason} {limit}")
    shown = formulas.in_own_symbols(replace(result, evidence=None), paper.originals)
    return replace(shown, claim=claim, evidence=result.evidence)
