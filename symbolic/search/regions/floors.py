"""Guesses at a floor c with g' >= c*g, for the function g of a wall."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree, pseudo_remainder, terms
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.model.formulas import names_in
from symbolic.search.writer import Writer


def writer_at(site: Site) -> Writer:
    """Writes the site's coordinates by the names of their states."""
    return Writer(site.ring, {x.variables()[0]: sp.Symbol(state) for state, x in site.coordinates.items() if x})


def cofactors(site: Site, function: sp.Expr) -> list[sp.Expr]:
    write = writer_at(site)
    quotients = list(map(write, _cofactors(site, site.read(function), site.rate(function))))
    # A logarithm, as in Gompertz's law, lies between two functions of which one may have no pole on the wall.
    for bound in (lambda u: 1 - 1 / u, lambda u: u - 1):
        quotients += [sp.expand(quotient.replace(sp.log, bound)) for quotient in quotients if quotient.has(sp.log)]
    return list(dict.fromkeys([*quotients, *(-rate for rate in decay_rates(site.frame, function))]))


def decay_rates(frame: Frame, function: sp.Expr) -> list[sp.Expr]:
    """The rates at which the function's powers of single states would decay, by the linear losses of those states."""
    rates = []
    for x in (x for x in map(sp.Symbol, frame.states) if function.has(x) and function.is_polynomial(x)):
        parts = sp.Add.make_args(sp.expand_mul(frame.model.field[x.name]))
        loss = -sp.Add(*(part / x for part in parts if names_in(part / x).isdisjoint(frame.states)))
        rates += [sp.degree(function, x) * loss] if loss != 0 else []
    return list(dict.fromkeys(rates))


def _cofactors(site: Site, value: Ratio, rate: Ratio) -> Iterator[Ratio]:
    """Quotients of the rate by the function, which leave a remainder that may be positive."""
    yield Ratio.of(0)
    if not value or not rate:
        return
    yield rate / value
    top, divisor = site.ring.widen(rate.num), site.ring.widen(value.num)
    moving = [v for x in site.coordinates.values() for v in x.variables() if degree(divisor, v) > 0]
    for v in moving:
        with suppress(UnableError, ZeroDivisionError):
            *lower, lead = coefficients(divisor, v)
            if len(lower) == 1:
                yield (rate - rate.substituted(v, Ratio(-lower[0], lead))) / value
            remainder, steps = pseudo_remainder(top, divisor, v)
            yield (rate - Ratio(remainder) / Ratio(lead) ** steps / Ratio(rate.den)) / value
    # In a sum of states, each loss is at most a multiple of the whole sum.
    total = Ratio.of(0)
    for monomial, coefficient in terms(top):
        held = [v for v in moving if monomial[v]]
        if coefficient < 0 and held:
            loss = Ratio(top.context().term(coefficient, monomial))
            total = total + loss / site.ring.generator(held[0]) / value.derivative(held[0])
    yield total / Ratio(rate.den)
