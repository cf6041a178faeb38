"""Numbers for a reader: exact where that is short, and otherwise with enough digits to tell them apart."""

import re
from collections.abc import Iterable
from decimal import Context, Decimal

import sympy as sp

from symbolic.formats.formulas.spelling import spell_number
from symbolic.render.maths.tree import Node, atom, of, product, script, sign, total

DIGITS, MOST_DIGITS = 6, 20
IMAGINARY = atom("i", Node("upright", "i"))
_PART = re.compile(r"([+-]?)([0-9.]+(?:[eE][+-]?[0-9]+)?)(j?)")


def figure(text: str) -> Node:
    """A real or complex decimal, digit for digit."""
    parts = _PART.findall(text)
    return total((minus == "-", _imaginary(digits) if j else _decimal(digits)) for minus, digits, j in parts)


def _imaginary(digits: str) -> Node:
    return atom(f"{digits}i", product([_decimal(digits), IMAGINARY]))


def _decimal(text: str) -> Node:
    digits, _, exponent = text.lower().partition("e")
    if not exponent:
        return Node("number", digits)
    scale = script(Node("number", "10"), above=figure(str(int(exponent))))
    return atom(text, scale if digits == "1" else of("row", Node("number", digits), sign("times"), scale))


def exact(value: sp.Rational) -> Node:
    """A short decimal or else a fraction, on one line."""
    text = spell_number(value)
    if "/" not in text and len(text) <= len(str(value)) + (3 if value.q > 1 else -4):
        return figure(text)
    ratio = of("row", Node("number", str(abs(value.p))), sign("/"), Node("number", str(value.q)))
    return total([(value.p < 0, ratio)]) if value.q > 1 else figure(str(value))


def rounded(value: sp.Expr, digits: int = DIGITS) -> Node:
    real, imaginary = (_digits(part, digits) for part in value.as_real_imag())
    if imaginary == "0":
        return figure(real)
    return figure(f"{'' if real == '0' else real}{'' if imaginary.startswith('-') else '+'}{imaginary}j")


def _digits(value: sp.Expr, digits: int) -> str:
    full = Decimal(str(sp.N(value, MOST_DIGITS + 10) if value.is_Rational else value if value.is_Float else value.n()))
    number = Context(prec=digits).plus(full)
    if number == full:
        number = number.normalize(Context(prec=digits))
    return f"{number:f}" if -4 <= number.adjusted() < digits else f"{number:e}" if number else "0"


def is_short(value: sp.Expr) -> bool:
    """Whether :func:`number` shows ``value`` exactly."""
    return bool(value.is_Rational) and (
        len(str(value)) <= 7 or re.fullmatch("[^/]{,11}", spell_number(value)) is not None
    )


def number(value: sp.Expr, digits: int = DIGITS) -> Node:
    return exact(value) if is_short(value) else rounded(value, digits)


def digits_to_tell(values: Iterable[sp.Expr]) -> int:
    """How many digits it takes for different values to look different."""
    distinct = {rounded(value, MOST_DIGITS - 2): value for value in values}.values()
    enough = (
        n for n in range(DIGITS, MOST_DIGITS) if len({_bare(value, n - 1) for value in distinct}) == len(distinct)
    )
    return next(enough, MOST_DIGITS)


def _bare(value: sp.Expr, digits: int) -> tuple[Decimal, ...]:
    return tuple(Decimal(_digits(part, digits)) for part in value.as_real_imag())
