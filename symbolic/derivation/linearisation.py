"""The linearisation at a branch of equilibria with symbolic parameters, and when it is stable."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symbolic.derivation.results import Criterion, Equilibrium, Factor
from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, POSITIVE, ZERO, Signs
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.routh_hurwitz import (
    LARGEST_EXPANDED,
    Test,
    factor_monic,
    is_metzler,
    metzler_tests,
    routh_hurwitz,
)
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import FALSE, Sign, all_of, negation
from symbolic.model.formulas import H
from symbolic.model.joining import conjunction
from symbolic.search.equilibria.equivalent_forms import root_formulas
from symbolic.search.equilibria.solving import Branch, FaceSolver
from symbolic.search.known_signs import Known, written
from symbolic.search.writer import Writer

_SHORT = 24
"""The most terms in a formula that counts as short."""


class Linearisation:
    """The Jacobian at a branch of equilibria, its characteristic polynomial, and the Routh-Hurwitz conditions.

    Stability is that of the flow within ``level_set``.
    """

    def __init__(self, site: Site, branch: Branch, known: Known, write: Writer, level_set: LevelSet) -> None:
        self.site, self.ring, self.branch, self.write = site, site.ring, branch, write
        self.known, self.level_set = known, level_set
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
        level_set = self.level_set
        within = [*self._factors_of(level_set.restricted(sparse) if level_set.is_proper else sparse, level_set.states)]
        across = [replace(f, is_transverse=True) for f, _ in self._factors_of(self._across(), [*level_set.constraints])]
        self._factors = [source for _, source in within]
        found = (*(factor for factor, _ in within), *across)
        eigenvalues = tuple(root for factor in found for root in factor.roots * factor.multiplicity)
        return replace(equilibrium, factors=found, eigenvalues=eigenvalues, follows=self._follows())

    def _factors_of(self, matrix: Matrix, states: list[str]) -> Iterator[tuple[Factor, tuple[list[Ratio], Matrix]]]:
        for indices in matrices.blocks(matrix):
            block, own = matrices.submatrix(matrix, indices), tuple(sp.Symbol(states[k]) for k in indices)
            for monic, multiplicity in factor_monic(self.ring, [Ratio.of(c) for c in matrices.charpoly(block)]):
                formulas = tuple(self.write(self._shown(c)) for c in monic)
                yield Factor(formulas, multiplicity, self._roots(monic), states=own), (monic, block)

    def _slopes(self, gone: str) -> dict[str, Ratio]:
        """How a state that the level set fixes moves with each of the others."""
        directions = {state: self.level_set.direction(state) for state in self.level_set.states}
        return {state: direction[gone] for state, direction in directions.items() if gone in direction}

    def _across(self) -> Matrix:
        """The linearised flow of the functions that are zero on the level set."""
        index, jacobian = self.site.frame.states.index, self.site.raw_jacobian
        fixed = self.level_set.constraints

        def entry(row: str, column: int) -> Ratio:
            return jacobian[index(row)][column] - sum(
                w * jacobian[index(s)][column] for s, w in self._slopes(row).items()
            )

        return [[entry(row, index(column)) for column in fixed] for row in fixed]

    def _follows(self) -> dict[sp.Symbol, sp.Expr]:
        return {
            sp.Symbol(gone): sp.Add(*(self.write(w) * sp.Symbol(state) for state, w in self._slopes(gone).items()))
            for gone in self.level_set.constraints
        }

    def judged(self, equilibrium: Equilibrium) -> Equilibrium:
        """What :meth:`factored` gave, with its Routh-Hurwitz conditions and its stability."""
        if not equilibrium.factors:
            return equilibrium
        found = [
            replace(factor, criteria=self._criteria(*source, factor.coefficients))
            for factor, source in zip(equilibrium.factors, self._factors, strict=False)
        ]
        stability, stable_if = self._verdict()
        factors = (*found, *equilibrium.factors[len(found) :])
        return replace(equilibrium, factors=factors, stability=stability, stable_if=stable_if)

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
            return "nonhyperbolic" if is_on_axis else "unstable or nonhyperbolic", sp.false
        if self.known.are_short(self._open) and self.known.excludes(all_of(self._open)):
            # Where a test is only zero, terms of higher order may still make the equilibrium stable.
            weakly = all_of(Sign(test.poly, test.signs | ZERO) for test in self._open if test.signs == POSITIVE)
            is_generic = all(test.signs == POSITIVE for test in self._open)
            return "never stable" if is_generic and self.known.excludes(
                weakly
            ) else "unstable or nonhyperbolic", sp.false
        conditions = [*(written(self.write, c) for c in self.known.independent(self._open)), *self._unexpanded]
        return "conditional" if conditions else "stable", conjunction(conditions)
