"""SBML's MathML, as libsbml holds it, in sympy."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import libsbml
import sympy as sp

from symbolic.formats import assembly
from symbolic.formats.formulas.building import exact
from symbolic.formats.obstacles import Obstacles
from symbolic.formats.switches import as_condition, indicator
from symbolic.model import limits
from symbolic.model.errors import InputError, unknown

Lookup = Callable[[str], sp.Expr]

_CONSTANTS = {
    libsbml.AST_CONSTANT_E: sp.E,
    libsbml.AST_CONSTANT_PI: sp.pi,
    libsbml.AST_CONSTANT_TRUE: sp.S.One,
    libsbml.AST_CONSTANT_FALSE: sp.S.Zero,
    libsbml.AST_NAME_AVOGADRO: sp.Integer(602214179) * 10**15,  # the value that SBML Level 3 fixes
}
_CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_SAME_NAME = ("exp", "floor", "ceiling", "sec", "csc", "cot", "sech", "csch", "coth", *_CIRCULAR)
_OPERATORS = {
    libsbml.AST_PLUS: sp.Add,
    libsbml.AST_TIMES: sp.Mul,
    libsbml.AST_POWER: sp.Pow,
    libsbml.AST_FUNCTION_POWER: sp.Pow,
    libsbml.AST_FUNCTION_LN: sp.log,
    libsbml.AST_FUNCTION_ABS: sp.Abs,
    libsbml.AST_FUNCTION_MIN: sp.Min,
    libsbml.AST_FUNCTION_MAX: sp.Max,
    **{getattr(libsbml, f"AST_FUNCTION_{name.upper()}"): getattr(sp, name) for name in _SAME_NAME},
    **{getattr(libsbml, f"AST_FUNCTION_ARC{name.upper()}"): getattr(sp, f"a{name}") for name in _CIRCULAR},
}
_COMPARISONS = {
    libsbml.AST_RELATIONAL_LT: sp.Lt,
    libsbml.AST_RELATIONAL_LEQ: sp.Le,
    libsbml.AST_RELATIONAL_GT: sp.Gt,
    libsbml.AST_RELATIONAL_GEQ: sp.Ge,
    libsbml.AST_RELATIONAL_EQ: sp.Eq,
    libsbml.AST_RELATIONAL_NEQ: sp.Ne,
}
_CONNECTIVES = {
    libsbml.AST_LOGICAL_AND: sp.And,
    libsbml.AST_LOGICAL_OR: sp.Or,
    libsbml.AST_LOGICAL_XOR: sp.Xor,
    libsbml.AST_LOGICAL_NOT: sp.Not,
    libsbml.AST_LOGICAL_IMPLIES: sp.Implies,
}
_A, _B = assembly.argument(0), assembly.argument(1)
# libsbml supplies the default degree of a root and base of a logarithm, as the first operand.
_FORMULAS = {
    libsbml.AST_MINUS: _A - _B,
    libsbml.AST_DIVIDE: _A / _B,
    libsbml.AST_FUNCTION_ROOT: _B ** (1 / _A),
    libsbml.AST_FUNCTION_LOG: sp.log(_B) / sp.log(_A),
}
_KNOWN = {libsbml.AST_FUNCTION, libsbml.AST_FUNCTION_PIECEWISE, *_OPERATORS, *_FORMULAS, *_COMPARISONS, *_CONNECTIVES}
RATE_OF = "rateOf "
"""What the name for the rate of a quantity starts with. No id has a space."""


def number(value: float) -> sp.Rational:
    """The decimal that was written for this double."""
    if not math.isfinite(value):
        raise InputError(f"the number {value} is not finite")
    return exact(repr(value))


class Translator:
    """Translates formulas with the model's function definitions written out. Truth values are 1 and 0."""

    def __init__(self, model: Any, obstacles: Obstacles, time: sp.Expr | None = None) -> None:
        self.model, self.obstacles, self.time = model, obstacles, time
        self.bodies: dict[str, sp.Expr | None] = {}

    def formula(self, node: Any, lookup: Lookup) -> sp.Expr:
        if node is None:
            raise InputError("a formula is missing")
        kind = node.getType()
        if kind == libsbml.AST_NAME:
            return lookup(node.getName())
        if node.isNumber():
            is_finite = not node.isReal() or math.isfinite(node.getReal())
            return (
                _literal(node) if is_finite else self.obstacles.stand_in(f"the number {node.getReal()} is not finite")
            )
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if kind == libsbml.AST_NAME_TIME:
            return self.obstacles.time() if self.time is None else self.time
        if self._is_rate_of(node) and self.time is None:
            return sp.Symbol(RATE_OF + lookup(node.getChild(0).getName()).name)
        if kind not in _KNOWN or self._is_rate_of(node):
            what = "a delay" if kind == libsbml.AST_FUNCTION_DELAY else f"the function {_name(node)!r}"
            return self.obstacles.stand_in(f"{what} is not supported")
        operands = [self.formula(child, lookup) for child in _operands(node)]
        if kind == libsbml.AST_FUNCTION:
            return self._call(node.getName(), operands)
        if kind == libsbml.AST_FUNCTION_PIECEWISE:
            return self._piecewise(operands)
        if kind == libsbml.AST_MINUS and len(operands) == 1:
            return -operands[0]
        if not node.hasCorrectNumberArguments():
            raise InputError(f"{_name(node)} has the wrong number of operands")
        if kind in _COMPARISONS:
            return indicator(sp.And(*(limits.apply(_COMPARISONS[kind], pair) for pair in pairwise(operands))))
        if kind in _CONNECTIVES:
            return indicator(limits.apply(_CONNECTIVES[kind], [*map(as_condition, operands)]))
        if kind in _OPERATORS:
            return limits.apply(_OPERATORS[kind], operands)
        return assembly.call(_name(node), _FORMULAS[kind], len(_FORMULAS[kind].free_symbols), operands)

    def _is_rate_of(self, node: Any) -> bool:
        """Before Level 3 Version 2 had ``rateOf``, COPASI wrote a function with an annotation for it."""
        if node.getNumChildren() != 1 or node.getChild(0).getType() != libsbml.AST_NAME:
            return False
        definition = self.model.getFunctionDefinition(node.getName() or "")
        is_annotated = definition is not None and "wiki/Derivative" in definition.getAnnotationString()
        return is_annotated or node.getType() == libsbml.AST_FUNCTION_RATE_OF

    def _piecewise(self, operands: list[sp.Expr]) -> sp.Expr:
        """Values and conditions alternate, and may end in a value for all other cases."""
        if len(operands) % 2 == 0:
            operands.append(self.obstacles.stand_in("no piece of a piecewise formula applies"))
        pieces = zip(operands[::2], [*map(as_condition, operands[1::2]), sp.true], strict=True)
        return sp.Piecewise(*pieces)

    def _call(self, name: str, operands: list[sp.Expr]) -> sp.Expr:
        definition = self.model.getFunctionDefinition(name or "")
        if definition is None:
            raise unknown("function", name, [f.getId() for f in self.model.getListOfFunctionDefinitions()])
        names = [definition.getArgument(index).getName() for index in range(definition.getNumArguments())]

        def lookup(argument: str) -> sp.Expr:
            if argument not in names:
                raise unknown(f"argument of the function {name!r}:", argument, names)
            return assembly.argument(names.index(argument))

        if name not in self.bodies:
            self.bodies[name] = None
            self.bodies[name] = self.formula(definition.getBody(), lookup)
        if self.bodies[name] is None:
            raise InputError(f"the function {name!r} calls itself")
        return assembly.call(name, self.bodies[name], len(names), operands)


def _name(node: Any) -> str:
    return node.getName() or node.getOperatorName() or "an operator"


def _literal(node: Any) -> sp.Expr:
    if node.getType() == libsbml.AST_INTEGER:
        return sp.Integer(node.getInteger())
    if node.getType() == libsbml.AST_RATIONAL:
        return sp.Rational(node.getNumerator(), node.getDenominator())
    if node.getType() == libsbml.AST_REAL_E:
        return number(node.getMantissa()) * exact(f"1e{node.getExponent()}")
    return number(node.getReal())


def _operands(node: Any) -> Iterator[Any]:
    """The children; libsbml nests a long sum or product two at a time, and that is undone."""
    kind = node.getType()
    pending = [node.getChild(index) for index in reversed(range(node.getNumChildren()))]
    while pending:
        child = pending.pop()
        if kind in (libsbml.AST_PLUS, libsbml.AST_TIMES) and child.getType() == kind:
            pending += [child.getChild(index) for index in reversed(range(child.getNumChildren()))]
        else:
            yield child
