"""Tactics that turn a simulated solution which tells against a long-run claim into a certified one."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice

import numpy as np
import sympy as sp

from symbolic.audit.surveys import Bearing, Observation, survey
from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.regions.walls import inside, site_within
from symbolic.kernel.kinds import counterexamples
from symbolic.kernel.kinds.longrun import stated_bound
from symbolic.kernel.logic.formulas import both
from symbolic.search import oracle
from symbolic.search.cycles.finding import centre, enclosures
from symbolic.search.needs import are_met
from symbolic.search.numerics.fates import End
from symbolic.search.numerics.periodic_orbits import orbit_of
from symbolic.search.regions.boundary_weights import attracting_boundary
from symbolic.search.regions.escapes import escapes
from symbolic.search.regions.first_integrals import first_integrals, level_walls
from symbolic.search.regions.invariance import proof_of

_MOST_DOUBTS = 2


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    """None in the first round, which is all that most true claims, and most offers of a repair, ever get."""
    if level not in (1, 2):
        return
    seen = survey(case.paper, case.claim)
    against = [each for each in seen if each.bearing is Bearing.AGAINST]
    doubts = (each for each in seen if each.bearing is not Bearing.FOR and each.fate.end is End.UNSETTLED)
    for observation in against or islice(doubts, _MOST_DOUBTS):
        with suppress(UnableError, ZeroDivisionError):
            if observation.fate.end in (End.GROWS, End.BLOWS_UP) or observation.fate.is_rising:
                yield from _running_away(observation, level - 1)
            if level == 1:
                yield from _on_the_boundary(observation) if _is_about_survival(case) else _recurring(observation)


def _is_about_survival(case: Case) -> bool:
    return case.claim.kind == "persistent" and not stated_bound(case)


def _running_away(observation: Observation, level: int) -> Iterator[Candidate]:
    trial, bound = observation.trial, stated_bound(observation.trial.case)
    for walls, runaway in escapes(trial, observation.fate) if not _is_about_survival(trial.case) else ():
        frame = trial.case.fresh(trial.values).frame
        if bound:
            site = site_within(frame, walls)
            is_within = site.compare(site.read(bound[0]) - site.read(bound[1]), "<", 1).may_hold
            is_against = oracle.impossible(frame.ring, both(inside(walls, site), is_within), level)
        else:
            is_against = are_met(frame.ring, partial(runaway.needs, frame, walls), level)
        if is_against and (proof := proof_of(frame, frame.admissible, walls, level)):
            if bound:
                yield Candidate("stays apart", counterexamples.Apart(trial.values, walls, proof))
            else:
                yield Candidate("runs away", counterexamples.Escape(trial.values, walls, proof, runaway))


def _recurring(observation: Observation) -> Iterator[Candidate]:
    """A periodic orbit, or a first integral that keeps solutions from the equilibrium."""
    trial, case, bound = observation.trial, observation.trial.case, stated_bound(observation.trial.case)
    if (bound or "at" in case.claim) and (orbit := orbit_of(trial, observation.fate)):
        highest = int(np.argmax(trial.at(bound[0], orbit.states))) if bound else 0
        for found in enclosures(case, orbit, highest):
            yield Candidate("cycles", counterexamples.Cycle(trial.values, found))
    if "at" not in case.claim:
        return
    frame = case.fresh(trial.values).frame
    start = {state: sp.Rational(f"{x:.1e}") for state, x in zip(frame.states, observation.start, strict=True)}
    for function in first_integrals(frame):
        walls = level_walls(function, start)
        if proof := proof_of(frame, frame.admissible, walls):
            yield Candidate("stays apart", counterexamples.Apart(trial.values, walls, proof))
    if point := centre(case, case.frame.admissible):
        yield Candidate("cycles", counterexamples.Cycle(trial.values, point))


def _on_the_boundary(observation: Observation) -> Iterator[Candidate]:
    trial, fate = observation.trial, observation.fate
    crossed = (fate.course[:, ~trial.signed] < -1e-3 * abs(fate.course[0]).min()).any(axis=1)
    if crossed.any():
        # A start just before the crossing keeps the enclosure short.
        last = int(np.argmax((fate.course[:, ~trial.signed] <= 0).any(axis=1))) - 1
        first = 0 if trial.case.region else last
        start = {s: sp.Rational(f"{x:.9e}") for s, x in zip(trial.flow.names, fate.course[first], strict=True)}
        time = fate.times[int(np.argmax(crossed))] - fate.times[first]
        yield Candidate("crosses zero", counterexamples.Crossing(trial.values, start, sp.Rational(f"{time:.6e}")))
    elif boundary := attracting_boundary(trial):
        yield Candidate("nears boundary", counterexamples.Boundary(trial.values, boundary))
