"""Solutions from several starts, at several admissible values, each held against a claim about the long run."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.case import Case
from symbolic.kernel.kinds import longrun
from symbolic.kernel.kinds.conditions import asserted, denied
from symbolic.kernel.logic.formulas import FALSE, Formula
from symbolic.model.claim import Claim
from symbolic.model.paper import Paper
from symbolic.search.numerics.corners import admissible_values
from symbolic.search.numerics.fates import End, Fate, fate_of
from symbolic.search.numerics.trials import Trial

_TYPICAL_VALUES = 6
_STEPS_FOR_ONE = 4_000
_STEPS_FOR_ALL = 40_000
_TOLERANCE = 1e-7
_MOST_FAULTS = 3


class Bearing(Enum):
    """What one solution says about a claim."""

    FOR = auto()
    NONE = auto()
    DOUBT = auto()
    """It was heading against the claim when it was left."""
    AGAINST = auto()


class Judgement(NamedTuple):
    bearing: Bearing
    fault: str = ""
    """What the solution does against the claim, in words that follow "the solution"."""


class Observation(NamedTuple):
    trial: Trial
    start: np.ndarray
    fate: Fate
    bearing: Bearing
    fault: str


_FOR, _NEITHER, _DOUBT = Judgement(Bearing.FOR), Judgement(Bearing.NONE), Judgement(Bearing.DOUBT)
_AWAY = (End.GROWS, End.BLOWS_UP)
Judge = Callable[[Trial, Fate], Judgement]


@lru_cache(maxsize=1)
def survey(paper: Paper, claim: Claim) -> tuple[Observation, ...]:
    """It ends once solutions at a few sets of values tell against the claim. One may be easier to certify."""
    seen: list[Observation] = []
    for observation in _observations(Case(paper, claim)):
        seen.append(observation)
        faults = sum(each.bearing is Bearing.AGAINST for each in seen)
        steps = sum(len(each.fate.course) for each in seen)
        if faults == _MOST_FAULTS or steps > (_STEPS_FOR_ALL // 4 if faults else _STEPS_FOR_ALL):
            break
    return tuple(seen)


def _observations(case: Case) -> Iterator[Observation]:
    if case.claim.kind != "invariant":
        return _from_regions(case, longrun.setting(case)[1], [(case.region, _JUDGES[case.claim.kind])])
    if denied(case) is not FALSE:
        raise UnableError("that the condition is necessary was not shown, and solutions cannot test it")
    regions = [((*case.region, *case.claim["region"]), _stays), (case.region, _approaches)]
    return _from_regions(case, asserted(case), regions if case.claim.get("attracting") else regions[:1])


def _from_regions(
    case: Case, premise: Formula, regions: Sequence[tuple[Sequence[sp.Basic], Judge]]
) -> Iterator[Observation]:
    """Solutions that start in each region, with what its judge makes of them."""
    for seed, values in enumerate(admissible_values(case, premise, _TYPICAL_VALUES)):
        trial, steps = Trial(case, values), _STEPS_FOR_ONE if values else _STEPS_FOR_ALL // 4
        for region, judge in regions:
            for start in trial.starts(region, seed):
                fate = fate_of(trial.flow, start, steps, _TOLERANCE)
                if judge(trial, fate).bearing in (Bearing.DOUBT, Bearing.AGAINST):
                    fate = fate_of(trial.flow, start, 3 * steps, _TOLERANCE / 1000)
                yield (observation := Observation(trial, start, fate, *judge(trial, fate)))
                if observation.bearing is Bearing.AGAINST or (fate.end is End.UNSETTLED and values):
                    break


def _globally_stable(trial: Trial, fate: Fate) -> Judgement:
    if fate.end is End.UNSETTLED:
        return _DOUBT if fate.is_rising else _NEITHER
    if fate.end is not End.RESTS:
        return _against(fate.end.value)
    name = trial.case.claim["at"]
    if not trial.is_named(name, fate.tail[0]):
        return _against(f"comes to rest, but not at {name}")
    site, is_equilibrium = longrun.setting(trial.case.fresh(trial.values))
    assert site
    for seed in range(2):
        rest = trial.example(site, is_equilibrium, seed)
        if rest is not None and not np.allclose(fate.tail[0], rest, rtol=1e-2, atol=0):
            return _against(f"comes to rest at one of several equilibria {name}")
    return _FOR


def _bounded(trial: Trial, fate: Fate) -> Judgement:
    if longrun.stated_bound(trial.case):
        return _within_bound(trial, fate)
    if fate.end in _AWAY:
        return _against(fate.end.value)
    return _DOUBT if fate.is_rising else _FOR


def _persistent(trial: Trial, fate: Fate) -> Judgement:
    if longrun.stated_bound(trial.case):
        return _within_bound(trial, fate)
    dying = [name for name, dies in zip(trial.flow.names, fate.dying, strict=True) if dies]
    if dying := [name for name in dying if name not in trial.model.real_states]:
        return _against(f"loses {' and '.join(dying)}")
    return _DOUBT if fate.is_sinking or fate.end is End.BLOWS_UP else _FOR


def _within_bound(trial: Trial, fate: Fate) -> Judgement:
    bound = longrun.stated_bound(trial.case)
    assert bound
    if fate.end is End.BLOWS_UP:
        return _against(fate.end.value)
    if not trial.breaks([sp.Le(*bound, evaluate=False)], fate.tail).any():
        return _NEITHER if fate.is_rising and fate.end is End.UNSETTLED else _FOR
    if fate.end is End.RESTS:
        return _against("comes to rest beyond the bound")
    if fate.end in (End.CYCLES, End.NEARS_BOUNDARY):
        return _against(f"{fate.end.value}, and keeps passing the bound")
    values = trial.at(bound[0], fate.tail)
    return _against("grows past the bound") if fate.end is End.GROWS and values[-1] > values[0] else _DOUBT


def _is_outside(trial: Trial, points: np.ndarray) -> bool:
    return bool(trial.breaks(trial.case.claim["region"], points).any())


def _stays(trial: Trial, fate: Fate) -> Judgement:
    has_left = _is_outside(trial, fate.course) or (fate.dying & (fate.course.min(axis=0) < 0) & ~trial.signed).any()
    return _against("leaves the region") if has_left else _FOR


def _approaches(trial: Trial, fate: Fate) -> Judgement:
    if fate.end is End.BLOWS_UP:
        return _against(fate.end.value)
    if not _is_outside(trial, fate.tail):
        return _FOR
    return _against(f"{fate.end.value} outside the region") if fate.end in (End.RESTS, End.CYCLES) else _DOUBT


def _against(fault: str) -> Judgement:
    return Judgement(Bearing.AGAINST, fault)


_JUDGES: dict[str, Judge] = {
    "globally_stable": _globally_stable,
    "bounded": _bounded,
    "persistent": _persistent,
}
