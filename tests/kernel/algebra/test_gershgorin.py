"""Enclosures of eigenvalues hold for any basis, and are tight for those that the search finds."""

import numpy as np
import pytest
import sympy as sp
from flint import acb_mat, arb, arb_mat, ctx

from symbolic.kernel.algebra.gershgorin import enclosures
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, POSITIVE
from symbolic.kernel.algebra.spectrum import abscissa_sign
from symbolic.kernel.algebra.translation import rational
from symbolic.search.equilibria.eigenvectors import BITS, accuracy, eigenvalues

TINY = sp.Rational(1, 10**30)


def disguised(*blocks):
    matrix = sp.diag(*map(sp.Matrix, blocks))
    basis = sp.Matrix(*matrix.shape, lambda i, j: sp.Rational(1, i + j + 1))
    return [[arb(rational(entry)) for entry in row] for row in (basis * matrix * basis.inv()).tolist()]


@pytest.mark.parametrize("seed", range(10))
def test_a_poor_basis_gives_true_enclosures(seed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(5, 5))
    values, vectors = np.linalg.eig(matrix)
    basis = vectors + random.normal(size=(5, 5)) * 10.0 ** -(seed % 5)
    found = enclosures(arb_mat(matrix.tolist()), acb_mat(basis.astype(complex).tolist()))
    assert len(found) == 5
    assert all(any(re.contains(z.real) and arb(im).contains(z.imag) for re, im in found) for z in values)


def test_a_singular_basis_gives_none():
    with pytest.raises(UnableError):
        enclosures(arb_mat([[1, 2], [3, 4]]), acb_mat([[1, 1], [1, 1]]))


@pytest.mark.parametrize(
    ("blocks", "reals", "sign"),
    [
        ([[-1], [-1], [-1], [-2]], [-1, -1, -1, -2], NEGATIVE),
        ([[[-1, 1, 0], [0, -1, 1], [0, 0, -1]], [-3]], [-1, -1, -1, -3], NEGATIVE),
        ([[-(10**12)], [[-TINY, 1], [-1, -TINY]]], [-TINY, -TINY, -(10**12)], NEGATIVE),
        ([[-(10**12)], [[TINY, 1], [-1, TINY]]], [TINY, TINY, -(10**12)], POSITIVE),
    ],
)
def test_clusters_and_stiffness_leave_twenty_digits(blocks, reals, sign):
    with ctx.workprec(1024):
        found = eigenvalues(disguised(*blocks))
        assert all(real.overlaps(arb(rational(sp.S(true)))) for (real, _), true in zip(found, reals, strict=True))
    assert accuracy(found) >= BITS
    assert abscissa_sign(found) == sign


def test_a_centre_is_given_no_sign():
    with ctx.workprec(256):
        assert abscissa_sign(eigenvalues(disguised([-1], [[0, 1], [-1, 0]]))) == ANY
