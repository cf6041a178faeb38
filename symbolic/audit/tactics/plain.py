"""Tactics for the kinds whose rules need no discovery."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from symbolic.kernel.arguments import Emptiness
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints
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
