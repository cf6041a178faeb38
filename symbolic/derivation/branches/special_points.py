"""The equilibria of one face that have an eigenvalue on the imaginary axis: certified, and told apart by the kernel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import sympy as sp

from symbolic.derivation.branches.results import Bifurcation
from symbolic.kernel.algebra import roots
from symbolic.kernel.algebra.polynomials import Poly, UnableError, variables
from symbolic.kernel.algebra.signs import ANY, NONZERO, ZERO
from symbolic.kernel.algebra.translation import sympy_number
from symbolic.kernel.dynamics.bifurcations import axis
from symbolic.kernel.dynamics.bifurcations.branch_point import Block, BranchPoint, Method
from symbolic.kernel.dynamics.bifurcations.criteria import Criterion
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.checker import check_witness
from symbolic.kernel.logic.formulas import FALSE, Obligation, Sign, both, conjuncts, has_sign, negation
from symbolic.kernel.logic.point import Point
from symbolic.model.claim import CHOICES
from symbolic.search.continuation import Crossing
from symbolic.search.witnesses import exact_points

_LIMIT = 20_000
"""The most terms that exact elimination may produce."""


class SpecialPoints:
    """``frame`` has one free parameter, and ``region`` holds its range too.

    With ``closed``, the real states of the face may be zero.
    """

    def __init__(
        self, frame: Frame, region: Sequence[sp.Basic], face: tuple[str, ...], parameter: str, closed: bool
    ) -> None:
        self.frame, self.ring, self.parameter = frame, frame.ring, parameter
        allowed = ANY if closed else NONZERO
        domains = {state: frame.interior[state] & allowed if state in face else ZERO for state in frame.states}
        self.site = site = frame.site(domains, at_rest=True)
        self.level_set = LevelSet(frame, region, face)
        # Within the level set, the equations of the states that were solved for follow from the others.
        at_rest = (has_sign(self.ring, site.field[state], ZERO) for state in self.level_set.states)
        self._given = both(frame.admissible, site.regular, *at_rest, site.all(region).holds)
        self._point = BranchPoint(site, self.level_set, parameter, 2, Method(deferred=True))

    @property
    def equations(self) -> list[sp.Expr]:
        """Those for an equilibrium that the face does not meet by itself."""
        rates = [self.frame.model.field[state] for state in self.level_set.states if self.site.field[state]]
        return [*rates, *(c.equation for c in self.level_set.constraints.values() if c.equation is not None)]

    @cached_property
    def _on_axis(self) -> list[tuple[bool, Block, Obligation]]:
        """For a pair or else a zero, in each block: that it is there, with as many equations as unknowns."""
        found = []
        for is_pair, kind in ((False, "fold"), (True, "hopf")):
            for block, provisos in Criterion(self._point, kind).provisos.items():
                is_there = [proviso.statement.may_hold for proviso in provisos[: 2 if is_pair else 1]]
                if (formula := both(self._given, *is_there)) is not FALSE:
                    found.append((is_pair, block, Obligation(self.ring, formula)))
        return found

    def near(self, crossing: Crossing) -> Bifurcation | None:
        """The point that Newton's method finds from a crossing, if Krawczyk's test confirms it."""
        values = (*self.site.coordinates.values(), self.frame.parameters[self.parameter])
        guess = {x.variables()[0]: float(number) for x, number in zip(values, crossing.point, strict=True) if x}
        frequency = abs(crossing.eigenvalue.imag)
        for is_pair, block, obligation in self._on_axis:
            if is_pair != (frequency > 1e3 * abs(crossing.eigenvalue.real)):
                continue
            equations = self._equations(obligation)
            further = {v: frequency**2 for v in self._unknowns(equations) if v not in guess}
            if witness := exact_points.by_newton(obligation, equations, {}, guess | further):
                return self._described(check_witness(obligation, witness), is_pair, block)
        return None

    def all(self) -> Iterator[Bifurcation]:
        """Every one, exactly. Raises :class:`UnableError` where elimination does not isolate them."""
        wanted = {
            v for x in (*self.site.coordinates.values(), self.frame.parameters[self.parameter]) for v in x.variables()
        }
        for is_pair, block, obligation in self._on_axis:
            for point in _exact_solutions(obligation, self._equations(obligation), wanted):
                yield self._described(point, is_pair, block)

    def _equations(self, obligation: Obligation) -> list[Poly]:
        return [part.poly for part in conjuncts(obligation.formula) if isinstance(part, Sign) and part.signs == ZERO]

    def _unknowns(self, equations: list[Poly]) -> set[int]:
        used = self.ring.sources(v for p in equations for v in variables(p))
        return {v for v in used if not self.ring.variables[v].atom}

    def _described(self, point: Point, is_pair: bool, block: Block) -> Bifurcation:
        found = Bifurcation(
            "unclassified",
            sympy_number(point.at(self.frame.parameters[self.parameter])),
            "",
            {sp.Symbol(state): sympy_number(point.at(x)) for state, x in self.site.coordinates.items()},
            frequency=self._frequency(point, block) if is_pair else None,
        )
        for k in block:
            method = Method([self._point.states[k]], deferred=True)
            judged = self._judged(
                point, found, BranchPoint(self.site, self.level_set, self.parameter, 2 + is_pair, method), is_pair
            )
            if judged.kind == "degenerate" or judged.kind == "fold" or judged.direction or judged.remark:
                return judged
            found = judged
        return found

    def _judged(self, point: Point, found: Bifurcation, there: BranchPoint, is_pair: bool) -> Bifurcation:
        """What the kernel's criteria say for certain, with eigenvectors scaled in one way."""
        tests = []
        for kind in ("hopf",) if is_pair else ("fold", "transcritical"):
            tests.append(Criterion(there, kind))
            if point.satisfies(tests[-1].statement.holds):
                directed = {word: Criterion(there, kind, word) for word in CHOICES.get((kind, "direction"), ())}
                direction = next(
                    (word for word, test in directed.items() if point.satisfies(test.statement.holds)), None
                )
                has_none = directed and all(point.satisfies(test.statement.fails) for test in directed.values())
                return replace(found, kind=kind, direction=direction, remark=_NO_DIRECTION[kind] if has_none else "")
        if not all(point.satisfies(test.statement.fails) for test in tests):
            return found
        reasons = (words for formula, words in tests[-1].failings if point.satisfies(formula))
        return replace(found, kind="degenerate", remark=next(reasons, ""))

    def _frequency(self, point: Point, block: Block) -> sp.Number | None:
        square = sympy_number(point.at(self._point.measure(axis.squared_frequency, block)))
        if not square.is_positive:
            return None
        return root if (root := sp.sqrt(square)).is_Rational else root.evalf(20)


_NO_DIRECTION = {
    "hopf": "the first Lyapunov coefficient is zero",
    "transcritical": "the other branch stays outside the state space",
}


def _exact_solutions(obligation: Obligation, equations: list[Poly], wanted: set[int]) -> Iterator[Point]:
    """Every point of the obligation. The equations have to fix each of the ``wanted`` variables."""
    ring = obligation.ring
    system = exact_points.algebraic_system(ring, equations, {})
    unknowns = {v for p in system for v in variables(p)}
    facts = (part for part in conjuncts(obligation.formula) if isinstance(part, Sign) and not part.signs & ZERO)
    nonzero = [ring.widen(fact.poly) for fact in facts if len(fact.poly) < 30 and unknowns.issuperset(fact.variables)]
    for solution in roots.solve(system, sorted(unknowns), ring.domains, nonzero, _LIMIT):
        if not wanted <= unknowns:
            raise UnableError("an eigenvalue stays on the axis along a whole branch")
        point = Point(ring, solution)
        if point.satisfies(obligation.formula):
            yield point
        elif not point.satisfies(negation(obligation.formula)):
            raise UnableError("a solution may or may not count")
