"""Hypothesis strategies for a model's parameters, states and equilibria. See ``docs/testing.md``.

Each takes a :class:`~symbolic.Model` or a :class:`~symbolic.Paper`. ``where`` is a condition or a list of them,
as sympy's or as text in the syntax of paper files. Conditions that nothing meets raise :class:`~symbolic.InputError`.
"""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from importlib.util import find_spec
from typing import Any, TypeVar

import sympy as sp

if find_spec("hypothesis") is None:
    raise ModuleNotFoundError("symbolic.strategies needs Hypothesis: pip install 'symbolic-stability[hypothesis]'")

from hypothesis import strategies as st

from symbolic.model.located import Located
from symbolic.model.odes import Model
from symbolic.model.paper import Paper
from symbolic.search.numerics.simulation import simulate
from symbolic.strategies import reading
from symbolic.strategies.points import EquilibriumPoint, Values
from symbolic.strategies.regions import Region

__all__ = ["EquilibriumPoint", "Values", "equilibria", "parameters", "states"]

_Drawn = TypeVar("_Drawn", Values, EquilibriumPoint)


def parameters(
    model: Model | Paper, where: Any = (), *, values: str | Mapping[Any, Any] | None = None
) -> st.SearchStrategy[Values]:
    """Admissible parameter values that meet ``where``, as exact rationals over many orders of magnitude.

    ``values`` fixes some of them; for a paper it may be the name of a parameter set.
    """
    paper = reading.paper_of(model)
    names, fixed = paper.model.domains, reading.read_values(paper, values)
    conditions = reading.only_about(reading.read_where(paper, where), names, "parameters")
    region = reading.parameter_region(paper.model, conditions, fixed)
    return _strategy(model, region, lambda drawn: Values(model, _part(drawn | dict(fixed), names)))


def states(model: Model | Paper, where: Any = ()) -> st.SearchStrategy[Values]:
    """Points of the state space that meet ``where``, its boundary included, as exact rationals."""
    paper = reading.paper_of(model)
    names = paper.model.field
    region = reading.state_region(paper.model, reading.only_about(reading.read_where(paper, where), names, "states"))
    return _strategy(model, region, lambda drawn: Values(model, _part(drawn, names)))


def equilibria(
    model: Model | Paper,
    nonzero: Any = None,
    where: Any = (),
    *,
    at: str | Located | None = None,
    values: str | Mapping[Any, Any] | None = None,
) -> st.SearchStrategy[EquilibriumPoint]:
    """Equilibria at which exactly the states ``nonzero`` (by default all) are not zero, with admissible parameters.

    Instead, ``at`` may be an equilibrium from ``derive``, or a paper's name for one. In ``where``, a state means its
    coordinate, and ``J``, ``C`` and ``H`` may be used. ``values`` is as for :func:`parameters`.
    """
    paper = reading.paper_of(model)
    face, fixed = reading.read_face(paper, nonzero, at), reading.read_values(paper, values)
    conditions = reading.read_where(paper, where) + reading.read_where(paper, face.where)
    region = reading.equilibrium_region(paper.model, face.nonzero, conditions, fixed)
    known = dict.fromkeys(paper.model.field, sp.S.Zero) | dict(fixed)

    def point(drawn: dict[str, sp.Expr]) -> EquilibriumPoint:
        tables = (_part(known | drawn, names) for names in (paper.model.domains, paper.model.field))
        return EquilibriumPoint(model, *tables)

    return _strategy(model, region, point)


def _part(values: Mapping[str, sp.Expr], names: Mapping[str, Any]) -> dict[str, sp.Expr]:
    return {name: values[name] for name in names}


def _strategy(
    source: Model | Paper, region: Region, build: Callable[[dict[str, sp.Expr]], _Drawn]
) -> st.SearchStrategy[_Drawn]:
    variable = _variable_holding(source)
    _warm_up()

    @st.composite
    def exact_points(draw: st.DrawFn) -> _Drawn:
        result = build(region.draw(draw))
        result._variable = variable
        return result

    return exact_points()


@cache
def _warm_up() -> None:
    """A first simulation imports scipy and sympy's code printers, which within a test would miss its deadline."""
    simulate(Model({"x": -sp.Symbol("x")}), {}, {"x": 1}, 1)


def _variable_holding(source: Model | Paper) -> str:
    """What the calling code names the model or its paper, so that a printed example can be pasted there."""
    frame = inspect.currentframe()
    while frame and frame.f_globals is globals():
        frame = frame.f_back
    for scope in (frame.f_globals, frame.f_locals) if frame else ():
        for name, value in scope.items():
            if name.isidentifier() and (value is source or (type(value) is Paper and value.model is source)):
                return name
    return Values._variable
