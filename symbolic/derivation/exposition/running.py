"""Making an exposition in a worker, under a time limit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symbolic import processes
from symbolic.derivation.exposition.parts import Exposition, Proof
from symbolic.derivation.exposition.plain import formulas_in
from symbolic.derivation.results import Derivation
from symbolic.kernel.evidence import Hints
from symbolic.model.claim import Claim
from symbolic.model.joining import is_long
from symbolic.model.paper import Paper

_QUICK, _LARGEST = 10, 80
"""Equilibria times states. Short forms take seconds beyond the first, and a minute beyond the second."""


def is_worth_shortening(derivation: Derivation) -> bool:
    """Whether to make short forms unasked: where that is quick, or where a formula is too long to read without."""
    size = len(derivation.equilibria) * derivation.jacobian.rows
    shown = [(e.state, e.eliminants, e.exists_if, e.stable_if, e.eigenvalues) for e in derivation.equilibria]
    return size <= _QUICK or (size <= _LARGEST and any(map(is_long, formulas_in(shown))))


def with_exposition(paper: Paper, derivation: Derivation, seconds: float) -> Derivation:
    """``derivation`` has to be in plain symbols. What the time does not suffice for keeps its long form."""
    (outcome,) = processes.run([(_expound, (paper, replace(derivation, paper=None)))], seconds)
    if outcome.problem not in (None, processes.TIMED_OUT):
        note = f"Some formulas were not shortened, since the engine failed: {outcome.problem}."
        derivation = replace(derivation, notes=(*derivation.notes, note))
    return replace(derivation, exposition=outcome.value)


def claim_proofs(paper: Paper, proved: Sequence[tuple[Claim, Hints]], seconds: float) -> dict[str, Proof]:
    """By claim id, for those claims whose proof can be told in the time."""
    outcomes = processes.run([(_prove, (paper, *pair)) for pair in proved], seconds) if proved else ()
    return {proved[outcome.position][0].id: outcome.value for outcome in outcomes if outcome.value}


def _prove(paper: Paper, claim: Claim, hints: Hints) -> Iterator[Proof | None]:
    from symbolic.derivation.exposition.long_run import claim_proof

    return (claim_proof(paper, claim, hints) for _ in range(1))


def _expound(paper: Paper, derivation: Derivation) -> Iterator[Exposition]:
    """A worker's job. The searching code is imported only there."""
    from symbolic.derivation.exposition.expounding import expound

    return expound(paper, derivation)
