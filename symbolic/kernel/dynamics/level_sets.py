"""The flow within an affine subspace that solutions do not leave.

Theorem. Let g be a list of independent affine functions of the states, and let the derivative of each along solutions
vanish wherever they all do. Then the vector field is tangent to the subspace g = 0. Solve g = 0 for some of the states.
The others are coordinates on the subspace, and in them the field's Jacobian has the entries
``J[i,j] + sum over e of J[i,e] * (de/dj)``, where e runs over the states that were solved for.

A conserved sum, less its total, is such a function for every total. The equations of a region are if the need "the
region's equations are invariant" is met. Proviso: no pivot of the elimination vanishes, which is a need too.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import sympy as sp

from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NONZERO, ZERO
from symbolic.kernel.dynamics.conservation import conserved_sums
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import FALSE, Formula, all_of, both, has_sign, negation
from symbolic.kernel.logic.needs import Need, proviso
from symbolic.kernel.logic.statements import defined
from symbolic.model.formulas import names_in


class Constraint(NamedTuple):
    """That a weighted sum of the states is constant."""

    weights: dict[str, Ratio]
    equation: sp.Expr | None = None
    """What a region says is zero. A conserved sum has none."""


class LevelSet:
    """The subspace that the equations of ``region`` and the conserved sums fix. With neither, it is the whole space.

    The states in ``present`` are solved for first, which keeps the Jacobian's zeros on a face.
    """

    def __init__(self, frame: Frame, region: Sequence[sp.Basic], present: Collection[str] = ()) -> None:
        self.frame, self.ring = frame, frame.ring
        parts = (part for condition in region for part in sp.And.make_args(condition))
        sides = (part.lhs - part.rhs for part in parts if isinstance(part, sp.Eq))
        self.equations = [g for g in sides if not names_in(g).isdisjoint(frame.states)]
        self.constraints: dict[str, Constraint] = {}
        """Independent constraints, each by the state that it is solved for."""
        self._rows: dict[str, dict[str, Ratio]] = {}
        self._pivots: list[Ratio] = []
        order = sorted(frame.states, key=lambda state: (state not in present, -frame.states.index(state)))
        for constraint in (*map(self._of_equation, self.equations), *map(Constraint, conserved_sums(frame))):
            self._eliminate(constraint, order)
        self.states = [state for state in frame.states if state not in self._rows]
        """The coordinates within the subspace."""

    def _of_equation(self, equation: sp.Expr) -> Constraint:
        slopes = {state: differentiate(equation, sp.Symbol(state)) for state in self.frame.states}
        if not names_in(*slopes.values()).isdisjoint(self.frame.states):
            raise UnableError("an equation of the region is not linear in the states")
        return Constraint({state: Site(self.frame, {}).read(slope) for state, slope in slopes.items()}, equation)

    def _eliminate(self, constraint: Constraint, order: Sequence[str]) -> None:
        """One round of Gauss-Jordan elimination. Each row is 1 at its own state, and 0 at those of the others."""
        row = {state: constraint.weights.get(state, Ratio.of(0)) for state in self.frame.states}
        for gone, earlier in self._rows.items():
            row = _less(row, row[gone], earlier)
        candidates = [state for state in order if row[state]]
        if not candidates:
            return
        pivot = next((state for state in candidates if not self.ring.signs(row[state]) & ZERO), candidates[0])
        self._pivots += [row[pivot]]
        row = {state: weight / row[pivot] for state, weight in row.items()}
        self._rows = {gone: _less(earlier, earlier[pivot], row) for gone, earlier in self._rows.items()}
        self._rows[pivot], self.constraints[pivot] = row, constraint

    @property
    def is_proper(self) -> bool:
        return bool(self._rows)

    def direction(self, state: str) -> dict[str, Ratio]:
        """How all the states move when one of ``states`` moves at unit speed within the subspace, but for zeros."""
        return {state: Ratio.of(1)} | {gone: -row[state] for gone, row in self._rows.items() if row[state]}

    def restricted(self, matrix: Sequence[Sequence[Ratio]]) -> list[list[Ratio]]:
        """The Jacobian within the subspace, from the full one."""
        index = {state: k for k, state in enumerate(self.frame.states)}
        directions = [self.direction(state) for state in self.states]
        rows = (matrix[index[state]] for state in self.states)
        return [
            [sum((row[index[s]] * speed for s, speed in d.items()), Ratio.of(0)) for d in directions] for row in rows
        ]

    def jacobian(self, site: Site) -> list[list[Ratio]]:
        return self.restricted(site.jacobian)

    def needs(self, given: Formula) -> list[Need]:
        """What has to be shown, for the parameters that meet ``given``, before the subspace may be used."""
        ring = self.ring
        weights = [weight for constraint in self.constraints.values() for weight in constraint.weights.values()]
        is_solvable = both(defined(ring, *weights), *(has_sign(ring, pivot, NONZERO) for pivot in self._pivots))
        needs = [proviso("the constant sums are independent", both(given, negation(is_solvable)))]
        if self.equations:
            site = self.frame.site(ANY)
            inside = all_of(site.compare(site.read(g), "==").holds for g in self.equations)
            stays = all_of(site.compare(site.rate(g), "==").holds for g in self.equations)
            needs.append(
                proviso("the region's equations are invariant", both(given, site.regular, inside, negation(stays)))
            )
        return [need for need in needs if need.formula is not FALSE]


def _less(row: Mapping[str, Ratio], multiple: Ratio, other: Mapping[str, Ratio]) -> dict[str, Ratio]:
    return {state: weight - multiple * other[state] for state, weight in row.items()}
