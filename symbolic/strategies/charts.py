"""Coordinates for the points that meet a formula: some variables are chosen freely, and the others follow exactly."""

from collections.abc import Mapping
from functools import cached_property
from random import Random
from typing import TypeAlias

import sympy as sp
from flint import arb, ctx, fmpq

from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.polynomials import Poly, UnableError, degree, variables
from symbolic.kernel.logic.checker import check_witness
from symbolic.kernel.logic.formulas import Formula, Obligation, terms_in
from symbolic.kernel.logic.point import PRECISION, Point
from symbolic.search.witnesses.exact_points import by_solving
from symbolic.search.witnesses.floats import Landscape
from symbolic.search.witnesses.plans import Plan, make_plan
from symbolic.search.writer import Writer
from symbolic.strategies.closed_forms import closed_form

Free: TypeAlias = Mapping[int, fmpq]
"""A rational for each free variable of a chart."""

_PLANS = 6
_LARGEST_SYSTEM = 1500
_LOG_RANGE = 100
_EXPONENT_BITS = 7
"""Exact work with a power such as ``x**(9997/10000)`` takes seconds, so a variable in an exponent stays simple."""


class Chart:
    """The free variables of a plan, less one for each equation that it leaves unsolved."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.ring, self.landscape = plan, plan.obligation.ring, Landscape(plan)
        bound = set(plan.solved)
        for p in plan.unsolved:
            options = [v for v in variables(p) if v not in bound and not self.ring.variables[v].atom]
            bound.update(sorted(options, key=lambda v: (v not in self.ring.dependent, degree(p, v)))[:1])
        self._named = [v for v, variable in enumerate(self.ring.variables) if not variable.atom]
        self.free = [v for v in self._named if v not in bound]
        self.size = terms_in(plan.conditions) + sum(map(len, plan.solved.values()))
        atoms = [variable.atom for variable in self.ring.variables if variable.atom]
        powers = [atom.arguments[1] for atom in atoms if atom.function == "pow"]
        self.exponents = self.ring.sources(v for power in powers for v in power.variables()) & set(self.free)
        self._order = sorted(plan.solved, key=lambda v: len(plan.sources([v])))

    def complete(self, free: Free, pick: int = 0) -> Point | None:
        """The point with these free values, if it certainly meets the formula. ``pick`` chooses among several."""
        if any(free[v].height_bits() > _EXPONENT_BITS for v in self.exponents):
            return None
        if self.plan.unsolved:
            return self._by_solving(free, pick)
        point = Point(self.ring, free)
        for v in self._order:
            point[v] = point.at(self.plan.solved[v])
        return point if point.satisfies(self.plan.conditions) and _is_moderate(point) else None

    def _by_solving(self, free: Free, pick: int) -> Point | None:
        try:
            found = list(by_solving(self.plan.obligation, self.plan.equations, free, _LARGEST_SYSTEM))
        except UnableError:
            return None
        return check_witness(self.plan.obligation, found[pick % len(found)]) if found else None

    def written(self, point: Point) -> dict[str, sp.Expr]:
        """The exact value of each variable, by name."""
        values: dict[sp.Symbol, sp.Expr] = {}
        for v in (*(v for v in self._named if v not in self.plan.solved), *self._order):
            values[sp.Symbol(self.ring.variables[v].name)] = closed_form(point[v], self._formulas.get(v), values)
        return {symbol.name: value for symbol, value in values.items()}

    @cached_property
    def _formulas(self) -> dict[int, sp.Expr]:
        write = Writer(self.ring)
        return {v: write(value) for v, value in self.plan.solved.items()}


def charts(obligation: Obligation, equations: list[Poly], conditions: Formula) -> list[Chart]:
    """A few charts for one branch of the formula. Each makes other points likely, and some may be empty."""
    random = Random(0)
    found = (make_plan(obligation, equations, conditions, random if k else None) for k in range(_PLANS))
    return [Chart(plan) for plan in {repr(sorted(plan.solved.items())): plan for plan in found if plan}.values()]


def _is_moderate(point: Point) -> bool:
    """Whether functions and irrational values are of a size that floating point can hold, unlike ``exp(-10**6)``."""
    risky = (x for v, x in point.items() if isinstance(x, arb) or (point.ring.variables[v].atom and x))
    with ctx.workprec(PRECISION):
        return all(abs(abs(ball(x)).log()) < _LOG_RANGE for x in risky)
