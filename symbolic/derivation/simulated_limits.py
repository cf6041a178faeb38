"""Where one simulated solution goes: to an equilibrium, round a cycle, or away. None of this is certified."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import sympy as sp

from symbolic.derivation.results import Equilibrium
from symbolic.derivation.steady_states import SteadyStates
from symbolic.model.odes import Model
from symbolic.search.numerics.simulation import ESCAPE, Flow, Trajectory

_STAGES = 26
_MOST_STEPS = 150_000


@dataclass(frozen=True)
class Fate:
    kind: str
    """``limit``, ``cycle``, ``unbounded`` or ``unsettled``."""
    time: float
    limit: dict[str, sp.Number] | None = None
    is_certified: bool = False
    """Whether the limit is that of a certified equilibrium, and not just where the simulation came to rest."""


def fate_of(model: Model, values: Mapping[str, sp.Rational], start: Mapping[str, sp.Number]) -> Fate:
    """Simulates for ever longer, until the solution rests at an equilibrium that can hold it, or clearly does not."""
    parameters = {name: values[name] for name in model.domains}
    flow, equilibria = Flow(model, parameters), list(SteadyStates(model, parameters).all())
    point = first = np.array([float(start[state]) for state in flow.names])
    with np.errstate(all="ignore"):
        span = 10 / max(float(abs(flow.jacobian(point)).max()), 1e-9)
    time, steps, swings = 0.0, 0, []
    for _ in range(_STAGES):
        run = flow.run(point, span, most_steps=_MOST_STEPS - steps)
        point, time, steps, span = run.end, time + run.times[-1], steps + len(run.times), 3 * span
        if not run.finished:
            return Fate("unbounded" if abs(point).max() > ESCAPE**0.5 else "unsettled", time)
        swings.append(_swing(run))
        scale = np.maximum(abs(point), 1e-3 * abs(first).max() or 1e-3)
        near = [e for e in equilibria if (abs(_array(e) - point) <= 1e-6 * scale).all()]
        if near and _can_hold(near[0], first):
            return Fate("limit", time, {state.name: x for state, x in near[0].state.items()}, True)
        if not near and len(swings) > 3 and (swings[-1] + swings[-2] <= 1e-9 * scale).all():
            return Fate("limit", time, {s: sp.Float(x, 8) for s, x in zip(flow.names, point, strict=True)})
        if _cycles(run, swings, scale):
            return Fate("cycle", time)
    return Fate("unsettled", time)


def _array(equilibrium: Equilibrium) -> np.ndarray:
    return np.array([float(x) for x in equilibrium.state.values()])


def _can_hold(equilibrium: Equilibrium, start: np.ndarray) -> bool:
    """A solution that lingers by an unstable equilibrium leaves it later, unless it cannot move in those directions."""
    if equilibrium.stability != "unstable" or equilibrium.jacobian is None or (start == _array(equilibrium)).all():
        return True
    moving = np.flatnonzero((start != 0) | (_array(equilibrium) != 0))
    return bool((np.linalg.eigvals(np.array(equilibrium.jacobian, dtype=float)[np.ix_(moving, moving)]).real < 0).all())


def _swing(run: Trajectory) -> np.ndarray:
    """The range of each state over the second half of a run."""
    half = np.searchsorted(run.times, run.times[-1] / 2, side="right") - 1
    return np.array([np.ptp(values[half:]) for values in run.states.values()])


def _cycles(run: Trajectory, swings: list[np.ndarray], scale: np.ndarray) -> bool:
    """Many turns, whose size has not changed while the time has grown ninefold."""
    k = int(np.argmax(swings[-1] / scale))
    values = list(run.states.values())[k]
    turns = np.count_nonzero(np.diff(values > values.mean()))
    steady = len(swings) >= 3 and all(
        abs(swing[k] / swings[-1][k] - 1) < 2e-3 for swing in swings[-3:-1] if swings[-1][k]
    )
    return bool(turns >= 60 and steady and swings[-1][k] > 1e-4 * scale[k])
