"""Time series and phase portraits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from symbolic.derivation.results import Equilibrium
from symbolic.render.figures.canvas import COLOURS, DASHES, label, legend
from symbolic.search.numerics.simulation import Flow, Trajectory

MOST_STATES = 8
_TOLERANCE, _MOST_STEPS, _ORBITS = 1e-8, 4000, 7


def solve(flow: Flow, start: np.ndarray, time: float) -> Trajectory:
    return flow.run(start, time, _TOLERANCE, _MOST_STEPS)


def until_settled(flow: Flow, start: np.ndarray, time: float) -> Trajectory:
    """The solution, without a long tail in which nothing can be seen to move."""
    whole = solve(flow, start, time)
    points = np.array(list(whole.states.values()))
    moving = np.flatnonzero((abs(points - points[:, -1:]) > 0.005 * np.ptp(points, axis=1, keepdims=True)).any(0))
    shorter = 1.5 * whole.times[min(moving[-1] + 1, len(whole.times) - 1)] if len(moving) else time
    return solve(flow, start, shorter) if shorter < whole.times[-1] else whole


def showing(flow: Flow, equilibria: Sequence[Equilibrium], start: Any = None) -> Trajectory:
    """A solution that is long enough to show where it goes; by default from a start of the equilibria's size."""
    if start is None:
        start = typical(equilibria, len(flow.names)) * np.resize([0.5, 1.4, 0.8], len(flow.names))
    attracting = [e for e in equilibria if e.stability == "stable"] or equilibria
    return until_settled(flow, np.array(start), time_scale([complex(z) for e in attracting for z in e.eigenvalues]))


def typical(equilibria: Sequence[Equilibrium], size: int) -> np.ndarray:
    """The size of each state: its largest at any equilibrium, or else 1."""
    points = np.array([[float(x) for x in e.state.values()] for e in equilibria]).reshape(-1, size)
    sizes = abs(points).max(0, initial=0)
    return np.where(sizes > 0, sizes, 1.0)


def time_scale(eigenvalues: Sequence[complex]) -> float:
    """Long enough to see the slowest mode, but for no more than some dozens of turns."""
    rates = [abs(value.real) for value in eigenvalues if abs(value.real) > 1e-9]
    turns = [abs(value.imag) for value in eigenvalues if value.imag]
    return min([15 / min(rates, default=0.15), *(200 / turn for turn in turns)])


def time_series(axes: Axes, trajectory: Trajectory) -> None:
    shown = list(trajectory.states.items())[:MOST_STATES]
    for k, (name, values) in enumerate(shown):
        axes.plot(trajectory.times, values, DASHES[k % len(DASHES)], color=COLOURS[k % len(COLOURS)], label=label(name))
    peaks = [peak for _, values in shown if (peak := abs(values).max())]
    if peaks and max(peaks) > 100 * min(peaks) and all((values > 0).all() for _, values in shown):
        axes.set_yscale("log")
        axes.set_ylim(bottom=max(min(peaks) / 1000, min(values.min() for _, values in shown) / 2), top=max(peaks) * 2)
    axes.set_xlabel("time")
    legend(axes)


def portrait(
    axes: Axes,
    flow: Flow,
    main: Trajectory,
    equilibria: Sequence[Equilibrium],
    is_real: bool,
    plane: Sequence[str] | None = None,
) -> list[str]:
    """Orbits projected on two states, which it gives; or, for one state, its rate against itself."""
    points = np.array([[float(x) for x in e.state.values()] for e in equilibria]).reshape(-1, len(flow.names))
    reach = np.vstack([points, np.array(list(main.states.values())).T])
    low, high = reach.min(0) * is_real, reach.max(0)
    low, high = low - 0.2 * (high - low) * is_real, high + 0.2 * (high - low)
    if len(flow.names) == 1:
        _phase_line(axes, flow, np.linspace(low[0], high[0], 200))
        places, chosen = np.hstack([points, 0 * points]), flow.names
    else:
        pair = sorted(np.argsort(-abs(main.end) / (high - low + 1e-300), kind="stable")[:2])
        pair = [flow.names.index(name) for name in plane] if plane else pair
        chosen = [flow.names[k] for k in pair]
        starts = np.random.default_rng(1).uniform(low + 0.02 * (high - low), high, (_ORBITS, len(low)))
        _orbits(axes, [main, *(solve(flow, start, main.times[-1] or 1) for start in starts)], chosen)
        places = points[:, pair]
        margins = np.where(high > low, 0.05 * (high - low), 1)
        axes.set(
            **{key: (low[k] - margins[k], high[k] + margins[k]) for key, k in zip(("xlim", "ylim"), pair, strict=True)}
        )
    _mark(axes, places, equilibria)
    return chosen


def _phase_line(axes: Axes, flow: Flow, values: np.ndarray) -> None:
    axes.axhline(0, color="0.6", linewidth=0.5)
    axes.plot(values, [flow.field(np.array([x]))[0] for x in values], color=COLOURS[0])
    axes.set(xlabel=label(flow.names[0]), ylabel="rate of change")


def _orbits(axes: Axes, orbits: Sequence[Trajectory], names: Sequence[str]) -> None:
    for k, orbit in enumerate(orbits):
        x, y = (orbit[name] for name in names)
        colour = "0.6" if k else COLOURS[0]
        axes.plot(x, y, color=colour, linewidth=0.5 if k else 1.1, zorder=1 if k else 2)
        travelled = np.cumsum(np.hypot(np.diff(x) / (np.ptp(x) or 1), np.diff(y) / (np.ptp(y) or 1)))
        if len(travelled) and travelled[-1]:
            j = int(np.searchsorted(travelled, min(0.3, travelled[-1] / 2)))
            arrow = {"arrowstyle": "-|>", "color": colour, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", (x[j + 1], y[j + 1]), (x[j], y[j]), arrowprops=arrow)
    axes.set(xlabel=label(names[0]), ylabel=label(names[1]))


def _mark(axes: Axes, places: np.ndarray, equilibria: Sequence[Equilibrium]) -> None:
    """Equilibria that fall on one spot share a label, and a stable one lies on top."""
    spots: dict[tuple[int, ...], list[int]] = {}
    cell = np.array([np.ptp(axes.get_xlim()), np.ptp(axes.get_ylim())]) / (8, 16)
    for k, place in enumerate(places):
        spots.setdefault(tuple(np.round(place / cell)), []).append(k)
        is_stable = equilibria[k].stability == "stable"
        axes.plot(
            *place, "o", color="k", markerfacecolor="k" if is_stable else "w", markersize=4.5, zorder=4 + is_stable
        )
    for sharing in spots.values():
        text = ", ".join(label(equilibria[k].name) for k in sharing)
        axes.annotate(text, places[sharing[0]], (4, 4), textcoords="offset points", fontsize=8, zorder=6)
