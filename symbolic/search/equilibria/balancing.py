"""Which parameter to solve each equation of an equilibrium for, so that a large Jacobian shows its stability."""

from collections.abc import Iterator, Mapping
from itertools import islice

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.dynamics.balanced_jacobian import balanced, solution
from symbolic.kernel.dynamics.routh_hurwitz import Spectrum
from symbolic.kernel.dynamics.state_space import Site

Pivots = tuple[tuple[str, str], ...]
_MOST_PRODUCTS = 3 * 10**7
"""Of terms, in working out one Hurwitz determinant from the one before."""
_LARGEST_BLOCK = 8
_MOST_TRIES = 3


def signed_pivots(site: Site, spectrum: Spectrum) -> Pivots | None:
    """Pivots after which no test of the Routh-Hurwitz criterion has a negative term, if some are found."""
    equations = {state: Ratio(rate.num) for state, rate in site.field.items() if rate}
    for pivots in islice(_choices(site, equations), _MOST_TRIES):
        matrix = balanced(site, spectrum.matrix, pivots)
        blocks = [matrices.submatrix(matrix, block) for block in matrices.blocks(matrix)]
        tests = (test for block in blocks if len(block) > 4 for test in _tests(block))
        if all(test is not None and site.ring.signs(test) == POSITIVE for test in tests):
            return pivots
    return None


def can_be_expanded(spectrum: Spectrum) -> bool:
    return all(test is not None for block in spectrum.blocks if len(block) > 4 for test in _tests(block))


def _choices(site: Site, equations: Mapping[str, Ratio]) -> Iterator[Pivots]:
    """Each equation gives a parameter, or else a state, that is then positive. Those that change least come first."""
    ring = site.ring
    unknowns = {name: x.variables()[0] for name, x in site.frame.parameters.items() if x.constant is None}
    unknowns |= {state: x.variables()[0] for state, x in site.coordinates.items() if x}
    options = [
        (
            v in ring.dependent,
            sum(v in other.variables() for other in equations.values()),
            len(value),
            state,
            name,
            value,
        )
        for state, equation in equations.items()
        for name, v in unknowns.items()
        if (value := solution(ring, equation, v)) is not None and ring.is_positive(value)
    ]
    if not options:
        yield ()
        return
    options.sort(key=lambda option: option[:5])
    for *_, state, name, value in (option for option in options if option[3] == options[0][3]):
        rest = {s: equation.substituted(unknowns[name], value) for s, equation in equations.items() if s != state}
        yield from (((state, name), *later) for later in _choices(site, rest))


def _tests(block: Matrix) -> Iterator[Ratio | None]:
    """The coefficients and then the Hurwitz determinants, up to a ``None`` where the next would be too large."""
    if len(block) > _LARGEST_BLOCK or sum(len(entry) for row in block for entry in row if entry) > 400:
        yield None
        return
    monic = [Ratio.of(c) for c in matrices.charpoly(block)]
    yield from monic
    last = monic[0]
    for k in range(2, len(block)):
        if len(last) * max(map(len, monic)) > _MOST_PRODUCTS:
            yield None
            return
        last = Ratio.of(matrices.hurwitz(monic, k)[-1])
        yield last
