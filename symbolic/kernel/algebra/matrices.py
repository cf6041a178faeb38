"""Determinants, characteristic polynomials and Hurwitz determinants, without division, over any commutative ring.

A monic polynomial is the list of its coefficients after the leading 1, from the highest power down.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

Matrix: TypeAlias = Sequence[Sequence[Any]]


def _is_zero(entry: Any) -> bool:
    # A ball is never skipped, since it may hold more than zero.
    return not hasattr(entry, "rad") and not entry


def submatrix(matrix: Matrix, indices: Sequence[int]) -> list[list[Any]]:
    return [[matrix[i][j] for j in indices] for i in indices]


def off_diagonal(matrix: Matrix) -> list[Any]:
    return [x for i, row in enumerate(matrix) for j, x in enumerate(row) if i != j]


def blocks(matrix: Matrix) -> list[list[int]]:
    """The index sets of the diagonal blocks of the finest block-triangular form."""
    size = range(len(matrix))
    reach = [{i, *(j for j in size if not _is_zero(matrix[i][j]))} for i in size]
    for k in size:
        reach = [row | reach[k] if k in row else row for row in reach]
    groups = [[j for j in size if j in reach[i] and i in reach[j]] for i in size]
    return [group for i, group in enumerate(groups) if group[0] == i]


def _dot(row: Sequence[Any], column: Sequence[Any]) -> Any:
    return sum((a * b for a, b in zip(row, column, strict=False) if not (_is_zero(a) or _is_zero(b))), row[0] * 0)


def multiply(left: Sequence[Any], right: Sequence[Any]) -> list[Any]:
    """The product of two monic polynomials."""
    result: list[Any] = [0] * (len(left) + len(right) + 1)
    for i, a in enumerate([1, *left]):
        for j, b in enumerate([1, *right]):
            result[i + j] = a * b + result[i + j]
    return result[1:]


def charpoly(matrix: Matrix) -> list[Any]:
    """The characteristic polynomial, by Berkowitz's method on each diagonal block."""
    result: list[Any] = []
    for block in blocks(matrix):
        result = multiply(result, _berkowitz(submatrix(matrix, block)))
    return result


def _berkowitz(matrix: Matrix) -> list[Any]:
    result: list[Any] = []
    for k, row in enumerate(matrix):
        series, column = [-row[k]], [matrix[i][k] for i in range(k)]
        for step in range(k):
            series.append(-_dot(row, column))
            if step < k - 1:
                column = [_dot(matrix[i], column) for i in range(k)]
        result = [
            _dot([series[i], *series[:i][::-1]], [1, *result]) + (result[i] if i < k else 0) for i in range(k + 1)
        ]
    return result


def leading_minors(matrix: Matrix) -> list[Any]:
    """The leading principal minors, by Laplace expansion with shared subminors."""
    known: dict[tuple[int, ...], Any] = {(): 1}

    def minor(columns: tuple[int, ...]) -> Any:
        if columns not in known:
            row, total = matrix[len(columns) - 1], matrix[0][0] * 0
            for position, j in enumerate(columns):
                if not _is_zero(row[j]):
                    term = row[j] * minor(columns[:position] + columns[position + 1 :])
                    total = total + term if (len(columns) - position) % 2 else total - term
            known[columns] = total
        return known[columns]

    return [minor(tuple(range(k + 1))) for k in range(len(matrix))]


def determinant(matrix: Matrix) -> Any:
    return charpoly(matrix)[-1] * (-1) ** len(matrix)


def hurwitz_matrix(coefficients: Sequence[Any], size: int) -> list[list[Any]]:
    zero = coefficients[0] * 0
    a = dict(enumerate([zero + 1, *coefficients]))
    return [[a.get(2 * j - i + 1, zero) for j in range(size)] for i in range(size)]


def hurwitz(coefficients: Sequence[Any], count: int) -> list[Any]:
    """The first ``count`` Hurwitz determinants of a monic polynomial."""
    return leading_minors(hurwitz_matrix(coefficients, count))


def lienard_chipart(coefficients: Sequence[Any]) -> list[tuple[str, int, Any]]:
    """``("C" or "H", k, value)`` for quantities that are all positive exactly when every root has Re < 0.

    If every root has Re <= 0 then, by continuity, none of them is negative.
    """
    n = len(coefficients)
    minors = hurwitz(coefficients, n - 1)
    tests = [("C", k, coefficients[k - 1]) for k in range(1, n + 1) if k == 1 or (n - k) % 2 == 0]
    return tests + [("H", k, minors[k - 1]) for k in range(2, n) if (n - k) % 2]


def mirrored(coefficients: Sequence[Any]) -> list[Any]:
    """The monic polynomial whose roots are the negatives of this one's."""
    return [c if k % 2 else -c for k, c in enumerate(coefficients)]


def divide_out(coefficients: Sequence[Any], root: Any) -> tuple[list[Any], Any]:
    """The quotient and remainder of a monic polynomial by ``x - root``."""
    result: list[Any] = []
    for coefficient in coefficients:
        result.append(coefficient + (root * result[-1] if result else root))
    return result[:-1], result[-1]
