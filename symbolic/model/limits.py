"""Bounds on the size of a formula, far above real use, so that no input can exhaust time or memory."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from symbolic.model.errors import InputError

DIGITS = 2000
EXPONENT = 1000
DEPTH = 100
PARTS = 200_000
TERMS = 10**7
"""This one applies only where a formula is multiplied out, which an analysis at given values need not do."""
OPERANDS = 100
STATES = 1000
DEFINITIONS = 1000

_BITS = (10**DIGITS).bit_length()


class _Size(NamedTuple):
    parts: int
    depth: int
    degree: int


def too_large(what: str, limit: int) -> InputError:
    return InputError(f"{what}; the limit is {limit:,}")


def check(part: sp.Basic) -> None:
    """Refuse a formula or condition that is past a limit."""
    try:
        _size(part)
    except RecursionError:
        raise too_large("the formula is nested too deeply", DEPTH) from None


def apply(function: Callable[..., sp.Basic], arguments: Sequence[sp.Basic]) -> sp.Basic:
    """``function(*arguments)``, refused beforehand where sympy would set out to compute a huge number."""
    if function is sp.Pow:
        _check_power(*arguments)
    elif function is sp.exp:
        _check_exponential(arguments[0])
    elif function in (sp.Min, sp.Max, sp.And, sp.Or):
        if sum(len(argument.args) if argument.func is function else 1 for argument in arguments) > OPERANDS:
            raise too_large("a Min, Max, 'and' or 'or' has too many operands", OPERANDS)
    elif function in (sp.Mul, sp.Add) and sum(_bits(a.as_coeff_Mul()[0]) for a in arguments) > 100 * _BITS:
        raise too_large("the numbers have too many digits", DIGITS)
    try:
        result = function(*arguments)
    except (ValueError, TypeError):
        raise InputError("the formula compares quantities that are not real and finite") from None
    if function is sp.Abs and result.has(sp.re, sp.im, sp.arg):  # sympy takes no symbol for real
        result = sp.Abs(*arguments, evaluate=False)
    check(result)
    return result


def substitute(part: sp.Basic, formulas: Mapping[str, sp.Expr]) -> sp.Basic:
    """``part`` with ``formulas`` for the symbols of those names, held to the limits at every step."""
    done: dict[sp.Basic, sp.Basic] = {}

    def visit(node: sp.Basic) -> sp.Basic:
        if node.is_Symbol:
            return formulas.get(node.name, node)
        if node not in done:
            arguments = tuple(map(visit, node.args))
            done[node] = node if arguments == node.args else apply(node.func, arguments)
        return done[node]

    return visit(part)


def check_exponents(part: sp.Basic, values: Mapping[str, sp.Expr]) -> None:
    """Refuse values that make an exponent in ``part`` too large."""
    for power in part.atoms(sp.Pow):
        if not power.exp.is_number and _exceeds(substitute(power.exp, values), EXPONENT):
            raise too_large(f"these values make the exponent {power.exp} too large", EXPONENT)


def _bits(number: sp.Basic) -> int:
    return max(abs(number.p), number.q).bit_length() if number.is_Rational else 0


def _check_power(base: sp.Expr, exponent: sp.Expr) -> None:
    if base is sp.E:
        _check_exponential(exponent)
    elif not exponent.is_Symbol:
        constants = [exponent] if exponent.is_number else exponent.atoms(sp.Rational)
        if any(_exceeds(constant, EXPONENT) for constant in constants):
            raise too_large("an exponent is too large", EXPONENT)
        if exponent.is_Rational and _bits(base.as_coeff_Mul()[0]) * abs(exponent) > 2 * _BITS:
            raise too_large("a power has too many digits", DIGITS)
        if exponent.is_Rational and base.is_Rational and exponent.q > 10**6:
            raise too_large("the denominator of an exponent of a number is too large", 10**6)


def _check_exponential(argument: sp.Expr) -> None:
    # sympy turns exp(n*log(a)) into a**n.
    constants = argument.atoms(sp.Rational) if argument.has(sp.log) else set()
    if any(_exceeds(constant, EXPONENT) for constant in constants) or _exceeds(argument, 100 * EXPONENT):
        raise too_large("an exponent is too large", EXPONENT)


def _exceeds(value: sp.Expr, limit: int) -> bool:
    if value.is_Rational:
        return abs(value.p) > limit * value.q
    size = abs(value.evalf(3)) if value.is_number else sp.S.Zero
    return bool(size.is_Float and size > limit)


@lru_cache(maxsize=2**15)
def _size(node: sp.Basic) -> _Size:
    if not node.args:
        if _bits(node) > _BITS:
            raise too_large("a number has too many digits", DIGITS)
        return _Size(1, 0, 0 if node.is_Number else 1)
    inner = [_size(argument) for argument in node.args]
    size = _Size(1 + sum(s.parts for s in inner), 1 + max(s.depth for s in inner), _degree(node, inner))
    if size.depth > DEPTH:
        raise too_large("the formula is nested too deeply", DEPTH)
    if size.parts > PARTS:
        raise too_large("written out, the formula has too many parts", PARTS)
    if size.degree > EXPONENT:
        raise too_large("an exponent, or the degree of the formula, is too large", EXPONENT)
    return size


def _degree(node: sp.Basic, inner: list[_Size]) -> int:
    """As a polynomial in symbols and in other functions of them."""
    if node.is_Add:
        return max(size.degree for size in inner)
    if node.is_Mul:
        return sum(size.degree for size in inner)
    if node.is_Pow and node.exp.is_Rational:
        return inner[0].degree * min(-(-abs(node.exp.p) // node.exp.q), EXPONENT + 1)
    return 1
