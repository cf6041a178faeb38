"""Periodic orbits in floating point, by Newton's method on the return to a section."""

from dataclasses import dataclass

import numpy as np

from symbolic.search.numerics.charts import Chart, Leg
from symbolic.search.numerics.simulation import Flow

_SAMPLES = 400
_MOST_LOOPS = 8
_NUDGE = 1e-5


@dataclass(frozen=True)
class Orbit:
    chart: Chart
    points: np.ndarray
    """Chart coordinates at equal intervals over one period, a row for each."""
    period: float
    multipliers: np.ndarray
    """The sizes of the Floquet multipliers, without the ones that time and conserved sums account for."""
    doubt: float
    """How far those near 1 may be from the truth. A spiral that closes in too slowly to be seen has one there."""

    @property
    def states(self) -> np.ndarray:
        return self.chart.states(self.points)

    @property
    def attracts(self) -> bool:
        return bool((self.multipliers < 1 - self.doubt).all())

    @property
    def is_isolated(self) -> bool:
        return bool((abs(self.multipliers - 1) > self.doubt).all())


def last_return(leg: Leg, moving: np.ndarray) -> tuple[np.ndarray, float] | None:
    """A late point to which the solution has nearly come back in the states ``moving``, and the time that took."""
    late = leg.late[:, moving]
    swing = np.ptp(late, axis=0)
    if not (swing > 1e-5 * leg.chart.units[moving]).any():
        return None
    widest = np.flatnonzero(moving)[np.argmax(swing / leg.chart.units[moving])]
    height = leg.points[:, widest] - (leg.late[:, widest].max() + leg.late[:, widest].min()) / 2
    before = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))
    share = height[before] / (height[before] - height[before + 1])
    times = leg.times[before] + share * (leg.times[before + 1] - leg.times[before])
    points = leg.points[before] + share[:, None] * (leg.points[before + 1] - leg.points[before])
    for loops in range(1, min(len(times), _MOST_LOOPS + 1)):
        gap = abs(points[-1] - points[-1 - loops])[moving]
        if (gap <= 0.02 * swing + 1e-7 * leg.chart.units[moving]).all():
            return points[-1], times[-1] - times[-1 - loops]
    return None


def close_orbit(chart: Chart, point: np.ndarray, period: float, moving: np.ndarray) -> Orbit | None:
    """An orbit near the guess that is periodic in the states ``moving``, if Newton's method finds one."""
    free, error = np.flatnonzero(moving), np.inf
    for _ in range(12):
        path = chart.carry(point, np.linspace(0, period, _SAMPLES))
        swing = np.ptp(path[:, free], axis=0)
        if not np.isfinite(swing).all() or not (swing > 1e-5 * chart.units[free]).any():
            return None
        scale = swing + 1e-3 * chart.units[free]
        gap = (path[-1] - point)[free] / scale
        if abs(gap).max() > 2 * error:
            return None
        error = abs(gap).max()
        monodromy = _monodromy(chart, point, path[-1], period, free, scale)
        if not np.isfinite(monodromy).all():
            return None
        heading = chart.rates(0, path[-1])[free] * period / scale
        if error < 1e-9:
            mirrored = _monodromy(chart, point, path[-1], period, free, -scale)
            return _measured(chart, path, period, heading, [monodromy, mirrored], free)
        system = np.block([[monodromy - np.eye(len(free)), heading[:, None]], [heading, 0]])
        step = np.linalg.lstsq(system, np.append(-gap, 0), rcond=1e-7)[0]
        step /= max(1, 4 * abs(step).max())
        point, period = point.copy(), period * (1 + step[-1])
        point[free] += step[:-1] * scale
    return None


def _monodromy(
    chart: Chart, start: np.ndarray, end: np.ndarray, period: float, free: np.ndarray, scale: np.ndarray
) -> np.ndarray:
    nudges = _NUDGE * scale[:, None] * np.eye(len(start))[free]
    ends = np.array([chart.carry(start + nudge, np.array([0, period]))[-1] for nudge in nudges])
    return ((ends - end)[:, free] / scale).T / _NUDGE


def _measured(
    chart: Chart, path: np.ndarray, period: float, heading: np.ndarray, estimates: list[np.ndarray], free: np.ndarray
) -> Orbit | None:
    """The orbit, with the multipliers of its return map. With the motion along it left in, a double 1 would split."""
    conserved = _conserved_sums(chart.flow, free)
    if not np.isfinite(estimates).all() or len(free) - conserved < 2:
        return None
    across = np.linalg.svd(heading[None, :])[2][1:]
    spectra = (np.linalg.eigvals(across @ monodromy @ across.T) for monodromy in estimates)
    first, second = (abs(values[np.argsort(abs(values - 1))[conserved:]]) for values in spectra)
    return Orbit(chart, path, period, first, 2e-4 + 3 * abs(first[0] - second[0]))


def _conserved_sums(flow: Flow, free: np.ndarray) -> int:
    """How many independent sums of these states have the rate zero."""
    size = len(flow.names)
    points = np.random.default_rng(0).uniform(0.5, 2, (2 * size + 2, size))
    rates = np.nan_to_num(np.array([flow.field(point)[free] for point in points]))
    return len(free) - int(np.linalg.matrix_rank(rates / (abs(rates).max(axis=0) + 1e-300)))
