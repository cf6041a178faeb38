"""Making an exposition in a worker, under a time limit."""

from collections.abc import Iterator
from dataclasses import replace

from symbolic import processes
from symbolic.derivation.exposition.parts import Exposition
from symbolic.derivation.results import Derivation
from symbolic.model.paper import Paper

_LARGEST = 80
"""Equilibria times states. Beyond it, short forms would keep the user waiting for what was not asked."""


def is_small(derivation: Derivation) -> bool:
    return len(derivation.equilibria) * derivation.jacobian.rows <= _LARGEST


def with_exposition(paper: Paper, derivation: Derivation, seconds: float) -> Derivation:
    """``derivation`` has to be in plain symbols. What the time does not suffice for keeps its long form."""
    (outcome,) = processes.run([(_expound, (paper, replace(derivation, paper=None)))], seconds)
    if outcome.problem not in (None, processes.TIMED_OUT):
        note = f"Some formulas were not shortened, since the engine failed: {outcome.problem}."
        derivation = replace(derivation, notes=(*derivation.notes, note))
    return replace(derivation, exposition=outcome.value)


def _expound(paper: Paper, derivation: Derivation) -> Iterator[Exposition]:
    """A worker's job. The searching code is imported only there."""
    from symbolic.derivation.exposition.expounding import expound

    return expound(paper, derivation)
