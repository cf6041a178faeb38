"""A vector field with every parameter fixed, as a circuit: its rates, its Jacobian and its conserved sums."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

import sympy as sp
from flint import arb, fmpq, fmpq_mat

from symbolic.kernel.algebra.circuits import Circuit
from symbolic.kernel.algebra.translation import rational
from symbolic.model.odes import Model

Laws: TypeAlias = dict[str, dict[str, fmpq]]
"""The weights of conserved sums, each by a state that no other has, at weight 1."""
_Terms: TypeAlias = dict[tuple[int, ...], fmpq]
"""A sum of multiples of products of gates."""

_MOST_TERMS = 64


class FixedField:
    def __init__(self, model: Model, values: Mapping[str, sp.Rational]) -> None:
        self.states, self.circuit = list(model.field), Circuit()
        self.is_real = [state in model.real_states for state in self.states]
        self.symbols = {sp.Symbol(name): self.circuit.number(rational(value)) for name, value in values.items()}
        self.symbols |= {sp.Symbol(x): self.circuit.gate("input", constant=k) for k, x in enumerate(self.states)}
        known = dict(self.symbols)
        self.rates = [self.circuit.read(model.definitions.write_out(f), known) for f in model.written.values()]
        self.written = len(self.circuit.gates)
        """So many of the first gates belong to the field as it was written. It has a value where they all do."""
        self.slopes = [self.circuit.gradient(rate) for rate in self.rates]

    @property
    def is_affine(self) -> bool:
        is_polynomial = all(gate.operation in ("number", "input", "sum", "product") for gate in self.circuit.gates)
        slopes = [self.circuit.rational_at(gate) for row in self.slopes for gate in row.values()]
        return is_polynomial and None not in slopes

    def has_value(self, values: Sequence[arb]) -> bool:
        """Whether the field has one throughout the box on which the gates have these ``values``."""
        return all(value.is_finite() for value in values[: self.written])

    def jacobian(self, values: Sequence[arb]) -> list[list[arb]]:
        zero, columns = self.circuit.zero, range(len(self.states))
        return [[values[row.get(j, zero)] for j in columns] for row in self.slopes]

    def jacobian_within(self, laws: Laws, values: Sequence[arb]) -> list[list[arb]]:
        """The Jacobian of the system that is left when each law eliminates its state."""
        index = {state: k for k, state in enumerate(self.states)}
        kept = [k for state, k in index.items() if state not in laws]
        rows = self.jacobian(values)
        for k in kept:
            for eliminated, weights in laws.items():
                slope = rows[k][index[eliminated]]
                for state in weights.keys() - {eliminated}:
                    rows[k][index[state]] -= slope * weights[state]
        return [[rows[i][j] for j in kept] for i in kept]

    def conservation_laws(self) -> Laws:
        """A basis of the weighted sums of the rates that cancel term by term. Others may be missed."""
        by_rate = _terms_of(self.circuit, self.rates)
        products = sorted({product for terms in by_rate for product in terms})
        matrix = [[terms.get(product, 0) for terms in by_rate] for product in products]
        rows = echelon(matrix)
        laws = {}
        for k, state in enumerate(self.states):
            if k not in rows:
                laws[state] = {self.states[pivot]: -row[k] for pivot, row in rows.items() if row[k]} | {state: fmpq(1)}
        return laws


def echelon(matrix: Sequence[Sequence[Any]]) -> dict[int, list[fmpq]]:
    """The non-zero rows of the reduced row echelon form, each by the column of its leading 1."""
    if not matrix or not matrix[0]:
        return {}
    reduced, rank = fmpq_mat(matrix).rref()
    return {next(k for k, entry in enumerate(row) if entry): row for row in reduced.tolist()[:rank]}


def _terms_of(circuit: Circuit, positions: Sequence[int]) -> list[_Terms]:
    """Each gate with its short products multiplied out. Anything else stands for itself."""

    @cache
    def terms(position: int) -> _Terms:
        operation, operands, constant = circuit.gates[position]
        if operation == "number":
            return {(): constant}
        if operation == "sum":
            return _added([item for operand in operands for item in terms(operand).items()])
        if operation == "power" and 0 < constant <= 4:
            operation, operands = "product", operands * constant
        if operation != "product":
            return {(position,): fmpq(1)}
        result: _Terms = {(): fmpq(1)}
        for operand in operands:
            factor = terms(operand)
            if min(len(result), len(factor)) > 1 and len(result) * len(factor) > _MOST_TERMS:
                factor = {(operand,): fmpq(1)}
            result = _added([(tuple(sorted(p + q)), a * b) for p, a in result.items() for q, b in factor.items()])
        return result

    return [terms(position) for position in positions]


def _added(items: Sequence[tuple[tuple[int, ...], fmpq]]) -> _Terms:
    result: _Terms = defaultdict(fmpq)
    for product, coefficient in items:
        result[product] += coefficient
    return {product: coefficient for product, coefficient in result.items() if coefficient}
