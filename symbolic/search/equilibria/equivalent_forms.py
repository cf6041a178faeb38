"""The many ways to write one quantity at an equilibrium."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp

from symbolic.kernel.algebra import elementary, matrices
from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree, factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ZERO
from symbolic.kernel.dynamics.routh_hurwitz import LARGEST_EXPANDED, factor_monic
from symbolic.kernel.dynamics.state_space import Site
from symbolic.search.equilibria.solving import FaceSolver
from symbolic.search.writer import Writer

_LARGEST = 150


class Forms:
    def __init__(self, site: Site) -> None:
        self.ring, self._solver = site.ring, FaceSolver(site, limit=2000)
        self._rules = [] if self._solver.has_moving_atoms else list(self._solved_equations(site))

    def _solved_equations(self, site: Site) -> Iterator[tuple[int, Ratio]]:
        """Each equation solved for each variable that it gives rationally, or as its only positive root."""
        ring = self.ring
        for f in filter(None, site.field.values()):
            vanishing = [p for p, _ in factors(f.num)[1] if ring.signs(Ratio(p)) & ZERO]
            for v in Ratio(vanishing[0]).variables() if len(vanishing) == 1 else ():
                parts = [Ratio(part) for part in coefficients(vanishing[0], v)]
                if degree(vanishing[0], v) == 1 and not ring.variables[v].atom:
                    yield v, -parts[0] / parts[1]
                elif len(parts) == 3 and v in self._solver.unknowns and ring.is_positive(-parts[0] * parts[2]):
                    c, b, a = (part if ring.is_positive(parts[2]) else -part for part in parts)
                    if ring.is_positive(ring.generator(v)) and ring.is_positive(a):
                        yield v, (-b + elementary.power(ring, b * b - 4 * a * c, Ratio.of(1) / 2)) / (2 * a)

    def closest(self, starts: Sequence[Ratio], target: Ratio, itself: bool = True) -> Ratio:
        """Of the forms of a quantity, the one that differs least from ``target``; not ``starts``, unless ``itself``."""

        def distance(form: Ratio) -> int:
            foreign = set(form.variables()) - set(target.variables())
            # A coordinate given by other coordinates would be another relation than the one to compare with.
            unrelated = 0 if itself else len(foreign & self.ring.dependent)
            return 4 * len((form - target).num) + len(form) + 3 * len(foreign) + 1000 * unrelated

        forms = [form for start in starts for form in self._neighbours(start)]
        forms += [form for near in sorted(forms, key=distance)[:3] for form in self._neighbours(near)]
        with suppress(UnableError, ZeroDivisionError):
            branches = self._solver.branches()
            forms += [self._solver.on(branches[0], starts[0])] if len(branches) == 1 and branches[0].is_explicit else []
        forms = (
            [*starts, *forms]
            if itself
            else [form for form in forms if not {*starts[0].variables()} & {*form.variables()}]
        )
        return min(forms or starts, key=distance)

    def _neighbours(self, value: Ratio) -> Iterator[Ratio]:
        for v, replacement in self._rules if len(value) <= _LARGEST else ():
            if v in value.variables():
                with suppress(ZeroDivisionError):
                    yield value.substituted(v, replacement)


def simple_eigenvalues(ring: Ring, matrix: matrices.Matrix, write: Writer) -> Iterator[sp.Expr]:
    """The roots of the linear and quadratic factors of the characteristic polynomial."""
    for block in (block for block in matrices.blocks(matrix) if len(block) <= LARGEST_EXPANDED):
        monic = [Ratio.of(c) for c in matrices.charpoly(matrices.submatrix(matrix, block))]
        for factor, multiplicity in factor_monic(ring, monic):
            yield from root_formulas(factor, write) * multiplicity


def root_formulas(monic: Sequence[Ratio], write: Writer) -> tuple[sp.Expr, ...]:
    if len(monic) != 2:
        return (write(-monic[0]),) if len(monic) == 1 else ()
    b, c = monic
    radicand = b * b - 4 * c
    root = sp.sqrt(write(radicand) if len(radicand) <= len(b) + len(c) + 2 else write(b) ** 2 - 4 * write(c))
    return tuple((write(-b) + side * root) / 2 for side in (1, -1))
