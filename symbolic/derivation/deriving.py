"""The whole analysis of a model, under a time limit."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from symbolic import processes
from symbolic.derivation.outline import named, outline
from symbolic.derivation.results import Derivation, LyapunovDerivative
from symbolic.model import formulas
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError, time_limit, unknown, within
from symbolic.model.odes import Model
from symbolic.model.paper import Paper, model_of

SECONDS = 60.0


def derive(
    source: Model | Paper,
    values: str | Mapping[Any, Any] | None = None,
    *,
    abbreviate: bool = False,
    dynamics: bool = True,
    timeout: float = SECONDS,
) -> Derivation:
    """Derive the equilibria of a model, with their linearisations and stability conditions.

    ``values`` fixes some or all parameters; for a paper it may be the name of a parameter set. With all of them fixed,
    every equilibrium is certified and has all its eigenvalues. With ``abbreviate``, formulas use the paper's own
    abbreviations where that shortens them. ``dynamics=False`` leaves out bounds, thresholds and global stability.
    What ``timeout`` seconds do not suffice for is left out,
    and ``notes`` says so.
    """
    paper = source if isinstance(source, Paper) else Paper(source)
    if isinstance(values, str) and values not in paper.values:
        raise unknown("parameter set", values, paper.values)
    fixed = (
        paper.values[values]
        if isinstance(values, str)
        else Paper(paper.model, values={"given": values or {}}).values["given"]
    )
    start = paper.initial.get(values) if isinstance(values, str) else None
    seconds, model = time_limit(timeout), paper.model
    if values is not None and model.domains.keys() <= fixed.keys():
        jobs: list[processes.Job] = [(_stages, ("at_values", model, fixed, start, limit)) for limit in (20_000, 600)]
    else:
        jobs = [(_stages, ("in_general", paper, fixed, abbreviate, dynamics))]
    for job in jobs:
        (outcome,) = processes.run([job], seconds / len(jobs))
        if outcome.problem is None:
            break
    result = outcome.value or outline(model, fixed)
    if outcome.problem:
        cause = f"the time limit of {seconds:g} s" if outcome.problem == processes.TIMED_OUT else outcome.problem
        result = replace(result, notes=(*result.notes, f"The analysis is partial: it was stopped by {cause}."))
    places = {face.nonzero: k for k, face in reversed(list(enumerate(paper.equilibria.values())))}
    found = named(paper, result.equilibria)
    ordered = sorted(found, key=lambda e: places.get(tuple(state.name for state in e.nonzero), len(paper.equilibria)))
    return formulas.in_own_symbols(replace(result, equilibria=tuple(ordered)), paper.originals)


def lyapunov(model: Model | Paper, function: sp.Expr, nonzero: Any, *, timeout: float = SECONDS) -> LyapunovDerivative:
    """The derivative of ``function`` along solutions, and its sign away from an equilibrium.

    The equilibrium is given by its ``nonzero`` states, and ``x_star`` names its coordinate ``x``. Any other new symbol
    in ``function`` is a positive weight.
    """
    model = model_of(model)
    with within("function"):
        names = formulas.names_in(formulas.expression(function, {}))
    known = {*model.domains, *model.definitions.formulas, *(s + end for s in model.field for end in ("", "_star"))}
    claim = Claim("V", "lyapunov", at="E", V=function, symbols=formulas.natural_order(names - known))
    paper = Paper(model, [claim], equilibria={"E": nonzero})
    (outcome,) = processes.run([(_stages, ("lyapunov_derivatives", paper, {}))], time_limit(timeout))
    if outcome.value is None:
        raise InputError(f"the derivative could not be worked out: {outcome.problem or 'it has no value'}")
    return formulas.in_own_symbols(outcome.value, paper.originals)


def _stages(name: str, *arguments: Any) -> Iterator[Any]:
    """A worker's job. The searching code is imported only there."""
    from symbolic.derivation import stages

    return getattr(stages, name)(*arguments)
