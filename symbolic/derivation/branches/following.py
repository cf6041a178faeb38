"""Following the equilibria along a parameter, under a time limit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symbolic import processes
from symbolic.derivation.branches.results import Diagram
from symbolic.model import formulas
from symbolic.model.errors import InputError, time_limit, unknown, within
from symbolic.model.odes import Model
from symbolic.model.paper import Paper

SECONDS = 30.0
_REACH = 3
"""Unless a range is given, it goes to this many times the parameter's own value."""


def follow(
    source: Model | Paper, values: str | Mapping[Any, Any], parameter: Any, ends: Sequence[Any] | None, timeout: float
) -> Diagram:
    paper = source if isinstance(source, Paper) else Paper(source)
    if isinstance(values, str) and values not in paper.values:
        raise unknown("parameter set", values, paper.values)
    given = (
        paper.values[values]
        if isinstance(values, str)
        else Paper(paper.model, values={"given": values}).values["given"]
    )
    name = formulas.name_of(parameter)
    if name not in paper.model.domains:
        raise unknown("parameter", name, paper.model.domains)
    fixed = {other: value for other, value in given.items() if other != name and other in paper.model.domains}
    if missing := [other for other in paper.model.domains if other not in (*fixed, name)]:
        raise InputError(f"every parameter but {name} needs a value, and there is none for {', '.join(missing)}")
    span = usual_range(paper.model, name, given.get(name)) if ends is None else _range(paper.model, name, ends)
    start = paper.initial.get(values) if isinstance(values, str) else None
    seconds = time_limit(timeout)
    (outcome,) = processes.run([(_stages, (paper, fixed, name, span, start))], seconds)
    diagram = outcome.value or Diagram(sp.Symbol(name), span, {sp.Symbol(other): x for other, x in fixed.items()})
    if outcome.problem:
        cause = f"the time limit of {seconds:g} s" if outcome.problem == processes.TIMED_OUT else outcome.problem
        diagram = replace(diagram, notes=(*diagram.notes, f"The search was stopped by {cause}."))
    return formulas.in_own_symbols(diagram, paper.originals)


def usual_range(model: Model, name: str, value: sp.Rational | None) -> tuple[sp.Rational, sp.Rational]:
    if value is None:
        raise InputError(f"{name} has no value to go by, so it needs a range")
    reach = _REACH * abs(value) or sp.S.One
    return -reach if model.domains[name] == "real" else sp.S.Zero, reach


def _range(model: Model, name: str, ends: Sequence[Any]) -> tuple[sp.Rational, sp.Rational]:
    with within("range"):
        numbers = [formulas.number(end) for end in formulas.items(ends)]
        if len(numbers) != 2 or not numbers[0] < numbers[1]:
            raise InputError("expected two numbers, the lower one first")
        if numbers[0] < 0 and model.domains[name] != "real":
            raise InputError(f"{name} cannot be negative, unless the model declares it real")
    return numbers[0], numbers[1]


def _stages(*arguments: Any) -> Iterator[Diagram]:
    """A worker's job. The searching code is imported only there."""
    from symbolic.derivation.branches.survey import Survey

    return Survey(*arguments).stages()
