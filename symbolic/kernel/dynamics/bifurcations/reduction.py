"""The jet of a model's field at a point, and that of the flow within an affine subspace.

Within the subspace, the states that were solved for are affine in the others and in the parameter. By the chain rule,
a derivative of the flow there is then that of the whole field, in the directions in which those others move them all.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import sympy as sp

from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.bifurcations.arithmetic import solve
from symbolic.kernel.dynamics.bifurcations.jets import Jet
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Site


def derivatives_at(site: Site, rows: Sequence[str], parameter: str, order: int) -> Jet:
    """Of the equations of ``rows``, by all the states and the parameter; from the third order on, by states alone."""
    frame = site.frame
    # With its exponent put in, x**n has the second derivative that it has at 0, and not a pole times zero.
    in_exponents = {x for f in frame.model.field.values() for power in f.atoms(sp.Pow) for x in power.exp.free_symbols}
    known = {x: frame.fixed[x.name] for x in in_exponents if x.name in frame.fixed}

    def further(formula: sp.Expr, by: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], sp.Expr]]:
        names = [*frame.states, parameter] if len(by) < 2 else frame.states
        for k in range(max(by, default=0), len(names)) if len(by) < order else ():
            derivative = differentiate(formula, sp.Symbol(names[k]))
            if derivative != 0:
                yield (*by, k), derivative
                yield from further(derivative, (*by, k))

    entries = {
        (i, by): site.read(derivative)
        for i, state in enumerate(rows)
        for by, derivative in further(frame.field[state].xreplace(known), ())
    }
    return Jet(len(frame.states), entries)


def within(whole: Jet, level_set: LevelSet, parameter: str, order: int) -> Jet:
    """From the jet of the equations of the subspace's own states."""
    if not level_set.is_proper or not order:
        return Jet(len(level_set.states), whole.entries)
    states, size = level_set.frame.states, len(level_set.states)
    moves = [*map(level_set.direction, level_set.states), _drift(level_set, parameter)]
    directions = [[*(move.get(state, 0) for state in states), int(k == size)] for k, move in enumerate(moves)]
    entries = {
        (i, by): Ratio.of(whole.form(i, *(directions[k] for k in by)))
        for count in range(1, order + 1)
        for by in combinations_with_replacement(range(size + 1 if count < 3 else size), count)
        for i in range(size)
    }
    return Jet(size, entries)


def _drift(level_set: LevelSet, parameter: str) -> dict[str, Ratio]:
    """How the parameter moves the states that were solved for, as a total such as ``N`` does."""
    frame, constraints = level_set.frame, level_set.constraints.values()
    site, v = Site(frame, {}), frame.parameters[parameter].variables()[0]
    slopes = [sp.S.Zero if c.equation is None else differentiate(c.equation, sp.Symbol(parameter)) for c in constraints]
    weights = [weight for constraint in constraints for weight in constraint.weights.values()]
    if any(v in frame.ring.sources(weight.variables()) for weight in weights):
        raise UnableError(f"the weights of a constant sum depend on {parameter}")
    if any(slope.has(sp.Symbol(parameter), *map(sp.Symbol, frame.states)) for slope in slopes):
        raise UnableError(f"an equation of the region is not linear in {parameter}")
    matrix = [[c.weights.get(state, Ratio.of(0)) for state in level_set.constraints] for c in constraints]
    return dict(zip(level_set.constraints, solve(matrix, [-site.read(slope) for slope in slopes]), strict=True))
