"""The report's figures on a user's own matplotlib axes. Each function gives its axes, by default new ones."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symbolic.derivation.branches.results import Diagram
from symbolic.derivation.deriving import derive
from symbolic.model import formulas
from symbolic.model.claim import Claim
from symbolic.model.errors import InputError, require_exactly, unknown, within
from symbolic.model.odes import Model
from symbolic.model.paper import Paper, model_of
from symbolic.render.figures import bifurcations, solutions
from symbolic.render.figures.canvas import legend
from symbolic.render.figures.numerics import Batch
from symbolic.render.figures.regions import Regions
from symbolic.search.numerics.simulation import Flow, Trajectory

Values = str | Mapping[Any, Any]


def plot_trajectory(trajectory: Trajectory, *, axes: Axes | None = None) -> Axes:
    """The first states of a solution from :func:`simulate`, against time."""
    axes = _axes(axes)
    solutions.time_series(axes, trajectory)
    return axes


def plot_portrait(
    source: Model | Paper,
    values: Values,
    start: Mapping[Any, Any] | None = None,
    states: Sequence[Any] | None = None,
    *,
    axes: Axes | None = None,
) -> Axes:
    """Orbits in the plane of two ``states``, with the one from ``start`` in colour, and the certified equilibria."""
    model, numbers = model_of(source), _numbers(source, values)
    pair = None if states is None else _two(states, model.field, "state")
    derivation, flow = derive(source, values, dynamics=False), Flow(model, numbers)
    if start is None and isinstance(source, Paper) and isinstance(values, str):
        start = source.initial.get(values)
    with within("start"):
        given = None if start is None else formulas.numbers(start)
        require_exactly(given or model.field, model.field, "state")
    axes = _axes(axes)
    with np.errstate(all="ignore"):
        orbit = solutions.showing(flow, derivation.equilibria, given and [float(given[x]) for x in model.field])
        solutions.portrait(axes, flow, orbit, derivation.equilibria, bool(model.real_states), pair)
    return axes


def plot_regions(
    source: Model | Paper, values: Values, at: Any, ranges: Mapping[Any, Sequence[float]], *, axes: Axes | None = None
) -> Axes:
    """Where an equilibrium is stable, found numerically over the ``ranges`` of two parameters.

    ``at`` is an equilibrium from :func:`derive`, a paper's name for one, or its non-zero states.
    """
    model, numbers = model_of(source), _numbers(source, values)
    paper = source if isinstance(source, Paper) else Paper(model)
    if isinstance(at, str) and at not in paper.equilibria:
        raise unknown("equilibrium", at, paper.equilibria, ("at",))
    face = paper.equilibria[at] if isinstance(at, str) else at
    extra = {name: f for name, f in paper.definitions.items() if name not in model.definitions.formulas}
    claim = Claim("region", "stable", at="E")
    paper = Paper(model, [claim], equilibria={"E": face}, definitions=extra)
    ends = dict(zip(_two(list(ranges), model.domains, "parameter"), map(_range, ranges.values()), strict=True))
    near = solutions.typical(derive(source, values, dynamics=False).equilibria, len(model.field))
    axes = _axes(axes)
    with np.errstate(all="ignore"):
        Regions(Batch(model), paper, claim, {name: float(x) for name, x in numbers.items()}, near).draw(axes, ends)
    return axes


def plot_branches(diagram: Diagram, state: Any, *, axes: Axes | None = None) -> Axes:
    """One state along the branches from :func:`branches`, with the certified bifurcations."""
    symbols = {formulas.name_of(symbol): symbol for branch in diagram.branches for symbol in branch.states}
    if formulas.name_of(state) not in symbols:
        raise unknown("state", formulas.name_of(state), symbols, ("state",))
    axes = _axes(axes)
    bifurcations.draw([axes], diagram, [symbols[formulas.name_of(state)]])
    # The report has one legend for a figure of several panels. This figure may hold other things.
    shared = axes.figure.legends.pop()
    legend(axes, handles=shared.legend_handles)
    return axes


def _axes(given: Axes | None) -> Axes:
    if given is not None:
        return given
    from matplotlib import pyplot  # it chooses a backend, which a report has no need of

    return pyplot.subplots(layout="constrained")[1]


def _numbers(source: Model | Paper, values: Values) -> dict[str, Any]:
    sets = source.values if isinstance(source, Paper) else {}
    with within("values"):
        if isinstance(values, str) and values not in sets:
            raise unknown("parameter set", values, sets)
        numbers = sets[values] if isinstance(values, str) else formulas.numbers(values)
        require_exactly(numbers, model_of(source).domains, "parameter")
    return numbers


def _two(given: Sequence[Any], known: Mapping[str, Any], what: str) -> list[str]:
    names = [formulas.name_of(item) for item in formulas.items(given)]
    for name in names:
        if name not in known:
            raise unknown(what, name, known)
    if len(set(names)) != 2 or len(names) != 2:
        raise InputError(f"expected two different {what}s, not {', '.join(names) or 'none'}")
    return names


def _range(ends: Sequence[float]) -> tuple[float, float]:
    numbers = [float(formulas.number(end)) for end in formulas.items(ends)]
    if len(numbers) != 2 or not numbers[0] < numbers[1]:
        raise InputError(f"expected a lowest and a highest value, not {ends!r}", ("ranges",))
    return numbers[0], numbers[1]
