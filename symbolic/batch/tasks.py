"""All that is done for one paper: read it, decide its claims, typeset it, and write the result."""

import math
import pickle
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from symbolic import processes
from symbolic.audit import auditing
from symbolic.audit.results import Audit
from symbolic.batch import digests, records
from symbolic.batch.scheduling import Task
from symbolic.batch.sources import Source
from symbolic.batch.typesetting import typeset
from symbolic.derivation import leak_warnings
from symbolic.formats.json_values import Data
from symbolic.formats.paper_file import to_table
from symbolic.formats.results import audit_data
from symbolic.kernel.evidence import Verdict
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError, InputWarning
from symbolic.model.paper import Paper


@dataclass(frozen=True)
class Plan:
    """What a run is to do with each paper."""

    seconds: float
    ids: Sequence[str] = ()
    """The claims to decide; none means all."""
    style: Mapping[str, Any] | None = None
    """The keywords for ``report``, if reports are wanted."""
    folder: Path | None = None
    resume: bool = False
    is_batch: bool = False
    """Whether the run reads papers as it goes, keeps records, and takes results in the order that they come."""

    def claims_of(self, paper: Paper) -> list[Claim]:
        return [claim for claim in paper.claims if not self.ids or claim.id in self.ids]

    def fingerprint(self, paper: Paper) -> str:
        return digests.of_data(self._digest, to_table(paper))

    @cached_property
    def _digest(self) -> str:
        style = dict(self.style or {})
        if style.get("templates"):
            style["templates"] = digests.of_tree(Path(style["templates"]), "*.j2")
        return digests.of_data(digests.of_engine(), self.seconds, sorted(set(self.ids)), style)


@dataclass(frozen=True)
class Done:
    """What became of a paper: a new audit, a result that was recalled, or an error."""

    source: Source
    title: str = ""
    verdicts: Mapping[str, Verdict] = field(default_factory=dict)
    audit: Audit | None = None
    data: Data | None = None
    """In a batch, the result as JSON data."""
    error: str = ""


def audit_paper(source: Source, read: Callable[[str], Paper], plan: Plan) -> Task[Done]:
    """Only a failure to write ends the run, since it would befall the other papers too."""
    try:
        return (yield from _audit(source, _portable(read(source.path)), plan))
    except InputError as error:
        return Done(source, error=str(error) if error.file else f"{source.path}: {error}")
    except OSError:
        raise
    except Exception as error:
        return Done(source, error=f"{source.path}: the engine failed on this file: {type(error).__name__}: {error}")


def _audit(source: Source, paper: Paper, plan: Plan) -> Task[Done]:
    if plan.folder and plan.resume and (data := records.recall(plan.folder, source.name, plan.fingerprint(paper))):
        return Done(source, paper.title, records.verdicts(data), data={**data, "file": source.path})
    if checks := leak_warnings.jobs(paper.model):
        leak_warnings.warn((yield checks, leak_warnings.SECONDS), f"{source.path}: ")
    claims = plan.claims_of(paper)
    outcomes = yield auditing.jobs(paper, claims), plan.seconds
    audit = auditing.gather(paper, claims, outcomes, plan.seconds)
    files, failure = yield from _report(source, audit, plan)
    is_final = not failure and all(outcome.problem in (None, processes.TIMED_OUT) for outcome in outcomes)
    data = {**audit_data(audit), "file": source.path} if plan.is_batch else None
    if plan.folder:
        records.write_files(plan.folder, files)
        if data:
            records.keep(plan.folder, source.name, data, plan.fingerprint(paper) if is_final else None, files)
    verdicts = {result.claim.id: result.verdict for result in audit.results}
    return Done(source, paper.title, verdicts, audit, data, failure)


def _portable(paper: Paper) -> Paper:
    """Without a Python file's own symbols, such as ``x(t)``, which could not be sent to a worker."""
    return processes.load(pickle.dumps(paper)) if paper.originals else paper


def _report(source: Source, audit: Audit, plan: Plan) -> Task[tuple[dict[str, bytes], str]]:
    """The files, and what went wrong. The derivations within have their own time limits."""
    if plan.style is None:
        return {}, ""
    (outcome,) = yield [(typeset, (audit, source.name, plan.style))], math.inf
    if isinstance(outcome.value, tuple):
        files, doubts = outcome.value
        for doubt in doubts:
            warnings.warn(f"{source.path}: {doubt}", InputWarning, stacklevel=1)
        return files, ""
    return {}, f"{source.path}: no report was written: {outcome.value or outcome.problem}"
