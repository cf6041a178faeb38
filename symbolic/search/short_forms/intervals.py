"""A condition on one parameter, solved to intervals."""

import sympy as sp
from sympy.core.relational import Relational

from symbolic.model.joining import is_long


def as_intervals(condition: sp.Basic, is_positive: bool) -> sp.Basic | None:
    """The same condition with the parameter alone on one side, if it is polynomial and no end needs a cube root.

    >>> a = sp.Symbol("a")
    >>> as_intervals(sp.And(a**2 + 2 < 3*a + 6, 2*a > 1), is_positive=True)
    (a > 1/2) & (a < 4)
    """
    if len(condition.free_symbols) != 1 or is_long(condition):
        return None
    (x,) = condition.free_symbols
    found = _solutions(condition, x)
    whole = sp.Interval.open(0, sp.oo) if is_positive else sp.S.Reals
    if found is None:
        return None
    pieces = found & whole
    return sp.Or(*(_written(piece, x, whole) for piece in (pieces.args if pieces.is_Union else [pieces])))


def _solutions(condition: sp.Basic, x: sp.Symbol) -> sp.Set | None:
    if isinstance(condition, sp.And | sp.Or):
        parts = [_solutions(part, x) for part in condition.args]
        join = sp.Intersection if isinstance(condition, sp.And) else sp.Union
        return None if None in parts else join(*parts)
    p = (condition.lhs - condition.rhs).as_poly(x) if isinstance(condition, Relational) else None
    if p is None or not p.domain.is_Numerical or any(f.degree() > 2 for f, _ in p.factor_list()[1]):
        return None
    return sp.Union(*sp.solve_poly_inequality(p, condition.rel_op))


def _written(piece: sp.Set, x: sp.Symbol, whole: sp.Set) -> sp.Basic:
    if not isinstance(piece, sp.Interval):
        return sp.Or(*(sp.Eq(x, point) for point in piece))
    above = sp.Rel(x, piece.start, ">" if piece.left_open else ">=") if piece.start > whole.inf else sp.true
    below = sp.Rel(x, piece.end, "<" if piece.right_open else "<=") if piece.end.is_finite else sp.true
    return sp.And(above, below)
