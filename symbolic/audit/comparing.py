"""Puts what a paper prints beside what is derived."""

import cmath
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress

import sympy as sp

from symbolic.audit.results import Comparison
from symbolic.derivation.steady_states import SteadyStates
from symbolic.kernel.algebra.polynomials import UnableError, degree
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ZERO, sign_of
from symbolic.kernel.algebra.translation import sympy_complex, sympy_number
from symbolic.kernel.arguments import Argument, Printed
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Verdict
from symbolic.kernel.logic.formulas import both
from symbolic.kernel.logic.point import Point
from symbolic.model.claim import Entry, formula_of
from symbolic.model.errors import Place
from symbolic.model.formulas import Figure, JacobianEntry, Linearised
from symbolic.search import oracle
from symbolic.search.equilibria.equivalent_forms import Forms, simple_eigenvalues
from symbolic.search.equilibria.solving import FaceSolver
from symbolic.search.writer import writer_for

_SLIP = 5
"""A figure within this many units of its last place, and within a hundredth of the truth, may be a rounding slip."""


def compare_figure(case: Case, subject: str, place: Place, figure: Figure, truth: sp.Expr) -> Comparison:
    misses = [abs(sp.Rational(true) - part) for true, part in zip(truth.as_real_imag(), figure.parts, strict=True)]
    radii = [case.radius(figure, part) for part in (0, 1)]
    agrees = all(
        miss < radius or (closed and miss == radius) for miss, (radius, closed) in zip(misses, radii, strict=True)
    )
    small = all(miss < _SLIP * unit for miss, unit in zip(misses, figure.units, strict=True))
    rounding = not agrees and small and bool(max(misses) < abs(truth) / 100)
    return Comparison(subject, figure.value, truth, agrees, place, figure=figure.text, rounding=rounding)


def compare_point(case: Case, key: str, points: list[Mapping[str, sp.Expr]]) -> Iterator[Comparison]:
    """The figures of a printed point beside the nearest of ``points``."""
    figures = {state: figure for state, entry in case.claim[key].items() if (figure := case.figure(entry))}
    if points:
        nearest = min(points, key=lambda x: sum((x[s] - f.value) ** 2 for s, f in figures.items()))
        yield from (compare_figure(case, s, (key, s), figure, nearest[s]) for s, figure in figures.items())


class Comparer:
    def __init__(self, argument: Argument, point: Point) -> None:
        self.case, self.scene, self.point = argument.case, argument.scene, point
        self.claim, self.ring, self.write = (
            self.case.claim,
            self.case.ring,
            writer_for(self.case.frame, self.case.frame.definitions.formulas),
        )
        self.site = self.scene.site or self.case.nowhere
        self.is_refuted = argument.verdict == Verdict.REFUTED
        self.at_rest = "at" in self.claim and self.claim.kind != "derivative" and self.scene.site is not None

    def comparisons(self) -> Iterator[Comparison]:
        if self.claim.kind == "eigenvalues":
            yield from self._eigenvalues()
        for key in (key for key in ("point", "to") if isinstance(self.claim.get(key), Mapping)):
            yield from self._figures_of_point(key) if self.case.is_numeric else self._formulas_of_point()
        for item in self.scene.printed:
            if figure := self.case.figure(item.entry):
                values = [sympy_number(point.at(item.truth)) for point in self._true_points()]
                for truth in sorted(values, key=lambda value: abs(value - figure.value))[:1]:
                    yield compare_figure(self.case, item.subject, item.place, figure, truth)
            elif self.is_refuted and self._differs(item.truth - self._read(item.entry)):
                yield self._eliminant(item) or self._closest(item)

    def _true_points(self) -> list[Point]:
        if self.scene.truth is None:
            return [self.point]
        return oracle.examples(self.ring, self.scene.truth)

    def _read(self, entry: Entry) -> Ratio:
        return self.site.read(formula_of(entry))

    def _differs(self, gap: Ratio) -> bool:
        if not gap or not sign_of(self.point.at(gap)) & ZERO:
            return bool(gap)
        return bool(oracle.example(self.ring, both(self.scene.premise, self.site.compare(gap, "!=").holds)))

    def _closest(self, item: Printed) -> Comparison:
        """With the derived formula in the form that is closest to the print."""
        printed, starts = self._read(item.entry), [item.truth]
        if isinstance(item.quantity, JacobianEntry):
            starts.append(self.site.raw_jacobian[item.quantity.args[0] - 1][item.quantity.args[1] - 1])
        is_state = item.quantity in map(sp.Symbol, self.case.frame.states)
        best = Forms(self.site).closest(starts, printed, itself=not is_state) if self.at_rest else item.truth
        return Comparison(
            item.subject, formula_of(item.entry), self.write(best), False, item.place, self.write(best - printed)
        )

    def _eliminant(self, item: Printed) -> Comparison | None:
        """For a polynomial in one state that is said to vanish: the polynomial that does."""
        solver = FaceSolver(self.site) if self.at_rest and self.claim.kind == "holds" and item.entry == 0 else None
        present = [v for v in item.truth.variables() if solver and v in solver.unknowns]
        if not solver or len(present) != 1 or degree(item.truth.num, present[0]) < 2:
            return None
        v, solver.last = present[0], solver.unknowns[present[0]]
        with suppress(UnableError):
            branches = solver.branches()
            if len(branches) == 1 and solver.last in branches[0].eliminants:
                derived = branches[0].eliminants[solver.last].num
                degrees = f"degree {degree(derived, v)}, printed with degree {degree(item.truth.num, v)}"
                subject = f"the eliminant in {solver.last} ({degrees})"
                formula = self.write.collected(derived, v)
                return Comparison(subject, item.quantity, formula, False, item.place, is_eliminant=True)
        return None

    def _number(self, formula: sp.Expr) -> complex:
        """The value at the witness, for telling which formula is which."""
        names = self.case.frame.parameters | self.scene.state
        values = {sp.Symbol(name): sympy_number(self.point.at(x)) for name, x in names.items()}
        expanded = self.case.frame.definitions.expand(formula)
        values |= {part: sympy_number(self.point.at(self.site.read(part))) for part in expanded.atoms(Linearised)}
        value = expanded.xreplace(values).evalf(30)
        return complex(value) if value.is_number and value.is_finite else complex("inf")

    def _eigenvalues(self) -> Iterator[Comparison]:
        entries, matrix = self.claim["are"], self.site.jacobian
        truths = [sympy_complex(value) for value in self.point.eigenvalues(matrix)]
        printed = [self._number(formula_of(entry)) for entry in entries]
        matched = _nearest_pairs(printed, [complex(truth) for truth in truths])
        for k, j in matched.items():
            if figure := self.case.figure(entries[k]):
                yield compare_figure(self.case, f"eigenvalue {k + 1}", ("are", k), figure, truths[j])
        if self.is_refuted and not all(map(self.case.figure, entries)):
            roots = list(simple_eigenvalues(self.ring, matrix, self.write))
            if len(roots) == len(matrix):
                # Values often tie at a simple witness, so like formulas are paired first.
                gaps = [[self._gap(formula_of(entry), root) for root in roots] for entry in entries]
                matched, truths = _nearest_pairs(printed, [*map(self._number, roots)], gaps), roots
            for k, j in matched.items():
                is_right = cmath.isclose(printed[k], self._number(truths[j]), abs_tol=1e-14)
                if not self.case.figure(entries[k]) and not is_right:
                    yield self._eigenvalue(k, truths[j])

    def _is_rational(self, *formulas: sp.Expr) -> bool:
        parts = list(map(self.case.frame.definitions.expand, formulas))
        return not any(
            part.has(sp.I, sp.Float) or any(not p.exp.is_Integer for p in part.atoms(sp.Pow)) for part in parts
        )

    def _gap(self, printed: sp.Expr, derived: sp.Expr) -> float:
        """The number of terms in which two formulas differ."""
        return len((self._read(printed) - self._read(derived)).num) if self._is_rational(printed, derived) else math.inf

    def _eigenvalue(self, k: int, derived: sp.Expr) -> Comparison:
        printed, subject = formula_of(self.claim["are"][k]), f"eigenvalue {k + 1}"
        if not self._is_rational(printed, derived):
            return Comparison(subject, printed, derived, False, ("are", k))
        return self._closest(Printed(subject, ("are", k), printed, self.site.read(derived)))

    def _figures_of_point(self, key: str) -> Iterator[Comparison]:
        if self.scene.state and (key == "to" or not self.is_refuted):
            return compare_point(
                self.case, key, [{s: sympy_number(self.point.at(x)) for s, x in self.scene.state.items()}]
            )
        found = SteadyStates(self.case.paper.model, self.case.frame.fixed).all()
        return compare_point(
            self.case, key, [{s.name: x for s, x in equilibrium.state.items()} for equilibrium in found]
        )

    def _formulas_of_point(self) -> Iterator[Comparison]:
        """The coordinates that differ from those of the derived equilibrium with the same zeros."""
        if not self.is_refuted or "point" not in self.claim:
            return
        printed = self.site.coordinates
        face = self.case.frame.face([state for state, x in printed.items() if x])
        with suppress(UnableError):
            branches = [branch.coordinates for branch in FaceSolver(face, limit=2000).branches() if branch.is_explicit]
            best = min(branches, key=lambda b: sum(bool(b[s] - x) for s, x in printed.items()), default={})
            derived = Site(self.case.frame, best)
            for state, x in best.items():
                entry = formula_of(self.claim["point"][state])
                if gap := x - derived.read(entry):
                    in_kind = self.case.uses_states([entry]) and len(gap) < len(x)
                    shown = entry + self.write(gap) if in_kind else self.write(x)
                    yield Comparison(state, entry, shown, False, ("point", state), self.write(gap))


def _nearest_pairs(
    printed: list[complex], derived: list[complex], gaps: list[list[float]] | None = None
) -> dict[int, int]:
    """A derived value of its own for each printed one: first those that are equal, then like, then near."""
    matched: dict[int, int] = {}
    pairs = ((abs(x - y), k, j) for k, x in enumerate(printed) for j, y in enumerate(derived))
    for _, k, j in sorted(pairs, key=lambda p: (p[0] > 1e-12, gaps[p[1]][p[2]] if gaps else 0, p)):
        if k not in matched and j not in matched.values():
            matched[k] = j
    return dict(sorted(matched.items()))
