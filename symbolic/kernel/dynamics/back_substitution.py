"""The equilibria of a face, where its equations can be solved one by one, each for a state that enters it linearly."""

from collections.abc import Sequence
from dataclasses import dataclass

from symbolic.kernel.algebra.polynomials import Poly, coefficients, degree, factors, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import NONZERO, ZERO
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import Formula, all_of, has_sign


@dataclass(frozen=True)
class Solved:
    """Where ``regular`` holds, every solution has these ``coordinates``, and meets the ``equations`` that are left.

    ``regular`` is about the parameters alone, and ``unknowns`` are the variables that were not solved for.
    """

    coordinates: dict[str, Ratio]
    equations: list[Ratio]
    unknowns: list[int]
    regular: Formula


def back_substitute(site: Site, equations: Sequence[Ratio]) -> Solved:
    ring, coordinates = site.ring, site.coordinates
    unknowns = [x.variables()[0] for x in coordinates.values() if x]
    left = [Ratio(ring.widen(equation.num)) for equation in equations if equation]
    divisors: list[Poly] = []
    while step := _next_step(ring, left, unknowns):
        v, value, nonzero = step
        try:
            left = [moved for equation in left if (moved := Ratio(equation.substituted(v, value).num))]
        except ZeroDivisionError:
            break
        coordinates = {state: x.substituted(v, value) for state, x in coordinates.items()}
        unknowns.remove(v)
        divisors += nonzero
    return Solved(coordinates, left, unknowns, all_of(has_sign(ring, Ratio(p), NONZERO) for p in divisors))


def _next_step(ring: Ring, equations: list[Ratio], unknowns: list[int]) -> tuple[int, Ratio, list[Poly]] | None:
    """An unknown, its value, and the polynomials in the parameters that must not vanish for that to follow."""
    atoms = (v for equation in equations for v in equation.variables() if ring.variables[v].atom)
    in_functions = ring.sources(atoms)
    for equation in sorted(equations, key=len):
        moving, fixed = _factors_that_can_vanish(ring, equation.num, unknowns)
        for v in unknowns if len(moving) == 1 else ():
            if v not in in_functions and degree(moving[0], v) == 1:
                rest, lead = coefficients(moving[0], v)
                moving_in_lead, fixed_in_lead = _factors_that_can_vanish(ring, lead, unknowns)
                if not moving_in_lead:
                    return v, Ratio(-rest, lead), fixed + fixed_in_lead
    return None


def _factors_that_can_vanish(ring: Ring, p: Poly, unknowns: list[int]) -> tuple[list[Poly], list[Poly]]:
    """Those that depend on an unknown, and those that do not."""
    doubtful = [factor for factor, _ in factors(p)[1] if ring.signs(Ratio(factor)) & ZERO]
    moving = [factor for factor in doubtful if ring.sources(variables(factor)) & set(unknowns)]
    return moving, [factor for factor in doubtful if factor not in moving]
