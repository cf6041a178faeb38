"""SBML's MathML, as libsbml holds it, in sympy."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import libsbml
import sympy as sp

from symbolic.formats import assembly
from symbolic.formats.formulas.building import exact
from symbolic.model import limits
from symbolic.model.errors import InputError, unknown

Lookup = Callable[[str], sp.Expr]

_CONSTANTS = {
    libsbml.AST_CONSTANT_E: sp.E,
    libsbml.AST_CONSTANT_PI: sp.pi,
    libsbml.AST_NAME_AVOGADRO: sp.Integer(602214179) * 10**15,  # the value that SBML Level 3 fixes
}
_OPERATORS = {
    libsbml.AST_PLUS: sp.Add,
    libsbml.AST_TIMES: sp.Mul,
    libsbml.AST_POWER: sp.Pow,
    libsbml.AST_FUNCTION_POWER: sp.Pow,
    libsbml.AST_FUNCTION_EXP: sp.exp,
    libsbml.AST_FUNCTION_LN: sp.log,
    libsbml.AST_FUNCTION_SIN: sp.sin,
    libsbml.AST_FUNCTION_COS: sp.cos,
    libsbml.AST_FUNCTION_TAN: sp.tan,
    libsbml.AST_FUNCTION_TANH: sp.tanh,
    libsbml.AST_FUNCTION_ABS: sp.Abs,
    libsbml.AST_FUNCTION_MIN: sp.Min,
    libsbml.AST_FUNCTION_MAX: sp.Max,
}
_A, _B = assembly.argument(0), assembly.argument(1)
# libsbml supplies the default degree of a root and base of a logarithm, as the first operand.
_FORMULAS = {
    libsbml.AST_MINUS: _A - _B,
    libsbml.AST_DIVIDE: _A / _B,
    libsbml.AST_FUNCTION_ROOT: _B ** (1 / _A),
    libsbml.AST_FUNCTION_LOG: sp.log(_B) / sp.log(_A),
    libsbml.AST_FUNCTION_SINH: assembly.DERIVED_FUNCTIONS["sinh"],
    libsbml.AST_FUNCTION_COSH: assembly.DERIVED_FUNCTIONS["cosh"],
}


def number(value: float) -> sp.Rational:
    """The decimal that was written for this double."""
    if not math.isfinite(value):
        raise InputError(f"the number {value} is not finite")
    return exact(repr(value))


class Translator:
    """Translates formulas with the model's function definitions written out."""

    def __init__(self, model: Any, time: sp.Expr | None = None) -> None:
        self.model, self.time = model, time
        self.bodies: dict[str, sp.Expr | None] = {}

    def formula(self, node: Any, lookup: Lookup) -> sp.Expr:
        if node is None:
            raise InputError("a formula is missing")
        kind = node.getType()
        if kind == libsbml.AST_NAME:
            return lookup(node.getName())
        if node.isNumber():
            return _literal(node)
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if kind == libsbml.AST_NAME_TIME and self.time is not None:
            return self.time
        if kind not in (libsbml.AST_FUNCTION, *_OPERATORS, *_FORMULAS):
            raise self._unsupported(node)
        operands = [self.formula(child, lookup) for child in _operands(node)]
        if kind == libsbml.AST_FUNCTION:
            return self._call(node.getName(), operands)
        if kind == libsbml.AST_MINUS and len(operands) == 1:
            return -operands[0]
        if not node.hasCorrectNumberArguments():
            raise InputError(f"{_name(node)} has the wrong number of operands")
        if kind in _OPERATORS:
            return limits.apply(_OPERATORS[kind], operands)
        return assembly.call(_name(node), _FORMULAS[kind], len(_FORMULAS[kind].free_symbols), operands)

    def _unsupported(self, node: Any) -> InputError:
        """The refusal of ``node``, or of the time or delay inside it, which is the deeper cause."""
        pending = [node]
        while pending:
            part = pending.pop()
            if part.getType() == libsbml.AST_FUNCTION_DELAY:
                return InputError("a delay is not supported")
            if part.getType() == libsbml.AST_NAME_TIME and self.time is None:
                return InputError("explicit time is not supported; the model must be autonomous")
            pending += map(part.getChild, range(part.getNumChildren()))
        return InputError(f"the function {_name(node)!r} is not supported")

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
