"""Constructions of an equilibrium, and parameter values at which there may be none."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from flint import fmpq

from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree, factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, POSITIVE
from symbolic.kernel.algebra.translation import sympy_rational
from symbolic.kernel.arguments import AtValues
from symbolic.kernel.case import Case
from symbolic.kernel.kinds import exists
from symbolic.kernel.logic.formulas import TRUE, Formula, Sign, all_of, both, leaves, negation
from symbolic.search import oracle
from symbolic.search.equilibria.solving import Branch, FaceSolver
from symbolic.search.writer import Writer


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    claim = case.claim
    if level == 0:
        yield Candidate("empty")
        if "iff" in claim or "only_if" in claim:
            yield Candidate("unnecessary")
            yield Candidate("never")
    if level == 1 and claim.get("unique") and ("iff" in claim or "only_if" in claim):
        site, premise = case.setting()
        failing = both(premise, exists.necessary(case, site).fails)
        yield from (Candidate("unnecessary", AtValues(values)) for values in sampled(case, failing, range(3), level))
    if not exists.asserts_existence(case):
        yield from [Candidate("direct"), Candidate("empty", exists.Exclusion(excluded=True))] if level == 0 else []
        return
    if level == 0 and claim.get("unique"):
        yield Candidate("two")
    if not case.free_symbols:
        yield from [Candidate("direct"), Candidate("absent", AtValues())] if level == 0 else []
    elif level < 3:
        yield from _with_parameters(case, level)


def sampled(case: Case, formula: Formula, seeds: range, level: int) -> Iterator[dict[str, sp.Rational]]:
    """Different parameter values at which ``formula`` can be true."""
    # Naming every symbol makes the search vary those that the formula leaves alone.
    formula = both(formula, *(Sign(case.frame.parameters[name].num, ANY) for name in case.free_symbols))
    for seed in seeds:
        point = oracle.example(case.ring, formula, level, seed, tidy=seed == 0)
        if point is None:
            return
        values = {name: point.at(case.frame.parameters[name]) for name in case.free_symbols}
        if all(isinstance(value, fmpq) for value in values.values()):
            yield {name: sympy_rational(value) for name, value in values.items()}


def explicit_points(case: Case) -> list[dict[str, sp.Expr]]:
    """Formulas in the parameters that may give the claim's equilibrium."""
    finder = _Constructions(case)
    with suppress(UnableError):
        finder.find()
    return finder.points


def _with_parameters(case: Case, level: int) -> Iterator[Candidate]:
    finder, given = _Constructions(case), exists.sufficient(case)
    seeds = range(2) if level == 0 else range(8 * level - 8, 8 * level)
    yield from (Candidate("absent", AtValues(values)) for values in sampled(case, given, seeds, level))
    if finder.site.regular is not TRUE:
        singular = both(given, negation(finder.site.regular))
        yield from (Candidate("absent", AtValues(values)) for values in sampled(case, singular, seeds, level))
    with suppress(UnableError):
        finder.find()
    offers = [exists.Construction(finder.points, finder.is_piecewise)] * bool(finder.points)
    offers += [exists.Construction(root=root) for root in finder.roots]
    # Parameters at which every construction fails are the likeliest to have no equilibrium.
    failures = [negation(exists.placed(case, point, case.nowhere)[0]) for point in finder.points]
    failures += [negation(exists.sign_change(case, root)) for root in finder.roots]
    failing = both(given, all_of(failures))
    yield from (Candidate("absent", AtValues(values)) for values in sampled(case, failing, seeds, level))
    if level == 0:
        yield from (Candidate("direct", offer) for offer in offers)
    for eliminant in finder.descartes if level == 1 and case.claim.get("unique") else ():
        yield from (Candidate("direct", replace(offer, descartes=eliminant)) for offer in offers)


class _Constructions:
    def __init__(self, case: Case) -> None:
        self.case, self.ring = case, case.ring
        self.site = case.equilibrium()[0]
        names = {x.variables()[0]: sp.Symbol(state) for state, x in self.site.coordinates.items() if x}
        self.write = Writer(case.ring, names)
        self.points: list[dict[str, sp.Expr]] = []
        self.roots: list[exists.Root] = []
        self.is_piecewise = False
        self.descartes: list[exists.Eliminant] = []

    def find(self) -> None:
        self._use(FaceSolver(self.site, limit=3000).branches())
        for state in [state for state, x in self.site.coordinates.items() if x][:3] if self.roots else []:
            self._use([b for b in FaceSolver(self.site, limit=1000, last=state).branches() if self._is_new(b)])

    def _is_new(self, branch: Branch) -> bool:
        return bool(branch.eliminants.keys() - {root.state for root in self.roots})

    def _use(self, branches: list[Branch]) -> None:
        for branch in branches:
            point = {state: self.write(x) for state, x in branch.coordinates.items()}
            self.is_piecewise |= bool(branch.conditions)
            anywhere = {sp.Symbol(state): sp.S.One for state in branch.free}
            if not branch.eliminants:
                self.points.append({state: x.xreplace(anywhere) for state, x in point.items()})
            elif len(branch.eliminants) == 1 and not branch.free and len(*branch.eliminants.values()) <= 200:
                self._implicit(branch, point)

    def _implicit(self, branch: Branch, point: dict[str, sp.Expr]) -> None:
        ((state, eliminant),) = branch.eliminants.items()
        v = self.site.coordinates[state].variables()[0]
        function = self.write(eliminant)
        is_polynomial = v not in self.ring.sources(u for u in eliminant.variables() if u != v)
        if is_polynomial:
            self.descartes.append(exists.Eliminant(state, function))
        if is_polynomial and degree(eliminant.num, v) == 2 and len(eliminant) <= 60:
            c, b, a = (self.write(Ratio(part)) for part in coefficients(eliminant.num, v))
            for root in ((-b + side * sp.sqrt(b**2 - 4 * a * c)) / (2 * a) for side in (1, -1)):
                self.points.append({s: x.xreplace({sp.Symbol(state): root}) for s, x in point.items()})
        for lower, upper in self._intervals(branch, v, is_polynomial):
            self.roots.append(exists.Root(state, function, point, lower, upper))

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
