"""The whole analysis of a model, under a time limit."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any

import sympy as sp

from symbolic import processes
from symbolic.derivation.exposition.running import is_worth_shortening, with_exposition
from symbolic.derivation.leak_warnings import warn_if_leaking
from symbolic.derivation.outflow import turns_negative
from symbolic.derivation.outline import named, outline
from symbolic.derivation.results import Derivation, LyapunovDerivative
from symbolic.model import formulas
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError, time_limit, unknown, within
from symbolic.model.odes import Model
from symbolic.model.paper import Paper, model_of

SECONDS = 60.0
_Numbers = Mapping[str, sp.Rational]


def derive(
    source: Model | Paper,
    values: str | Mapping[Any, Any] | None = None,
    *,
    abbreviate: bool = False,
    dynamics: bool = True,
    short: bool | None = None,
    timeout: float = SECONDS,
) -> Derivation:
    """Derive the equilibria of a model, with their linearisations and stability conditions.

    ``values`` fixes some or all parameters; for a paper it may be the name of a parameter set. With all of them fixed,
    every equilibrium is certified and has all its eigenvalues. With ``abbreviate``, formulas use the paper's own
    abbreviations where that shortens them. ``dynamics=False`` leaves out bounds, thresholds and global stability.
    ``short`` says whether to make short forms, which by default are made where they are quick or needed. What
    ``timeout`` seconds do not suffice for is left out, and ``notes`` says so; short forms get up to half as long again.
    """
    paper = source if isinstance(source, Paper) else Paper(source)
    seconds, model, fixed = time_limit(timeout), paper.model, _fixed(paper, values)
    warn_if_leaking(model)
    outflow = tuple(_outflow(model, fixed))
    if values is not None and model.domains.keys() <= fixed.keys():
        start = paper.initial.get(values) if isinstance(values, str) else None
        result = _at_values(paper, fixed, start, dynamics, seconds)
    else:
        result = _run(("stages", "in_general", paper, fixed, abbreviate, dynamics), model, fixed, seconds)
        result = replace(result, equilibria=named(paper, result.equilibria))
        if not model.domains and (not result.complete or any(e.eliminants for e in result.equilibria)):
            result = _with_numbers(result, _at_values(paper, {}, None, False, seconds))
        elif short or (short is None and dynamics and is_worth_shortening(result)):
            result = with_exposition(paper, result, seconds / 2)
    places = {face.nonzero: k for k, face in reversed(list(enumerate(paper.equilibria.values())))}
    ordered = sorted(result.equilibria, key=lambda e: places.get(tuple(map(str, e.nonzero)), len(paper.equilibria)))
    result = replace(result, equilibria=tuple(ordered), notes=(*result.notes, *outflow), paper=paper)
    return formulas.in_own_symbols(result, paper.originals)


def _fixed(paper: Paper, values: str | Mapping[Any, Any] | None) -> _Numbers:
    if not isinstance(values, str):
        return Paper(paper.model, values={"given": values or {}}).values["given"]
    if values not in paper.values:
        raise unknown("parameter set", values, paper.values)
    return paper.values[values]


def _run(job: tuple[Any, ...], model: Model, fixed: _Numbers, seconds: float) -> Derivation:
    (outcome,) = processes.run([(_in_worker, job)], seconds)
    result: Derivation = outcome.value or outline(model, fixed)
    if outcome.problem:
        cause = f"the time limit of {seconds:g} s" if outcome.problem == processes.TIMED_OUT else outcome.problem
        result = replace(result, notes=(*result.notes, f"The analysis is partial: it was stopped by {cause}."))
    return result


def _at_values(paper: Paper, fixed: _Numbers, start: _Numbers | None, dynamics: bool, seconds: float) -> Derivation:
    job = ("with_reproduction", paper) if dynamics else ("at_values", paper.model)
    result = _run(("at_values", *job, fixed, start), paper.model, fixed, seconds)
    rest = result.rest and replace(result.rest, equilibria=named(paper, result.rest.equilibria))
    return replace(result, equilibria=named(paper, result.equilibria), rest=rest)


def _with_numbers(general: Derivation, numeric: Derivation) -> Derivation:
    """For a model with no parameters: the certified equilibria, and what was proved of those alone on a face."""
    alone = {e.nonzero: e.name for e in numeric.equilibria if not e.where}
    names = {e.name: alone[e.nonzero] for e in general.equilibria if e.nonzero in alone}

    def renamed(items: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(replace(item, equilibrium=names[item.equilibrium]) for item in items if item.equilibrium in names)

    return replace(
        general,
        equilibria=numeric.equilibria,
        complete=numeric.complete,
        continua=numeric.continua,
        notes=numeric.notes,
        thresholds=(),
        global_stability=renamed(general.global_stability),
        reproduction=renamed(general.reproduction),
    )


def _outflow(model: Model, fixed: _Numbers) -> Iterator[str]:
    conditions = [*map(model.definitions.expand, (*model.assumptions, *model.region))]
    real = {*model.real_states, *(name for name, domain in model.domains.items() if domain == "real")}
    rates = {state: rate for state, rate in model.field.items() if state not in real}
    leaking = [state for state, rate in rates.items() if turns_negative(state, rate, fixed, real, conditions)]
    if leaking:
        names = ", ".join(leaking[:5] + ["..."] * (len(leaking) > 5))
        yield (
            f"The flow can carry {names} below 0 and so out of the state space, where no equilibrium is listed. "
            'If that is meant, set the model\'s states to "real".'
        )


def lyapunov(model: Model | Paper, function: sp.Expr, nonzero: Any, *, timeout: float = SECONDS) -> LyapunovDerivative:
    """The derivative of ``function`` along solutions, and its sign away from an equilibrium.

    The equilibrium is one from :func:`derive`, or is given by its ``nonzero`` states; ``x_star`` names its coordinate
    ``x``. Any other new symbol in ``function`` is a positive weight.
    """
    model = model_of(model)
    with within("function"):
        names = formulas.names_in(formulas.expression(function, {}))
    known = {*model.domains, *model.definitions.formulas, *(s + end for s in model.field for end in ("", "_star"))}
    claim = Claim("V", "lyapunov", at="E", V=function, symbols=formulas.natural_order(names - known))
    paper = Paper(model, [claim], equilibria={"E": nonzero})
    (outcome,) = processes.run([(_in_worker, ("stages", "lyapunov_derivatives", paper, {}))], time_limit(timeout))
    if outcome.value is None:
        raise InputError(f"the derivative could not be worked out: {outcome.problem or 'it has no value'}")
    return formulas.in_own_symbols(outcome.value, paper.originals)


def _in_worker(module: str, name: str, *arguments: Any) -> Iterator[Any]:
    """A worker's job. The searching code is imported only there."""
    return getattr(import_module(f"symbolic.derivation.{module}"), name)(*arguments)
