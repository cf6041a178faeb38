"""Linear conservation laws."""

from random import Random

from flint import fmpq, fmpq_mat

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.state_space import Site


def conservation_laws(site: Site) -> dict[str, dict[str, fmpq]]:
    """A basis of the rational weights ``w`` with ``w . f = 0``, each by a state that no other law has, at weight 1.

    The weights are found from the field's values at random points, and then confirmed as identities.
    """
    random, states = Random(0), site.frame.states
    field = list(site.field.values())
    points = [
        {v: fmpq(random.randrange(1, 10**6), 1009) for v in range(len(site.ring))} for _ in range(len(states) + 2)
    ]
    try:
        echelon, rank = fmpq_mat([[f.at(point) for f in field] for point in points]).rref()
    except ZeroDivisionError:
        return {}
    pivots = {next(k for k, entry in enumerate(row) if entry): row for row in echelon.tolist()[:rank]}
    laws = {}
    for k, state in enumerate(states):
        if k not in pivots:
            weights = {states[pivot]: -row[k] for pivot, row in pivots.items() if row[k]} | {state: fmpq(1)}
            if not weighted(site.field, weights):
                laws[state] = weights
    return laws


def weighted(values: dict[str, Ratio], weights: dict[str, fmpq]) -> Ratio:
    return sum((values[state] * weight for state, weight in weights.items()), Ratio.of(0))


def within_class(site: Site, laws: dict[str, dict[str, fmpq]]) -> list[list[Ratio]]:
    """The Jacobian of the system that is left when each law eliminates its state."""
    index = {state: k for k, state in enumerate(site.frame.states)}
    kept, jacobian = [state for state in index if state not in laws], site.raw_jacobian
    if not laws:
        return jacobian

    def entry(row: list[Ratio], state: str) -> Ratio:
        return row[index[state]] - sum(
            (row[index[gone]] * law.get(state, 0) for gone, law in laws.items()), Ratio.of(0)
        )

    return [[entry(jacobian[index[row]], column) for column in kept] for row in kept]
