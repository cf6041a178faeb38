"""Tactics for ``fold``, ``transcritical`` and ``hopf``."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from flint import fmpq

from symbolic.audit.tactics import exists as existence
from symbolic.audit.tactics.plain import Candidate, emptiness
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import ANY
from symbolic.kernel.algebra.translation import sympy_rational
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.bifurcations.branch_point import Method
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.kinds import bifurcations, placement
from symbolic.kernel.kinds.bifurcations import Absence, Demonstration
from symbolic.kernel.kinds.exists import Construction, placed
from symbolic.kernel.logic.formulas import Formula, Sign, both, negation
from symbolic.kernel.logic.point import Point
from symbolic.search import oracle
from symbolic.search.critical_points import critical_points, critical_values, pivots

_SMALL = 3
"""The most states for which a Lyapunov coefficient is expanded before counterexamples have been looked for."""


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    claim = case.claim
    site = case.equilibrium()[0]
    chosen = pivots(bifurcations.criterion(case, site, Method(shortened=True)).point, turn=level // 2)
    expanded, deferred = Method(chosen, shortened=True), Method(chosen, deferred=True, shortened=True)
    is_fixed = case.free_symbols == [claim["parameter"]] and not placement.free_totals(case)
    if claim.keys() & {"iff", "only_if"} and level != 1:
        yield Candidate("unnecessary", deferred)
    promises = bifurcations.promises_bifurcation(case)
    # To show that an equilibrium is alone, or that `when` holds at one value alone, doubles the unknowns.
    has_witness = promises and placement.is_exact(case) and level >= 2 * bool(placement.solved(case, site).unknowns)
    if promises and is_fixed and (level > 0 or "when" not in claim):
        yield Candidate("near", deferred)
    if has_witness:
        yield Candidate("counterexample", deferred)
    is_dear = claim.kind != "transcritical" and len(case.frame.states) > _SMALL
    if is_fixed:
        yield from _demonstrations(case, deferred, level)
    if level >= is_fixed + is_dear:
        yield from _demonstrations(case, expanded, level - is_fixed - is_dear)
        yield from [Candidate("counterexample", expanded)] * has_witness
    if promises:
        yield from (Candidate("nowhere", hints) for hints in _absences(case, deferred, level))
    yield from emptiness(case)


def _demonstrations(case: Case, method: Method, level: int) -> Iterator[Candidate]:
    plain = Demonstration(**vars(method))
    if not bifurcations.promises_bifurcation(case):
        yield Candidate("direct", plain)
    elif case.claim.keys() & {"value", "when"}:
        if placement.is_exact(case) or "iff" in case.claim:
            yield from (Candidate("direct", hints) for hints in _with_existence(case, plain, level))
    elif len(case.free_symbols) > 1:
        for value in critical_values(case):
            located = placement.restated(case, case.claim.changed(value=value))
            yield from (
                Candidate("direct", hints) for hints in _with_existence(located, replace(plain, value=value), level)
            )


def _with_existence(case: Case, plain: Demonstration, level: int) -> Iterator[Demonstration]:
    site = case.equilibrium()[0]
    may_be_several = bool(placement.solved(case, site).unknowns)
    if not _may_be_absent(case, site):
        yield plain
        if not (placement.promises_existence(case) and may_be_several):
            return
    offers = existence.candidates(placement.as_existence(case.fresh()), 0)
    found = [offer.hints for offer in offers if isinstance(offer.hints, Construction)]
    hints = [replace(plain, construction=construction) for construction in found]
    if may_be_several:
        points = [*critical_points(case), *(point for construction in found for point in construction.points)]
        singled = [replace(plain, construction=Construction([point]), singled_out=True) for point in points]
        hints = singled + hints if case.claim.kind == "fold" else hints + singled
    yield from hints
    yield from (replace(offer, excused=True) for offer in hints if level > 0)


def _may_be_absent(case: Case, site: Site) -> bool:
    if not placement.promises_existence(case):
        return False
    return not (placement.stands_still(case, site) or placement.evidently_exists(case, site))


def _absences(case: Case, method: Method, level: int) -> Iterator[Absence]:
    """Values at which a bifurcation is promised, and seems to be missing."""
    plain = Absence(**vars(method))
    site, setting = case.setting()
    promised = site.all(placement.promise(case)).holds
    may_be_absent = _may_be_absent(case, site)
    if len(case.free_symbols) == 1:
        yield replace(plain, off_axis=True)
        yield from [replace(plain, off_axis=True, witness="no equilibrium")] * may_be_absent
        if "direction" in case.claim and placement.is_printed(case):
            yield replace(plain, witness="other direction")
        yield plain
        if "when" not in case.claim:
            return
    fails = bifurcations.criterion(case, site, method).statement.fails
    for point in _examples(case, both(setting, promised, fails), level):
        yield from _at(case, plain, point)
    if may_be_absent:
        for point in _examples(case, both(case.frame.admissible, promised, _seems_absent(case)), level):
            yield from _at(case, replace(plain, witness="no equilibrium"), point)


def _seems_absent(case: Case) -> Formula:
    """That no equilibrium that can be written down is there, although there is one at another value."""
    about = placement.as_existence(case)
    formulas = [placement.elsewhere(case)[1]]
    with suppress(UnableError):
        for offer in existence.candidates(placement.as_existence(case.fresh()), 0):
            points = offer.hints.points if isinstance(offer.hints, Construction) else ()
            formulas += [negation(placed(about, point, case.nowhere)[0]) for point in points]
    return both(*formulas)


def _examples(case: Case, formula: Formula, level: int) -> Iterator[Point]:
    # Naming every symbol makes the search vary those that the formula leaves alone.
    formula = both(formula, *(Sign(case.frame.parameters[name].num, ANY) for name in case.free_symbols))
    for seed in range(2 * level, 4 * level + 1):
        if (point := oracle.example(case.ring, formula, min(level, 2), seed, tidy=seed <= 2)) is None:
            return
        yield point


def _at(case: Case, plain: Absence, point: Point) -> Iterator[Absence]:
    """The other symbols as at ``point``, and a short stretch of the parameter around it."""
    values = {name: point.at(case.frame.parameters[name]) for name in case.free_symbols}
    parameter = values.pop(case.claim["parameter"])
    if not all(isinstance(value, fmpq) for value in values.values()):
        return
    fixed = replace(plain, values={name: sympy_rational(value) for name, value in values.items()})
    if placement.is_exact(case) and "value" not in case.claim:
        middle = sp.Rational(str(sp.Float(float(ball(parameter)), 8)))
        radius = abs(middle) / 10**6 or sp.Rational(1, 10**12)
        fixed = replace(fixed, between=(middle - radius, middle + radius))
    yield fixed
