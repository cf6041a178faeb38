"""Hopf points, by Hurwitz determinants in any dimension."""

import sympy as sp

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NONPOSITIVE, NONZERO, POSITIVE, ZERO
from symbolic.kernel.algebra.translation import differentiate
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import Statement, both, defined, either, has_sign, negation


def is_hopf(site: Site, parameter: str) -> Statement:
    """That at this equilibrium a simple pair of eigenvalues, and no other, crosses the axis as the parameter moves.

    ``H[n-1]`` vanishes exactly where two eigenvalues sum to zero (Orlando). If ``H[n-2]`` does not, there is just one
    such pair, whose square is ``-C[n]*H[n-3]/H[n-2]``, and its real part moves as ``H[n-1]`` does.
    """
    ring, n = site.ring, len(site.frame.states)
    if n < 2:
        return Statement.exactly(either())
    monic = [Ratio.of(c) for c in matrices.charpoly(site.raw_jacobian)]
    *_, before, middle, last = map(Ratio.of, [1, 1, *matrices.hurwitz(monic, n - 1)])
    speed = _speed(site, parameter, monic)
    frequency = monic[-1] * before * middle
    on_axis = both(has_sign(ring, last, ZERO), has_sign(ring, monic[-1], NONZERO))
    holds = both(on_axis, has_sign(ring, frequency, POSITIVE), has_sign(ring, speed, NONZERO))
    stalls = either(has_sign(ring, frequency, NONPOSITIVE), has_sign(ring, speed, ZERO))
    fails = either(negation(on_axis), both(has_sign(ring, middle, NONZERO), stalls))
    return Statement(holds, fails, negation(fails), negation(holds)).provided(
        both(site.differentiable, defined(ring, speed))
    )


def _speed(site: Site, parameter: str, monic: list[Ratio]) -> Ratio:
    """The derivative of ``H[n-1]`` along the branch of equilibria, times the Jacobian's determinant."""
    states, field, jacobian = site.frame.states, site.frame.model.field.values(), site.raw_jacobian
    if len(states) > 6:
        raise UnableError("the Hurwitz determinants are too large")
    push = [-site.partial(f, parameter) for f in field]
    direction = (
        {  # by Cramer's rule
            state: Ratio.of(
                matrices.determinant([[*row[:k], p, *row[k + 1 :]] for row, p in zip(jacobian, push, strict=True)])
            )
            for k, state in enumerate(states)
        }
        | {parameter: monic[-1] * (-1) ** len(states)}
    )
    bends = [
        [[site.partial(differentiate(f, sp.Symbol(state)), name) for name in direction] for state in states]
        for f in field
    ]
    guards = frozenset(
        g for value in [*push, *(b for row in bends for entry in row for b in entry)] for g in value.guards
    )
    step = site.ring.add(f"step#{len(site.ring)}", ANY)
    v, zero = step.variables()[0], Ratio.of(0)
    slopes = [zero] * len(states)
    # The characteristic polynomial is linear in each row, so the rows can be moved one at a time.
    for i, row in enumerate(bends):
        change = [sum((b * d for b, d in zip(entry, direction.values(), strict=True)), zero) for entry in row]
        moved = [*jacobian[:i], [x + step * dx for x, dx in zip(jacobian[i], change, strict=True)], *jacobian[i + 1 :]]
        slopes = [slope + Ratio.of(c).derivative(v) for slope, c in zip(slopes, matrices.charpoly(moved), strict=True)]
    last = matrices.hurwitz([c + step * slope for c, slope in zip(monic, slopes, strict=True)], len(states) - 1)[-1]
    return last.derivative(v).substituted(v, zero).guarded(guards)
