"""Tactics for ``cycle`` and ``no_cycle``."""

from collections.abc import Iterator
from itertools import islice

from symbolic.audit.cycle_surveys import search_for_cycles
from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.cycles.exclusion import Exclusion
from symbolic.kernel.dynamics.cycles.existence import Existence
from symbolic.kernel.kinds import cycles
from symbolic.kernel.logic.formulas import FALSE
from symbolic.search.cycles.excluding import exclusion
from symbolic.search.cycles.finding import centre, enclosures, trapped


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if level == 0:
        yield Candidate("empty")
    if level <= 1:
        yield from _proofs(case, level)
        yield from _refutations(case, level)


def _proofs(case: Case, level: int) -> Iterator[Candidate]:
    cases: list[Exclusion] | None = []
    for existence in [None] if cycles.with_cycle(case) is FALSE else _existence(case, level):
        if cycles.without_cycle(case) is not FALSE:
            cases = cases or exclusion(case, cycles.without_cycle, level)
        if cases is None:
            return
        yield Candidate("direct", cycles.Proof(existence, cases))


def _existence(case: Case, level: int) -> Iterator[Existence]:
    fresh = case.fresh()
    yield from filter(None, [centre(fresh, cycles.with_cycle(fresh))])
    if not case.free_symbols and level == 0:
        sightings = search_for_cycles(case.paper, case.claim)
        yield from (found for each in sightings if each.orbit for found in enclosures(case, each.orbit))
    fresh = case.fresh()
    yield from filter(None, [trapped(fresh, cycles.with_cycle(fresh), level)])


def _refutations(case: Case, level: int) -> Iterator[Candidate]:
    sightings = search_for_cycles(case.paper, case.claim)
    for sighting in (each for each in sightings if not each.is_expected):
        values = sighting.trial.values
        there = case.fresh(values)
        if level == 0 and (point := centre(there, cycles.without_cycle(there))):
            yield Candidate("present", cycles.Present(point, values))
        for found in enclosures(there, sighting.orbit) if level == 0 and sighting.orbit else ():
            yield Candidate("present", cycles.Present(found, values))
        if sighting.orbit and (chain := trapped(there, cycles.without_cycle(there), level)):
            yield Candidate("present", cycles.Present(chain, values))
    missing = (each.trial for each in sightings if each.is_expected and not each.orbit)
    for trial in islice(missing, 2 + 2 * level):
        if cases := exclusion(trial.case, cycles.with_cycle, level):
            yield Candidate("absent", cycles.Absent(cases, trial.values))
