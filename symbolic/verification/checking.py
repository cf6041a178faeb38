"""Checks a stored audit: that it covers its paper, that the kernel confirms each verdict, and what it says besides.

A verdict of this release is confirmed here, with no search. What is said about it beyond its witness, and any verdict
of an earlier release whose evidence no longer replays, is worked out again by a worker: see ``reworking.py``.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from symbolic import processes
from symbolic.audit.explaining import result_of
from symbolic.audit.results import Audit
from symbolic.formats.evidence import read_evidence
from symbolic.formats.json_values import Data
from symbolic.formats.results import Stored, audit_data, result_data, stored
from symbolic.kernel.evidence import CERTAIN, Evidence
from symbolic.kernel.logic.checker import well_formed
from symbolic.kernel.logic.codec import InvalidEvidenceError, require
from symbolic.kernel.verify import verified
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError
from symbolic.model.paper import Paper

_SECONDS = 600.0


@dataclass
class Verification:
    """Everything is by claim id."""

    source: Stored
    failures: dict[str, str] = field(default_factory=dict)
    trusted: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each verdict that stands, the theorems and the solver that it takes on trust."""
    decided_again: list[str] = field(default_factory=list)

    def accept(self, name: str, evidence: Evidence) -> None:
        self.trusted[name] = (*["the solver z3"] * evidence.uses_z3, *evidence.theorems)


def verify(audit: Audit) -> dict[str, str]:
    """What is wrong, by claim id. It is empty if every certain verdict, and all that is said of it, is borne out."""
    if not isinstance(audit, Audit):
        raise InputError(f"expected the Audit that symbolic.check gives, not {audit!r}")
    return examine(stored(audit.paper, audit_data(audit))).failures


def examine(source: Stored) -> Verification:
    outcome = Verification(source, dict(_gaps(source)))
    claims, jobs = {claim.id: claim for claim in source.paper.claims}, {}
    for item in (item for item in source.items if item["id"] not in outcome.failures):
        try:
            if job := _examine(outcome, claims[item["id"]], item):
                jobs[item["id"]] = job
        except InvalidEvidenceError as error:
            outcome.failures[item["id"]] = str(error)
    for name, done in zip(jobs, sorted(processes.run(list(jobs.values()), _SECONDS)) if jobs else (), strict=True):
        if isinstance(done.value, Evidence):
            outcome.accept(name, done.value)
        else:
            outcome.failures[name] = done.value or f"it could not be worked out again: {done.problem}"
    return outcome


def _gaps(source: Stored) -> Iterator[tuple[str, str]]:
    """An earlier release did not record which claims were asked for, so none can be called missing from its files."""
    counts, known = Counter(item["id"] for item in source.items), [claim.id for claim in source.paper.claims]
    for name, count in counts.items():
        if name not in known:
            yield name, "the paper has no such claim"
        elif count > 1:
            yield name, f"the claim has {count} results"
    if source.is_current:
        wanted = known if source.selected is None else source.selected
        yield from ((name, "the claim has no result") for name in wanted if name not in counts)


def _examine(outcome: Verification, claim: Claim, item: Data) -> processes.Job | None:
    """Gives the job that is left for a worker, if there is one."""
    paper, verdict = outcome.source.paper, item["verdict"]
    require(item.get("kind") == claim.kind, f"the claim is of kind {claim.kind!r}, not {item.get('kind')!r}")
    if verdict not in CERTAIN:
        require(not item.keys() & {"evidence", "witness", "repair"}, f"the verdict {verdict} can have no evidence")
        return None
    require("evidence" in item, f"the verdict {verdict} has no evidence")
    try:
        evidence, certified = _replayed(paper, claim, item)
    except InvalidEvidenceError:
        if outcome.source.is_current:
            raise
        outcome.decided_again.append(claim.id)
        return _in_worker, ("decide_again", paper, claim, item)
    with well_formed():
        _require_witness(item.get("witness"), certified.get("witness"), outcome.source.is_current)
    if outcome.source.is_current:
        shown, needed = ([step["about"] for step in data["evidence"]["steps"]] for data in (item, certified))
        require(shown == needed, "a step is not about what it is said to be")
        if item.get("reason") != certified["reason"] or item.keys() & {"comparisons", "repair"}:
            return _in_worker, ("tell_again", paper, claim, item)
    outcome.accept(claim.id, evidence)
    return None


def _replayed(paper: Paper, claim: Claim, item: Data) -> tuple[Evidence, Data]:
    """The evidence, once the kernel has confirmed it, and the result that follows from it alone."""
    with well_formed():
        evidence = read_evidence(claim.kind, item["evidence"])
        argument, point = verified(paper, claim, item["verdict"], evidence)
        certified = result_data(result_of(argument, evidence, point))
    certified["evidence"]["steps"] = [{"about": need.about} for need in argument.needs]
    return evidence, certified


def _require_witness(shown: Data | None, certified: Data | None, is_current: bool) -> None:
    require((shown is None) == (certified is None), "the witness is missing" if certified else "there is no witness")
    for part in (shown or {}).keys() | (certified or {}).keys():
        given, true = (witness.get(part, {}) for witness in (shown or {}, certified or {}))
        if not is_current and part == "quantities":  # their labels may have changed
            given, true = ({label: x[label] for label in given.keys() & true.keys()} for x in (given, true))
        if is_current or part != "eigenvalues":  # an earlier release gave those of the whole Jacobian
            require(given == true, "the witness shown is not the one certified")


def _in_worker(name: str, *arguments: Any) -> Iterator[Any]:
    """The searching code is imported only there."""
    from symbolic.verification import reworking

    return getattr(reworking, name)(*arguments)
