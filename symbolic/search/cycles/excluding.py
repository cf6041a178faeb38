"""The search for a proof that there is no periodic orbit."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.cycles.dulac import Dulac, OnlySaddles
from symbolic.kernel.dynamics.cycles.exclusion import ByAttractor, BySteps, Exclusion, attractor
from symbolic.kernel.dynamics.cycles.supposed import Monotone, Peak, Scalar, Step, Supposed, Zero
from symbolic.kernel.dynamics.faces import candidate_faces
from symbolic.kernel.dynamics.limit_sets import LongRun
from symbolic.kernel.dynamics.routh_hurwitz import Spectrum
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import Formula, both, negation
from symbolic.model.formulas import names_in
from symbolic.search import oracle
from symbolic.search.cycles.planes import dulac_weights, planes, settling_sums
from symbolic.search.equilibria.solving import FaceSolver
from symbolic.search.lemmas.exploring import Explorer
from symbolic.search.needs import are_met
from symbolic.search.regions.points import Place
from symbolic.search.writer import Writer

Premise = Callable[[Case], Formula]
_MOST_FACES = 16


def exclusion(case: Case, premise: Premise, level: int) -> list[Exclusion] | None:
    """Cases that cover the premise. It is given as a function, since each attempt reads the claim into a new ring."""
    if whole := _in_one_case(case, premise, [], level):
        return [whole]
    for threshold in islice(_thresholds(case, premise), 2):
        sides = (_in_one_case(case, premise, [side], level) for side in (threshold > 0, threshold <= 0))
        if (first := next(sides)) and (second := next(sides)):
            return [first, second]
    return None


def _in_one_case(case: Case, premise: Premise, when: list[sp.Basic], level: int) -> Exclusion | None:
    def fresh() -> tuple[Case, Formula]:
        again = case.fresh(case.frame.fixed)
        return again, both(premise(again), again.nowhere.all(when).holds)

    if (steps := _Steps(*fresh(), level).find()) is not None:
        return BySteps(when, steps)
    for face in candidate_faces(case.frame)[:_MOST_FACES]:
        with suppress(UnableError):
            if found := _by_attractor(*fresh(), when, face, level):
                return found
    return None


def explicit_equilibria(case: Case, face: Sequence[str]) -> list[Place]:
    write = Writer(case.ring)
    with suppress(UnableError):
        branches = FaceSolver(case.frame.face(face), limit=500).branches()
        return [{s: write(x) for s, x in branch.coordinates.items()} for branch in branches if branch.is_explicit]
    return []


def _thresholds(case: Case, premise: Premise) -> Iterator[sp.Expr]:
    """Coordinates of an interior equilibrium that are positive for some of the parameters only."""
    case = case.fresh(case.frame.fixed)
    for point in explicit_equilibria(case, case.frame.states) if case.free_symbols else ():
        for x in point.values():
            is_positive = case.nowhere.compare(case.nowhere.read(x), ">").holds
            if all(oracle.example(case.ring, both(premise(case), s)) for s in (is_positive, negation(is_positive))):
                yield sp.fraction(x)[0] * sp.fraction(x)[1]


def _by_attractor(
    case: Case, given: Formula, when: list[sp.Basic], face: Sequence[str], level: int
) -> ByAttractor | None:
    run = attractor(case, given, face)
    assert run.rest
    can_repel = both(run.given, Spectrum(case.ring, run.rest.jacobian).unstable.holds)
    if not oracle.example(case.ring, run.given) or oracle.example(case.ring, can_repel):
        return None
    point = None
    if case.free_symbols:
        point = next((x for x in explicit_equilibria(case, face) if _always_exists(case, given, run.rest, x)), None)
        if point is None:
            return None
    explorer = Explorer(run, level)
    if explorer.by_lyapunov(LongRun.arrival) or explorer.reach(LongRun.arrival):
        return ByAttractor(when, face, explorer.run.lemmas, point)
    return None


def _always_exists(case: Case, given: Formula, rest: Site, point: Place) -> bool:
    site = Site(case.frame, {state: case.nowhere.read(x) for state, x in point.items()})
    return oracle.impossible(case.ring, both(given, negation(both(site.lies_like(rest).holds, site.stationary))), 1)


class _Steps:
    def __init__(self, case: Case, given: Formula, level: int) -> None:
        self.frame, self.level = case.frame, level
        self.orbit = Supposed.of(case.frame, given, case.region)
        self.hints = {key: [case.frame.definitions.expand(hint)] for key, hint in case.claim.get("hint", {}).items()}
        self.steps: list[Step] = []
        self.flat: list[sp.Expr] = []
        self._constant: set[str] = set()

    def find(self) -> list[Step] | None:
        """Each stage costs more than the one before, and is followed by all that it makes easy."""
        for stage in (self._cascade, self._monotone, self._flatten, self._planar, self._planar):
            stage()
            self._cascade()
            if self._constant == set(self.frame.states) or self._holds_still():
                return self.steps
        return None

    def _holds_still(self) -> bool:
        return bool(self.steps) and are_met(self.frame.ring, lambda: [self.orbit.absurdity()], self.level)

    def _accept(self, step: Step) -> bool:
        if step in self.steps or not are_met(self.frame.ring, lambda: step.needs(self.orbit), self.level):
            return False
        self.steps.append(step)
        self.orbit = self.orbit.following([step])[0]
        return True

    def _moving(self) -> list[str]:
        return [state for state in self.frame.states if state not in self._constant]

    def _cascade(self) -> None:
        for state in self.frame.states * len(self.frame.states):
            inputs = names_in(self.frame.field[state]).intersection(self._moving())
            if state not in self._constant and inputs <= {state} and self._accept(Scalar(state)):
                self._constant.add(state)

    def _monotone(self) -> None:
        states = list(map(sp.Symbol, self._moving()))
        sums = [sp.Add(*states), sp.Add(*(x**2 for x in states))] if len(states) > 1 else []
        for function in (*self.hints.get("V", ()), *states, *sums):
            if self._accept(Monotone(function)) or self._accept(Monotone(-function)):
                self._constant |= {function.name} if function in states else set()
                for x in states * 2:
                    self._constant |= {x.name} if x.name in self.frame.real_states and self._accept(Zero(x)) else set()

    def _flatten(self) -> None:
        for function in settling_sums(self.orbit.site):
            if self._accept(Peak(function)) and self._accept(Peak(-function)):
                self.flat.append(function)

    def _planar(self) -> None:
        for plane in planes(self.orbit.site, self.orbit.region, self.flat):
            pair, flat = list(plane.pair), list(self.flat)
            if self._constant.isdisjoint(pair) and self._constant.issuperset(plane.inputs()):
                weights = [*map(sp.log, self.hints.get("dulac", ())), *dulac_weights(plane)]
                steps = [Dulac(pair, flat, weight, side) for side in (0, -1, 1) for weight in weights]
                if any(map(self._accept, [*steps, OnlySaddles(pair, flat)])):
                    self._constant |= set(pair)
                    return
