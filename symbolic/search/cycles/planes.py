"""Guesses at planes that hold every periodic orbit, and at Dulac functions on them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree, factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ZERO
from symbolic.kernel.dynamics.cycles.planes import Plane
from symbolic.kernel.dynamics.state_space import Site
from symbolic.model.formulas import names_in
from symbolic.search.regions.floors import writer_at

_MOST_SUMS = 130


def settling_sums(site: Site) -> list[sp.Expr]:
    """Affine functions g, each a sum of states less a constant, that divide their own rates.

    The sums are plain ones, or weighted so that two states exchange nothing, as a nutrient and its consumer do.
    """
    states, write, found = site.frame.states, writer_at(site), []
    subsets = (subset for size in range(len(states), 1, -1) for subset in combinations(states, size))
    for subset in islice(subsets, _MOST_SUMS if len(states) > 2 else 0):
        for weights in _weightings(site, subset):
            total = sum((w * site.coordinates[state] for state, w in weights.items()), Ratio.of(0))
            rate = sum((w * site.field[state] for state, w in weights.items()), Ratio.of(0))
            v = site.coordinates[subset[0]].variables()[0]
            for factor, _ in factors(site.ring.widen(rate.num))[1] if rate else ():
                if degree(factor, v) == 1:
                    function = Ratio(factor) / Ratio(coefficients(factor, v)[1])
                    if site.ring.signs(function) & ZERO and names_in(write(function - total)).isdisjoint(states):
                        found.append(write(total) + write(function - total))
    return list(dict.fromkeys(found))


def _weightings(site: Site, subset: Sequence[str]) -> Iterator[dict[str, Ratio]]:
    yield dict.fromkeys(subset, Ratio.of(1))
    first, *others = subset
    v, weights = site.coordinates[first].variables()[0], {first: Ratio.of(1)}
    for state in others:
        u = site.coordinates[state].variables()[0]
        loss, gain = (site.field[x].derivative(u).derivative(v) for x in (first, state))
        if not loss or not gain or not site.ring.dependent.isdisjoint((loss / gain).variables()):
            return
        weights[state] = -loss / gain
    yield weights


def planes(site: Site, region: Sequence[sp.Basic], flat: Sequence[sp.Expr]) -> Iterator[Plane]:
    for pair in combinations(site.frame.states, 2):
        with suppress(UnableError):
            yield Plane(site, region, flat, pair)


def dulac_weights(plane: Plane) -> Iterator[sp.Expr]:
    """Logarithms of Dulac functions: none, reciprocals of states, and those with the field's denominators undone."""
    site, write = plane.site, writer_at(plane.site)
    positive = [sp.Symbol(state) for state in site.frame.states if state not in site.frame.real_states]
    pair = [x for x in positive if x.name in plane.pair]
    divisors = dict.fromkeys([(), tuple(pair), *((x,) for x in pair), tuple(positive)])
    plain = [-sp.Add(*map(sp.log, divisor)) for divisor in divisors]
    yield from plain
    below = (factor for state in plane.pair for factor, _ in factors(site.field[state].den)[1])
    saturations = dict.fromkeys(x for x in map(write, map(Ratio, below)) if names_in(x) & set(plane.pair))
    bases = [*plain[1:2], *(sp.log(saturation) + plain[min(1, len(plain) - 1)] for saturation in saturations)]
    yield from bases[1:]
    for base in bases if len(pair) == 2 else ():
        yield from _with_a_power(plane, base, *pair)
        yield from _with_a_power(plane, base, *reversed(pair))


def _with_a_power(plane: Plane, base: sp.Expr, prey: sp.Symbol, predator: sp.Symbol) -> Iterator[sp.Expr]:
    """Hsu's choice: the power of the predator that puts the divergence's extremum on the predator's nullcline."""
    site, write = plane.site, writer_at(plane.site)
    v = site.coordinates[prey.name].variables()[0]
    growth = site.field[predator.name] / site.coordinates[predator.name]
    divergence, top = plane.divergence(base) * Ratio(growth.den), site.ring.widen(growth.num)
    if degree(top, v) == 1:
        constant, slope = coefficients(top, v)
        with suppress(ZeroDivisionError):
            power = write((-divergence.derivative(v) / Ratio(slope)).substituted(v, Ratio(-constant, slope)))
            if names_in(power).isdisjoint(site.frame.states):
                yield base + power * sp.log(predator)
