"""Equilibria against one parameter."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from symbolic.derivation.branches.results import Branch, Diagram
from symbolic.model.formulas import name_of
from symbolic.render.figures.canvas import COLOURS, label

_LINES: dict[bool, tuple[str, str, Any]] = {True: ("stable", COLOURS[0], "-"), False: ("not stable", "0.45", "--")}
_MARKS = {
    "fold": ("fold", "^"),
    "transcritical": ("transcritical", "s"),
    "hopf": ("Hopf", "o"),
    "degenerate": ("degenerate", "D"),
    "unclassified": ("unclassified", "X"),
}
_COLUMNS, _MOST_PANELS = 3, 12


def whole(diagram: Diagram, states: Sequence[sp.Symbol]) -> Figure:
    """A figure of its own, with a panel for each of the first states."""
    shown = states[:_MOST_PANELS]
    columns = min(len(shown), _COLUMNS)
    rows = -(-len(shown) // columns)
    figure = Figure(figsize=(max(2.8 * columns, 4.8), 2.4 * rows + 0.4), layout="constrained")
    draw([figure.add_subplot(rows, columns, k + 1) for k in range(len(shown))], diagram, shown)
    return figure


def draw(axes: Sequence[Axes], diagram: Diagram, states: Sequence[sp.Symbol], value: float | None = None) -> None:
    """One panel for each of the first states, with a dotted line at ``value``."""
    for panel, state in zip(axes, states, strict=False):
        for branch in diagram.branches:
            _branch(panel, branch, state)
        for point in diagram.points:
            panel.plot(float(point.value), float(point.state[state]), zorder=4, clip_on=False, **_mark(point.kind))
        _limit_height(panel, diagram, state)
        if value is not None:
            panel.axvline(value, color="k", linewidth=0.5, linestyle=":")
        panel.set(xlabel=label(name_of(diagram.parameter)), ylabel=label(name_of(state)))
        panel.set_xlim(*map(float, diagram.range))
    lines = [Line2D([], [], label=name, color=colour, linestyle=dash) for name, colour, dash in _LINES.values()]
    kinds = [kind for kind in _MARKS if any(point.kind == kind for point in diagram.points)]
    marks = [Line2D([], [], label=_MARKS[kind][0], **_mark(kind)) for kind in kinds]
    axes[0].figure.legend(handles=lines + marks, loc="outside upper center", ncols=5, columnspacing=1)


def _mark(kind: str) -> dict[str, Any]:
    return {
        "marker": _MARKS[kind][1],
        "markersize": 4,
        "linestyle": "",
        "color": COLOURS[1],
        "markerfacecolor": "white",
    }


def _branch(panel: Axes, branch: Branch, state: sp.Symbol) -> None:
    """Each stretch of one stability runs on to the first point of the next."""
    cuts = [0, *(np.flatnonzero(np.diff(branch.stable)) + 1), len(branch.stable)]
    for start, end in pairwise(cuts):
        _, colour, dash = _LINES[branch.stable[start]]
        x, y = branch.values[start : end + 1], branch.states[state][start : end + 1]
        panel.plot(x, y, color=colour, linestyle=dash, gapcolor="white", zorder=2 + branch.stable[start])


def _limit_height(panel: Axes, diagram: Diagram, state: sp.Symbol) -> None:
    """A branch that runs off to infinity is cut, so that it does not flatten the others."""
    runs = [(abs(np.diff(branch.values)), np.array(branch.states[state][1:])) for branch in diagram.branches]
    if not runs:
        return
    widths, heights = map(np.concatenate, zip(*runs, strict=True))
    order = np.argsort(abs(heights))
    common = abs(heights[order])[np.cumsum(widths[order]) <= 0.95 * widths.sum()]
    usual = max([common.max(initial=0), *(abs(float(point.state[state])) for point in diagram.points)])
    if abs(heights).max(initial=0) > 5 * usual > 0:
        panel.set_ylim(max(heights.min(), -2 * usual) - 0.1 * usual, min(heights.max(), 2 * usual) + 0.1 * usual)
