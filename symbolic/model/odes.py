"""A system of autonomous ODEs, with the signs of its parameters and its standing assumptions."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from symbolic.model import formulas, limits
from symbolic.model.definitions import Definitions
from symbolic.model.display import ShownAsFormula
from symbolic.model.equations import lists_right_sides, system_of
from symbolic.model.errors import InputError, InputWarning, unknown, within

Domain = Literal["positive", "nonnegative", "real"]


class Model(ShownAsFormula):
    """The model ``d(state)/dt = formula``, for each state.

    ``equations`` is a dict from states to sympy expressions, or a list of equations in ``x(t)`` and its derivatives.
    It may also be the right sides alone, for the states in ``variables``: a matrix, a list, or a function written for
    scipy, which takes ``args``.

    Every other symbol is a parameter. A parameter is positive unless it is listed in ``real`` or ``nonnegative``, or
    its own sympy assumptions say otherwise. ``assume`` holds standing assumptions, ``states`` is ``"nonnegative"``
    (the default), ``"real"`` or a list of the states that are real, ``region`` holds conditions that cut the state
    space down, and ``definitions`` holds abbreviations.

    >>> x, r, K = sp.symbols("x r K")
    >>> Model({x: r*x*(1 - x/K) - 0.1*x}).parameters
    (K, r)
    """

    def __init__(
        self,
        equations: Any,
        variables: Any = None,
        *,
        args: Sequence[Any] | None = None,
        assume: Any = (),
        real: Any = (),
        nonnegative: Any = (),
        states: Any = None,
        region: Any = (),
        definitions: Mapping[Any, Any] | None = None,
    ) -> None:
        self.originals: formulas.Originals = {}
        if variables is None and not isinstance(states, str | None) and lists_right_sides(equations):
            variables, states = states, None
        self.has_assumed_signs = states is None
        """Whether states are non-negative only because nothing else was said."""
        with within("model", "equations"):
            system = system_of(equations, variables, args)
            self.written = formulas.formulas(system.rates, self.originals)
            if not self.written:
                raise InputError("a model needs at least one equation")
            if len(self.written) > limits.STATES:
                raise limits.too_large("the model has too many states", limits.STATES)
        with within("model", "states"):
            self.real_states = _real_states(system.signed if states is None else states, list(self.written))
        with within("model", "region"):
            self.region = formulas.conditions(region, self.originals)
        with within("definitions"):
            abbreviations = formulas.formulas(definitions or {}, self.originals)
        for name in abbreviations.keys() & self.written.keys():
            raise InputError(f"{name!r} is a state, so it cannot be defined too", ("definitions", name))
        self.definitions = Definitions(abbreviations)
        self.field: dict[str, sp.Expr] = {}
        for name, formula in self.written.items():
            with within("model", "equations", name):
                self.field[name] = self.definitions.expand(formula)
        # An equation such as S + I + R = N may bring in a parameter that the vector field does not have.
        totals = [condition for condition in self.region if isinstance(condition, sp.Eq)]
        names = self.definitions.reached(*self.written.values(), *totals) - self.written.keys() - abbreviations.keys()
        self._check_equations(names)
        self.domains = self._parameter_domains(formulas.natural_order(names), real, nonnegative)
        with within("model", "assume"):
            self.assumptions = formulas.conditions(assume, self.originals) + tuple(self._declared_signs())
            self._check_assumptions()
        with within("model", "region"):
            self._check_region()
        if not any(isinstance(state, str) for state in system.rates):  # a file's reader has doubts of its own
            for doubt in self._doubts():
                warnings.warn(doubt, InputWarning, stacklevel=2)

    def _doubts(self) -> Iterator[str]:
        own = {name: self.originals[name] for name in self.field if name not in self.real_states}
        declared = [name for name, state in own.items() if state.is_real and not state.is_nonnegative]
        if declared and self.has_assumed_signs:
            yield (
                f"states are non-negative whatever sympy assumes of them, so negative values of {', '.join(declared)} "
                'are left out; say states="real" or states="nonnegative"'
            )
        if "t" in self.domains:
            yield "t is taken for a constant parameter, not for time: a model must be autonomous"

    def _check_equations(self, parameters: set[str]) -> None:
        functions = [symbol for symbol in self.originals.values() if isinstance(symbol, AppliedUndef)]
        for function in functions:
            if function.args[0].name in self.field:
                cause = f"{function} is an unspecified function; write out a formula for it, with parameters if need be"
                raise InputError(cause, ("model", "equations"))
            if function.name in parameters or function.args[0].name in parameters:
                cause = f"{function} has no equation" if function.name in parameters else "time occurs explicitly"
                raise InputError(f"{cause}; the model must be autonomous", ("model", "equations"))
        for name, formula in self.field.items():
            with within("model", "equations", name):
                formulas.expression(formula, {})
                if formula.has(formulas.Sensitivity):
                    raise InputError(
                        "diff(...) and elasticity(...) are for claims, and cannot be used in the equations"
                    )
                if formula.has(formulas.Linearised):
                    raise InputError("J[...], C[...] and H[...] come from the equations and cannot be used in them")

    def _parameter_domains(self, names: list[str], real: Any, nonnegative: Any) -> dict[str, Domain]:
        domains = {name: _declared_domain(self.originals[name]) for name in names}
        listed: set[str] = set()
        declarations: list[tuple[Domain, Any]] = [("real", real), ("nonnegative", nonnegative)]
        for domain, declared in declarations:
            with within("model", domain):
                for name in map(formulas.name_of, formulas.items(declared)):
                    if name not in domains:
                        raise unknown("parameter", name, names)
                    if name in listed and domains[name] != domain:
                        raise InputError(f"{name!r} is declared both real and nonnegative")
                    listed.add(name)
                    domains[name] = domain
        return domains

    def _declared_signs(self) -> Iterable[sp.Basic]:
        for name in self.domains:
            if self.originals[name].is_nonpositive:
                yield sp.Symbol(name) < 0 if self.originals[name].is_negative else sp.Symbol(name) <= 0

    def _check_assumptions(self) -> None:
        valid = self.domains.keys() | self.definitions.formulas.keys()
        for index, assumption in enumerate(self.assumptions):
            for name in sorted(self.definitions.reached(assumption) - valid):
                if name in self.field:
                    raise InputError(f"standing assumptions are about parameters, but {name!r} is a state", (index,))
                raise unknown("name", name, valid, (index,))
            if self.definitions.expand(assumption).has(formulas.Linearised):
                raise InputError("standing assumptions cannot use J[...], C[...] or H[...]", (index,))

    def _check_region(self) -> None:
        valid = {*self.domains, *self.definitions.formulas, *self.field}
        for index, condition in enumerate(self.region):
            for name in sorted(self.definitions.reached(condition) - valid):
                raise unknown("name", name, valid, (index,))
            if self.definitions.expand(condition).has(formulas.Linearised):
                raise InputError("a region cannot use J[...], C[...] or H[...]", (index,))

    @property
    def is_real(self) -> bool:
        """Whether every state may have either sign."""
        return len(self.real_states) == len(self.field)

    @property
    def states(self) -> tuple[sp.Expr, ...]:
        """The states, in the order of the Jacobian's rows."""
        return tuple(self._own(sp.Symbol(name)) for name in self.field)

    @property
    def parameters(self) -> tuple[sp.Symbol, ...]:
        """The parameters, in alphabetical order."""
        return tuple(self._own(sp.Symbol(name)) for name in self.domains)

    @property
    def equations(self) -> dict[sp.Expr, sp.Expr]:
        """The right side for each state, with exact numbers and with abbreviations written out."""
        return dict(zip(self.states, map(self._own, self.field.values()), strict=True))

    @property
    def jacobian(self) -> sp.ImmutableMatrix:
        """The Jacobian at any point, with rows and columns in the order of the states."""
        real = {sp.Symbol(name): sp.Symbol(name, real=True) for name in (*self.field, *self.domains)}
        rates = sp.ImmutableMatrix([*self.field.values()]).xreplace(real)
        matrix = rates.jacobian([real[sp.Symbol(state)] for state in self.field])
        return self._own(matrix.xreplace({symbol: plain for plain, symbol in real.items()}))

    def _own(self, part: Any) -> Any:
        """``part`` in the user's own symbols."""
        return formulas.in_own_symbols(part, self.originals)

    def _content(self) -> tuple[Any, ...]:
        field = tuple((state, self.definitions.write_out(formula)) for state, formula in self.written.items())
        return field, tuple(self.domains.items()), self.assumptions, self.real_states, self.region

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def __getstate__(self) -> dict[str, Any]:
        # sympy cannot pickle x(t), and the engine's processes need only the names.
        return {**self.__dict__, "originals": {}}

    def __repr__(self) -> str:
        return f"Model({self.equations})"


def _real_states(declared: Any, states: list[str]) -> tuple[str, ...]:
    if isinstance(declared, str):
        if declared not in ("nonnegative", "real"):
            raise unknown("state space", declared, ["nonnegative", "real"])
        return tuple(states) if declared == "real" else ()
    listed = [formulas.name_of(state) for state in formulas.items(declared)]
    for name in listed:
        if name not in states:
            raise unknown("state", name, states)
    return tuple(state for state in states if state in listed)


def _declared_domain(symbol: sp.Symbol) -> Domain:
    if symbol.is_positive or not symbol.is_real:
        return "positive"
    return "nonnegative" if symbol.is_nonnegative else "real"
