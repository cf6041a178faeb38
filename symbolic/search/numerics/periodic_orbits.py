"""The hunt for periodic orbits that attract weakly or not at all."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import sympy as sp

from symbolic.kernel.logic.formulas import both
from symbolic.model.odes import Model
from symbolic.search.numerics.charts import Chart
from symbolic.search.numerics.fates import End, Fate, fate_of
from symbolic.search.numerics.shooting import Orbit, close_orbit, last_return
from symbolic.search.numerics.simulation import Flow
from symbolic.search.numerics.trials import Trial

_AMPLITUDES = 0.02 * 1.7 ** np.arange(9)


def orbit_of(trial: Trial, fate: Fate) -> Orbit | None:
    """The periodic orbit on which a solution settles, or near which it was left, if it is one that claims speak of."""
    orbit, moving = fate.orbit, ~fate.leg.chart.held
    with np.errstate(all="ignore"):
        if fate.end is End.UNSETTLED and (guess := last_return(fate.leg, moving)):
            orbit = close_orbit(fate.leg.chart, *guess, moving)
    return orbit if orbit and _counts(trial, orbit) else None


def orbits_around_foci(trial: Trial) -> Iterator[Orbit]:
    """Orbits near the plane in which solutions turn about an equilibrium, as those born in a Hopf bifurcation are."""
    flow = trial.flow
    logs = ~trial.signed
    for point in _equilibria(trial):
        values, vectors = np.linalg.eig(flow.jacobian(point))
        if not (values.imag > 0).any():
            continue
        k = np.argmax(np.where(values.imag > 0, values.real, -np.inf))
        chart = Chart(flow, logs, np.zeros_like(logs), np.full(len(point), max(abs(point).max(), 1.0)))
        centre = np.where(logs, np.log(np.where(logs, point, 1)), point)
        heading = vectors[:, k].real / np.where(logs, point, chart.units)
        heading *= chart.units / abs(heading).max()
        nearby = chart.states(centre + 0.05 * heading)
        if values[k].real > 0:
            yield from filter(None, [orbit_of(trial, fate_of(flow, nearby, 10_000, 1e-8))])
        elif len(point) == 2:
            yield from filter(None, [_repelling(trial, nearby)])
        for amplitude in _AMPLITUDES:
            with np.errstate(all="ignore"):
                orbit = close_orbit(chart, centre + amplitude * heading, 2 * np.pi / values[k].imag, ~chart.held)
            if orbit and _counts(trial, orbit):
                yield orbit
                break


def _repelling(trial: Trial, start: np.ndarray) -> Orbit | None:
    """In the plane, an orbit that repels attracts once time runs backwards."""
    model = trial.model
    backwards = Model({sp.Symbol(state): -rate for state, rate in model.field.items()}, states=model.real_states)
    parameters = {name: trial.case.frame.fixed[name] for name in backwards.domains}
    orbit = orbit_of(trial, fate_of(Flow(backwards, parameters), start, 4_000, 1e-8))
    if orbit is None:
        return None
    chart = Chart(trial.flow, orbit.chart.logs, orbit.chart.held, orbit.chart.units)
    return replace(orbit, chart=chart, points=orbit.points[::-1], multipliers=1 / (orbit.multipliers + 1e-300))


def _equilibria(trial: Trial) -> Iterator[np.ndarray]:
    case, seen = trial.case, list[np.ndarray]()
    site = case.frame.sample(case.frame.interior)
    is_new = [site.stationary, case.inside(site)]
    while len(seen) < 3 and (point := trial.example(site, both(*is_new), len(seen))) is not None:
        if not any(np.allclose(point, other) for other in seen):
            yield point
        seen.append(point)


def _counts(trial: Trial, orbit: Orbit) -> bool:
    """Whether it is isolated, and no spiral that closes in too slowly to be seen, and lies where claims look."""
    states = orbit.states
    is_closed = np.allclose(orbit.points[0], orbit.points[-1], rtol=0, atol=1e-6 * orbit.chart.units.max())
    is_positive = (orbit.chart.logs | trial.signed | (states > 0).all(axis=0)).all()
    return bool(is_closed and is_positive and orbit.is_isolated and not trial.breaks(trial.case.region, states).any())
