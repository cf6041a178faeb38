"""Bases in which a matrix of balls is nearly diagonal, for Gershgorin's theorem to enclose its eigenvalues."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from random import Random

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq

from symbolic.kernel.algebra import gershgorin
from symbolic.kernel.algebra.matrices import blocks, submatrix
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.spectrum import Eigenvalue

BITS = 70
"""The accuracy that twenty digits take."""


def eigenvalues(matrix: Sequence[Sequence[arb]]) -> list[Eigenvalue]:
    """Certified enclosures, largest real part first, and as tight as ``BITS`` if the working precision allows."""
    if not all(entry.is_finite() for row in matrix for entry in row):
        raise UnableError("an entry of the matrix has no value")
    found: list[Eigenvalue] = []
    for block in blocks([[int(not entry.is_zero()) for entry in row] for row in matrix]):
        entries = submatrix(matrix, block)
        found += [(entries[0][0], fmpq(0))] if len(block) == 1 else _of_block(arb_mat(entries))
    return sorted(found, key=lambda parts: [-float(arb(part)) for part in parts])


def accuracy(values: Sequence[Eigenvalue]) -> int:
    """In bits, that of the least accurate real part."""
    return min((real.rel_accuracy_bits() for real, _ in values), default=BITS)


def _of_block(matrix: arb_mat) -> list[Eigenvalue]:
    attempts = []
    for basis in _bases(matrix):
        with suppress(UnableError):
            attempts.append(gershgorin.enclosures(matrix, basis))
            if accuracy(attempts[-1]) >= BITS:
                break
    if not attempts:
        raise UnableError("the eigenvalues could not be enclosed")
    return max(attempts, key=accuracy)


def _bases(matrix: arb_mat) -> Iterator[acb_mat]:
    """From cheap to dear: eigenvectors in floating point and improved, and then those at the working precision."""
    with suppress(np.linalg.LinAlgError, ZeroDivisionError):
        vectors = np.linalg.eig(np.array(matrix.tolist(), dtype=float))[1]
        basis = acb_mat(vectors.astype(complex).tolist())
        for _ in range(2):
            basis = _improved(acb_mat(matrix.mid()), basis)
            yield basis
    # A matrix with a Jordan block has no basis of eigenvectors, but one very near it has.
    random, size = Random(0), arb(2) ** (-ctx.prec // 2)
    nearby = [[entry.mid() * (1 + size * random.random()) for entry in row] for row in matrix.tolist()]
    columns = acb_mat(nearby).mid().eig(right=True, algorithm="approx", maxiter=4 * ctx.prec)[1].transpose().tolist()
    sizes = [sum(map(abs, column)) for column in columns]
    units = [[entry / size for entry in column] for column, size in zip(columns, sizes, strict=True)]
    yield acb_mat(units).transpose().mid()


def _improved(matrix: acb_mat, basis: acb_mat) -> acb_mat:
    """A step of Newton's method, which leaves alone the pairs of eigenvalues that are too close for it."""
    similar = basis.solve(matrix * basis, algorithm="approx").mid().tolist()

    def correction(i: int, j: int) -> acb:
        gap = similar[j][j] - similar[i][i]
        return similar[i][j] / gap if 4 * abs(similar[i][j]) < abs(gap) else acb(i == j)

    indices = range(len(similar))
    return (basis * acb_mat([[correction(i, j) for j in indices] for i in indices]).mid()).mid()
