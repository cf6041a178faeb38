"""Weights for a Lyapunov function, from the terms that have to cancel or to balance in its derivative."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import sympy as sp

from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE
from symbolic.kernel.dynamics.state_space import Site
from symbolic.search.lemmas.field_terms import Terms

_FEW_PARTS = 4
Row = dict[str, Ratio]
"""A linear equation: the weights, by these coefficients, sum to zero."""


def weightings(
    moving: Site, rest: Site, parts: Mapping[str, sp.Expr], field: Mapping[str, sp.Expr] | None = None
) -> Iterator[dict[str, Ratio]]:
    """Candidate weights for a sum of ``parts``. The first part has weight 1. ``field`` may be a limit system."""
    field = field or moving.frame.model.field
    ring, terms, states = moving.ring, Terms(moving), list(field)
    slopes = {name: {s: differentiate(part, sp.Symbol(s)) for s in states} for name, part in parts.items()}
    rates = {name: terms.of(sp.Add(*(slope[s] * field[s] for s in states))) for name, slope in slopes.items()}
    shared: dict[str, Row] = {}
    for name, rate in rates.items():
        for key, coefficient in rate.items():
            shared.setdefault(key, {})[name] = coefficient
    mixed = {
        k: row
        for k, row in shared.items()
        if len(row) > 1 and {*map(ring.signs, row.values())} not in ({POSITIVE}, {NEGATIVE})
    }
    ordered = sorted(mixed, key=lambda key: (-terms.degree(terms.shapes[key]), len(mixed[key])))
    products = [mixed[key] for key in ordered if terms.degree(terms.shapes[key]) > 1]
    linear = [mixed[key] for key in ordered if terms.degree(terms.shapes[key]) == 1]
    balanced = list(_balances(rest, slopes, field))
    seen = []
    # In a network with many routes, pairs of states say nothing: the weights follow the flows back from the incidence.
    orders = [products + linear] * (len(parts) > _FEW_PARTS)
    orders += [products + balanced + linear, balanced + products + linear, products + linear[::-1], []]
    for rows in orders:
        weights = solved_weights(ring, list(parts), rows)
        if repr(weights) not in seen:
            seen.append(repr(weights))
            yield weights


def _balances(rest: Site, slopes: Mapping[str, Mapping[str, sp.Expr]], field: Mapping[str, sp.Expr]) -> Iterator[Row]:
    """For two states that act on each other: that the two cross terms at the equilibrium are of equal size."""
    ring, states = rest.ring, list(field)
    at_rest = Site(rest.frame, rest.coordinates, anchor=rest.anchor or rest)
    owners = {s: [name for name, slope in slopes.items() if slope[s] != 0] for s in states}
    for x, y in combinations(states, 2):
        if len(owners[x]) == len(owners[y]) == 1 and owners[x] != owners[y]:
            (first,), (second,) = owners[x], owners[y]
            try:
                a = at_rest.partial(slopes[first][x], x) * at_rest.partial(field[x], y)
                b = at_rest.partial(slopes[second][y], y) * at_rest.partial(field[y], x)
            except UnableError:
                continue
            if a and b:
                yield {first: a, second: b if ring.signs(a * b) == NEGATIVE else -b}


def solved_weights(ring: Ring, names: list[str], rows: list[Row]) -> dict[str, Ratio]:
    """Meet each equation that the earlier ones leave room for; weights that stay free are 1."""
    zero = Ratio.of(0)
    solution = {name: {name: Ratio.of(1)} for name in names}
    for row in rows:
        reduced: Row = {}
        for name, coefficient in row.items():
            for free, factor in solution[name].items():
                reduced[free] = reduced.get(free, zero) + coefficient * factor
        reduced = {free: c for free, c in reduced.items() if c}
        signs = {free: ring.signs(c) for free, c in reduced.items()}
        if len(reduced) < 2 or set(signs.values()) in ({POSITIVE}, {NEGATIVE}):
            continue
        # Solving for the one term whose sign differs from the others keeps every weight positive.
        pivot = min(reversed(reduced), key=lambda free: list(signs.values()).count(signs[free]))
        value = {free: -c / reduced[pivot] for free, c in reduced.items() if free != pivot}
        for combination in solution.values():
            factor = combination.pop(pivot, zero)
            combination.update({free: combination.get(free, zero) + factor * c for free, c in value.items() if factor})
    weights = {name: sum(combination.values(), zero) for name, combination in solution.items()}
    return {name: weight / (weights[names[0]] or 1) for name, weight in weights.items()}
