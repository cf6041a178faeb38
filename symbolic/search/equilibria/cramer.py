"""Cramer's rule. Eliminating one unknown after another would carry along factors far larger than the answer."""

from collections.abc import Sequence

from symbolic.kernel.algebra.polynomials import Poly, UnableError, variables

_MOST_MINORS = 5000


def cramer(equations: Sequence[Poly], unknowns: Sequence[int], limit: int) -> tuple[list[Poly], Poly] | None:
    """The unknowns' numerators and the determinant, if the system is square, linear and not singular.

    A minor of more than ``limit`` terms raises :class:`UnableError`.
    """
    rows = [[*map(p.derivative, unknowns), p.subs(dict.fromkeys(unknowns, 0))] for p in equations]
    if len(rows) != len(unknowns) or any(v in unknowns for row in rows for entry in row for v in variables(entry)):
        return None
    # The minors of the rows so far, by their columns as a set of bits.
    minors = {0: equations[0] ** 0}
    for row in rows:
        wider: dict[int, Poly] = {}
        for columns, minor in minors.items():
            for j in (j for j, entry in enumerate(row) if entry and not columns >> j & 1):
                term = minor * row[j] * (-1) ** (columns >> j).bit_count()
                wider[columns | 1 << j] = wider.get(columns | 1 << j, 0) + term
        minors = {columns: minor for columns, minor in wider.items() if minor}
        if len(minors) > _MOST_MINORS:
            return None
        if any(len(minor) > limit for minor in minors.values()):
            raise UnableError("a determinant is too large")
    size, zero = len(rows), equations[0] * 0
    *tops, bottom = (minors.get((2 << size) - 1 - (1 << j), zero) * (-1) ** (size - j) for j in range(size + 1))
    return (tops, bottom) if bottom else None
