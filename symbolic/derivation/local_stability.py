"""The equilibria of one face with symbolic parameters, and where each exists."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import sympy as sp

from symbolic.derivation.linearisation import Linearisation
from symbolic.derivation.results import Equilibrium
from symbolic.kernel.algebra import elementary
from symbolic.kernel.algebra.functions import OPEN
from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree, factors, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NONNEGATIVE, NONZERO, POSITIVE, RELATIONS, ZERO
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import (
    TRUE,
    All,
    Formula,
    Sign,
    all_of,
    both,
    conjuncts,
    has_sign,
    negation,
    terms_in,
)
from symbolic.model.formulas import names_in
from symbolic.model.joining import conjunction
from symbolic.search import oracle
from symbolic.search.equilibria.solving import Branch, FaceSolver
from symbolic.search.known_signs import Known, is_unwieldy, written
from symbolic.search.writer import writer_for

_SHORT = 24
"""The most terms in a proviso that is worth stating."""


class _InRegion(Site):
    """An equilibrium's site, whose equations take in those of a region."""

    def __init__(self, site: Site, equations: Sequence[sp.Expr]) -> None:
        super().__init__(site.frame, site.coordinates, at_rest=True)
        self.field = self.field | {f"region {k}": self.read(equation) for k, equation in enumerate(equations)}


class FaceSurvey:
    def __init__(
        self, frame: Frame, face: tuple[str, ...], abbreviations: Mapping[str, sp.Expr], limit: int = 20_000
    ) -> None:
        self.frame, self.ring, self.face = frame, frame.ring, face
        self._region = [*map(frame.model.definitions.write_out, frame.model.region)]
        sides = (part.lhs - part.rhs for c in self._region for part in sp.And.make_args(c) if isinstance(part, sp.Eq))
        self.site = _InRegion(frame.face(face), [g for g in sides if names_in(g) & set(frame.states)])
        self.level_set = _level_set(frame, self._region, face)
        self.solver = FaceSolver(self.site, limit)
        self.write = writer_for(frame, abbreviations)
        self._admissible = Known(self.ring, frame.admissible)
        branches = _across_kinks(self.solver.branches())
        self._branches = [part for branch in branches for part in self._with_short_roots(branch)]

    def _with_short_roots(self, branch: Branch) -> list[Branch]:
        """A short quadratic eliminant is solved."""
        if len(branch.eliminants) != 1 or branch.free:
            return [branch]
        ((state, eliminant),) = branch.eliminants.items()
        v = self.site.coordinates[state].variables()[0]
        if degree(eliminant.num, v) != 2 or len(eliminant) > 10 or self.solver.has_moving_atoms:
            return [branch]
        c, b, a = map(Ratio, coefficients(eliminant.num, v))
        if max(map(len, [Ratio(f) for f, _ in factors((b * b - 4 * a * c).num)[1]]), default=0) > 6:
            return [branch]
        self.solver.assume(a.num, (b * b - 4 * a * c).num)
        root = elementary.power(self.ring, b * b - 4 * a * c, Ratio.of(1) / 2)
        values = [(-b + side * root) / (2 * a) for side in (1, -1)]
        return [Branch({s: x.substituted(v, value) for s, x in branch.coordinates.items()}, {}) for value in values]

    def equilibria(self) -> Iterator[tuple[Equilibrium, "Linearisation"]]:
        for branch in self._branches:
            known = Known(self.ring, self._given(branch))
            exists_if = sp.false if known.is_empty() else self._existence(branch)
            if exists_if is not sp.false:
                equilibrium = Equilibrium(
                    name="",
                    nonzero=tuple(map(sp.Symbol, self.face)),
                    state={sp.Symbol(state): self.write(x) for state, x in branch.coordinates.items()},
                    eliminants={sp.Symbol(state): self._eliminant(state, p) for state, p in branch.eliminants.items()},
                    free=tuple(map(sp.Symbol, branch.free)),
                    exists_if=exists_if,
                )
                yield equilibrium, Linearisation(self.site, branch, known, self.write, self.level_set)

    def _eliminant(self, state: str, p: Ratio) -> sp.Expr:
        return self.write.collected(p.num, self.site.coordinates[state].variables()[0])

    def _given(self, branch: Branch) -> Formula:
        """That the site is an equilibrium of this branch. A face's only branch needs no more than the equations."""
        relations = [x - self.site.coordinates[s] for s, x in branch.coordinates.items()] + [
            *branch.eliminants.values()
        ]
        own = all_of(self.site.compare(r, "==").holds for r in relations if len(self._branches) > 1)
        guards = [self.ring.guards[g] for g in sorted({g for x in branch.coordinates.values() for g in x.guards})]
        edges = [*(guard.value for guard in guards if not guard.is_pole), *filter(None, branch.conditions)]
        inside = all_of(self.site.compare(value, ">").holds for value in edges)
        return both(self.frame.admissible, self.site.stationary, own, inside, self.site.all(self._region).holds)

    def _existence(self, branch: Branch) -> sp.Basic:
        ring, known = self.ring, self._admissible
        self.solver.assume(*(value.num for value in branch.conditions if value and branch.is_explicit))
        guards = sorted({g for x in branch.coordinates.values() for g in x.guards if not ring.guards[g].is_pole})
        wanted = [ring.guards[g].value for g in guards] + [value for value in branch.conditions if value]
        for state, x in branch.coordinates.items():
            if x and state not in self.frame.real_states:
                wanted.append(x)
            elif x and branch.is_explicit:
                self.solver.assume(x.num)
        conditions: list[Sign] = []
        long = [value for value in wanted if is_unwieldy(value)]
        for value in sorted((value for value in wanted if value not in long), key=len):
            essential = known.essential(value)
            if not essential.is_constant():
                conditions.append(Sign(essential, POSITIVE))
                known = Known(ring, both(known.given, conditions[-1]))
            elif essential != 1:
                return sp.false
        if not branch.eliminants:
            short = (x for x in branch.coordinates.values() if x and len(x) <= _SHORT)
            assumed = self.solver.assumed.values()
            conditions += [fact for x in short for fact in known.hidden_zeros(x) if fact.poly not in assumed]
        if branch.is_explicit:
            conditions = self._admissible.independent(conditions)
        as_they_are = (sp.Gt(self.write(value), 0, evaluate=False) for value in long)
        provisos = self._provisos(branch, known)
        return conjunction([*(written(self.write, condition) for condition in conditions), *as_they_are, *provisos])

    def _provisos(self, branch: Branch, known: Known) -> Iterator[sp.Basic]:
        """That the field has a value at the point, and that this lies in the region, unless that is ``known``."""
        absent = [
            rate for state, rate in self.site.field.items() if state in self.frame.states and state not in self.face
        ]
        for atom in (self.ring.variables[v].atom for rate in absent for v in rate.variables()):
            if atom and atom.function == "pow" and not atom.arguments[0] and known.signs(atom.arguments[1]) != POSITIVE:
                yield sp.Gt(self.write(atom.arguments[1]), 0, evaluate=False)  # the solver took this power of 0 as 0
        if self.site.regular is TRUE and not self._region:
            return
        point = Site(self.frame, branch.coordinates)
        roots = all_of(has_sign(self.ring, p, ZERO) for p in branch.eliminants.values())
        known = Known(self.ring, both(known.given, roots))
        assumed = all_of(Sign(p, NONZERO) for p in self.solver.assumed.values())
        wanted = [part for part in conjuncts(point.regular) if terms_in(part) <= _SHORT]
        for part in (*wanted, *conjuncts(point.all(self._region).holds)):
            if not known.excludes(both(assumed, negation(part))):
                yield self._written(part)

    def _written(self, formula: Formula) -> sp.Basic:
        if not isinstance(formula, Sign):
            return (sp.And if isinstance(formula, All) else sp.Or)(*(self._written(x) for x in formula.parts))
        if any(
            atom and atom.function in OPEN for atom in (self.ring.variables[v].atom for v in variables(formula.poly))
        ):
            return sp.false  # a negative base to a power that happens to be whole: nothing is said of such points
        signs = formula.signs & (NONNEGATIVE if self.ring.signs(Ratio(formula.poly)) == NONNEGATIVE else ANY)
        if not signs:
            return sp.false
        return self.write.relation(formula.poly, next(name for name, allowed in RELATIONS.items() if allowed == signs))

    def assumed_nonzero(self) -> Iterator[sp.Expr]:
        return (
            self.write(Ratio(p)) for p in self.solver.assumed.values() if not self._admissible.excludes(Sign(p, ZERO))
        )


def _level_set(frame: Frame, region: Sequence[sp.Basic], face: tuple[str, ...]) -> LevelSet:
    """The one that the conserved sums fix, and the region's equations too if they are proved invariant."""
    with suppress(UnableError):
        found = LevelSet(frame, region, face)
        if all(oracle.impossible(frame.ring, need.formula) for need in found.needs(frame.admissible)):
            return found
    return LevelSet(frame, (), face)


def _across_kinks(branches: list[Branch]) -> list[Branch]:
    """With one branch for two that have the same points, and lie on either side of a kink or on it."""
    for first, second in combinations(branches, 2):
        if repr(replace(first, conditions=())) == repr(replace(second, conditions=())):
            pairs = list(zip(first.conditions, second.conditions, strict=True))
            if sum(bool(one - other) for one, other in pairs) <= 1 and not any((x - y) * (x + y) for x, y in pairs):
                merged = replace(first, conditions=tuple(x * 0 if x - y else x for x, y in pairs))
                return _across_kinks([merged if b is first else b for b in branches if b is not second])
    return branches
