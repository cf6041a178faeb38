"""Equilibria against one parameter."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from symbolic.render.figures.canvas import COLOURS, label, legend
from symbolic.render.figures.numerics import Batch, Equilibria

_COARSE, _FINE = 12, 260
_MOST_TRIED = 12


class Sweep(NamedTuple):
    parameter: str
    values: np.ndarray
    by_face: list[Equilibria]

    def changes(self) -> int:
        """How often the faces with a stable equilibrium change along it."""
        stable = np.array([(found.abscissa < 0).any(0) for found in self.by_face])
        return int((stable[:, 1:] != stable[:, :-1]).any(0).sum())


def sweep(
    batch: Batch,
    faces: Sequence[Sequence[str]],
    values: Mapping[str, float],
    near: np.ndarray,
    candidates: Sequence[str],
) -> Sweep:
    """Along the first of the ``candidates`` on which stability changes, or else along the first of all."""

    def along(name: str, points: int) -> Sweep:
        size = 3 * abs(values[name]) or 1
        grid = np.linspace(-size if batch.model.domains[name] == "real" else size / points, size, points)
        fixed = {other: np.array(x) for other, x in values.items()}
        nowhere = np.zeros((points, len(near)))
        allowed = grid[batch.holds([], nowhere, fixed | {name: grid})]
        grid = np.linspace(allowed[0], allowed[-1], points) if len(allowed) > 1 else grid
        grid[~batch.holds([], nowhere, fixed | {name: grid})] = np.nan
        return Sweep(name, grid, [batch.equilibria(face, fixed | {name: grid}, near) for face in faces])

    chosen = next((name for name in candidates[:_MOST_TRIED] if along(name, _COARSE).changes()), candidates[0])
    return along(chosen, _FINE)


def diagram(axes: Sequence[Axes], found: Sweep, states: Sequence[str], value: float) -> None:
    """One panel for each of the first states."""
    for k, panel in enumerate(axes):
        for equilibria in found.by_face:
            x, y = np.broadcast_to(found.values, equilibria.abscissa.shape), equilibria.states[..., k]
            sparse = np.arange(len(found.values)) % 4 == 0
            for shown, colour, size in (
                ((equilibria.abscissa >= 0) & sparse, "0.55", 1),
                (equilibria.abscissa < 0, COLOURS[0], 2),
            ):
                points = np.unique(np.round([x[shown], y[shown]], 12), axis=1)
                panel.plot(*points, "o", color=colour, markersize=size, markeredgewidth=0, zorder=size)
        heights = np.concatenate([e.states[..., k][np.isfinite(e.abscissa)] for e in found.by_face])
        if len(heights) and heights.max() > 5 * (usual := np.quantile(heights, 0.97)) > 0:
            panel.set_ylim(min(heights.min(), -0.1 * usual), 2 * usual)
        panel.axvline(value, color="k", linewidth=0.5, linestyle="--")
        panel.set(xlabel=label(found.parameter), ylabel=label(states[k]))
    stable = Line2D([], [], color=COLOURS[0], linewidth=2, label="stable")
    legend(axes[0], handles=[stable, Line2D([], [], color="0.55", linestyle=":", label="not stable")])
