"""Linear conservation laws."""

from collections.abc import Mapping
from contextlib import suppress
from random import Random

from flint import fmpq, fmpq_mat

from symbolic.kernel.algebra.polynomials import terms
from symbolic.kernel.algebra.primitives import domain
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.state_space import Frame, Site


def conservation_laws(site: Site) -> dict[str, dict[str, fmpq]]:
    """A basis of the rational weights ``w`` with ``w . f = 0``, each by a state that no other law has, at weight 1.

    The weights are found from the field's values at random points, and then confirmed as identities.
    """
    random, states = Random(0), site.frame.states
    field = list(site.field.values())
    points = [{v: _drawn(random) for v in range(len(site.ring))} for _ in range(len(states) + 2)]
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


def conserved_sums(frame: Frame) -> list[dict[str, Ratio]]:
    """A basis of the weights ``w`` with ``w . f = 0``, where a weight may depend on the parameters, as a yield does.

    Each is confirmed as an identity. It is left open whether special values of the parameters conserve more.
    """
    scratch = Frame(frame.model, frame.fixed)  # so that the claim's ring gains no variable, where that can be helped
    site = scratch.sample(scratch.interior)
    laws = [{state: Ratio.of(w) for state, w in law.items()} for law in conservation_laws(site).values()]
    with suppress(ZeroDivisionError):
        count, states = _at_random_parameters(site)
        if count > len(laws):
            return _with_parameters(frame.sample(frame.interior), states)
    return laws


def _moving(site: Site) -> set[int]:
    """The variables that are states, or functions of states."""
    _ = site.field  # reading it brings its functions into the ring
    return {v for v in range(len(site.ring.variables)) if site.ring.sources([v]) & site.ring.dependent}


def _at_random_parameters(site: Site) -> tuple[int, list[str]]:
    """How many sums are conserved there, and the states in them."""
    random, states, field = Random(0), site.frame.states, list(site.field.values())
    moving = _moving(site)
    fixed = {v: _drawn(random) for v in range(len(site.ring))}
    points = [fixed | {v: _drawn(random) for v in moving} for _ in range(len(states) + 2)]
    echelon, rank = fmpq_mat([[f.at(point) for f in field] for point in points]).rref()
    pivots = {next(k for k, entry in enumerate(row) if entry): row for row in echelon.tolist()[:rank]}
    free = [k for k in range(len(states)) if k not in pivots]
    return len(free), [s for k, s in enumerate(states) if k in free or any(pivots[k][j] for j in free)]


def _with_parameters(site: Site, states: list[str]) -> list[dict[str, Ratio]]:
    """Over one denominator, the coefficient of each monomial in the states gives a linear equation for the weights."""
    ring, zero, moving = site.ring, Ratio.of(0), _moving(site)
    below = Ratio.of(1)
    for state in states:
        below = below * Ratio((site.field[state] * below).den)
    rows: dict[tuple[int, ...], dict[str, Ratio]] = {}
    for state in states:
        numerator = ring.widen((site.field[state] * below).num)
        for monomial, coefficient in terms(numerator):
            row = rows.setdefault(tuple(e for v, e in enumerate(monomial) if v in moving), {})
            rest = tuple(0 if v in moving else e for v, e in enumerate(monomial))
            row[state] = row.get(state, zero) + Ratio(numerator.context().term(coefficient, rest))
    basis = [{state: Ratio.of(1)} for state in states]
    for row in rows.values():
        values = [sum((row[s] * w for s, w in law.items() if s in row), zero) for law in basis]
        if any(values):
            k = min((k for k, value in enumerate(values) if value), key=lambda k: len(values[k]))
            pivot, size = basis.pop(k), values.pop(k)
            basis = [
                {s: law.get(s, zero) - pivot.get(s, zero) * value / size for s in law | pivot} if value else law
                for law, value in zip(basis, values, strict=True)
            ]
    laws = [{s: w.guarded(domain(ring, "reciprocal", Ratio(w.den))) for s, w in law.items() if w} for law in basis]
    return [law for law in laws if not weighted(site.field, law)]


def _drawn(random: Random) -> fmpq:
    return fmpq(random.randrange(1, 10**6), 1009)


def weighted(values: Mapping[str, Ratio], weights: Mapping[str, fmpq | Ratio]) -> Ratio:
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
