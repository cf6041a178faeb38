"""Every isolated equilibrium on a face at given parameter values, by exact algebra, with its eigenvalues."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import prod

import sympy as sp
from flint import ctx

from symbolic.derivation.results import Equilibrium
from symbolic.derivation.totals import Totals
from symbolic.kernel.algebra import functions, roots
from symbolic.kernel.algebra.elimination import Chain, Elimination
from symbolic.kernel.algebra.polynomials import UnableError, degree, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO
from symbolic.kernel.algebra.spectrum import Eigenvalue, abscissa_sign
from symbolic.kernel.algebra.translation import sympy_complex, sympy_number
from symbolic.kernel.dynamics.conservation import weighted, within_class
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import Formula, Sign, all_of, both, has_sign, leaves, negation
from symbolic.kernel.logic.point import PRECISION, Point
from symbolic.model.odes import Model
from symbolic.search import oracle
from symbolic.search.equilibria.enclosures import enclosures
from symbolic.search.equilibria.solving import FaceSolver
from symbolic.search.witnesses.exact_points import algebraic_system

STABILITY = {NEGATIVE: "stable", POSITIVE: "unstable", ZERO: "nonhyperbolic"}
"""By the sign of the largest real part of an eigenvalue."""
_SMALL_FIELD = 8


@dataclass
class ExactStates:
    """Elimination gives up at a polynomial of more than ``limit`` terms."""

    model: Model
    values: Mapping[str, sp.Rational]
    totals: Totals
    limit: int
    continua: list[tuple[str, ...]] = field(default_factory=list)

    def on(self, face: tuple[str, ...]) -> list[Equilibrium] | None:
        """All isolated equilibria with just these states not zero; ``None`` if exact methods do not reach them."""
        found = self._points_on(face, Frame(self.model, self.values).face(face))
        return None if found is None else [self._describe(face, *pair) for pair in found]

    def _points_on(self, face: tuple[str, ...], site: Site) -> list[tuple[Site, Point]] | None:
        ring, (laws, totals, region) = site.ring, self.totals
        equations = [weighted(site.coordinates, laws[s]) - totals[s] if s in laws else f for s, f in site.field.items()]
        equations += [site.read(part.lhs) - site.read(part.rhs) for part in region if isinstance(part, sp.Eq)]
        formula = both(site.regular, site.all(region).holds, all_of(has_sign(ring, f, ZERO) for f in equations))
        try:
            return [(site, point) for point in self._algebraic(face, site, equations, formula)]
        except UnableError:
            if not any(v.atom and v.atom.function not in functions.ALGEBRAIC for v in ring.variables):
                return None
        if (explicit := self._explicit(site)) is not None:
            return explicit
        return [] if oracle.impossible(ring, formula) else None

    def _algebraic(self, face: tuple[str, ...], site: Site, equations: list[Ratio], formula: Formula) -> list[Point]:
        ring = site.ring
        system = algebraic_system(ring, [f.num for f in equations], {})
        unknowns = sorted({*ring.dependent, *(v for p in system for v in variables(p))})
        poles = [
            ring.widen(s.poly)
            for s in leaves(site.regular)
            if s.signs == NONZERO and set(variables(s.poly)) <= set(unknowns)
        ]
        points = []
        for chain in Elimination(unknowns, ring.domains, self.limit).chains(system, poles):
            if len(chain.steps) == len(unknowns):
                points += self._points(site, chain, formula)
                continue
            piece = both(formula, *(Sign(p, ZERO) for _, p in chain.steps), *(Sign(p, NONZERO) for p in chain.nonzero))
            if oracle.example(ring, piece):
                self.continua += [face] * (face not in self.continua)
            elif not oracle.impossible(ring, piece, 2):
                raise UnableError("a continuum may or may not reach the state space")
        return [point for point in points if point.satisfies(formula)]

    def _points(self, site: Site, chain: Chain, formula: Formula) -> list[Point]:
        """Exact points where their field is small, or where balls would leave something open."""
        ring = site.ring
        if prod(degree(p, v) for v, p in chain.steps) > _SMALL_FIELD and not any(v.atom for v in ring.variables):
            found = enclosures(chain, ring.domains, PRECISION)
            zeros = {str(leaf.poly) for leaf in leaves(formula) if leaf.signs == ZERO}
            points = [Point(ring, values, zeros) for values in found or ()]
            if found is not None and all(p.satisfies(formula) and self._stability(site, p)[0] for p in points):
                return points
        return [Point(ring, solution) for solution in roots.solutions(chain, ring.domains, {})]

    def _explicit(self, site: Site) -> list[tuple[Site, Point]] | None:
        """The equilibria, if undoing functions gives them all in closed form."""
        solver, point = FaceSolver(site, limit=2000), Point(site.ring, {})
        try:
            branches = solver.branches()
        except UnableError:
            return None
        if self.totals.laws or not all(branch.is_explicit and not branch.conditions for branch in branches):
            return None
        if not point.satisfies(all_of(Sign(p, NONZERO) for p in solver.assumed.values())):
            return None
        sites = [Site(site.frame, branch.coordinates) for branch in branches]
        inside = [both(s.regular, s.lies_like(site).holds, s.all(self.totals.region).holds) for s in sites]
        if not all(point.satisfies(condition) or point.satisfies(negation(condition)) for condition in inside):
            return None
        return [(s, point) for s, condition in zip(sites, inside, strict=True) if point.satisfies(condition)]

    def _stability(self, site: Site, point: Point) -> tuple[str | None, list[Eigenvalue]]:
        matrix = within_class(site, self.totals.laws)
        eigenvalues = point.eigenvalues(matrix) if point.satisfies(site.differentiable) else []
        with ctx.workprec(PRECISION):
            signs = abscissa_sign(eigenvalues) if eigenvalues or not matrix else 0
        return STABILITY.get(signs), eigenvalues

    def _describe(self, face: tuple[str, ...], site: Site, point: Point) -> Equilibrium:
        stability, eigenvalues = self._stability(site, point)
        rows = site.raw_jacobian if point.satisfies(site.differentiable) else []
        numbers = [[sympy_number(point.closely(entry)) if entry else sp.S.Zero for entry in row] for row in rows]
        return Equilibrium(
            name="",
            nonzero=tuple(map(sp.Symbol, face)),
            state={sp.Symbol(state): sympy_number(point.at(x)) for state, x in site.coordinates.items()},
            jacobian=sp.ImmutableMatrix(numbers) if numbers else None,
            eigenvalues=tuple(map(sympy_complex, eigenvalues)),
            stability=stability or "undecided",
            stable_if=None if stability is None else sp.sympify(stability == "stable"),
        )
