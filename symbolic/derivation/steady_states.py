"""Every isolated equilibrium at given parameter values, certified, with its eigenvalues."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import prod

import sympy as sp
from flint import ctx

from symbolic.derivation.results import Equilibrium
from symbolic.kernel.algebra import functions, roots
from symbolic.kernel.algebra.elimination import Chain, Elimination
from symbolic.kernel.algebra.polynomials import UnableError, degree, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO
from symbolic.kernel.algebra.spectrum import Eigenvalue, abscissa_sign
from symbolic.kernel.algebra.translation import rational, sympy_complex, sympy_number
from symbolic.kernel.dynamics.conservation import conservation_laws, weighted, within_class
from symbolic.kernel.dynamics.faces import candidate_faces
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.checker import check_witness
from symbolic.kernel.logic.formulas import Formula, Obligation, Sign, all_of, both, has_sign, leaves
from symbolic.kernel.logic.point import PRECISION, Point
from symbolic.model.odes import Model
from symbolic.search import oracle
from symbolic.search.equilibria.enclosures import enclosures
from symbolic.search.equilibria.solving import FaceSolver
from symbolic.search.witnesses.exact_points import algebraic_system
from symbolic.search.witnesses.examples import ExampleSearch

_STARTS = 400
_SMALL_FIELD = 8


@dataclass
class SteadyStates:
    """With ``start``, conserved totals are those of that state. Past ``limit`` terms, search is numerical."""

    model: Model
    values: Mapping[str, sp.Rational]
    start: Mapping[str, sp.Rational] | None = None
    limit: int = 20_000
    complete: bool = True
    continua: list[tuple[str, ...]] = field(default_factory=list)

    def __post_init__(self) -> None:
        frame = Frame(self.model, self.values)
        self.faces = candidate_faces(frame)
        self.laws = conservation_laws(frame.site(frame.interior)) if self.start else {}
        start = {state: Ratio.of(rational(value)) for state, value in (self.start or {}).items()}
        self.totals = {state: weighted(start, law) for state, law in self.laws.items()}

    def all(self) -> Iterator[Equilibrium]:
        for face in self.faces:
            site = Frame(self.model, self.values).face(face)
            found = [self._describe(face, *pair) for pair in self._on(face, site)]
            # Only a numerical search can come upon one equilibrium twice, with other last digits.
            distinct = {tuple(sp.N(x, 20 if self.complete else 15) for x in e.state.values()): e for e in found}
            yield from (distinct[key] for key in sorted(distinct))

    def _on(self, face: tuple[str, ...], site: Site) -> list[tuple[Site, Point]]:
        ring = site.ring
        equations = [
            weighted(site.coordinates, self.laws[s]) - self.totals[s] if s in self.laws else f
            for s, f in site.field.items()
        ]
        formula = both(site.regular, all_of(has_sign(ring, f, ZERO) for f in equations))
        try:
            return [(site, point) for point in self._algebraic(face, site, equations, formula)]
        except UnableError:
            is_algebraic = not any(v.atom and v.atom.function not in functions.ALGEBRAIC for v in ring.variables)
        if not is_algebraic and (explicit := self._explicit(site)) is not None:
            return explicit
        if not is_algebraic and oracle.impossible(ring, formula):
            return []
        self.complete = False
        obligation = Obligation(ring, formula)
        return [(site, check_witness(obligation, w)) for w in ExampleSearch(obligation).isolated_points(_STARTS)]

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
        if self.laws or not all(branch.is_explicit and not branch.conditions for branch in branches):
            return None
        if not point.satisfies(all_of(Sign(p, NONZERO) for p in solver.assumed.values())):
            return None
        sites = [Site(site.frame, branch.coordinates) for branch in branches]
        inside = [both(s.regular, s.lies_like(site).holds) for s in sites]
        return [(s, point) for s, condition in zip(sites, inside, strict=True) if point.satisfies(condition)]

    def _stability(self, site: Site, point: Point) -> tuple[str | None, list[Eigenvalue]]:
        matrix = within_class(site, self.laws)
        eigenvalues = point.eigenvalues(matrix) if point.satisfies(site.differentiable) else []
        with ctx.workprec(PRECISION):
            signs = abscissa_sign(eigenvalues) if eigenvalues or not matrix else 0
        return {NEGATIVE: "stable", POSITIVE: "unstable", ZERO: "nonhyperbolic"}.get(signs), eigenvalues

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
