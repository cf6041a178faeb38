"""A :class:`Paper` from a model file that carries its own values."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import Any

import sympy as sp

from symbolic.formats.events import Event, fired
from symbolic.formats.obstacles import Obstacles
from symbolic.formats.switches import Switches
from symbolic.model import limits
from symbolic.model.definitions import Definitions
from symbolic.model.errors import InputError, InputWarning
from symbolic.model.formulas import names_in
from symbolic.model.odes import Model
from symbolic.model.paper import Paper

DEFAULT = "default"
"""The name of a file's own values."""
_OFFER = "; add --after-switches to analyse the model as it is after the last switch in time"

Numbers = Mapping[str, sp.Rational]
StateSpace = Callable[[Mapping[str, sp.Expr], Numbers], Any]
"""From the field and the file's own values, the ``states`` of the model."""


@dataclass
class Contents:
    """What a reader found. Each of ``sets`` holds values of parameters and of states."""

    equations: dict[str, sp.Expr]
    definitions: dict[str, sp.Expr]
    sets: dict[str, dict[str, sp.Rational]]
    obstacles: Obstacles
    lines: dict[str, int] = field(default_factory=dict)
    events: list[Event] = field(default_factory=list)
    title: str = ""

    def switches(self) -> Switches:
        values = {name: value for name, value in self.sets[DEFAULT].items() if name not in self.equations}
        return Switches(self.definitions, values, self.obstacles, self.lines)


def assemble(contents: Contents, state_space: StateSpace, after_switches: bool) -> Paper:
    """What the equations never use is left out."""
    if not contents.equations:
        raise InputError("the file has no differential equation")
    happened = _play_events(contents)
    switches = contents.switches()
    equations = {name: switches.settled(formula, name) for name, formula in contents.equations.items()}
    used = Definitions(switches.definitions).reached(*equations.values())
    equations = {name: switches.finished(formula, name) for name, formula in equations.items()}
    definitions = {name: switches.finished(f, name) for name, f in switches.definitions.items() if name in used}
    if happened and not after_switches:
        raise InputError(f"{happened[0].description} is not supported{_OFFER}", line=happened[0].line)
    if switches.has_waited and not after_switches:
        raise InputError(f"the equations switch with explicit time{_OFFER}")
    written_out = Definitions(definitions)
    rates = {name: written_out.expand(formula) for name, formula in equations.items()}
    parameters = written_out.reached(*equations.values()) - equations.keys() - definitions.keys()
    sets = {label: numbers for label, numbers in contents.sets.items() if _is_in_regime(label, numbers, switches)}
    values = {label: {n: v for n, v in numbers.items() if n in parameters} for label, numbers in sets.items()}
    lowest = {name: min((v[name] for v in values.values() if name in v), default=1) for name in parameters}
    gone = {name: value for name, value in switches.values.items() if name not in parameters}
    assumptions = dict.fromkeys(limits.substitute(assumption, gone) for assumption in switches.assumptions)
    model = Model(
        equations,
        definitions=definitions,
        assume=[in_use for in_use in assumptions if in_use.free_symbols],
        real=[name for name, value in lowest.items() if value < 0],
        nonnegative=[name for name, value in lowest.items() if value == 0],
        states=state_space(rates, sets[DEFAULT]),
    )
    if (happened or switches.has_waited) and not _keeps_totals(contents, model, happened):
        cause = "the earlier regime may change a conserved total, so the file's starting state is left out"
        warnings.warn(cause, InputWarning, stacklevel=2)
        sets = {}
    starts = {label: {x: s[x] for x in equations} for label, s in sets.items() if equations.keys() <= s.keys()}
    return Paper(model, values=values, initial=starts, title=contents.title)


def _play_events(contents: Contents) -> list[Event]:
    """The events that fire. The file's values become those that they leave, and are then its only set."""
    firings = fired(contents.events, contents.switches(), contents.equations) if contents.events else []
    for _, changes in firings:
        numbers = {name: rounded(value, name) for name, value in changes.items()}
        contents.sets = {DEFAULT: contents.sets[DEFAULT] | numbers}
        contents.definitions = {name: f for name, f in contents.definitions.items() if name not in changes}
    return [event for event, _ in firings]


def _is_in_regime(label: str, numbers: Numbers, switches: Switches) -> bool:
    if all(limits.substitute(assumption, numbers) is not sp.false for assumption in switches.assumptions):
        return True
    cause = f"the set {label!r} is left out, since it takes another branch of a switch than the file's own values"
    warnings.warn(cause, InputWarning, stacklevel=2)
    return False


def _keeps_totals(contents: Contents, model: Model, events: list[Event]) -> bool:
    """Whether each sum that the last regime conserves seems to be conserved from the start: that is tried at one
    point, with anything at all for each switch and for each parameter that an event sets."""
    from symbolic.kernel.dynamics.fixed_field import FixedField

    numbers, random = contents.sets[DEFAULT], Random(0)
    if not model.domains.keys() <= numbers.keys():
        return False
    changed = {name for event in events for name in event.assignments}
    rates = {x: Definitions(contents.definitions).expand(f) for x, f in contents.equations.items()}
    rates = {x: f.xreplace(contents.obstacles.times) for x, f in rates.items()}
    free = [switch for f in rates.values() for switch in sorted(f.atoms(sp.Piecewise, sp.Min, sp.Max), key=str)]
    free += [sp.Symbol(x) for x in sorted(names_in(*rates.values())) if x in rates or x in changed or x not in numbers]
    point = {sp.Symbol(name): sp.Float(value, 30) for name, value in numbers.items()}
    point |= {part: sp.Float(random.uniform(1, 2), 30) for part in free}
    for law in FixedField(model, {name: numbers[name] for name in model.domains}).conservation_laws().values():
        terms = [sp.Rational(str(weight)) * rates[state].xreplace(point).evalf(30) for state, weight in law.items()]
        is_balanced = all(term.is_real for term in terms) and abs(sum(terms)) <= 1e-20 * max(map(abs, terms))
        if changed & law.keys() or not is_balanced:
            return False
    return True


def rounded(value: sp.Expr, name: str) -> sp.Rational:
    """A constant as a rational: itself if it is one, and otherwise to 30 digits."""
    if value.is_Rational:
        return value
    approximation = value.evalf(30)
    if not (approximation.is_Float and sp.Float(10) ** -limits.EXPONENT < abs(approximation) < 10**limits.EXPONENT):
        raise InputError(f"the initial value of {name!r} is not a real number of ordinary size")
    return sp.Rational(str(approximation))


def argument(index: int) -> sp.Symbol:
    """What stands for an argument in the body of a file's own function; no file can spell its name."""
    return sp.Symbol(f"#{index}")


def call(name: str, body: sp.Expr, count: int, arguments: list[sp.Expr]) -> sp.Expr:
    if len(arguments) != count:
        raise InputError(f"the function {name!r} takes {count} arguments, not {len(arguments)}")
    return limits.substitute(body, {argument(index).name: value for index, value in enumerate(arguments)})
