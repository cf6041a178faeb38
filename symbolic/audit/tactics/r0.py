"""The tactic for ``r0``."""

from collections.abc import Iterator

from symbolic.audit.tactics.local import by_coordinates
from symbolic.audit.tactics.plain import Candidate, universal
from symbolic.kernel.case import Case


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if level == 0:
        yield from by_coordinates(case)
    yield from universal(case, level)
