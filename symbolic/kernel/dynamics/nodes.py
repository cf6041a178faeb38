"""Whether all eigenvalues of a matrix are real, which tells a node from a focus.

The theorem is Hermite's, in :mod:`symbolic.kernel.algebra.real_roots`. It is applied to each irreducible factor of
each diagonal block's characteristic polynomial. Up to degree 3 that decides the matter. Beyond, positive minors show
that the roots are real and a negative one that they are not, and where one vanishes nothing is said.

Theorem. If the graph of a matrix is a tree, and the two entries of each edge have a product that is not negative, its
eigenvalues are real: its characteristic polynomial depends on those products alone, so a symmetric matrix has it too.

Proviso: the entries have values, or else nothing is said.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.real_roots import hankel_minors
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, POSITIVE
from symbolic.kernel.dynamics.routh_hurwitz import factor_monic
from symbolic.kernel.dynamics.sign_stability import edges_of, is_tree
from symbolic.kernel.logic.formulas import TRUE, all_of, has_sign, negation, some_of
from symbolic.kernel.logic.statements import Statement, defined

THEOREM = "Hermite's criterion for real roots"


@dataclass(frozen=True)
class _Minor:
    """One minor of the Hankel matrix, as a function of the coefficients. Written out, it would be too large."""

    index: int

    def __call__(self, monic: Sequence[Any]) -> Any:
        return hankel_minors(monic)[self.index]


def all_real(ring: Ring, matrix: Matrix) -> Statement:
    blocks = [matrices.submatrix(matrix, block) for block in matrices.blocks(matrix)]
    statement = Statement.all(
        _has_real_roots(ring, monic)
        for block in blocks
        if not _is_like_symmetric(ring, block)
        for monic, _ in factor_monic(ring, [Ratio.of(c) for c in matrices.charpoly(block)])
    )
    return statement.provided(defined(ring, *(entry for row in matrix for entry in row)))


def _is_like_symmetric(ring: Ring, block: Matrix) -> bool:
    return is_tree(block) and not any(ring.signs(block[i][j] * block[j][i]) & NEGATIVE for i, j in edges_of(block))


def _has_real_roots(ring: Ring, monic: Sequence[Ratio]) -> Statement:
    if len(monic) == 1:
        return Statement.exactly(TRUE)
    if len(monic) <= 3:
        return Statement.exactly(has_sign(ring, hankel_minors(monic)[-1], NONNEGATIVE))
    if all(c.constant is not None for c in monic):
        minors = hankel_minors(monic)
    else:
        minors = [ring.apply("deferred", monic, option=_Minor(k)) for k in range(1, len(monic))]
    real = all_of(has_sign(ring, minor, POSITIVE) for minor in minors)
    not_real = some_of(has_sign(ring, minor, NEGATIVE) for minor in minors)
    return Statement(real, not_real, negation(not_real), negation(real))
