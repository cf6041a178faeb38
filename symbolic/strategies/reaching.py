"""From any values of a chart's free variables to a point that meets its formula, so that no draw is rejected.

Each way here is a function of its arguments alone, and gives simple numbers for simple ones. That lets Hypothesis
replay and shrink a draw.
"""

from functools import cache

import numpy as np
from flint import fmpq

from symbolic.kernel.algebra.signs import Signs, sign_of
from symbolic.kernel.logic.point import Point
from symbolic.search.witnesses.lines import promising
from symbolic.search.witnesses.shrinking import SIMPLE, complexity
from symbolic.strategies.charts import Chart, Free

_DECADES = 9
_COST_OF_DISTANCE = 0.05
_CONFIRMATIONS = 3
_LONGEST_WALK = 25
_LARGEST_SEARCHED = 150
"""The size of chart above which a search for each draw would be too slow for Hypothesis's health check."""


def approach(chart: Chart, target: Free, pick: int = 0) -> Point | None:
    """The point at ``target``, or one that differs from it in few variables. ``pick`` chooses among the ways there."""
    point = chart.complete(target, pick)
    if point or chart.plan.unsolved or chart.size > _LARGEST_SEARCHED:
        return point
    values = dict(target)
    return _descend(chart, values, pick) or _along_a_line(chart, values, pick)


def walk(chart: Chart, anchor: Point, target: Free, pick: int) -> Point:
    """Start at a known point, and take over values of ``target`` that keep the formula true."""
    for v in _rotated(chart.free, pick)[:_LONGEST_WALK]:
        anchor = chart.complete({u: anchor[u] for u in chart.free} | {v: target[v]}, pick) or anchor
    return anchor


def _descend(chart: Chart, values: dict[int, fmpq], pick: int) -> Point | None:
    """Change one of ``values`` after another to a round number, guided by floating point."""
    moves = _moves(tuple((v, chart.ring.domains[v]) for v in chart.landscape.free))
    least = np.inf
    for _ in chart.landscape.free:
        penalties, distances = _after_each(chart, values, moves)
        for k in _rotated(np.flatnonzero(penalties == 0).tolist(), pick)[:_CONFIRMATIONS]:
            if point := chart.complete(values | dict([moves[k]])):
                return point
        best = np.argmin(penalties + _COST_OF_DISTANCE * distances)
        if penalties[best] >= least:
            break
        least = penalties[best]
        values.update([moves[best]])
    return None


def _after_each(chart: Chart, values: Free, moves: list[tuple[int, fmpq]]) -> tuple[np.ndarray, np.ndarray]:
    """For each move, how far the point then is from the formula, and how far the move went."""
    free = chart.landscape.free
    rows, new = [free.index(v) for v, _ in moves], np.array([float(x) for _, x in moves])
    old = np.array([float(values[v]) for v in free])
    points = np.repeat(old[:, None], len(moves), axis=1)
    points[rows, range(len(moves))] = new
    floor = 10.0**-_DECADES
    return chart.landscape.penalties(points), abs(np.log((abs(new) + floor) / (abs(old[rows]) + floor)))


@cache
def _moves(domains: tuple[tuple[int, Signs], ...]) -> list[tuple[int, fmpq]]:
    """Each variable with each round number in its domain, the simplest first."""
    sizes = {*SIMPLE, *(digit * fmpq(10) ** k for digit in (1, 3) for k in range(-_DECADES, _DECADES + 1))}
    numbers = sorted({fmpq(0), *sizes, *(-x for x in sizes)}, key=lambda x: (complexity([x]), x))
    return [(v, x) for x in numbers for v, domain in domains if sign_of(x) & domain]


def _along_a_line(chart: Chart, values: Free, pick: int) -> Point | None:
    """Solve the conditions exactly for one variable. This finds regions that are too thin for round numbers."""
    for v in _rotated(chart.landscape.free, pick):
        for x in _rotated([x for x in promising(chart.plan, values, v) if isinstance(x, fmpq)], pick):
            if point := chart.complete({**values, v: x}):
                return point
    return None


def _rotated(items: list, pick: int) -> list:
    start = pick % len(items) if items else 0
    return items[start:] + items[:start]
