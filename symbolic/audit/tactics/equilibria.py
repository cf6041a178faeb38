"""The tactic for ``equilibria``: look for another on each face that the list leaves open."""

from collections.abc import Iterator

from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.arguments import OnFace
from symbolic.kernel.case import Case
from symbolic.kernel.kinds.equilibria import open_faces


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if level == 0:
        yield Candidate("direct")
        yield from (Candidate("another", OnFace(face)) for face in open_faces(case))
        yield Candidate("empty")
