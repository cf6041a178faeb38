"""What the strategies draw. Each prints as the Python that makes it again, for an ``@example``."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

import sympy as sp
from flint import ctx, fmpq
from hypothesis import currently_in_test_context, note

from symbolic.kernel.algebra import spectrum
from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.matrices import Matrix, charpoly
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ANY, ZERO, sign_of
from symbolic.kernel.algebra.translation import Reader, sympy_complex
from symbolic.kernel.dynamics.routh_hurwitz import Spectrum, factor_monic
from symbolic.kernel.logic.formulas import negation
from symbolic.kernel.logic.point import Point, quotient_of
from symbolic.kernel.logic.statements import defined
from symbolic.model import formulas
from symbolic.model.errors import InputError, require_exactly, unknown, within
from symbolic.model.odes import Model
from symbolic.model.paper import Paper, model_of
from symbolic.search.numerics.simulation import Trajectory, simulate
from symbolic.strategies.closed_forms import algebraic, closed_form

_PRECISION = 2048
"""Bits. Drawn values span many orders of magnitude, and so do the coefficients of a characteristic polynomial."""


class Values(dict[sp.Expr, sp.Expr]):
    """A dict from a model's own symbols to exact sympy numbers. A symbol's name works as a key too.

    >>> x, r = sp.symbols("x r")
    >>> values = Values(Model({x: -r*x}), {"r": "1/3"})
    >>> values[r], values["r"]
    (1/3, 1/3)
    """

    _variable = "model"
    """What the user's code calls the model or the paper."""

    def __init__(self, model: Model | Paper, values: Mapping[Any, Any]) -> None:
        model = model_of(model)
        known = model.domains.keys() | model.field.keys()
        for name, value in formulas.table(values, {}).items():
            if name not in known:
                raise unknown("name", name, known)
            with within(name):
                is_exact = isinstance(value, sp.Expr) and value.is_number and not value.has(sp.Float, sp.I)
                self[model.originals.get(name, sp.Symbol(name))] = value if is_exact else formulas.number(value)

    def __missing__(self, key: object) -> sp.Expr:
        for symbol, value in self.items():
            if formulas.name_of(symbol) == key:
                return value
        raise KeyError(key)

    def _table(self) -> str:
        return "{" + ", ".join(f'"{formulas.name_of(key)}": {_source(x)}' for key, x in self.items()) + "}"

    def __repr__(self) -> str:
        return f"Values({self._variable}, {self._table()})"


def _source(number: sp.Expr) -> str:
    return str(number) if number.is_Integer else f'"{number}"' if number.is_Rational else f'sympy.S("{number}")'


class EquilibriumPoint:
    """An equilibrium at exact ``parameters``, with its exact ``state``. A point that is none is an input error.

    >>> x, r, K = sp.symbols("x r K")
    >>> point = EquilibriumPoint(Model({x: r*x*(1 - x/K)}), parameters={r: "1/3", K: 2}, state={x: 2})
    >>> point.eigenvalues, point.is_stable
    ((-1/3,), True)
    """

    _variable = Values._variable

    def __init__(self, model: Model | Paper, parameters: Mapping[Any, Any], state: Mapping[Any, Any]) -> None:
        self.model = model_of(model)
        with within("parameters"):
            self.parameters = _exactly(Values(model, parameters), self.model.domains, "parameter")
        with within("state"):
            self.state = _exactly(Values(model, state), self.model.field, "state")
        self._values = {sp.Symbol(formulas.name_of(key)): x for key, x in (self.parameters | self.state).items()}
        self._ring = Ring()
        self._point, self._read = Point(self._ring, {}), Reader(self._ring, self._leaf)
        for name, formula in self.model.field.items():
            rate = self._read(formula)
            if not self._point.satisfies(defined(self._ring, rate)) or not sign_of(self._point.at(rate)) & ZERO:
                raise InputError(f"this is not an equilibrium: the rate of {name} is {formula.xreplace(self._values)}")

    def _leaf(self, node: sp.Expr) -> Ratio:
        if node in self._values:
            return self._read(self._values[node])
        if not (isinstance(node, sp.CRootOf) and node.is_real):
            raise InputError(f"expected an exact real number, not {node}")
        root = self._ring.add(str(node), ANY)
        self._point[root.variables()[0]] = algebraic(node)
        return root

    @cached_property
    def _partials(self) -> list[list[sp.Expr]]:
        field = self.model.field
        return [[differentiate(f, sp.Symbol(state)) for state in field] for f in field.values()]

    @cached_property
    def _matrix(self) -> Matrix:
        return [[self._read(entry) for entry in row] for row in self._partials]

    @cached_property
    def jacobian(self) -> sp.ImmutableMatrix:
        """The exact Jacobian, with rows in the order of the model's states."""
        return sp.ImmutableMatrix(
            [[closed_form(self._point.at(self._read(f)), f, self._values) for f in row] for row in self._partials]
        )

    @cached_property
    def eigenvalues(self) -> tuple[sp.Expr, ...]:
        """With multiplicity, largest real part first. Each part is a rational, or a float with 20 correct digits."""
        # Factoring first sets repeated eigenvalues apart, which enclosures alone cannot do.
        factors = factor_monic(self._ring, [Ratio.of(c) for c in charpoly(self._matrix)])
        with ctx.workprec(_PRECISION):
            point = Point(self._ring, self._point)
            polynomials = [([*(quotient_of(c, point) for c in monic[::-1]), fmpq(1)], k) for monic, k in factors]
            try:
                found = [root for p, times in polynomials for root in spectrum.roots(p) * times]
            except UnableError as error:
                raise ArithmeticError(f"{error} at {self!r}") from None
            return tuple(map(sympy_complex, sorted(found, key=lambda parts: [-ball(x).mid() for x in parts])))

    @cached_property
    def stability(self) -> str:
        """``stable``, ``unstable`` or ``nonhyperbolic``, by the largest real part, decided without rounding."""
        linearised = Spectrum(self._ring, self._matrix)
        stable, unstable = linearised.stable.holds, linearised.unstable.holds
        if self._point.satisfies(stable):
            return "stable"
        if self._point.satisfies(negation(stable)):
            grows = self._point.satisfies(unstable) or sp.re(self.eigenvalues[0]) > 0
            return "unstable" if grows else "nonhyperbolic"
        raise ArithmeticError(f"stability could not be certified at {self!r}")

    @property
    def is_stable(self) -> bool:
        """Whether every eigenvalue has negative real part. A failing test says so if that is only just false."""
        if self.stability == "nonhyperbolic" and currently_in_test_context():
            note(
                "This point is on a threshold: the largest real part of an eigenvalue is exactly 0, so it is neither "
                "linearly stable nor unstable. To pass over such points, assert point.stability != 'unstable'."
            )
        return self.stability == "stable"

    def simulate(self, start: Mapping[Any, Any], time: float = 100.0) -> Trajectory:
        """The solution from ``start`` at these parameters. A state that it leaves out starts at the equilibrium."""
        states = formulas.table(self.state, {}) | formulas.table(start, {})
        return simulate(self.model, self.parameters, states, time)

    def __reduce__(self) -> tuple[Any, ...]:
        return EquilibriumPoint, (self.model, *(formulas.table(part, {}) for part in (self.parameters, self.state)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EquilibriumPoint) and (self.model, self._values) == (other.model, other._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        tables = f"parameters={self.parameters._table()}, state={self.state._table()}"
        return f"EquilibriumPoint({self._variable}, {tables})"


def _exactly(values: Values, names: Collection[str], what: str) -> Values:
    require_exactly(formulas.table(values, {}), names, what)
    return values
