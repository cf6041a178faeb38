"""One run of ``check`` or ``report``, from its papers to what became of each."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing

from symbolic import processes
from symbolic.audit.results import FINDINGS, Result
from symbolic.batch.scheduling import complete, in_order
from symbolic.batch.sources import Source, require_distinct
from symbolic.batch.tasks import Done, Plan, audit_paper
from symbolic.model.errors import InputError, unknown
from symbolic.model.paper import Paper
from symbolic.render.progress import Progress


def run(
    sources: Sequence[Source], read: Callable[[str], Paper], plan: Plan, scheduler: str | None = None
) -> Generator[Done, None, None]:
    """Close the iterator to stop the work."""
    if plan.folder:
        require_distinct(sources)
    yield from (_batch if plan.is_batch else _named_files)(sources, read, plan, scheduler)


def _named_files(
    sources: Sequence[Source], read: Callable[[str], Paper], plan: Plan, scheduler: str | None
) -> Iterator[Done]:
    """All are read first, so that bad input costs no waiting, and results keep their order."""
    papers = {source.path: read(source.path) for source in sources}
    known = {claim.id for paper in papers.values() for claim in paper.claims}
    if missing := [name for name in plan.ids if name not in known]:
        raise unknown("claim", missing[0], known)
    jobs = sum(len(plan.claims_of(papers[source.path])) + (plan.style is not None) for source in sources)
    progress = Progress("auditing", jobs)

    def tell(outcome: processes.Outcome) -> None:
        progress.advance(outcome)
        if isinstance(result := outcome.value, Result) and outcome.problem in (None, processes.TIMED_OUT):
            progress.tell(f"{result.verdict:<12}  {result.claim.id}  {result.reason * (result.verdict in FINDINGS)}")

    with closing(_prepare(plan, scheduler)) as pool:
        tasks = (audit_paper(source, papers.__getitem__, plan) for source in sources)
        yield from _watched(in_order(complete(tasks, pool, tell)), progress)


def _batch(
    sources: Sequence[Source], read: Callable[[str], Paper], plan: Plan, scheduler: str | None
) -> Iterator[Done]:
    progress, met = Progress("auditing papers", len(sources)), set[str]()
    with closing(_prepare(plan, scheduler)) as pool:
        tasks = (audit_paper(source, read, plan) for source in sources)
        for done in _watched((done for _, done in complete(tasks, pool, lambda _: None)), progress):
            progress.advance(done)
            met.update(done.verdicts.keys() & plan.ids)
            yield done
    if missing := [name for name in plan.ids if name not in met]:
        raise InputError(f"no paper has the claim {missing[0]!r}")


def _prepare(plan: Plan, scheduler: str | None) -> processes.Pool:
    """What would fail for every paper fails here, once and before any work."""
    if plan.style and plan.style["templates"]:
        from symbolic.render.backends import Writer

        Writer(plan.style["templates"])
    if plan.folder:
        plan.folder.mkdir(parents=True, exist_ok=True)
    if scheduler is None:
        return processes.local_pool(every_core=plan.is_batch)
    from symbolic.batch.cluster import ClusterPool

    return ClusterPool(scheduler)


def _watched(results: Iterator[Done], progress: Progress) -> Iterator[Done]:
    while True:
        with progress.shown():
            done = next(results, None)
        if done is None:
            return
        yield done
