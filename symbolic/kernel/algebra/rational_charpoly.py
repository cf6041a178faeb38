"""The characteristic polynomial of a matrix of rational functions, by expanding its determinant in minors.

A Jacobian's denominators mostly come from a few shared terms, such as a force of infection, so they cancel in its
minors. In the powers of the matrix, which Berkowitz's method takes, they pile up.
"""

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.memory import Memory
from symbolic.kernel.algebra.polynomials import coefficients, context, widen
from symbolic.kernel.algebra.ratio import Ratio

_SIZES = range(4, 11)
"""Below these, either way is quick. Above them, there are too many minors."""
_known = Memory[list[Ratio]](300_000)


def charpoly(matrix: Matrix) -> list[Ratio]:
    """As :func:`matrices.charpoly` gives it, but without the entries' guards."""
    rows = [[Ratio.of(entry) for entry in row] for row in matrix]
    if len(rows) not in _SIZES or all(entry.den.is_one() for row in rows for entry in row):
        return [Ratio.of(coefficient) for coefficient in matrices.charpoly(rows)]
    entries = [entry for row in rows for entry in row]
    size = max(entry.size for entry in entries)
    return list(_known.recall((size, repr(rows)), 20 * sum(map(len, entries)), lambda: _by_minors(rows, size)))


def _by_minors(rows: list[list[Ratio]], size: int) -> list[Ratio]:
    """``size`` is the number of variables. The polynomial's own comes after them."""
    unknown = Ratio(context(size + 1).gen(size))
    shifted = [[unknown * int(i == j) - Ratio(x.num, x.den) for j, x in enumerate(row)] for i, row in enumerate(rows)]
    determinant = matrices.leading_minors(shifted)[-1]
    *lower, lead = (widen(part, size) for part in coefficients(determinant.num, size))
    return [Ratio(part, lead) for part in reversed(lower)]
