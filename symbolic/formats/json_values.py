"""Numbers and formulas as the JSON results hold them."""

from decimal import Decimal, localcontext
from typing import Any

import sympy as sp

from symbolic.formats.formulas.spelling import spell
from symbolic.model.joining import is_long

FORMAT = 1
Data = dict[str, Any]


def decimal_text(number: sp.Number) -> str:
    with localcontext(prec=20):
        value = Decimal(int(number.p)) / Decimal(int(number.q)) if number.is_Rational else Decimal(str(number))
        return f"{value:f}" if abs(value.adjusted()) < 20 else str(value)


def complex_pairs(numbers: tuple[sp.Expr, ...]) -> list[list[str]]:
    return [[decimal_text(part) for part in number.as_real_imag()] for number in numbers]


def formula_text(value: sp.Basic) -> str:
    if isinstance(value, sp.MatrixBase):
        return ", ".join(map(formula_text, value))
    return str(value) if not is_long(value) and value.has(sp.Float) else spell(value)


def optional_text(value: sp.Basic | None) -> str | None:
    return None if value is None else formula_text(value)


def without_blanks(**keys: Any) -> Data:
    return {key: value for key, value in keys.items() if value is not None and value != []}
