"""Linear algebra for any numbers that can be divided: rational functions, exact numbers, balls and floats.

A divisor that is zero raises :class:`ZeroDivisionError`, or gives a ball or a float that is not finite.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import arb

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.matrices import Matrix

Vector: TypeAlias = Sequence[Any]


def may_count(number: Any) -> bool:
    """False only for an exact zero."""
    return isinstance(number, arb) or bool(number)


@dataclass(frozen=True)
class Adjoined:
    """``plain + extra*s``, where ``s*s = square``.

    With a negative square ``s`` is imaginary. With square 0, ``extra`` carries a derivative through a computation.
    In an operation with another kind of number, this one stands on the left.
    """

    plain: Any
    extra: Any
    square: Any

    def lift(self, other: Any) -> "Adjoined":
        return other if isinstance(other, Adjoined) else Adjoined(other, 0, self.square)

    def __add__(self, other: Any) -> "Adjoined":
        other = self.lift(other)
        return Adjoined(self.plain + other.plain, self.extra + other.extra, self.square)

    def __mul__(self, other: Any) -> "Adjoined":
        other = self.lift(other)
        plain = self.plain * other.plain + self.extra * other.extra * self.square
        return Adjoined(plain, self.plain * other.extra + self.extra * other.plain, self.square)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Adjoined":
        return self * -1

    def __sub__(self, other: Any) -> "Adjoined":
        return self + -other

    def __truediv__(self, other: "Adjoined") -> "Adjoined":
        top, norm = self * other.conjugate, other.norm
        return Adjoined(top.plain / norm, top.extra / norm, self.square)

    def __bool__(self) -> bool:
        return may_count(self.plain) or may_count(self.extra)

    @property
    def conjugate(self) -> "Adjoined":
        return Adjoined(self.plain, -self.extra, self.square)

    @property
    def norm(self) -> Any:
        return (self * self.conjugate).plain


def dot(left: Vector, right: Vector) -> Any:
    return sum(x * y for x, y in zip(left, right, strict=True) if may_count(x) and may_count(y))


def solve(matrix: Matrix, right: Vector) -> list[Any]:
    """The solution of ``matrix * x = right``, block by block. It divides by the blocks' determinants alone."""
    solution: dict[int, Any] = {}
    waiting = matrices.blocks(matrix)
    while waiting:
        block = next(block for block in waiting if _needs_only(matrix, block, {*block, *solution}))
        waiting.remove(block)
        rest = [right[i] - dot([matrix[i][j] for j in solution], list(solution.values())) for i in block]
        solution |= zip(block, _by_cayley_hamilton(matrices.submatrix(matrix, block), rest), strict=True)
    return [solution[k] for k in range(len(matrix))]


def _needs_only(matrix: Matrix, rows: list[int], columns: set[int]) -> bool:
    return all(j in columns for i in rows for j, entry in enumerate(matrix[i]) if may_count(entry))


def _by_cayley_hamilton(matrix: Matrix, right: Vector) -> list[Any]:
    """The inverse of ``A`` is ``-(A**(n-1) + C[1]*A**(n-2) + ... + C[n-1])/C[n]``."""
    *leading, last = matrices.charpoly(matrix)
    if not may_count(last):
        raise ZeroDivisionError("the matrix is singular")
    image = right
    for coefficient in leading:
        image = [coefficient * x + dot(row, image) for row, x in zip(matrix, right, strict=True)]
    return [-x / last for x in image]


def solve_without(matrix: Matrix, right: Vector, pivot: int) -> list[Any]:
    """The vector that is zero at ``pivot``, and meets every equation of ``matrix * x = right`` but that one."""
    others = [k for k in range(len(matrix)) if k != pivot]
    solution = solve(matrices.submatrix(matrix, others), [right[k] for k in others])
    return [*solution[:pivot], right[pivot] * 0, *solution[pivot:]]


def null_vector(matrix: Matrix, pivot: int) -> list[Any]:
    """The null vector that is 1 at ``pivot``, of a singular matrix that is regular without that row and column."""
    vector = solve_without(matrix, [-row[pivot] for row in matrix], pivot)
    vector[pivot] = vector[pivot] + 1
    return vector


def transposed(matrix: Matrix) -> list[list[Any]]:
    return [list(column) for column in zip(*matrix, strict=True)]


def minor_without(matrix: Matrix, block: Sequence[int], pivot: int) -> Any:
    """The determinant of a diagonal block, less the row and column of ``pivot``."""
    others = [k for k in block if k != pivot]
    return matrices.determinant(matrices.submatrix(matrix, others)) if others else 1
