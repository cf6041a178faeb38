"""Exact numbers between the engine and sympy, irrational ones included."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from flint import arb, fmpq_poly

from symbolic.kernel.algebra.numbers import Algebraic, Exact, Field
from symbolic.kernel.algebra.translation import rational, sympy_rational


def closed_form(number: Any, formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """``number`` for sympy. If it is only an enclosure, then the ``formula`` for it, at ``values``."""
    if isinstance(number, arb):
        return formula.xreplace(values)
    if not isinstance(number, Algebraic):
        return sympy_rational(number)
    modulus = sp.Poly([int(c) for c in reversed(number.field.modulus.numer().coeffs())], sp.Symbol("x"))
    root = sp.rootof(modulus, number.field.index)
    return sp.Add(*(sympy_rational(c) * root**k for k, c in enumerate(number.poly.coeffs())))


def algebraic(root: sp.CRootOf) -> Exact:
    """A real root of sympy's, for the engine."""
    return Field(fmpq_poly([rational(c) for c in reversed(root.poly.all_coeffs())]), root.index).root
