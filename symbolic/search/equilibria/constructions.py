"""Formulas for the equilibria of a claim's name, and scalar equations whose roots give them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree, factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.counting.descartes import Eliminant
from symbolic.kernel.dynamics.counting.intermediate_value import Root
from symbolic.kernel.dynamics.counting.scalar_equation import Equation
from symbolic.kernel.logic.formulas import leaves
from symbolic.search.equilibria.solving import Branch, FaceSolver
from symbolic.search.writer import Writer

_LONGEST_ELIMINANT = 200
_LONGEST_QUADRATIC = 60


class Constructions:
    """``least`` is how many roots the sign changes in ``roots`` are to show."""

    def __init__(self, case: Case, least: int = 1) -> None:
        self.case, self.ring, self._least = case, case.ring, least
        self.site = case.equilibrium()[0]
        names = {x.variables()[0]: sp.Symbol(state) for state, x in self.site.coordinates.items() if x}
        self.write = Writer(case.ring, names)
        self.points: list[dict[str, sp.Expr]] = []
        self.is_piecewise = False
        self.roots: list[Root] = []
        self.polynomials: list[Eliminant] = []
        self.equations: list[Equation] = []
        with suppress(UnableError):
            self._use(self._solver(3000).branches())
            for state in [state for state, x in self.site.coordinates.items() if x][:3] if self.equations else []:
                self._use([branch for branch in self._solver(1000, state).branches() if self._is_new(branch)])

    def _solver(self, limit: int = 1000, last: str | None = None) -> FaceSolver:
        parts = (part for condition in self.case.region for part in sp.And.make_args(condition))
        equations = [part.lhs - part.rhs for part in parts if isinstance(part, sp.Eq)]
        return FaceSolver(self.site, limit, last=last, also=equations)

    def _is_new(self, branch: Branch) -> bool:
        return bool(branch.eliminants.keys() - {equation.state for equation in self.equations})

    def _use(self, branches: list[Branch]) -> None:
        for branch in branches:
            point = {state: self.write(x) for state, x in branch.coordinates.items()}
            self.is_piecewise |= bool(branch.conditions)
            anywhere = {sp.Symbol(state): sp.S.One for state in branch.free}
            if not branch.eliminants:
                self.points.append({state: x.xreplace(anywhere) for state, x in point.items()})
            elif len(branch.eliminants) == 1 and not branch.free:
                self._implicit(branch, point)

    def _implicit(self, branch: Branch, point: dict[str, sp.Expr]) -> None:
        ((state, eliminant),) = branch.eliminants.items()
        if len(eliminant) > _LONGEST_ELIMINANT:
            return
        v, function = self.site.coordinates[state].variables()[0], self.write(eliminant)
        is_polynomial = v not in self.ring.sources(u for u in eliminant.variables() if u != v)
        order = degree(eliminant.num, v) if is_polynomial else None
        if order:
            self.polynomials.append(Eliminant(state, function, discriminant=order <= 4 and len(eliminant) <= 60))
        if order == 2 and len(eliminant) <= _LONGEST_QUADRATIC:
            roots = self._quadratic_roots(eliminant, v)
            self.points += [{s: x.xreplace({sp.Symbol(state): root}) for s, x in point.items()} for root in roots]
        intervals = list(self._intervals(branch, v, is_polynomial))
        cuts = list(permutations(self._turning_points(function, state), self._least - 1)) if self._least > 1 else [()]
        self.roots += [Root(state, function, point, *ends, cuts=inner) for ends in intervals for inner in cuts]
        floor = None if self.ring.domains[v] & NEGATIVE else sp.S.Zero
        spans = dict.fromkeys([(floor, None), *intervals])
        self.equations += [Equation(state, function, point, *ends) for ends in spans]
        if order:
            self.polynomials += [self._within(Eliminant(state, function), order, *ends) for ends in [*spans][1:]]

    def _quadratic_roots(self, quadratic: Ratio, v: int) -> list[sp.Expr]:
        c, b, a = (self.write(Ratio(part)) for part in coefficients(self.ring.widen(quadratic.num), v))
        return [(-b + side * sp.sqrt(b**2 - 4 * a * c)) / (2 * a) for side in (1, -1)]

    def _within(self, eliminant: Eliminant, order: int, lower: sp.Expr | None, upper: sp.Expr | None) -> Eliminant:
        """The same equation in an unknown that is positive exactly between the ends."""
        x = t = sp.Symbol(eliminant.state)
        if lower is None and upper is None:
            return eliminant
        if upper is None or lower is None:
            measure, old = (x - lower, lower + t) if upper is None else (upper - x, upper - t)
            return replace(eliminant, function=eliminant.function.xreplace({x: old}), measure=measure)
        moved = self.site.read(eliminant.function.xreplace({x: (lower + upper * t) / (1 + t)}) * (1 + t) ** order)
        return replace(eliminant, function=self.write(moved.unguarded()), measure=(x - lower) / (upper - x))

    def _turning_points(self, function: sp.Expr, state: str) -> list[sp.Expr]:
        slope, v = self.site.partial(function, state), self.site.coordinates[state].variables()[0]
        found = [self.write(x) for x in self._solver().zeros(slope, v)]
        is_quadratic = degree(self.ring.widen(slope.num), v) == 2 and function.is_polynomial(sp.Symbol(state))
        return self._quadratic_roots(slope, v) if is_quadratic and not found else found[:3]

    def _intervals(self, branch: Branch, v: int, unbounded: bool) -> Iterator[tuple[sp.Expr | None, sp.Expr | None]]:
        """Intervals between the points at which a coordinate, or a further condition, changes sign."""
        belongs = self.case.belongs(self.site, self.case.claim["at"]).holds
        conditions = [
            *branch.coordinates.values(),
            *(FaceSolver(self.site).on(branch, Ratio(leaf.poly)) for leaf in leaves(belongs)),
        ]
        floor = None if self.ring.domains[v] & NEGATIVE and unbounded else sp.S.Zero
        ends: dict[tuple[sp.Expr, bool], None] = {}
        for p in (p for condition in conditions for p in (condition.num, condition.den)):
            for factor, _ in factors(self.ring.widen(p))[1] if p else []:
                if degree(factor, v) == 1 and v not in self.ring.sources(Ratio(factor).derivative(v).variables()):
                    b, a = coefficients(factor, v)
                    if v not in self.ring.sources(Ratio(b).variables()) and (
                        floor is None or self.ring.signs(Ratio(-b, a)) & POSITIVE
                    ):
                        ends[self.write(Ratio(-b, a)), bool(self.ring.signs(Ratio(-b, a)) & NEGATIVE)] = None
        points = list(ends)[:4]
        lowers = [floor] + [
            sp.Max(0, end, evaluate=False) if signed and floor is not None else end for end, signed in points
        ]
        uppers = [None] * unbounded + [end for end, _ in points] + ([] if unbounded else self._ceilings(branch, v))
        for i, lower in enumerate(lowers):
            yield from ((lower, upper) for j, upper in enumerate(uppers) if not i or j - unbounded != i - 1)

    def _ceilings(self, branch: Branch, v: int) -> list[sp.Expr]:
        """Guesses at a bound on the root of a function that is no polynomial: its root with each atom at 0, or at 1."""
        (function,) = branch.eliminants.values()
        found = []
        for extreme in (Ratio.of(0), Ratio.of(1)):
            p = Ratio(function.num)
            for u in (u for u in function.variables() if u != v and v in self.ring.sources([u])):
                p = p.substituted(u, extreme)
            if p and degree(p.num, v) == 1:
                b, a = coefficients(p.num, v)
                found += [self.write(Ratio(-2 * b, a))] if b else []
        return found
