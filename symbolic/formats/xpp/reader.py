"""A model from an XPPAUT ``.ode`` file."""

import re
from collections.abc import Mapping

import sympy as sp

from symbolic.derivation.outflow import turns_negative
from symbolic.formats import assembly
from symbolic.formats.events import Event
from symbolic.formats.formulas.building import exact
from symbolic.formats.formulas.syntax import excerpt
from symbolic.formats.formulas.tokens import NUMBER
from symbolic.formats.obstacles import Obstacles
from symbolic.formats.xpp.formula import parse_xpp
from symbolic.formats.xpp.lines import Statement, Table, declarations
from symbolic.formats.xpp.source import warn
from symbolic.model.definitions import Definitions
from symbolic.model.errors import InputError, unknown
from symbolic.model.formulas import names_in
from symbolic.model.paper import Paper

_CROSSINGS = {1: sp.Gt, -1: sp.Lt, 0: sp.Eq}


def read_xpp(text: str, after_switches: bool = False) -> Paper:
    """The model in the text of an ``.ode`` file. Its own values are ``default``, and each ``set`` is another."""
    return assembly.assemble(_Reader(text).contents(), _state_space, after_switches)


class _Reader:
    """Translates only what the equations reach, so that a switch in a plotted quantity does no harm."""

    def __init__(self, text: str) -> None:
        self.file = file = declarations(text)
        self.named = {**file.equations, **file.parameters, **file.fixed}
        self.obstacles = Obstacles()
        self.reached: dict[str, None] = {}
        self.definitions: dict[str, sp.Expr] = {}
        self.bodies: dict[str, sp.Expr | None] = {}
        self.line = 0

    def contents(self) -> assembly.Contents:
        equations = {statement.name: self._formula(statement) for statement in self.file.equations.values()}
        events = self._events()
        self._check_definitions()
        default = {statement.name: self._number(statement) for statement in self.file.parameters.values()}
        default |= dict.fromkeys(equations, sp.S.Zero) | self._initial()
        sets = {assembly.DEFAULT: default}
        for label, table in self.file.sets.items():
            sets[f"set-{label}" if label in sets else label] = default | self._changes(table)
        lines = {statement.name: statement.line for statement in self.named.values()}
        return assembly.Contents(equations, self.definitions, sets, self.obstacles, lines, events)

    def _define_what_is_reached(self) -> None:
        while pending := [
            k for k in self.reached if k in self.file.fixed and self.named[k].name not in self.definitions
        ]:
            self.definitions |= {self.named[key].name: self._formula(self.named[key]) for key in pending}

    def _events(self) -> list[Event]:
        """Those that set something on which the equations depend, directly or through other events."""
        events: list[Event] = []
        pending = self.file.events
        while True:
            self._define_what_is_reached()
            used = self.reached.keys() | self.file.equations.keys()
            relevant = [event for event in pending if any(action.name.lower() in used for action in event[2])]
            if not relevant:
                return events
            pending = [event for event in pending if event not in relevant]
            for direction, crossing, actions in relevant:
                trigger = _CROSSINGS[direction](self._formula(crossing), 0)
                changes = {
                    self.named[key].name: self._formula(a) for a in actions if (key := a.name.lower()) in self.named
                }
                events.append(Event("an event (global)", crossing.line, trigger, changes))

    def _check_definitions(self) -> None:
        """XPPAUT works out ``!name`` once, and the others in the order written."""
        written_out, states = Definitions(self.definitions), {s.name for s in self.file.equations.values()}
        for name, formula in self.definitions.items():
            statement = self.named[name.lower()]
            if name.lower() in self.file.derived:
                for state in sorted(written_out.reached(formula) & states):
                    cause = f"XPPAUT fixes !{name} at the start, though it uses the variable {state!r}"
                    raise InputError(f"{cause}; make it a parameter, or drop the '!'", line=statement.line)
                continue
            for other in sorted(names_in(formula) & self.definitions.keys()):
                if other.lower() not in self.file.derived and self.named[other.lower()].line > statement.line:
                    warn(statement.line, f"{name} uses {other} before it is defined, where XPPAUT takes its last value")

    def _initial(self) -> dict[str, sp.Rational]:
        for key, statement in self.file.initial.items():
            if key not in self.file.equations and key not in self.file.obstacles:
                cause = unknown("variable", statement.name, [s.name for s in self.file.equations.values()]).cause
                raise InputError(cause, line=statement.line)
        return self._changes(self.file.initial)

    def _changes(self, table: Table) -> dict[str, sp.Rational]:
        """The values of parameters and variables; the rest of a set is options."""
        known = [key for key in table if key in self.file.parameters or key in self.file.equations]
        return {self.named[key].name: self._number(table[key]) for key in known}

    def _number(self, statement: Statement) -> sp.Rational:
        text = statement.formula.strip()
        leading = re.match(rf"([-+]?)({NUMBER})", text)
        with self.obstacles.at(statement.line):
            value = exact(leading[2]) * (-1 if leading[1] == "-" else 1) if leading else sp.S.Zero
        if not leading or text[leading.end() :].strip(";"):
            cause = f"XPPAUT reads only the first number of {excerpt(text)}, so {statement.name} is taken as {value}"
            warn(statement.line, cause)
        return value

    def _formula(self, statement: Statement) -> sp.Expr:
        local = {name: assembly.argument(index) for index, name in enumerate(statement.arguments)}
        self.line = statement.line
        with self.obstacles.at(statement.line):
            return parse_xpp(statement.formula, self, local)

    def name(self, key: str) -> sp.Expr:
        if key == "pi":
            return sp.pi
        if key == "t":
            return self.obstacles.time()
        if key in self.named:
            self.reached[key] = None
            return sp.Symbol(self.named[key].name)
        if key in self.file.obstacles:
            return self.obstacle(f"{self.file.obstacles[key]} is not supported")
        raise unknown("name", key, [statement.name for statement in self.named.values()])

    def call(self, key: str, arguments: list[sp.Expr]) -> sp.Expr:
        if key not in self.file.functions:
            if key in self.file.obstacles:
                return self.name(key)
            raise unknown("function", key, self.file.functions)
        function = self.file.functions[key]
        if key not in self.bodies:
            self.bodies[key] = None
            self.bodies[key] = self._formula(function)
        if self.bodies[key] is None:
            raise InputError(f"the function {function.name!r} calls itself")
        return assembly.call(function.name, self.bodies[key], len(function.arguments), arguments)

    def obstacle(self, cause: str) -> sp.Expr:
        return self.obstacles.stand_in(cause)

    def doubt(self, cause: str) -> None:
        warn(self.line, cause)


def _state_space(field: Mapping[str, sp.Expr], numbers: assembly.Numbers) -> str | None:
    """The format does not say what the states range over. They are real if one starts or turns negative."""
    values = {name: value for name, value in numbers.items() if name not in field}
    is_real = any(numbers[state] < 0 or turns_negative(state, rate, values) for state, rate in field.items())
    return "real" if is_real else None
