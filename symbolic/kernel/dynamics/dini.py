"""The derivative of a function along a solution, from the right.

Theorem. Let x(t) solve the equations. If u(x(t)) has a right-hand derivative u', then so has ``|u|``: it is u' where
u > 0, -u' where u < 0, and ``|u'|`` where u = 0. Sums, products and differentiable functions of such functions obey
the usual rules, since their proofs work from one side. ``Max(u, v)`` is ``(u + v + |u - v|)/2``. Where the right-hand
derivative exists, it is the upper Dini derivative.

Proviso: each outer function is differentiable at its arguments. That is among the result's guards, as one of ours.
"""

from collections.abc import Mapping
from functools import reduce

import sympy as sp

from symbolic.kernel.algebra import elementary
from symbolic.kernel.algebra.derivatives import differentiate, is_ramp
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.state_space import Site


def has_kink(site: Site, formula: sp.Expr) -> bool:
    states = set(map(sp.Symbol, site.frame.states))
    kinks = site.frame.definitions.expand(formula).atoms(sp.Abs, sp.Min, sp.Max)
    return any(kink.free_symbols & states for kink in kinks)


def right_derivative(site: Site, formula: sp.Expr, field: Mapping[str, Ratio]) -> Ratio:
    if not has_kink(site, formula):
        return site.rate(formula, field)
    written = site.read(formula).guards.union(*(f.guards for f in field.values()))
    return site.ring.derived(_slope(site, site.frame.definitions.expand(formula), field), written)


def _slope(site: Site, node: sp.Expr, field: Mapping[str, Ratio]) -> Ratio:
    is_root_of_ramp = node.is_Pow and is_ramp(node.base) and not node.exp.is_Integer
    if is_root_of_ramp or not has_kink(site, node):
        return site.rate(node, field)
    if isinstance(node, sp.Abs):
        return elementary.slope_of_absolute(site.ring, site.read(node.args[0]), _slope(site, node.args[0], field))
    if isinstance(node, sp.Min | sp.Max):
        first, rest = node.args[0], node.func(*node.args[1:])
        a, b = _slope(site, first, field), _slope(site, rest, field)
        gap = elementary.slope_of_absolute(site.ring, site.read(first) - site.read(rest), a - b)
        return (a + b + gap) / 2 if isinstance(node, sp.Max) else (a + b - gap) / 2
    return reduce(Ratio.__add__, (_by_chain_rule(site, node, k, field) for k in range(len(node.args))))


def _by_chain_rule(site: Site, node: sp.Expr, k: int, field: Mapping[str, Ratio]) -> Ratio:
    """The part of the derivative that is due to the node's k-th argument."""
    inner, hole = node.args[k], sp.Symbol("argument#")
    outer = differentiate(node.func(*node.args[:k], hole, *node.args[k + 1 :]), hole)
    if inner.free_symbols.isdisjoint(map(sp.Symbol, site.frame.states)):
        return Ratio.of(0)
    return site.naming({hole.name: site.read(inner)}).read(outer) * _slope(site, inner, field)
