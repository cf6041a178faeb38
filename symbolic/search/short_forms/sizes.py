"""How much there is to read in a formula, counted in letters."""

from collections.abc import Sequence
from itertools import compress

import sympy as sp

from symbolic.kernel.algebra.polynomials import Poly

_NUMBER, POWER, _TERM, _SUM = 0.5, 0.6, 0.3, 0.7


def size(part: sp.Basic) -> float:
    """Of a formula or a condition, as it stands.

    >>> a, b, c = sp.symbols("a b c")
    >>> size(a * (b + c)) < size(a * b + a * c)
    True
    """
    if not part.args:
        return _NUMBER if part.is_Number else 1
    if part.is_Pow and part.exp.is_Rational:
        return size(part.base) + POWER * (part.exp != -1)
    if part.is_Mul:
        return sum(size(factor) for factor in part.args if factor != -1)
    own = _SUM + _TERM * len(part.args) if part.is_Add else isinstance(part, sp.Function)
    return own + sum(map(size, part.args))


def polynomial_size(p: Poly, letters: Sequence[float], below: Sequence[int] = ()) -> float:
    """What :func:`size` would give for ``p`` written out, with each term divided by the monomial ``below``."""
    total = _SUM + _TERM * len(p) if len(p) > 1 else 0
    for powers, coefficient in p.terms():
        if below:
            powers = [abs(k - j) for k, j in zip(powers, below, strict=True)]
        term = sum(compress(letters, powers)) + POWER * sum(k > 1 for k in compress(powers, powers))
        total += term + _NUMBER * (not term or abs(coefficient) != 1)
    return total
