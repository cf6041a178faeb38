"""A model from an XPPAUT ``.ode`` file."""

import random
import re
from collections.abc import Mapping

import sympy as sp

from symbolic.formats import assembly
from symbolic.formats.formulas.syntax import ambiguous, at_line, excerpt
from symbolic.formats.formulas.tokens import NUMBER
from symbolic.formats.xpp.formula import parse_xpp
from symbolic.formats.xpp.lines import Statement, Table, declarations
from symbolic.model import limits
from symbolic.model.definitions import Definitions
from symbolic.model.errors import InputError, unknown
from symbolic.model.paper import Paper


def read_xpp(text: str) -> Paper:
    """The model in the text of an ``.ode`` file. Its own values are ``default``, and each ``set`` is another."""
    return _Reader(text).paper()


class _Reader:
    """Translates only what the equations reach, so that a switch in a plotted quantity does no harm."""

    def __init__(self, text: str) -> None:
        self.file = file = declarations(text)
        self.named = {**file.equations, **file.parameters, **file.fixed}
        self.reached: list[str] = []
        self.definitions: dict[str, sp.Expr] = {}
        self.bodies: dict[str, sp.Expr | None] = {}

    def paper(self) -> Paper:
        equations = {statement.name: self._formula(statement) for statement in self.file.equations.values()}
        default = {statement.name: self._number(statement) for statement in self.file.parameters.values()}
        default |= dict.fromkeys(equations, sp.S.Zero) | self._initial(default)
        sets = {assembly.DEFAULT: default}
        for label, table in self.file.sets.items():
            sets[f"set-{label}" if label in sets else label] = default | self._changes(table)
        written_out = Definitions(self._definitions())
        field = {name: written_out.expand(formula) for name, formula in equations.items()}
        return assembly.assemble(equations, self.definitions, sets, real_states=_turns_negative(field, default))

    def _definitions(self) -> dict[str, sp.Expr]:
        while self.reached:
            statement = self.file.fixed[self.reached.pop()]
            if statement.name not in self.definitions:
                self.definitions[statement.name] = self._formula(statement)
        return self.definitions

    def _initial(self, values: Mapping[str, sp.Rational]) -> dict[str, sp.Rational]:
        start = {}
        for key, statement in self.file.initial.items():
            with at_line(statement.line):
                if key not in self.file.equations:
                    raise unknown("variable", statement.name, [s.name for s in self.file.equations.values()])
                formula = self._formula(statement)
                value = limits.substitute(Definitions(self._definitions()).expand(formula), values)
                start[self.named[key].name] = assembly.rounded(value, statement.name)
        return start

    def _changes(self, table: Table) -> dict[str, sp.Rational]:
        """A set's values of parameters and variables; the rest of it is options."""
        known = [key for key in table if key in self.file.parameters or key in self.file.equations]
        return {self.named[key].name: self._number(table[key]) for key in known}

    def _number(self, statement: Statement) -> sp.Rational:
        with at_line(statement.line):
            if not re.fullmatch(rf"[-+]?{NUMBER}", statement.formula):
                what = f"the value {excerpt(statement.formula)}, of which XPPAUT reads only the first number,"
                raise ambiguous(what, f"write a number, or !{statement.name}=...")
            return self._formula(statement)

    def _formula(self, statement: Statement) -> sp.Expr:
        local = {name: assembly.argument(index) for index, name in enumerate(statement.arguments)}
        with at_line(statement.line):
            return parse_xpp(statement.formula, lambda key: local[key] if key in local else self._name(key), self._call)

    def _name(self, key: str) -> sp.Expr:
        if key == "pi":
            return sp.pi
        if key == "t":
            raise InputError("explicit time (t) is not supported; the model must be autonomous")
        if key not in self.named:
            raise unknown("name", key, [statement.name for statement in self.named.values()])
        if key in self.file.fixed:
            self.reached.append(key)
        return sp.Symbol(self.named[key].name)

    def _call(self, key: str, arguments: list[sp.Expr]) -> sp.Expr:
        if key in assembly.DERIVED_FUNCTIONS:
            return assembly.call(key, assembly.DERIVED_FUNCTIONS[key], 1, arguments)
        if key not in self.file.functions:
            raise unknown("function", key, self.file.functions)
        function = self.file.functions[key]
        if key not in self.bodies:
            self.bodies[key] = None
            self.bodies[key] = self._formula(function)
        if self.bodies[key] is None:
            raise InputError(f"the function {function.name!r} calls itself")
        return assembly.call(function.name, self.bodies[key], len(function.arguments), arguments)


def _turns_negative(field: Mapping[str, sp.Expr], values: Mapping[str, sp.Rational]) -> bool:
    """Whether a state is seen to fall below zero from zero. The format does not say what the states range over."""
    generator = random.Random(0)
    for state, rate in field.items():
        for scale in (0.01, 0.1, 1, 1, 1, 10, 100):
            point = {s: sp.Float(scale * generator.uniform(0.1, 3)) for s in sorted(rate.free_symbols, key=str)}
            point |= {s: sp.Float(values[s.name]) for s in rate.free_symbols if s.name not in field}
            if _is_negative(rate, point | {sp.Symbol(state): sp.S.Zero}):
                return True
    return False


def _is_negative(rate: sp.Expr, point: Mapping[sp.Symbol, sp.Expr]) -> bool:
    try:
        value = limits.substitute(rate, {symbol.name: number for symbol, number in point.items()})
    except InputError:  # the rate is too large, or not real, at this point
        return False
    return bool(value.is_negative)
