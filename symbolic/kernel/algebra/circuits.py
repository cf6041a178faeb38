"""Formulas at given parameter values as a list of operations, which is evaluated in balls and never multiplied out.

A sum of thirty rational terms has no workable common denominator, but as a circuit it has a few hundred gates. Each
gate works on earlier ones, and equal gates are shared. A gate that has no value at some point of a box, such as the
logarithm of a ball that reaches zero, is not finite there. No gate that was read is ever dropped, even if it is
multiplied by zero, so a formula has a value on a box wherever all of its gates are finite.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from math import prod
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, fmpq

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.translation import rational
from symbolic.model.written import WrittenProduct, WrittenSum

NO_VALUE = arb("nan")


class Gate(NamedTuple):
    operation: str
    """``number``, ``input``, ``power`` (by a whole number), or a key of ``_IN_BALLS``."""
    operands: tuple[int, ...] = ()
    """The positions of earlier gates."""
    constant: Any = None
    """The number, the input's index, or the whole exponent."""


def _whole_power(base: arb, exponent: int) -> arb:
    """By multiplying, since flint's own power has no value on a ball about zero."""
    power = prod([base] * abs(exponent))
    return power if exponent > 0 else 1 / power


def _general_power(base: arb, exponent: arb) -> arb:
    if base > 0:
        return base**exponent
    return arb(0) if base == 0 and exponent > 0 else NO_VALUE


def _larger(left: arb, right: arb) -> arb:
    if left > right:
        return left
    return right if right > left else left.max(right)


def _exceeds(left: arb, right: arb) -> arb:
    """1 or 0. It has no value where the two may be equal, since their maximum has a kink there."""
    if left > right:
        return arb(1)
    return arb(0) if left < right else NO_VALUE


_IN_BALLS: dict[str, Callable[..., arb]] = {
    "sum": lambda *terms: sum(terms),
    "product": lambda *factors: prod(factors),
    "pi": arb.pi,
    "pow": _general_power,
    "max": _larger,
    "exceeds": _exceeds,
    "exp": arb.exp,
    "log": arb.log,
    "sin": arb.sin,
    "cos": arb.cos,
    "tanh": arb.tanh,
    "atan": arb.atan,
}
_NAMED = {sp.exp: "exp", sp.log: "log", sp.sin: "sin", sp.cos: "cos", sp.tanh: "tanh", sp.atan: "atan"}


class Circuit:
    """A growing list of gates. A formula is known by the position of its last gate."""

    def __init__(self) -> None:
        self.gates: list[Gate] = []
        self._positions: dict[Gate, int] = {}
        self._gradients: dict[int, dict[int, int]] = {}
        self.zero, self.one, self.minus_one = (self.number(fmpq(k)) for k in (0, 1, -1))

    def gate(self, operation: str, *operands: int, constant: Any = None) -> int:
        gate = Gate(operation, operands, constant)
        position = self._positions.setdefault(gate, len(self.gates))
        if position == len(self.gates):
            self.gates.append(gate)
        return position

    def number(self, value: fmpq) -> int:
        return self.gate("number", constant=value)

    def rational_at(self, position: int) -> fmpq | None:
        gate = self.gates[position]
        return gate.constant if gate.operation == "number" else None

    def sum(self, terms: Iterable[int]) -> int:
        numbers, others = self._apart(terms)
        total = sum(numbers, fmpq(0))
        if total or not others:
            others.append(self.number(total))
        return others[0] if len(others) == 1 else self.gate("sum", *sorted(others))

    def product(self, factors: Iterable[int]) -> int:
        numbers, others = self._apart(factors)
        coefficient = prod(numbers, start=fmpq(1))
        if not coefficient:
            return self.zero
        if coefficient != 1 or not others:
            others.append(self.number(coefficient))
        return others[0] if len(others) == 1 else self.gate("product", *sorted(others))

    def _apart(self, positions: Iterable[int]) -> tuple[list[fmpq], list[int]]:
        """The rational numbers among some gates, and the positions of the rest."""
        gates = [(position, self.gates[position]) for position in positions]
        numbers = [gate.constant for _, gate in gates if gate.operation == "number"]
        return numbers, [position for position, gate in gates if gate.operation != "number"]

    def negative(self, position: int) -> int:
        return self.product([self.minus_one, position])

    def power(self, base: int, exponent: int) -> int:
        value = self.rational_at(exponent)
        if value is None or value.q != 1:
            return self.gate("pow", base, exponent)
        return self._whole_power(base, int(value.p))

    def _whole_power(self, base: int, exponent: int) -> int:
        if exponent in (0, 1):
            return base if exponent else self.one
        number = self.rational_at(base)
        if number is not None and (number or exponent > 0):
            return self.number(number**exponent)
        return self.gate("power", base, constant=exponent)

    def maximum(self, left: int, right: int) -> int:
        numbers, others = self._apart([left, right])
        return self.gate("max", left, right) if others else self.number(max(numbers))

    def read(self, formula: sp.Expr, known: dict[sp.Expr, int]) -> int:
        """``known`` has the gate of each symbol, and takes in those of the formula's parts."""
        if formula not in known:
            known[formula] = self._applied(formula, [self.read(part, known) for part in formula.args])
        return known[formula]

    def _applied(self, node: sp.Expr, operands: list[int]) -> int:
        if node.is_Rational:
            return self.number(rational(node))
        if isinstance(node, sp.Add | WrittenSum):
            return self.sum(operands)
        if isinstance(node, sp.Mul | WrittenProduct):
            return self.product(operands)
        if node.is_Pow:
            return self.power(*operands)
        if node is sp.pi:
            return self.gate("pi")
        if node is sp.E:
            return self.gate("exp", self.one)
        if type(node) in _NAMED:
            return self.gate(_NAMED[type(node)], *operands)
        if isinstance(node, sp.tan):
            return self.product([self.gate("sin", *operands), self._whole_power(self.gate("cos", *operands), -1)])
        if isinstance(node, sp.Abs):
            return self.maximum(operands[0], self.negative(operands[0]))
        if isinstance(node, sp.Max):
            return reduce(self.maximum, operands)
        if isinstance(node, sp.Min):
            return self.negative(reduce(self.maximum, map(self.negative, operands)))
        raise UnableError(f"{node} cannot be evaluated in balls")

    def gradient(self, position: int) -> dict[int, int]:
        """The gates of the partial derivatives by the chain rule, for each input on which the gate depends.

        Where a formula and these are finite on a box, it is continuously differentiable there.
        """
        if position not in self._gradients:
            gate = self.gates[position]
            terms: dict[int, list[int]] = {gate.constant: [self.one]} if gate.operation == "input" else {}
            for k, operand in enumerate(gate.operands):
                if inner := self.gradient(operand):
                    outer = self._slope(position, k)
                    for index, derivative in inner.items():
                        terms.setdefault(index, []).append(self.product([outer, derivative]))
            self._gradients[position] = {index: self.sum(parts) for index, parts in terms.items()}
        return self._gradients[position]

    def _slope(self, position: int, k: int) -> int:
        """The derivative of a gate by its operand number ``k``."""
        operation, operands, constant = self.gates[position]
        u, others = operands[k], operands[:k] + operands[k + 1 :]
        match operation:
            case "sum":
                return self.one
            case "product":
                return self.product(others)
            case "power":
                return self.product([self.number(fmpq(constant)), self._whole_power(u, constant - 1)])
            case "pow" if k == 0:
                return self.product([others[0], self.power(u, self.sum([others[0], self.minus_one]))])
            case "pow":
                return self.product([position, self.gate("log", others[0])])
            case "max":
                return self.gate("exceeds", u, others[0])
            case "exp":
                return position
            case "log":
                return self._whole_power(u, -1)
            case "sin":
                return self.gate("cos", u)
            case "cos":
                return self.negative(self.gate("sin", u))
            case "tanh":
                return self.sum([self.one, self.negative(self._whole_power(position, 2))])
            case "atan":
                return self._whole_power(self.sum([self.one, self._whole_power(u, 2)]), -1)
        raise UnableError(f"{operation} cannot be differentiated")

    def values(self, inputs: Sequence[arb], count: int | None = None) -> list[arb]:
        """An enclosure of each gate, or of the first ``count``, for all points of the box ``inputs``."""
        values: list[arb] = []
        for operation, operands, constant in self.gates[:count]:
            if operation == "number":
                values.append(arb(constant))
            elif operation == "input":
                values.append(inputs[constant])
            elif operation == "power":
                values.append(_whole_power(values[operands[0]], constant))
            else:
                arguments = [values[k] for k in operands]
                has_value = all(map(arb.is_finite, arguments))
                values.append(_IN_BALLS[operation](*arguments) if has_value else NO_VALUE)
        return values
