"""The derivative of a given function along solutions, reduced by an equilibrium's equations, and its sign."""

from collections.abc import Collection
from itertools import combinations_with_replacement

import sympy as sp

from symbolic.derivation.results import LyapunovDerivative
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import both
from symbolic.kernel.logic.point import Point
from symbolic.model.validation import STAR
from symbolic.search import oracle
from symbolic.search.writer import Writer


def by_deviations(site: Site, rest: Site, rate: Ratio) -> sp.Expr:
    """The rate as a quadratic form in the deviations ``x - x_star``, where it is one; otherwise factored."""
    write, ring = Writer(site.ring), site.ring
    moving = {x.variables()[0]: x - rest.coordinates[state] for state, x in site.coordinates.items()}
    terms, left = [], rate
    if (
        not ring.sources({*rate.variables()} - moving.keys()) & moving.keys()
        and not {*Ratio(rate.den).variables()} & moving.keys()
    ):
        for u, v in combinations_with_replacement(moving, 2):
            weight = rate.derivative(u).derivative(v) / (2 if u == v else 1)
            if not {*weight.variables()} & moving.keys():
                terms.append((weight, write(moving[u]) * write(moving[v])))
                left = left - weight * moving[u] * moving[v]
    if len(left) >= len(rate):
        return write(rate)
    return sp.Add(*(write(weight) * product for weight, product in terms), write(left))


def analyse(frame: Frame, nonzero: Collection[str], function: sp.Expr) -> LyapunovDerivative:
    rest = frame.face(nonzero, STAR)
    site = Site(frame, frame.site(frame.interior).coordinates, anchor=rest)
    rate = site.lyapunov_rate(function)
    given = both(frame.admissible, rest.stationary, site.same_as(rest).fails)
    rising = oracle.settle(frame.ring, both(given, site.compare(rate, "<=").may_fail), 1)
    if rising is True:
        strict = oracle.impossible(frame.ring, both(given, site.compare(rate, "<").may_fail), 1)
        sign = "negative" if strict else "nonpositive"
    else:
        positive = isinstance(rising, Point) and rising.satisfies(site.compare(rate, ">").holds)
        sign = "sometimes positive" if positive else "undecided"
    states = tuple(sp.Symbol(state) for state in frame.states if state in nonzero)
    return LyapunovDerivative(
        states, function, by_deviations(site, rest, site.rate(function, site.reduced_field)), sign
    )
