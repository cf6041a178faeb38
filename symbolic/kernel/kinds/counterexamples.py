"""Refutations of ``globally_stable``, ``bounded`` and ``persistent`` by one solution, at hinted parameter values.

Each rule certifies something that a simulation can only suggest. The solution starts with all states positive, in the
claim's region, and is followed even where it leaves the state space.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp
from flint import arb

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.translation import rational
from symbolic.kernel.arguments import Argument, Rule, Scene
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.cycles.existence import Enclosed, Existence
from symbolic.kernel.dynamics.regions.attracting_boundary import AttractingBoundary
from symbolic.kernel.dynamics.regions.invariance import Invariance
from symbolic.kernel.dynamics.regions.runaway import Runaway
from symbolic.kernel.dynamics.regions.walls import Wall, inside, site_within
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.dynamics.validated.integration import solution_at
from symbolic.kernel.dynamics.validated.series import AnalyticField, Program, working_precision
from symbolic.kernel.evidence import Hints, Verdict
from symbolic.kernel.kinds.longrun import setting, stated_bound
from symbolic.kernel.logic.formulas import Formula, both, negation, some_of
from symbolic.kernel.logic.needs import Need, met


@dataclass(frozen=True)
class Counterexample(Hints):
    values: Mapping[str, sp.Rational]


@dataclass(frozen=True)
class Cycle(Counterexample):
    existence: Existence


@dataclass(frozen=True)
class Trapping(Counterexample):
    """A region that no solution leaves."""

    walls: Sequence[Wall]
    invariance: Invariance


@dataclass(frozen=True)
class Escape(Trapping):
    runaway: Runaway


@dataclass(frozen=True)
class Apart(Trapping):
    margin: sp.Rational = sp.S.One
    """By how much a stated bound is exceeded."""


@dataclass(frozen=True)
class Crossing(Counterexample):
    start: Mapping[str, sp.Rational]
    time: sp.Rational


@dataclass(frozen=True)
class Boundary(Counterexample):
    boundary: AttractingBoundary


def _fixed(case: Case, hints: Counterexample) -> Case:
    case = case.fresh(hints.values)
    if case.free_symbols:
        raise UnableError("a counterexample needs values for all the parameters")
    return case


def _require(case: Case, *kinds: str) -> None:
    """That the claim is of one of these kinds, and states no bound."""
    if case.claim.kind not in kinds or stated_bound(case):
        raise UnableError("such a solution does not speak against this claim")


def cycles(case: Case, hints: Cycle) -> Argument:
    """A periodic orbit tends to no equilibrium, and comes back to each of its points for ever."""
    case, existence = _fixed(case, hints), hints.existence
    found = existence.found(case, case.frame.admissible)
    reason = f"At the witness there is {found.words}"
    if (bound := stated_bound(case)) and isinstance(existence, Enclosed):
        with working_precision():
            value, level = Program(bound, case.frame)(existence.enclose(case))
            if not value > level:
                raise UnableError("the orbit is not shown to pass the bound")
        reason += ", that keeps passing the bound"
    else:
        _require(case, "globally_stable")
    scene = Scene.at(found.site) if found.site else Scene()
    reason = f"{reason}. {found.legend}".strip()
    return Argument(case, Verdict.REFUTED, reason, [met(setting(case)[1]), *found.needs], scene, found.theorems)


def _trapped(case: Case, hints: Trapping, given: Formula, needs: list[Need], reason: str) -> Argument:
    frame, start = case.frame, case.frame.site(case.frame.interior)
    is_start = both(given, case.inside(start), start.regular, inside(hints.walls, start))
    stays = hints.invariance.needs(frame, frame.admissible, hints.walls)
    needs = [Need("a solution starts in the trapping region", is_start, is_witness=True), *stays, *needs]
    return Argument(case, Verdict.REFUTED, reason, needs, Scene.at(start), hints.invariance.theorems(hints.walls))


def runs_away(case: Case, hints: Escape) -> Argument:
    case = _fixed(case, hints)
    _require(case, "globally_stable", "bounded")
    reason = f"The solution from the witness is unbounded, since {hints.runaway.function} keeps growing along it."
    return _trapped(case, hints, setting(case)[1], hints.runaway.needs(case.frame, hints.walls), reason)


def stays_apart(case: Case, hints: Apart) -> Argument:
    """A solution that is kept away from where the claim would have it either stays away or does not last."""
    case = _fixed(case, hints)
    rest, given = setting(case)
    keeps_to = f"The solution from the witness keeps to {' and '.join(map(str, hints.walls))}"
    if rest is not None:
        is_away = some_of(negation(wall.nearly_holds(rest)) for wall in hints.walls)
        return _trapped(case, hints, both(given, is_away), [], f"{keeps_to}, away from {case.claim['at']}.")
    bound = stated_bound(case)
    if not bound or hints.margin <= 0:
        raise UnableError("the claim has nothing to be kept away from")
    site = site_within(case.frame, hints.walls)
    exceeds = site.compare(site.read(bound[0]) - site.read(bound[1]), ">=", site.read(hints.margin)).holds
    beyond = Need("the trapping region lies beyond the bound", both(inside(hints.walls, site), negation(exceeds)))
    return _trapped(case, hints, given, [beyond], f"{keeps_to}, beyond the bound.")


def crosses_zero(case: Case, hints: Crossing) -> Argument:
    case = _fixed(case, hints)
    _require(case, "persistent")
    frame = case.frame
    with working_precision():
        start = [arb(rational(hints.start[state])) for state in frame.states]
        end = solution_at(AnalyticField(frame), start, arb(rational(hints.time)))
    lost = [state for state, x in zip(frame.states, end, strict=True) if x < 0 and state not in frame.real_states]
    if not lost:
        raise UnableError("no state is shown to cross zero")
    site = Site(frame, {state: case.nowhere.read(hints.start[state]) for state in frame.states})
    is_start = both(setting(case)[1], site.lies_like(frame.sample(frame.interior)).holds, case.inside(site))
    reason = f"From the witness, {lost[0]} reaches zero before t = {float(hints.time):.3g}."
    return Argument(case, Verdict.REFUTED, reason, [met(is_start)], Scene.at(site), ("Taylor's theorem",))


def nears_boundary(case: Case, hints: Boundary) -> Argument:
    case = _fixed(case, hints)
    _require(case, "persistent")
    if case.region:
        raise UnableError("the region may hold no start near the boundary")
    reason = "At the witness's values, solutions that start near the boundary tend to it."
    needs = [met(setting(case)[1]), *hints.boundary.needs(case.frame)]
    theorems = ("Nagumo's theorem", "Hofbauer's theorem on average Lyapunov functions")
    return Argument(case, Verdict.REFUTED, reason, needs, theorems=theorems)


RULES = {
    "cycles": Rule(cycles, Cycle),
    "runs away": Rule(runs_away, Escape),
    "stays apart": Rule(stays_apart, Apart),
    "crosses zero": Rule(crosses_zero, Crossing),
    "nears boundary": Rule(nears_boundary, Boundary),
}
