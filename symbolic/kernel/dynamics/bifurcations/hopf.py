"""The Hopf bifurcation.

**Liu's criterion** (J. Math. Anal. Appl. 182, 1994), from Orlando's formula in :mod:`axis`. Let a block of the Jacobian
have ``H[n-1] = 0`` and ``C[n]*H[n-3]*H[n-2] > 0``. Then its only eigenvalues on the axis are a simple imaginary pair.
If no other block has one there, the equilibrium lies on a branch, by the implicit function theorem. Along it, the
pair's real part is ``H[n-1]`` times a factor that is not zero, so the one crosses at non-zero speed if the other does.
"""

from typing import Any

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.numbers import polynomial_at
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONZERO, POSITIVE, ZERO
from symbolic.kernel.dynamics.bifurcations import axis
from symbolic.kernel.dynamics.bifurcations.arithmetic import Adjoined, solve
from symbolic.kernel.dynamics.bifurcations.branch_point import Block, BranchPoint, Proviso
from symbolic.kernel.dynamics.bifurcations.jets import Jet
from symbolic.kernel.dynamics.routh_hurwitz import LARGEST_EXPANDED
from symbolic.kernel.logic.formulas import FALSE, Formula, both
from symbolic.kernel.logic.statements import Statement

_PAIR = "two eigenvalues sum to zero", "no pair of eigenvalues lies on the imaginary axis"


def speed(jet: Jet, block: Block) -> Any:
    """The derivative of the block's ``H[n-1]`` along the branch."""
    tangent = [*solve(jet.jacobian, [-x for x in jet.push]), 1]
    units = [[int(j == k) for k in range(jet.size)] for j in range(jet.size)]
    moving = [[Adjoined(jet.jacobian[i][j], jet.form(i, units[j], tangent), 0) for j in block] for i in block]
    return axis.last_hurwitz(matrices.charpoly(moving))[-1].extra


def has_one_pair_at_most(point: BranchPoint, block: Block) -> Formula:
    """``H[n-2] != 0``. Elsewhere a real pair may sum to zero beside the imaginary one, and the tests say nothing."""
    return point.has(point.measure(axis.pair_test, block, len(block), 1), NONZERO).holds


def spectral_provisos(point: BranchPoint, block: Block) -> list[Proviso]:
    """That the only eigenvalues on the axis are a simple pair of this block."""
    if len(block) < 2:
        return [Proviso(Statement.exactly(FALSE), *_PAIR)]
    frequency = point.measure(axis.pair_test, block, len(block), 2)
    is_imaginary = point.has(frequency, POSITIVE).provided(has_one_pair_at_most(point, block))
    is_alone = Statement.all(
        [point.has(axis.determinant(point, block), NONZERO), axis.others_are_hyperbolic(point, block)]
    )
    return [
        Proviso(_has_opposite_pair(point, block), *_PAIR),
        Proviso(is_imaginary, "they are a simple imaginary pair", "the eigenvalues that sum to zero are not imaginary"),
        Proviso(
            is_alone,
            "no other eigenvalue lies on the imaginary axis",
            "a further eigenvalue lies on the imaginary axis",
        ),
    ]


def _has_opposite_pair(point: BranchPoint, block: Block) -> Statement:
    """That two eigenvalues sum to zero, which for a large block is said of an imaginary pair alone."""
    if not point.method.deferred or len(block) <= LARGEST_EXPANDED:
        return point.has(Ratio.of(axis.pair_test(point.jet, block, len(block), 0)), ZERO)
    # This says "there is a frequency", so it serves only where the statement is asked to hold.
    square = point.squared_frequency
    rising = [*map(Ratio.of, reversed(axis.charpoly(point.jet, block))), Ratio.of(1)]
    is_root = both(*(point.has(polynomial_at(rising[k::2], -square), ZERO).holds for k in (0, 1)))
    is_apart = point.has(point.measure(axis.pair_test, block, len(block), 0), NONZERO).holds
    return Statement(is_root, is_apart, is_root, is_apart)


def crossing(point: BranchPoint, block: Block) -> Proviso:
    value = point.measure(speed, block)
    statement = point.has(value, NONZERO).provided(has_one_pair_at_most(point, block))
    return Proviso(
        statement, "the pair crosses at non-zero speed", "the pair does not cross at non-zero speed", [value]
    )
