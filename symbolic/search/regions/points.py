"""Notable points of a region, as formulas in the parameters."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

import sympy as sp
from sympy.matrices.exceptions import MatrixError

from symbolic.kernel.dynamics.regions.walls import Wall
from symbolic.model.formulas import names_in

Place = dict[str, sp.Expr]
_MOST_VERTICES = 150


def vertices(states: Sequence[str], walls: Sequence[Wall]) -> Iterator[Place]:
    """Where as many flat walls meet as there are states. Some of these points lie outside the region."""
    symbols = list(map(sp.Symbol, states))
    flat = list(dict.fromkeys(wall.function for wall in walls if wall.is_affine(states)))
    for chosen in islice(combinations(flat, len(states)), _MOST_VERTICES):
        with suppress(MatrixError, ValueError):
            matrix, right = sp.linear_eq_to_matrix(chosen, symbols)
            yield dict(zip(states, map(sp.cancel, matrix.LUsolve(right)), strict=True))


def middle(points: Sequence[Place]) -> Place:
    return {state: sp.cancel(sp.Add(*(point[state] for point in points)) / len(points)) for state in points[0]}


def on_walls(states: Sequence[str], walls: Sequence[Wall]) -> Iterator[Place]:
    """The vertices, the middles between two, and where each wall meets lines along the axes."""
    corners = list(vertices(states, walls))
    yield from corners
    yield from map(middle, islice(combinations(corners, 2), _MOST_VERTICES))
    for value in (sp.S.Zero, sp.S.One, sp.S.Half, sp.S.NegativeOne):
        for wall in walls:
            for state in (state for state in states if state in names_in(wall.function)):
                others = {other: value for other in states if other != state}
                along = wall.function.xreplace({sp.Symbol(other): x for other, x in others.items()})
                if along.is_polynomial(sp.Symbol(state)) and 0 < sp.degree(along, sp.Symbol(state)) <= 2:
                    roots = sp.roots(along, sp.Symbol(state))
                    yield from ({**others, state: root} for root in roots if not root.has(sp.I))
