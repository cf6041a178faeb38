"""Krawczyk's test: that a box holds exactly one solution of a square system of smooth equations."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import arb, arb_mat

from symbolic.kernel.algebra import functions
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.polynomials import Poly, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.logic.point import Point, quotient_of, value_of


def jacobian(point: Point, equations: Sequence[Poly], unknowns: Sequence[int]) -> arb_mat:
    """An enclosure of the equations' Jacobian, by the chain rule through atoms."""
    ring, size = point.ring, len(unknowns)
    gradients = {v: [arb(int(v == u)) for u in unknowns] for v in unknowns}

    def gradient(value: Ratio) -> list[arb]:
        parts = [
            (ball(quotient_of(value.derivative(v), point)), gradients[v]) for v in value.variables() if v in gradients
        ]
        return _combine(parts, size)

    for v in sorted(ring.sources(v for p in equations for v in variables(p))):
        atom = ring.variables[v].atom
        if atom and any(u in gradients for argument in atom.arguments for u in argument.variables()):
            slopes = functions.slopes(atom, [ball(quotient_of(a, point)) for a in atom.arguments], ball(point[v]))
            gradients[v] = _combine(list(zip(slopes, map(gradient, atom.arguments), strict=True)), size)
    return arb_mat([gradient(Ratio(p)) for p in equations])


def _combine(parts: list[tuple[arb, list[arb]]], size: int) -> list[arb]:
    return [sum((weight * row[k] for weight, row in parts), arb(0)) for k in range(size)]


def residuals(point: Point, equations: Sequence[Poly]) -> arb_mat:
    return arb_mat([[ball(value_of(p, point))] for p in equations])


def holds_a_solution(ring: Ring, equations: Sequence[Poly], fixed: Mapping[int, Any], box: Mapping[int, arb]) -> bool:
    unknowns = list(box)
    if len(equations) != len(unknowns):
        return False
    centre = Point(ring, {**fixed, **{v: box[v].mid() for v in unknowns}})
    slopes = jacobian(Point(ring, {**fixed, **box}), equations, unknowns)
    if not all(entry.is_finite() for entry in slopes.entries()):
        return False
    try:
        inverse = slopes.mid().inv().mid()
    except ZeroDivisionError:
        return False
    identity = arb_mat([[int(u == v) for u in unknowns] for v in unknowns])
    offsets = arb_mat([[box[v] - box[v].mid()] for v in unknowns])
    image = (identity - inverse * slopes) * offsets - inverse * residuals(centre, equations)
    return all(box[v].contains_interior(box[v].mid() + image[k, 0]) for k, v in enumerate(unknowns))
