"""Formulas as they are written, in mpmath. Python's own parser reads them, and nothing is ever cancelled."""

import ast
import operator
import re
from functools import cache

import mpmath

mp = mpmath.mp.clone()
mp.dps = 100
STEP, ROUNDING, SMALL = mp.mpf(10) ** -32, mp.mpf(10) ** -85, mp.mpf(10) ** -7


class NoValueError(Exception):
    pass


class UnsureError(Exception):
    """The evaluator cannot tell, so the point says nothing."""


def _snapped(x):
    return mp.zero if abs(x) < ROUNDING else x


def _divide(a, b):
    if b == 0:
        raise NoValueError
    return a / b


def _power(base, exponent):
    if (base == 0 and exponent < 0) or (base < 0 and exponent != mp.nint(exponent)):
        raise NoValueError
    return base**exponent


def _log(x):
    if x <= 0:
        raise NoValueError
    return _snapped(mp.log(x))


def _exp(x):
    if abs(x) > 150:
        raise UnsureError
    return mp.exp(x)


_OPERATIONS = {
    ast.Add: lambda a, b: _snapped(a + b),
    ast.Sub: lambda a, b: _snapped(a - b),
    ast.Mult: operator.mul,
    ast.Div: _divide,
    ast.Pow: _power,
}
_FUNCTIONS = {
    "sqrt": lambda x: _power(x, mp.mpf(0.5)),
    "log": _log,
    "exp": _exp,
    "Abs": abs,
    "Max": max,
    "Min": min,
    **{name: getattr(mp, name) for name in ("sin", "cos", "tanh")},
}
_RELATIONS = {ast.Lt: (-1,), ast.LtE: (-1, 0), ast.Eq: (0,), ast.NotEq: (-1, 1), ast.GtE: (0, 1), ast.Gt: (1,)}


@cache
def _tree(text):
    return ast.parse(re.sub(r"(?<![<>!=])=(?!=)", "==", str(text)), mode="eval").body


def value(text, point):
    """``point`` maps names to numbers, and ``J`` to a function of two indices."""
    return _value(_tree(text), point)


def _value(node, point):
    if isinstance(node, ast.Name):
        return point[node.id]
    if isinstance(node, ast.Constant):
        return mp.mpf(str(node.value))
    if isinstance(node, ast.UnaryOp):
        return -_value(node.operand, point)
    if isinstance(node, ast.BinOp):
        return _OPERATIONS[type(node.op)](_value(node.left, point), _value(node.right, point))
    if isinstance(node, ast.Subscript):
        return point["J"](*(index.value - 1 for index in node.slice.elts))
    if node.func.id == "diff":
        return slope(ast.unparse(node.args[0]), point, {node.args[1].id: 1})
    return _FUNCTIONS[node.func.id](*(_value(argument, point) for argument in node.args))


def sign(x):
    """What is this small is taken for the error of a difference quotient."""
    return 0 if abs(x) < SMALL else 1 if x > 0 else -1


def truth(text, point):
    """True, false, or ``None`` for a condition with no value."""
    return _truth(_tree(text), point)


def _truth(node, point):
    if isinstance(node, ast.UnaryOp):
        inner = _truth(node.operand, point)
        return None if inner is None else not inner
    if isinstance(node, ast.BoolOp):
        parts, decisive = [_truth(part, point) for part in node.values], isinstance(node.op, ast.Or)
        return decisive if decisive in parts else None if None in parts else not decisive
    try:
        gap = _value(node.left, point) - _value(node.comparators[0], point)
    except NoValueError:
        return None
    if 0 < abs(_snapped(gap)) < SMALL and "J[" not in (text := ast.unparse(node)) and "diff" not in text:
        raise UnsureError
    return sign(gap) in _RELATIONS[type(node.ops[0])]


def one_sided(text, point, direction, side=1):
    """The derivative along a direction, from the right or, with ``side=-1``, from the left."""
    moved = point | {name: point[name] + side * STEP * speed for name, speed in direction.items()}
    here = value(text, point)
    try:
        quotient = (value(text, moved) - here) / (side * STEP)
    except NoValueError:
        raise UnsureError from None
    if abs(quotient) > 1 / SMALL:
        raise UnsureError
    return _snapped(quotient)


def slope(text, point, direction):
    """The derivative, where it exists. At the end of a domain one side is enough."""
    sides = []
    for side in (1, -1):
        try:
            sides.append(one_sided(text, point, direction, side))
        except UnsureError:
            if side == 1:
                raise
    if sign(sides[0] - sides[-1]):
        raise UnsureError
    return sides[0]
