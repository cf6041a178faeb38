"""The equilibria of one face with symbolic parameters: where each exists, its linearisation, and when it is stable."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symbolic.derivation.results import Criterion, Equilibrium, Factor
from symbolic.kernel.algebra import elementary, matrices
from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree, factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, POSITIVE, ZERO, Signs
from symbolic.kernel.dynamics.routh_hurwitz import (
    LARGEST_EXPANDED,
    Test,
    factor_monic,
    is_metzler,
    metzler_tests,
    routh_hurwitz,
)
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import FALSE, Formula, Sign, all_of, both, negation
from symbolic.model.formulas import H
from symbolic.model.joining import conjunction
from symbolic.search.equilibria.equivalent_forms import root_formulas
from symbolic.search.equilibria.solving import Branch, FaceSolver
from symbolic.search.known_signs import Known, is_unwieldy, written
from symbolic.search.writer import Writer, writer_for

_SHORT = 24
"""The most terms in a formula that counts as short."""


class FaceSurvey:
    def __init__(
        self, frame: Frame, face: tuple[str, ...], abbreviations: Mapping[str, sp.Expr], limit: int = 20_000
    ) -> None:
        self.frame, self.ring, self.face = frame, frame.ring, face
        self.site = frame.face(face)
        self.solver = FaceSolver(self.site, limit)
        self.write = writer_for(frame, abbreviations)
        self._admissible = Known(self.ring, frame.admissible)
        self._branches = [part for branch in self.solver.branches() for part in self._with_short_roots(branch)]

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
                yield equilibrium, Linearisation(self.site, branch, known, self.write)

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
        return both(self.frame.admissible, self.site.stationary, own, inside)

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
        if branch.is_explicit:
            conditions = self._admissible.independent(conditions)
        as_they_are = (sp.Gt(self.write(value), 0, evaluate=False) for value in long)
        return conjunction([*(written(self.write, condition) for condition in conditions), *as_they_are])

    def assumed_nonzero(self) -> Iterator[sp.Expr]:
        return (
            self.write(Ratio(p)) for p in self.solver.assumed.values() if not self._admissible.excludes(Sign(p, ZERO))
        )


class Linearisation:
    """The Jacobian at a branch of equilibria, its characteristic polynomial, and the Routh-Hurwitz conditions."""

    def __init__(self, site: Site, branch: Branch, known: Known, write: Writer) -> None:
        self.site, self.ring, self.branch, self.write = site, site.ring, branch, write
        self.known = known
        self._factors: list[tuple[list[Ratio], Matrix]] = []
        """Each factor of the characteristic polynomial, with its block of the Jacobian."""
        self._open: list[Sign] = []
        self._signs: set[int] = set()
        self._unexpanded: list[sp.Basic] = []
        self._zero_means_axis = True
        short = branch.is_explicit and sum(map(len, branch.coordinates.values())) <= 2 * _SHORT
        atoms = [self.ring.variables[v].atom for x in branch.coordinates.values() for v in x.variables()]
        self._explicit = short and not any(atom and atom.function == "root" for atom in atoms)
        self._solver, self._explicit_forms = FaceSolver(site), dict[str, Ratio]()

    def _shown(self, value: Ratio) -> Ratio:
        """``value`` in the parameters alone, if that is short."""
        if not self._explicit or len(value) > 4 * _SHORT:
            return value
        if (key := repr(value)) not in self._explicit_forms:
            self._explicit_forms[key] = value
            with suppress(ZeroDivisionError, UnableError):
                self._explicit_forms[key] = self._solver.on(self.branch, value, 8 * _SHORT)
        result = self._explicit_forms[key]
        return result if len(result) <= max(_SHORT, len(value)) else value

    def factored(self, equilibrium: Equilibrium) -> Equilibrium:
        """With its Jacobian and characteristic polynomial."""
        if self.site.differentiable is FALSE:
            return equilibrium
        jacobian = self.site.jacobian
        shown = [[self._shown(entry) for entry in row] for row in jacobian]
        sparse = [[x if y else y for x, y in zip(*rows, strict=True)] for rows in zip(jacobian, shown, strict=True)]
        if sum(len(x) for row in shown for x in row) > 2 * sum(len(x) for row in jacobian for x in row):
            shown = sparse
        equilibrium = replace(equilibrium, jacobian=sp.ImmutableMatrix([[*map(self.write, row)] for row in shown]))
        if not self.known.excludes(negation(self.site.differentiable)):
            return equilibrium
        found = []
        for indices in matrices.blocks(sparse):
            block = matrices.submatrix(sparse, indices)
            states = tuple(sp.Symbol(self.site.frame.states[k]) for k in indices)
            for monic, multiplicity in factor_monic(self.ring, [Ratio.of(c) for c in matrices.charpoly(block)]):
                formulas = tuple(self.write(self._shown(c)) for c in monic)
                found.append(Factor(formulas, multiplicity, self._roots(monic), states=states))
                self._factors.append((monic, block))
        eigenvalues = tuple(root for factor in found for root in factor.roots * factor.multiplicity)
        return replace(equilibrium, factors=tuple(found), eigenvalues=eigenvalues)

    def judged(self, equilibrium: Equilibrium) -> Equilibrium:
        """What :meth:`factored` gave, with its Routh-Hurwitz conditions and its stability."""
        if not equilibrium.factors:
            return equilibrium
        found = tuple(
            replace(factor, criteria=self._criteria(*source, factor.coefficients))
            for factor, source in zip(equilibrium.factors, self._factors, strict=True)
        )
        stability, stable_if = self._verdict()
        return replace(equilibrium, factors=found, stability=stability, stable_if=stable_if)

    def _criteria(self, monic: list[Ratio], block: Matrix, shown: tuple[sp.Expr, ...]) -> tuple[Criterion, ...]:
        if len(block) == len(monic) > 3 and is_metzler(self.ring, block, self.site.frame.admissible):
            criteria = [*map(self._criterion, metzler_tests(block))]
        elif len(monic) > LARGEST_EXPANDED or (len(monic) == 4 and sum(map(len, monic)) > 120):
            criteria = self._large(monic, shown)
        else:
            criteria = [*map(self._criterion, routh_hurwitz(monic))]
        # From degree 4 on, a test can also vanish for roots that lie opposite one another, off the axis.
        self._zero_means_axis &= len(monic) < 4 or all(criterion.value != 0 for criterion in criteria)
        return tuple(criteria)

    def _roots(self, monic: list[Ratio]) -> tuple[sp.Expr, ...]:
        shown = [*map(self._shown, monic)]
        if len(monic) == 2 and sum(map(len, monic)) < sum(map(len, shown)):
            shown = monic
        return root_formulas(shown, self.write) if len(monic) == 1 or sum(map(len, shown)) <= _SHORT else ()

    def _large(self, monic: list[Ratio], shown: tuple[sp.Expr, ...]) -> list[Criterion]:
        """Hurwitz determinants stay unexpanded determinants of the coefficients."""
        n = len(monic)
        criteria = [self._criterion(Test("C", k, monic[k - 1])) for k in range(1, n + 1) if k == 1 or (n - k) % 2 == 0]
        for k in range(3 - n % 2, n, 2):
            value = sp.Determinant(sp.ImmutableMatrix(matrices.hurwitz_matrix(shown, k)))
            self._unexpanded.append(sp.Gt(value, 0, evaluate=False))
            criteria.append(Criterion(str(H[k]), value, self._unexpanded[-1]))
        return criteria

    def _criterion(self, test: Test) -> Criterion:
        shown = self._shown(test.value)
        signs = self.known.signs(shown if self.ring.signs(shown) in (NEGATIVE, ZERO, POSITIVE) else test.value)
        if (
            signs not in (NEGATIVE, ZERO, POSITIVE)
            and self.branch.is_explicit
            and not self._explicit
            and sum(map(len, self.branch.coordinates.values())) <= 8 * _SHORT
            and len(test.value) <= _SHORT
        ):
            signs = self._sign_by_roots(test.value) & signs
        if signs in (NEGATIVE, ZERO, POSITIVE):
            self._signs.add(signs)
            holds = sp.sympify(signs == POSITIVE)
        else:
            essential = self.known.essential(shown)
            conditions = [Sign(essential, POSITIVE)] * (essential != 1) + self.known.hidden_zeros(shown)
            self._open += conditions
            holds = conjunction(written(self.write, condition) for condition in conditions)
        return Criterion(f"{test.letter}[{test.k}]", self.write(shown), holds)

    def _sign_by_roots(self, value: Ratio) -> Signs:
        """The sign once the coordinates are put in, where it is that of a square root, which is not zero here."""
        with suppress(ZeroDivisionError, UnableError):
            explicit = self._solver.on(self.branch, value, 8 * _SHORT)
            if len(explicit) <= _SHORT:
                return self.known.signs(explicit)
        return ANY

    def _verdict(self) -> tuple[str, sp.Basic]:
        if NEGATIVE in self._signs:
            return "unstable", sp.false
        if ZERO in self._signs:
            is_on_axis = self._zero_means_axis and not self._open and not self._unexpanded
            return "nonhyperbolic" if is_on_axis else "never stable", sp.false
        if self.known.are_short(self._open) and self.known.excludes(all_of(self._open)):
            return "never stable", sp.false
        conditions = [*(written(self.write, c) for c in self.known.independent(self._open)), *self._unexpanded]
        return "conditional" if conditions else "stable", conjunction(conditions)
