"""When all roots of a real polynomial are real.

Theorem (Hermite; Gantmacher, The Theory of Matrices, chapter XV). Let s_k be the sum of the k-th powers of the roots.
They are all real exactly when the Hankel matrix (s_(i+j)) is positive semidefinite, and real and distinct exactly when
it is positive definite. Its determinant is the discriminant of the monic polynomial. Up to degree 3 there is at most
one pair of complex roots, and then they are all real exactly when the discriminant is not negative.
"""

from collections.abc import Sequence
from typing import Any

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.ratio import Ratio


def hankel_matrix(monic: Sequence[Any]) -> list[list[Any]]:
    """For the coefficients after the leading 1."""
    degree = len(monic)
    sums = [monic[0] * 0 + degree]
    for k in range(1, 2 * degree - 1):  # Newton's identities
        sums.append(-sum(c * (sums[k - j] if j < k else k) for j, c in enumerate(monic[:k], 1)))
    return [sums[i : i + degree] for i in range(degree)]


def hankel_minors(monic: Sequence[Any]) -> list[Any]:
    """Its leading principal minors."""
    return matrices.leading_minors(hankel_matrix(monic))


def discriminant(parts: Sequence[Ratio]) -> Ratio:
    """That of the polynomial with these coefficients, from the constant one up. It is a polynomial in them."""
    *lower, lead = parts
    return Ratio.of(hankel_minors([part / lead for part in reversed(lower)])[-1]) * lead ** (2 * len(lower) - 2)
