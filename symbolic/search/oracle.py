"""Quick questions to the prover, for code that needs an answer but no evidence."""

from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.logic.checker import check_witness
from symbolic.kernel.logic.formulas import FALSE, Formula, Obligation
from symbolic.kernel.logic.point import Point
from symbolic.search.proofs.proof_search import ProofSearch
from symbolic.search.witnesses.examples import ExampleSearch

_STARTS = 60


def example(ring: Ring, formula: Formula, level: int = 0, seed: int = 0, tidy: bool = False) -> Point | None:
    """A confirmed point at which ``formula`` is true, if one turns up."""
    obligation = Obligation(ring, formula)
    witness = None if formula is FALSE else ExampleSearch(obligation, tidy, seed).run(level)
    return check_witness(obligation, witness) if witness else None


def examples(ring: Ring, formula: Formula) -> list[Point]:
    """Several such points. Where the equations leave nothing free, they are most of the solutions."""
    obligation = Obligation(ring, formula)
    isolated = [check_witness(obligation, witness) for witness in ExampleSearch(obligation).isolated_points(_STARTS)]
    return isolated or [point for point in [example(ring, formula)] if point]


def settle(ring: Ring, formula: Formula, level: int = 0) -> Point | bool:
    """A point at which ``formula`` is true; ``True`` if it is proved to have none; ``False`` if neither is found."""
    if formula is FALSE:
        return True
    search = ProofSearch(Obligation(ring, formula))
    for effort in range(level + 1):
        if search.is_evident:
            return True
        if (point := example(ring, formula, effort)) is not None:
            return point
        if search.run(effort) is not None:
            return True
    return False


def is_soon_proved(ring: Ring, formula: Formula) -> bool:
    """Whether the first proof search shows ``formula`` to be true nowhere. No point is looked for."""
    search = ProofSearch(Obligation(ring, formula))
    return search.is_evident or search.run(0) is not None


def impossible(ring: Ring, formula: Formula, level: int = 0) -> bool:
    """Whether ``formula`` is proved to be true nowhere."""
    return settle(ring, formula, level) is True
