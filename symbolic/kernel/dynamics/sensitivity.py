"""``diff`` and ``elasticity``: how a formula changes with a parameter, at a point or along a branch of equilibria.

Theorem (implicit functions). Let G(x, p) = 0 be n smooth equations in n unknowns, whose Jacobian G_x is not singular
at a solution. Then the solutions nearby are one smooth branch x(p), with ``G_x * x' = -G_p``.

Here G is the vector field, with each equation that a constant sum makes redundant replaced by that sum. Where the
equilibrium's face is invariant, G is taken within that face, so that a branch which crosses this one is no obstacle.
Provisos: G is smooth and G_x is not singular. They are guards of ours on the result, so elsewhere nothing is known.
"""

import sympy as sp

from symbolic.kernel.algebra import elementary, matrices
from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.conservation import weighted
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.model.formulas import CharpolyCoefficient, JacobianEntry, Linearised, Sensitivity, elasticity, names_in


def sensitivity(site: Site, node: Sensitivity, level_set: LevelSet | None) -> Ratio:
    """With a ``level_set``, the site is an equilibrium whose coordinates move with the parameter."""
    frame, (formula, parameter) = site.frame, node.args
    if parameter.name not in frame.parameters and parameter.name not in frame.states:
        raise UnableError(f"{parameter} is no parameter")
    plain = _in_plain_terms(frame, frame.definitions.expand(formula), is_moving=level_set is not None)
    power = plain.as_independent(*plain.free_symbols, as_Add=False)[1]
    if isinstance(node, elasticity) and power.is_Pow and power.exp.is_Rational:
        # The elasticity of a multiple of a power is that of its base, times the exponent. So a square root drops out.
        inner = sensitivity(site, elasticity(power.base, parameter), level_set) * site.read(power.exp)
        return inner.guarded(elementary.reciprocal(site.ring, site.read(formula)).guards)
    slope = site.partial(plain, parameter.name)
    moved = [state for state in frame.states if state in names_in(plain)]
    if level_set and moved and parameter.name in frame.parameters:
        speeds = motion(site, parameter.name, level_set, moved)
        slope = sum((site.partial(plain, state) * speed for state, speed in speeds.items()), slope)
    value = site.read(formula)
    slope = site.ring.derived(slope, value.guards)
    if isinstance(node, elasticity):
        return slope * site.read(parameter) * elementary.reciprocal(site.ring, value)
    return slope


def _in_plain_terms(frame: Frame, node: sp.Expr, is_moving: bool) -> sp.Expr:
    """With ``J``, ``C``, ``H`` and inner derivatives as formulas in the states and parameters."""
    if not node.has(Linearised, Sensitivity):
        return node
    if isinstance(node, Linearised):
        rows = [[differentiate(f, sp.Symbol(state)) for state in frame.states] for f in frame.field.values()]
        indices = [int(index) - 1 for index in node.args]
        if isinstance(node, JacobianEntry):
            return rows[indices[0]][indices[1]]
        monic = matrices.charpoly(rows)
        return (
            monic[indices[0]] if isinstance(node, CharpolyCoefficient) else matrices.hurwitz(monic, indices[0] + 1)[-1]
        )
    parts = [_in_plain_terms(frame, part, is_moving) for part in node.args]
    if not isinstance(node, Sensitivity):
        return node.func(*parts)
    formula, parameter = parts
    if is_moving and not names_in(formula).isdisjoint(frame.states):
        raise UnableError("second derivatives along a branch of equilibria are not supported")
    slope = differentiate(formula, parameter)
    return slope * parameter / formula if isinstance(node, elasticity) else slope


def motion(site: Site, parameter: str, level_set: LevelSet, wanted: list[str]) -> dict[str, Ratio]:
    """The derivatives of the ``wanted`` coordinates along the branch, by Cramer's rule."""
    frame, ring = site.frame, site.ring
    absent = {sp.Symbol(state): sp.S.Zero for state, x in site.coordinates.items() if not x}
    is_invariant = all(frame.model.field[state.name].xreplace(absent) == 0 for state in absent)
    are_solved_present = all(site.coordinates[state] for state in level_set.constraints)
    unknowns = [state for state, x in site.coordinates.items() if x or not (is_invariant and are_solved_present)]
    rows = [_equation(site, state, parameter, level_set, unknowns) for state in unknowns]
    if not rows:
        return {}
    moving = set(map(sp.Symbol, [*unknowns, parameter]))
    smooth = (clause for state in unknowns for clause in site.read.conditions(frame.field[state], Grade.SMOOTH, moving))
    guards = frozenset[int]().union(
        *(ring.guard(clause) for clause in smooth), *(x.guards for row in rows for x in row)
    )
    rows = [*map(_without_denominators, rows)]
    inverse = elementary.reciprocal(ring, _determinant([row[:-1] for row in rows])).guarded(guards)
    return {
        state: -inverse * _determinant([[*row[:k], row[-1], *row[k + 1 : -1]] for row in rows])
        for k, state in enumerate(unknowns)
        if state in wanted
    }


def _determinant(matrix: list[list[Ratio]]) -> Ratio:
    """By Laplace's expansion, which gains most from the zeros of a Jacobian."""
    return Ratio.of(matrices.leading_minors(matrix)[-1] if len(matrix) <= 12 else matrices.determinant(matrix))


def _without_denominators(row: list[Ratio]) -> list[Ratio]:
    """The same linear equation. Determinants of polynomials are far cheaper than those of quotients."""
    scale = Ratio.of(1)
    for entry in row:
        scale = scale * Ratio((entry * scale).den)
    return [entry * scale for entry in row]


def _equation(site: Site, state: str, parameter: str, level_set: LevelSet, unknowns: list[str]) -> list[Ratio]:
    """The row of G_x that belongs to the state, and its entry of G_p."""
    constraint = level_set.constraints.get(state)
    if constraint is None:
        return [site.partial(site.frame.field[state], name) for name in (*unknowns, parameter)]
    if constraint.equation is not None:
        return [site.partial(constraint.equation, name) for name in (*unknowns, parameter)]
    anywhere = site.frame.sample(site.frame.interior)
    slopes = {s: anywhere.partial(site.frame.field[s], parameter) for s in constraint.weights}
    if weighted(slopes, constraint.weights):
        raise UnableError(f"a conserved sum depends on {parameter}; fix its total with a region")
    return [*(constraint.weights.get(name, Ratio.of(0)) for name in unknowns), Ratio.of(0)]
