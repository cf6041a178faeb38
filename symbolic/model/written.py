"""Formulas with the domain that they were written with.

sympy cancels as it builds: ``x**2/x`` becomes ``x``, and ``sqrt(k)**2`` becomes ``k``. Where that would give a formula
a value at a point where it has none, the operation is held in a sum or a product that sympy cannot see into.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp

from symbolic.model import limits

_Risk = tuple[Any, ...]
"""Something that a formula asks of one of its parts, such as ``("nonzero", x)``."""


class Written(sp.Expr):
    """An operation that is left undone."""

    is_commutative = True
    operation: Any
    sign: str

    def _sympystr(self, printer: Any) -> str:
        parts = (printer._print(part) if part.is_Symbol else f"({printer._print(part)})" for part in self.args)
        return f"({self.sign.join(parts)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        inside = printer._print(self.shown())
        return rf"\left({inside}\right)" + (f"^{{{exp}}}" if exp else "")

    def _eval_evalf(self, precision: int) -> Any:
        return simplified(self)._eval_evalf(precision)

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return simplified(self).diff(symbol)

    def shown(self) -> sp.Expr:
        """The same as sympy's own operation, unevaluated, for a printer."""
        return self.operation(*self.args, evaluate=False)


class WrittenSum(Written):
    operation, sign = sp.Add, " + "


class WrittenProduct(Written):
    operation, sign = sp.Mul, "*"


def simplified(formula: sp.Basic) -> sp.Basic:
    """What sympy makes of the formula. It agrees wherever the formula has a value, and may have one elsewhere."""
    if not formula.has(Written):
        return formula
    parts = [simplified(part) for part in formula.args]
    if formula.is_Relational:
        return formula.func(*parts, evaluate=False)
    return limits.apply(formula.operation if isinstance(formula, Written) else formula.func, parts)


def apply(function: Callable[..., sp.Expr], operands: Sequence[sp.Expr]) -> sp.Expr:
    """``function(*operands)``, with a value only where the operands have one and the function is defined at them."""
    risks = _own_risks(function, operands).union(*map(_risks, operands))
    result = limits.apply(function, operands)
    if risks <= _risks(result):
        return result
    if function is sp.Add:
        return WrittenSum(*operands)
    if function is sp.Mul:
        return _product(operands)
    shielded = [operand if operand.is_Number else WrittenProduct(operand) for operand in operands]
    result = limits.apply(function, shielded)
    if _own_risks(function, shielded).union(*map(_risks, shielded)) <= _risks(result):
        return result
    return result + _product([sp.S.Zero, *operands])  # as in (1/x)**0


def _product(operands: Sequence[sp.Expr]) -> WrittenProduct:
    """In one form, so that it reads back equal from its own spelling."""
    factors = [factor for operand in operands for factor in sp.Mul.make_args(operand)]
    number = sp.Mul(*(factor for factor in factors if factor.is_Number))
    return WrittenProduct(*([] if number == 1 else [number]), *(f for f in factors if not f.is_Number))


def substitute(part: sp.Basic, formulas: Mapping[str, sp.Expr]) -> sp.Basic:
    """``part`` with ``formulas`` for the symbols of those names, and with nothing cancelled that has a domain."""
    if part.is_Symbol:
        return formulas.get(part.name, part)
    operands = tuple(substitute(operand, formulas) for operand in part.args)
    if operands == part.args:
        return part
    if part.is_Relational:
        return part.func(*operands, evaluate=False)
    return apply(part.func, operands) if isinstance(part, sp.Expr) else part.func(*operands)


@lru_cache(maxsize=2**14)
def _risks(node: sp.Expr) -> frozenset[_Risk]:
    return _own_risks(node.func, node.args).union(*map(_risks, node.args))


def _own_risks(function: Any, operands: Sequence[sp.Expr]) -> frozenset[_Risk]:
    if function in (sp.log, sp.tan) and not operands[0].is_number:
        return frozenset([(function, _unscaled(operands[0]) if function is sp.log else _unsigned(operands[0]))])
    if function is not sp.Pow:
        return frozenset()
    base, exponent = operands
    if base.is_number and (exponent.is_number or base.is_positive):
        return frozenset()
    if not exponent.is_Rational:
        return frozenset([("power", _unscaled(base), exponent)])
    poles = _zeros(base) if exponent < 0 else frozenset()
    is_root_already = base.is_Pow and base.exp.is_Rational and not base.exp.is_Integer
    return poles if exponent.is_Integer or is_root_already else poles | {("not negative", _unscaled(base))}


def _zeros(node: sp.Expr) -> frozenset[_Risk]:
    """What must not vanish for ``node`` not to."""
    if node.is_number or isinstance(node, sp.exp):
        return frozenset()
    if isinstance(node, sp.Mul | WrittenProduct):
        return frozenset[_Risk]().union(*map(_zeros, node.args))
    return _zeros(node.base) if node.is_Pow and node.exp.is_Rational else frozenset([("nonzero", node)])


def _unscaled(node: sp.Expr) -> sp.Expr:
    """Without a positive number in front, which sympy takes out of a root."""
    number, rest = node.as_coeff_Mul()
    return rest if number > 0 else sp.Mul(-1, rest)


def _unsigned(node: sp.Expr) -> sp.Expr:
    return -node if node.could_extract_minus_sign() else node
