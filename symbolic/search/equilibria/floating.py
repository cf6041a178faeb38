"""A fixed field in floating point, compiled from its circuit: for one point at a time, or for a batch of them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from flint import arb, fmpq

from symbolic.kernel.algebra.circuits import Circuit, Gate
from symbolic.kernel.dynamics.fixed_field import FixedField, Laws

_UNARY = ("exp", "log", "sin", "cos", "tanh")
_FOR_FLOATS = {name: getattr(math, name) for name in (*_UNARY, "atan", "pow")} | {"max": max}
_FOR_ARRAYS = {name: getattr(np, name) for name in _UNARY} | {"atan": np.arctan, "pow": np.power, "max": np.maximum}
_FEW = 8
"""Up to so many points, a loop in Python is faster than numpy."""
_LONGEST = 100
"""Operands to a line. Python's compiler recurses on each."""


class FloatField:
    """Points lie along the last axis. Where the field has no value, the results are not finite."""

    def __init__(self, field: FixedField, laws: Laws, totals: Mapping[str, fmpq]) -> None:
        self.size, self.is_real = len(field.states), np.array(field.is_real)
        entries = [(i, j, gate) for i, row in enumerate(field.slopes) for j, gate in row.items()]
        self._places = [i * self.size + j for i, j, _ in entries]
        self._rates = _Compiled(field.circuit, field.rates)
        self._both = _Compiled(field.circuit, [*field.rates, *(gate for *_, gate in entries)])
        weights = [[float(law.get(state, 0)) for state in field.states] for law in laws.values()]
        self.weights = np.array(weights).reshape(len(laws), self.size)
        self.totals = np.array([float(totals[name]) for name in laws])

    def rates(self, x: np.ndarray) -> np.ndarray:
        return self._rates(x)

    def linearised(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rates and the Jacobian, in which a slope that has no value is 0."""
        values = self._both(x)
        slopes = np.zeros((*x.shape[:-1], self.size**2))
        slopes[..., self._places] = np.where(np.isfinite(values), values, 0)[..., self.size :]
        return values[..., : self.size], slopes.reshape(*x.shape, self.size)

    def implied_rates(self, sizes: np.ndarray) -> list[int]:
        """For each law, a state whose rate follows from the others'. Large states lose least to rounding so."""
        rows, chosen = self.weights * sizes, []
        for k in range(len(rows)):
            chosen.append(int(abs(rows[k]).argmax()))
            rows = rows - np.outer(rows[:, chosen[-1]] / rows[k, chosen[-1]], rows[k])
            rows[:, chosen[-1]] = 0
        return chosen


class _Compiled:
    """Some gates as a Python function. Its source holds numbers and our own names only, and none of the user's text."""

    def __init__(self, circuit: Circuit, outputs: Sequence[int]) -> None:
        needed = set(outputs)
        for position in range(max(outputs), -1, -1):
            if position in needed:
                needed.update(circuit.gates[position].operands)
        lines = [f" v{k} = {code}" for k in sorted(needed) for code in _code(k, circuit.gates[k])]
        source = "\n".join(["def run(x):", *lines, f" return [{', '.join(f'v{k}' for k in outputs)}]"])
        code, self._count = compile(source, "<circuit>", "exec"), len(outputs)
        self._on_floats, self._on_arrays = (_function(code, names) for names in (_FOR_FLOATS, _FOR_ARRAYS))

    def __call__(self, x: np.ndarray) -> np.ndarray:
        if x.ndim == 1:
            try:
                return np.array(self._on_floats(x.tolist()), dtype=float)
            except (ArithmeticError, ValueError):  # numpy goes on, and spoils only the gates that have no value
                return self._on_batch(x[None])[0]
        return self._on_batch(x) if len(x) > _FEW else np.array([*map(self, x)])

    def _on_batch(self, x: np.ndarray) -> np.ndarray:
        result = np.full((self._count, len(x)), np.nan)
        try:
            for k, value in enumerate(self._on_arrays(np.ascontiguousarray(x.T))):
                result[k] = value
        except ArithmeticError:  # a constant has no value
            pass
        return result.T


def _function(code: Any, names: Mapping[str, Any]) -> Any:
    scope = {**names, "pi": math.pi, "inf": math.inf}
    exec(code, scope)
    return scope["run"]


def _code(position: int, gate: Gate) -> list[str]:
    """What to assign to the gate's variable, in turn."""
    operands = [f"v{k}" for k in gate.operands]
    match gate.operation:
        case "number":
            return [repr(float(arb(gate.constant)))]
        case "input":
            return [f"x[{gate.constant}]"]
        case "pi":
            return ["pi"]
        case "power":
            return [f"{operands[0]} ** {gate.constant}"]
        case "exceeds":
            return [f"1.0 * ({operands[0]} > {operands[1]})"]
        case "sum" | "product":
            sign = " + " if gate.operation == "sum" else " * "
            first, *rest = (sign.join(operands[k : k + _LONGEST]) for k in range(0, len(operands), _LONGEST))
            return [first, *(f"v{position}{sign}{part}" for part in rest)]
    return [f"{gate.operation}({', '.join(operands)})"]
