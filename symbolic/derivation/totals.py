"""Which linear sums of the states are held fixed at given values: by the model's region, or by a starting state."""

from collections.abc import Mapping
from typing import NamedTuple

import sympy as sp
from flint import fmpq

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.translation import rational, sympy_rational
from symbolic.kernel.dynamics.conservation import weighted
from symbolic.kernel.dynamics.fixed_field import FixedField, Laws, echelon
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.model.odes import Model


class Totals(NamedTuple):
    """Sums that keep their ``values`` along solutions that start with them, and the conditions that this leaves."""

    laws: Laws
    values: dict[str, fmpq]
    region: list[sp.Basic]


def fixed_totals(
    model: Model, values: Mapping[str, sp.Rational], field: FixedField, start: Mapping[str, sp.Rational] | None
) -> Totals:
    """Where the region and the start disagree on a total, the region has its way."""
    region = [part for whole in model.region for part in sp.And.make_args(model.definitions.write_out(whole))]
    conserved = field.conservation_laws() if start else {}
    totals = {name: sum(w * rational(start[x]) for x, w in law.items()) for name, law in conserved.items() if start}
    planes = {condition: row for condition in region if (row := _plane(condition, field.states, values))}
    rows = list(planes.values())
    if not rows or len(field.states) in echelon(rows) or not _is_invariant(Frame(model, values), rows):
        return Totals(conserved, totals, region)
    for name, law in conserved.items():
        row = [*(law.get(state, fmpq(0)) for state in field.states), totals[name]]
        rows += [] if len(field.states) in echelon([*rows, row]) else [row]
    return Totals(*_as_laws(field.states, rows), [condition for condition in region if condition not in planes])


def as_formulas(laws: Laws) -> tuple[sp.Expr, ...]:
    return tuple(sp.Add(*(sympy_rational(w) * sp.Symbol(x) for x, w in law.items())) for law in laws.values())


def _plane(condition: sp.Basic, states: list[str], values: Mapping[str, sp.Rational]) -> list[fmpq] | None:
    """The weights and the total, if this is a linear equation with rational coefficients."""
    if not isinstance(condition, sp.Eq):
        return None
    gap = (condition.lhs - condition.rhs).xreplace({sp.Symbol(name): value for name, value in values.items()})
    symbols = [*map(sp.Symbol, states)]
    if not gap.free_symbols or not gap.is_polynomial(*symbols):
        return None
    row = [*map(gap.diff, symbols), -gap.xreplace(dict.fromkeys(symbols, sp.S.Zero))]
    return [*map(rational, row)] if all(entry.is_Rational for entry in row) else None


def _as_laws(states: list[str], rows: list[list[fmpq]]) -> tuple[Laws, dict[str, fmpq]]:
    reduced = {states[k]: row for k, row in echelon(rows).items()}
    laws = {name: {x: w for x, w in zip(states, row, strict=False) if w} for name, row in reduced.items()}
    return laws, {name: row[-1] for name, row in reduced.items()}


def _is_invariant(frame: Frame, rows: list[list[fmpq]]) -> bool:
    """Whether the rate of each sum is identically zero where all have their totals."""
    laws, totals = _as_laws(frame.states, rows)
    point = frame.site(frame.interior).coordinates
    solved = {name: point[name] - weighted(point, law) + Ratio.of(totals[name]) for name, law in laws.items()}
    on_plane = Site(frame, point | solved)
    return not on_plane.is_singular and not any(weighted(on_plane.field, law) for law in laws.values())
