"""Events that depend on time alone, and the parameter values that the last of them leaves."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp
from sympy.core.relational import Relational

from symbolic.formats.obstacles import TIME
from symbolic.formats.switches import Switches
from symbolic.model import limits
from symbolic.model.errors import InputError
from symbolic.model.formulas import names_in


@dataclass(frozen=True)
class Event:
    """It fires whenever its ``trigger`` turns true, and makes its ``assignments`` after its ``delay``."""

    description: str
    line: int
    trigger: sp.Basic
    assignments: dict[str, sp.Expr]
    delay: sp.Expr = sp.S.Zero
    fires_at_start: bool = False
    """Whether a trigger that is true from the start counts as having turned so."""

    def refusal(self, reason: str) -> InputError:
        return InputError(f"{self.description} is not supported, since {reason}", line=self.line)


def fired(
    events: Sequence[Event], switches: Switches, states: Collection[str]
) -> list[tuple[Event, dict[str, sp.Expr]]]:
    """Each firing in the order of time, with the values that it gives to parameters. ``switches`` is for the start."""
    changing = {name for event in events for name in event.assignments}
    firings = [(time, event) for event in events for time in _times(event, switches, changing)]
    values, result = dict(switches.values), []
    set_at: dict[str, sp.Expr] = {}
    for time, event in sorted(firings, key=lambda firing: firing[0]):
        changes = {}
        for name, formula in event.assignments.items():
            if name not in states:
                fixed = switches.without_states(formula)
                if fixed is None or (event.delay != 0 and names_in(fixed) & {TIME.name, *changing}):
                    raise event.refusal(f"the value that it gives to {name!r} depends on the solution")
                changes[name] = limits.substitute(fixed, {**values, TIME.name: time})
                if any(set_at.get(used) == time for used in names_in(fixed)) or (
                    set_at.get(name) == time and values[name] != changes[name]
                ):
                    raise event.refusal("its outcome depends on its order among events at the same time")
        values |= changes
        set_at |= dict.fromkeys(changes, time)
        result.append((event, changes))
    return result


def _times(event: Event, switches: Switches, changing: set[str]) -> Iterator[sp.Expr]:
    parts = [switches.without_states(part) for part in (event.trigger, event.delay)]
    if any(part is None or names_in(part) & changing for part in parts):
        raise event.refusal("it depends on more than time")
    trigger, delay = (limits.substitute(part, switches.values) for part in parts)
    gaps = [relation.lhs - relation.rhs for relation in trigger.atoms(Relational)]
    if not delay.is_number or not all(gap.diff(TIME).is_number for gap in gaps):
        raise event.refusal("it is not set off at fixed times")
    roots = {-gap.subs(TIME, 0) / gap.diff(TIME) for gap in gaps if gap.diff(TIME) != 0}
    thresholds = sorted({sp.S.Zero, *(root for root in roots if root > 0)})
    was_true = not event.fires_at_start
    for threshold, following in pairwise([*thresholds, thresholds[-1] + 1]):
        for moment in (threshold, (threshold + following) / 2):
            is_true = trigger.subs(TIME, moment) == sp.true
            if is_true and not was_true:
                yield threshold + delay
            was_true = is_true
