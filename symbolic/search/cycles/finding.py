"""The search for a proof that there is a periodic orbit."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np
import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.translation import sympy_rational
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.cycles.existence import Centre, Enclosed, Trapped, only_cycles
from symbolic.kernel.dynamics.faces import candidate_faces
from symbolic.kernel.dynamics.limit_sets import LongRun
from symbolic.kernel.dynamics.validated.integration import MOST_STEPS
from symbolic.kernel.dynamics.validated.series import working_precision
from symbolic.kernel.logic.formulas import Formula, both, negation
from symbolic.search import oracle
from symbolic.search.cycles.excluding import explicit_equilibria
from symbolic.search.cycles.planes import dulac_weights, planes, settling_sums
from symbolic.search.lemmas.exploring import Explorer
from symbolic.search.needs import are_met
from symbolic.search.numerics.shooting import Orbit


def trapped(case: Case, given: Formula, level: int) -> Trapped | None:
    frame = case.frame
    if len(frame.states) != 2:
        return None
    site = frame.sample(frame.interior)
    (a, b), (c, d) = site.raw_jacobian
    repels = both(site.compare(a + d, ">").holds, site.compare(a * d - b * c, ">").holds)
    if oracle.example(case.ring, both(given, site.stationary, negation(repels))):
        return None
    explorer = Explorer(LongRun(frame, given), level)
    return Trapped(explorer.run.lemmas) if explorer.reach(lambda run: only_cycles(case, run)) else None


def centre(case: Case, given: Formula) -> Centre | None:
    frame = case.frame
    site = frame.sample(frame.interior)
    flat = settling_sums(site) if len(case.level_set.states) > 2 else []
    in_plane = both(given, site.all(sp.Eq(function, 0) for function in flat).holds, case.inside(site))
    for plane in islice((p for p in planes(site, case.region, flat) if len(p.level_set.states) == 2), 1):
        for weight in dulac_weights(plane):
            if oracle.impossible(case.ring, both(in_plane, site.compare(plane.divergence(weight), "!=").holds)):
                guesses = (Centre(plane.pair, weight, point, flat) for point in _equilibria(case, in_plane))
                return next((each for each in guesses if _is_centre(case, given, each)), None)
    return None


def _is_centre(case: Case, given: Formula, guess: Centre) -> bool:
    return are_met(case.ring, lambda: guess.found(case, given).needs, 1)


def _equilibria(case: Case, in_plane: Formula) -> Iterator[dict[str, sp.Expr]]:
    frame = case.frame
    for face in candidate_faces(frame):
        if set(frame.states) - set(face) <= set(frame.real_states):
            yield from explicit_equilibria(case, face)
    site = frame.sample(frame.interior)
    for seed in range(0 if case.free_symbols else 3):
        if point := oracle.example(case.ring, both(in_plane, site.stationary), seed=seed, tidy=True):
            with suppress(AttributeError):
                yield {state: sympy_rational(point.at(x)) for state, x in site.coordinates.items()}


def enclosures(case: Case, orbit: Orbit, at: int = 0) -> Iterator[Enclosed]:
    """Hints for certifying a simulated orbit from its ``at``-th point, and then finer ones. None if it is stiff."""
    flow, states, kept = orbit.chart.flow, case.frame.states, case.level_set.states
    with np.errstate(all="ignore"):
        pace = np.mean([abs(np.linalg.eigvals(flow.jacobian(point))).max() for point in orbit.states[::4]])
    if not pace * orbit.period < MOST_STEPS:
        return
    point, swing = orbit.states[at], np.ptp(orbit.states, axis=0)
    sizes = np.where(orbit.chart.logs, np.minimum(swing + 1e-3 * point, point), swing + 1e-3 * swing.max())
    speeds = dict(zip(states, abs(flow.field(point)) / sizes, strict=True))
    section = max(kept, key=speeds.__getitem__)
    radii = {state: _rounded(1e-7 * sizes[states.index(state)], 1) for state in kept}
    start = _onto_equations(case, {state: _rounded(x, 14) for state, x in zip(states, point, strict=True)})
    radii[section] = _rounded(1e-7 * orbit.period, 1)
    yield (coarse := Enclosed(start, _rounded(orbit.period, 14), section, radii))
    with suppress(UnableError, ZeroDivisionError):
        yield _polished(case, coarse)


def _polished(case: Case, coarse: Enclosed) -> Enclosed:
    """One step of Newton's method beyond what floats can do, for an orbit along which enclosures swell."""
    fine = replace(coarse, radii={state: radius / 10**8 for state, radius in coarse.radii.items()}, order=26)
    with working_precision():
        gap = fine.gap(case)
        delay, *moves = (_rounded(-float(x), 14) for x in gap.matrix.mid().solve(gap.shift.mid()).entries())
    start = dict(fine.start)
    for state, move in zip(fine.coordinates(case)[1:], moves, strict=True):
        for other, speed in case.level_set.direction(state).items():
            start[other] += move * sympy_rational(speed.constant)
    return replace(fine, start=start, period=fine.period + delay)


def _rounded(number: float, digits: int) -> sp.Rational:
    return sp.Rational(f"{number:.{digits}e}")


def _onto_equations(case: Case, start: dict[str, sp.Rational]) -> dict[str, sp.Rational]:
    """With the states that the region's equations determine worked out exactly."""
    solved = [sp.Symbol(state) for state, each in case.level_set.constraints.items() if each.equation is not None]
    if not solved:
        return start
    known = {sp.Symbol(name): x for name, x in (case.frame.fixed | start).items() if sp.Symbol(name) not in solved}
    equations = [case.frame.definitions.expand(g).xreplace(known) for g in case.level_set.equations]
    found = sp.solve(equations, solved, dict=True)
    if not found or not all(x.is_Rational for x in found[0].values()):
        raise UnableError("the region's equations have no rational solution near the orbit")
    return start | {state.name: x for state, x in found[0].items()}
