"""Tactics for the kinds whose rules need no discovery."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

import sympy as sp

from symbolic.kernel.arguments import AtValues, Emptiness, OnFace
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints
from symbolic.kernel.kinds import equilibrium
from symbolic.kernel.kinds.equilibria import open_faces
from symbolic.kernel.logic.steps import Proof


class Candidate(NamedTuple):
    rule: str
    hints: Hints | None = None
    """With none, the rule's own defaults."""
    drafts: Mapping[str, Proof] | None = None
    """Proofs that may serve, by what the obligation is about."""


Tactic: TypeAlias = Callable[[Case, int], Iterator[Candidate]]


def emptiness(case: Case) -> Iterator[Candidate]:
    if "at" in case.claim:
        yield Candidate("empty", Emptiness(absent=True))
    yield Candidate("empty")


def universal(case: Case, level: int) -> Iterator[Candidate]:
    if level == 0:
        yield Candidate("direct")
        yield Candidate("counterexample")
        yield from emptiness(case)


def with_figures(case: Case, level: int) -> Iterator[Candidate]:
    """For the kinds in which a printed figure says that something exists nearby."""
    if not equilibrium.is_printed(case):
        yield from universal(case, level)
    elif level == 0:
        yield from (Candidate(rule) for rule in ("near", "none near"))
        if case.claim.kind == "equilibrium" and (free := equilibrium.free_states(case)):
            yield Candidate("direct")
            for value in map(sp.Rational, ("1", "2", "1/7")):
                yield Candidate("none near", AtValues(dict.fromkeys(free, value)))
        yield from emptiness(case)


def equilibria(case: Case, level: int) -> Iterator[Candidate]:
    if level == 0:
        yield Candidate("direct")
        yield from (Candidate("another", OnFace(face)) for face in open_faces(case))
        yield Candidate("empty")
