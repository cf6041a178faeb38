"""A vector field on balls, and the Taylor coefficients of its solutions.

Every operation is one of FLINT's on truncated power series with balls as coefficients, and encloses the exact result.
A result is finite only if each function on the way is analytic on its argument's ball. A formula with a kink is
refused.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from operator import add, methodcaller, mul
from typing import Any

import sympy as sp
from flint import arb, arb_mat, arb_series, ctx

from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.translation import rational
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.model.written import Written

MOST_TERMS = 32
_BITS = 128


class NotAnalyticError(UnableError):
    """A formula may have a pole, or leave the domain of a root or a logarithm, on the balls."""


@contextmanager
def working_precision() -> Iterator[None]:
    cap, ctx.cap = ctx.cap, MOST_TERMS + 1
    try:
        with ctx.workprec(_BITS):
            yield
    finally:
        ctx.cap = cap


def _first(value: Any) -> arb:
    return value[0] if isinstance(value, arb_series) else value


def _log(value: Any) -> Any:
    if not _first(value) > 0:
        raise NotAnalyticError("a root or a logarithm may have no value")
    return value.log()


def _whole_power(value: Any, exponent: int) -> Any:
    if exponent >= 0:
        return reduce(mul, [value] * exponent) if exponent else arb(1)
    if _first(value).contains(0):
        raise NotAnalyticError("a denominator may vanish")
    return _whole_power(1 / value, -exponent)


def _real_power(base: Any, exponent: Any) -> Any:
    return (exponent * _log(base)).exp()


def _tan(angle: Any) -> Any:
    return angle.sin() * _whole_power(angle.cos(), -1)


def _tanh(value: Any) -> Any:
    return 1 - 2 * _whole_power((2 * value).exp() + 1, -1)


_OPERATIONS: dict[type, Callable[..., Any]] = {
    sp.Add: lambda *terms: reduce(add, terms),
    sp.Mul: lambda *factors: reduce(mul, factors),
    sp.Pow: _real_power,
    sp.exp: methodcaller("exp"),
    sp.log: _log,
    sp.sin: methodcaller("sin"),
    sp.cos: methodcaller("cos"),
    sp.atan: methodcaller("atan"),
    sp.tan: _tan,
    sp.tanh: _tanh,
}
_OF_CONSTANTS: dict[type, Callable[..., Any]] = {
    sp.Abs: abs,
    sp.Min: lambda *balls: reduce(arb.min, balls),
    sp.Max: lambda *balls: reduce(arb.max, balls),
}


class Program:
    """Formulas in the states, as a list of operations in which each shared part is worked out once."""

    def __init__(self, formulas: Sequence[sp.Expr], frame: Frame) -> None:
        """``frame`` has to have a value for each parameter that they use."""
        self._values = frame.fixed
        self._slots = {sp.Symbol(state): k for k, state in enumerate(frame.states)}
        self._constants: list[arb | None] = [None] * len(frame.states)
        self._steps: list[tuple[int, Callable[..., Any], list[int]]] = []
        self._results = [self._slot(frame.definitions.write_out(formula)) for formula in formulas]

    def __call__(self, states: Sequence[Any]) -> list[Any]:
        """The formulas at balls, or at series."""
        slots = [*states, *self._constants[len(states) :]]
        for slot, operation, arguments in self._steps:
            slots[slot] = operation(*[slots[k] for k in arguments])
        return [slots[k] for k in self._results]

    def _slot(self, node: sp.Expr) -> int:
        if node not in self._slots:
            operation, parts = self._operation(node)
            arguments = [self._slot(part) for part in parts]
            known = [self._constants[k] for k in arguments]
            self._slots[node] = slot = len(self._constants)
            if all(constant is not None for constant in known):
                self._constants.append(operation(*known))
            elif type(node) in _OF_CONSTANTS:
                raise UnableError(f"{node} has a kink")
            else:
                self._constants.append(None)
                self._steps.append((slot, operation, arguments))
        return self._slots[node]

    def _operation(self, node: sp.Expr) -> tuple[Callable[..., Any], Sequence[sp.Expr]]:
        if node.is_Symbol and node.name in self._values:
            node = self._values[node.name]
        if node.is_Rational:
            return lambda: arb(rational(node)), ()
        if node is sp.pi or node is sp.E:
            return arb.pi if node is sp.pi else arb.const_e, ()
        if node.is_Pow and (exponent := self._exponent(node)).is_Integer:
            return lambda base: _whole_power(base, int(exponent)), [node.base]
        function = node.operation if isinstance(node, Written) else type(node)
        if function not in _OPERATIONS | _OF_CONSTANTS:
            raise UnableError(f"{node} has no power series")
        return (_OPERATIONS | _OF_CONSTANTS)[function], node.args

    def _exponent(self, power: sp.Expr) -> sp.Expr:
        return self._values.get(power.exp.name, power.exp) if power.exp.is_Symbol else power.exp


class AnalyticField:
    """The field as it was written, so that it is refused wherever that has no value."""

    def __init__(self, frame: Frame) -> None:
        self.at, self.size = Program(list(frame.field.values()), frame), len(frame.states)
        slopes = [differentiate(f, sp.Symbol(state)) for f in frame.model.field.values() for state in frame.states]
        self._slopes = Program(slopes, frame)

    def jacobian(self, box: Sequence[arb]) -> arb_mat:
        return arb_mat(self.size, self.size, self._slopes(box))

    def solution(self, box: Sequence[arb], order: int) -> list[arb_series]:
        """For each state, its Taylor coefficients up to ``order``, enclosed for every start in the box.

        Each round of Picard's iteration makes one more coefficient right.
        """
        series = [arb_series([x], prec=1) for x in box]
        for terms in range(1, order + 1):
            rates = (f if isinstance(f, arb_series) else arb_series([f], prec=terms) for f in self.at(series))
            series = [x + arb_series(f.coeffs(), prec=terms).integral() for x, f in zip(box, rates, strict=True)]
        return series

    def variation(self, solution: Sequence[arb_series], order: int) -> list[arb_mat]:
        """The Taylor coefficients up to ``order`` of the flow's derivative V, from V' = J V and V(0) = 1."""
        entries = [x.coeffs() if isinstance(x, arb_series) else [x] for x in self._slopes(solution)]
        jacobians = [arb_mat(self.size, self.size, [c[k] if k < len(c) else 0 for c in entries]) for k in range(order)]
        coefficients = [identity(self.size)]
        for k in range(order):
            coefficients.append(reduce(add, map(mul, jacobians[k::-1], coefficients)) / (k + 1))
        return coefficients


def identity(size: int) -> arb_mat:
    return arb_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


def column(entries: Sequence[Any]) -> arb_mat:
    return arb_mat(len(entries), 1, list(entries))
