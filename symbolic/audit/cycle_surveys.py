"""What simulations at several admissible values say about periodic orbits."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from symbolic.audit.results import Result
from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Verdict
from symbolic.kernel.kinds import cycles
from symbolic.kernel.logic.formulas import FALSE, Formula, both
from symbolic.model.claim import Claim
from symbolic.model.paper import Paper
from symbolic.search.numerics.corners import Values, admissible_values, barely_positive
from symbolic.search.numerics.fates import End, fate_of
from symbolic.search.numerics.periodic_orbits import orbit_of, orbits_around_foci
from symbolic.search.numerics.shooting import Orbit
from symbolic.search.numerics.trials import Trial

_TYPICAL_VALUES = 4
_STEPS = 4_000
_MOST_STATES_FOR_HOPF = 5


class Sighting(NamedTuple):
    """The outcome of a search at one set of values."""

    trial: Trial
    is_expected: bool
    """Whether the claim says that there is a periodic orbit."""
    orbit: Orbit | None
    is_settled: bool
    """Whether every solution was followed to its end."""


@lru_cache(maxsize=1)
def search_for_cycles(paper: Paper, claim: Claim) -> tuple[Sighting, ...]:
    """It ends with the first orbit that the claim does not allow, if there is one."""
    case, seen = Case(paper, claim), []
    sides = [
        (False, _likeliest_first(case, cycles.without_cycle(case))),
        (True, _values(case, cycles.with_cycle(case))),
    ]
    for is_expected, sets in sides:
        for seed, values in enumerate(sets):
            seen.append(_search(Trial(case, values), is_expected, seed))
            if seen[-1].orbit and not is_expected:
                return tuple(seen)
    return tuple(seen)


def _values(case: Case, premise: Formula) -> Iterator[Values]:
    return iter(()) if premise is FALSE else admissible_values(case, premise, _TYPICAL_VALUES)


def _likeliest_first(case: Case, premise: Formula) -> Iterator[Values]:
    """Values at which an interior equilibrium has lost its stability to a complex pair, or nearly, and then any."""
    site = case.frame.site(case.frame.interior, at_rest=True)
    with suppress(UnableError):
        if case.free_symbols and premise is not FALSE and 2 <= len(case.level_set.states) <= _MOST_STATES_FOR_HOPF:
            coefficients = [Ratio.of(c) for c in matrices.charpoly(case.level_set.jacobian(site))]
            hurwitz = Ratio.of(matrices.hurwitz(coefficients, len(coefficients) - 1)[-1])
            is_there = both(premise, site.stationary, case.inside(site), site.compare(coefficients[-1], ">").holds)
            wishes = [site.compare(hurwitz, "<").holds, barely_positive(hurwitz.num), barely_positive(-hurwitz.num)]
            for wish in wishes:
                yield from admissible_values(case, both(is_there, wish), 2, corners=False)
    yield from _values(case, premise)


def _search(trial: Trial, is_expected: bool, seed: int) -> Sighting:
    is_settled = True
    for start in trial.starts(trial.case.region, seed):
        fate = fate_of(trial.flow, start, _STEPS if trial.values else 5 * _STEPS, 1e-8)
        if orbit := orbit_of(trial, fate):
            return Sighting(trial, is_expected, orbit, True)
        if fate.end is End.UNSETTLED:
            is_settled = False
            break
    return Sighting(trial, is_expected, next(orbits_around_foci(trial), None), is_settled)


def by_search_for_cycles(paper: Paper, claim: Claim) -> Result:
    """A periodic orbit that is not found may still be there, so only one that is found contradicts a claim."""
    seen = search_for_cycles(paper, claim)
    if not seen:
        raise UnableError("no values that meet the hypotheses were found")
    for sighting in (each for each in seen if bool(each.orbit) != each.is_expected):
        if sighting.orbit:
            start = sighting.trial.describe(sighting.orbit.states[0])
            reason = f"A simulation {start} finds a periodic orbit, of period {sighting.orbit.period:.6g}."
            return Result(claim, Verdict.CONTRADICTED, reason)
        where = f" {sighting.trial.describe()}" if sighting.trial.values else ""
        return Result(claim, Verdict.UNDECIDED, f"Simulations{where} find no periodic orbit, but none was ruled out.")
    if not all(each.is_settled or each.orbit for each in seen):
        return Result(claim, Verdict.UNDECIDED, "Some simulated solutions had not settled, and may be periodic.")
    sets = f" at {len(seen)} sets of values" if len(seen) > 1 else ""
    return Result(claim, Verdict.SUPPORTED, f"A search for periodic orbits{sets} agrees. This is no proof.")
