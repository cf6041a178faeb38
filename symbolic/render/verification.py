"""What re-checking an audit's evidence showed, and what the verdicts still take on trust."""

from collections.abc import Iterator

from symbolic.render.text import counted
from symbolic.verification.checking import Verification


def verification(outcome: Verification) -> Iterator[str]:
    """Lines of text."""
    source, failures = outcome.source, outcome.failures
    title = f"{source.paper.title}: " if source.paper.title else ""
    checked = outcome.trusted.keys() | failures.keys()
    yield f"{title}{counted(len(checked), 'verdict')} re-checked, {len(failures) or 'none'} failed."
    yield from (f"  FAILED {name}: {cause}" for name, cause in failures.items())
    if not source.is_current:
        yield "  an earlier release wrote this file, so its reasons, comparisons and repairs were not re-checked"
    if outcome.decided_again:
        yield f"  decided again, since the stored evidence no longer replays: {', '.join(outcome.decided_again)}"
    resting: dict[str, list[str]] = {}
    for name in (item["id"] for item in source.items):
        for theorem in outcome.trusted.get(name, ()):
            resting.setdefault(theorem, []).append(name)
    yield from (f"  resting on {theorem}: {', '.join(names)}" for theorem, names in resting.items())
    listed = {item["id"] for item in source.items}
    if unchecked := listed - checked:
        yield f"  not certain, so with nothing to re-check: {counted(len(unchecked), 'claim')}"
    if unasked := {claim.id for claim in source.paper.claims} - listed - checked:
        yield f"  in the paper, but not checked for this file: {counted(len(unasked), 'claim')}"
