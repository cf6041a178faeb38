"""Provisos for a claim that fails only on a thin set: where a threshold is met exactly, or a coefficient vanishes."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import sympy as sp
from sympy.core.relational import Relational

from symbolic.audit.results import Repair, Result
from symbolic.kernel.algebra.polynomials import UnableError, factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ZERO
from symbolic.kernel.arguments import Argument
from symbolic.kernel.case import Case
from symbolic.kernel.logic.formulas import leaves
from symbolic.kernel.logic.point import Point
from symbolic.search.writer import writer_for

_MOST = 3
_LONGEST = 12


def provisos(case: Case, argument: Argument, result: Result, point: Point | None) -> Iterator[Repair]:
    """Each leaves out a surface in the parameters on which the witness lies. It is a guess until it has been proved."""
    if point is None or not case.free_symbols or any(not c.agrees for c in result.comparisons):
        return
    with suppress(UnableError):
        surfaces = dict.fromkeys([*_stated(case, argument, point), *_derived(argument, point)])
        for proviso in islice(surfaces, _MOST):
            changed = case.claim.changed(**{"if": [*case.claim.get("if", ()), proviso]})
            yield Repair(
                "The claim fails only in a degenerate case, and is true with this proviso.", proviso, changed, True
            )


def _stated(case: Case, argument: Argument, point: Point) -> Iterator[sp.Basic]:
    """The claim's own thresholds, and parameters that may be zero."""
    conditions = (part for key in ("iff", "only_if", "if", "that") for part in case.claim.get(key, ()))
    relations = (r for part in conditions for r in sorted(part.atoms(Relational), key=sp.default_sort_key))
    sides = [r.args for r in relations if not isinstance(r, sp.Eq) and not case.uses_states([r])]
    for left, right in [*sides, *((sp.Symbol(name), sp.S.Zero) for name in case.free_symbols)]:
        site = argument.case.nowhere
        if point.satisfies(site.compare(site.read(left), "==", site.read(right)).holds):
            yield sp.Ne(left, right, evaluate=False)


def _derived(argument: Argument, point: Point) -> Iterator[sp.Basic]:
    case = argument.case
    parameters = {v for value in case.frame.parameters.values() for v in value.variables()}
    polynomials = (leaf.poly for need in argument.needs for leaf in leaves(need.formula) if len(leaf.poly) < 200)
    for p in (p for p in polynomials if set(Ratio(p).variables()) & parameters and point.sign(p) == ZERO):
        for factor, _ in factors(p)[1]:
            if (
                1 < len(factor) <= _LONGEST
                and set(Ratio(factor).variables()) <= parameters
                and point.sign(factor) == ZERO
            ):
                yield writer_for(case.frame).relation(factor, "!=")
