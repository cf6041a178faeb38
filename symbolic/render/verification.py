"""What re-checking an audit's evidence showed, and what the verdicts still take on trust."""

from collections.abc import Iterator, Mapping

from symbolic.audit.results import Audit
from symbolic.kernel.evidence import CERTAIN
from symbolic.render.text import counted


def verification(audit: Audit, failures: Mapping[str, str]) -> Iterator[str]:
    """Lines of text."""
    checked = [result for result in audit.results if result.verdict in CERTAIN or result.claim.id in failures]
    title = f"{audit.paper.title}: " if audit.paper.title else ""
    outcome = f"{len(failures)} failed" if failures else "none failed"
    yield f"{title}{counted(len(checked), 'verdict')} re-checked, {outcome}."
    yield from (f"  FAILED {name}: {cause}" for name, cause in failures.items())
    trusted: dict[str, list[str]] = {}
    for result in checked:
        if result.evidence and result.claim.id not in failures:
            for source in (*["the solver z3"] * result.evidence.uses_z3, *result.evidence.theorems):
                trusted.setdefault(source, []).append(result.claim.id)
    yield from (f"  resting on {source}: {', '.join(names)}" for source, names in trusted.items())
    if unchecked := len(audit) - len(checked):
        yield f"  not certain, so with nothing to re-check: {counted(unchecked, 'claim')}"
