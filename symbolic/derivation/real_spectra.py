"""When all roots of a real polynomial are real, which tells a node from a focus.

By Hermite's theorem they are exactly when the Hankel matrix of the roots' power sums is positive semidefinite, that
is, when all its principal minors are non-negative. Up to degree 3 the discriminant alone decides.
"""

from collections.abc import Sequence
from itertools import combinations

import sympy as sp

from symbolic.kernel.algebra.real_roots import hankel_matrix


def all_real_if(coefficients: Sequence[sp.Expr]) -> sp.Basic:
    """The condition for the monic polynomial with these further coefficients, from the highest power down."""
    degree = len(coefficients)
    names = sp.symbols(f"c:{degree}", cls=sp.Dummy)
    hankel = sp.Matrix(hankel_matrix(names)).expand().to_DM()
    sizes = [degree] if degree <= 3 else range(1, degree + 1)
    subsets = [list(rows) for size in sizes for rows in combinations(range(degree), size)]
    minors = [hankel.domain.to_sympy(hankel.extract(rows, rows).det()) for rows in subsets]
    values = dict(zip(names, coefficients, strict=True))
    return sp.And(*(sp.Ge(minor.xreplace(values), 0) for minor in minors))
