"""From a formula's tree to sympy, within the limits."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Literal

import sympy as sp
from sympy.logic.boolalg import Boolean

from symbolic.formats.formulas.syntax import Node, excerpt
from symbolic.model import formulas, limits, written
from symbolic.model.errors import InputError

FUNCTIONS = {"sqrt": sp.sqrt, **{function.__name__: function for function in formulas.FUNCTIONS}}
ALIASES = {"ln": "log", "abs": "Abs", "min": "Min", "max": "Max", "diff": "diff", "elasticity": "elasticity"}
_SENSITIVITIES = {"diff": formulas.diff, "elasticity": formulas.elasticity}

_RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "=": sp.Eq, "!=": sp.Ne}
_LOGIC = {"and": sp.And, "or": sp.Or, "not": sp.Not}
_INDEXED = {"J": formulas.J, "C": formulas.C, "H": formulas.H}


Mode = bool | Literal["within its domain"]
"""Whether sympy may simplify a formula; or that it may, but for what would widen the formula's domain."""
KEEP_DOMAIN: Mode = "within its domain"


def exact(text: str) -> sp.Rational:
    """The rational that a decimal spells."""
    digits, _, exponent = text.lower().partition("e")
    if len(digits) > limits.DIGITS + 1 or len(exponent) > 8 or abs(int(exponent or 0)) >= limits.DIGITS:
        raise limits.too_large(f"the number {excerpt(text, 24)} has too many digits", limits.DIGITS)
    number = sp.Rational(*Decimal(text).as_integer_ratio())
    limits.check(number)
    return number


def condition(node: Node, evaluate: Mode = True) -> Boolean:
    if node.kind == "group":
        return condition(node.parts[0], evaluate)
    if node.kind == "truth":
        return sp.true if node.text == "true" else sp.false
    if node.kind == "compare":
        return _RELATIONS[node.text](*(formula(side, evaluate) for side in node.parts), evaluate=False)
    if node.kind in _LOGIC:
        return limits.apply(_LOGIC[node.kind], [condition(part, evaluate) for part in node.parts])
    raise InputError("expected a condition, such as a > b, but this is a formula with no comparison")


def formula(node: Node, evaluate: Mode = True) -> sp.Expr:
    """The formula; without ``evaluate``, with its terms and factors as and where they were written."""
    kind, parts = node.kind, node.parts
    if kind == "name":
        return sp.Symbol(node.text)
    if kind == "number":
        return exact(node.text)
    if kind == "imaginary":
        return exact(node.text.removesuffix("j")) * sp.I
    if kind == "constant":
        return sp.pi
    if kind == "group":
        return formula(parts[0], evaluate)
    if kind == "index":
        return _INDEXED[node.text][tuple(formula(part) for part in parts)]
    if kind in ("product", "negative", "inverse"):
        return _product(list(_factors(node, evaluate)), evaluate)
    if kind in ("sum", "power"):
        return _apply(sp.Add if kind == "sum" else sp.Pow, [formula(part, evaluate) for part in parts], evaluate)
    if kind == "call":
        return _call(node.text, [formula(part, evaluate) for part in parts], evaluate)
    raise InputError("expected a formula, but this is a condition")


def _factors(node: Node, evaluate: Mode) -> Iterator[sp.Expr]:
    """All factors at once: two at a time, sympy would multiply a number into the sum beside it."""
    if node.kind == "negative":
        yield sp.S.NegativeOne
    if node.kind in ("product", "negative") or (node.kind == "group" and evaluate):
        for part in node.parts:
            yield from _factors(part, evaluate)
    elif node.kind == "inverse":
        for factor in _factors(node.parts[0], evaluate):
            yield _apply(sp.Pow, [factor, sp.S.NegativeOne], evaluate)
    else:
        yield formula(node, evaluate)


def _product(factors: list[sp.Expr], evaluate: Mode) -> sp.Expr:
    if not evaluate and len(factors) > 1 and factors[0] == -1 and factors[1].is_Rational and factors[1] > 0:
        factors = [-factors[1], *factors[2:]]
    if not evaluate and len(factors) > 1 and factors[0] == 1:
        factors = factors[1:]
    return _apply(sp.Mul, factors, evaluate)


def _call(name: str, arguments: list[sp.Expr], evaluate: Mode) -> sp.Expr:
    if name in _SENSITIVITIES:
        if len(arguments) != 2 or not arguments[1].is_Symbol:
            raise InputError(f"{name} takes a formula and the name of a parameter, as in {name}(R0, beta)")
        return _SENSITIVITIES[name](*arguments)
    if name not in ("Min", "Max") and len(arguments) != 1:
        raise InputError(f"{name} takes one argument, not {len(arguments)} (a decimal takes a point, not a comma)")
    if name == "sqrt":
        return _apply(sp.Pow, [arguments[0], sp.S.Half], evaluate)
    return _apply(FUNCTIONS[name], arguments, evaluate)


def _apply(function: Callable[..., sp.Expr], arguments: Sequence[sp.Expr], evaluate: Mode) -> sp.Expr:
    if not evaluate:
        return function(*arguments, evaluate=False)
    result = (written.apply if evaluate == KEEP_DOMAIN else limits.apply)(function, arguments)
    if result in (sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise InputError("the formula has no finite value, as when it divides by zero")
    return result
