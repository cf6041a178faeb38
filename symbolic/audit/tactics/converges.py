"""Tactics for ``converges``."""

from collections.abc import Iterator

from symbolic.audit.one_solution import agreement, followed, number
from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.limit_sets import LongRun
from symbolic.kernel.kinds import converges
from symbolic.model.claim import formula_of
from symbolic.search.lemmas.exploring import Explorer
from symbolic.search.numerics.basins import basin
from symbolic.search.numerics.fates import End
from symbolic.search.regions.first_integrals import first_integrals, level_walls
from symbolic.search.regions.invariance import proof_of


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if level == 0:
        yield Candidate("none near")
        yield Candidate("empty")
        solution = followed(case.paper, case.claim)
        if solution.limit is not None and solution.is_certified:
            nonzero = [state for state, x in solution.limit.items() if x != 0]
            yield from _attracted(case, nonzero, agreement(solution)[0])
        elif solution.fate.end is End.UNSETTLED:
            yield from _attracted(case, _stated_face(case), True)
        if solution.limit is None or not agreement(solution)[0]:
            yield Candidate("repelled")
            yield from _conserving(case)
    if level == 1:
        solution = followed(case.paper, case.claim)
        if solution.limit is not None and (found := basin(case.frame, solution.trial.flow, solution.fate)):
            yield Candidate("arrives", converges.Arrival(*found, agreement(solution)[0]))


def _conserving(case: Case) -> Iterator[Candidate]:
    frame = case.fresh().frame
    for function in first_integrals(frame):
        walls = level_walls(function, case.claim["start"])
        if proof := proof_of(frame, frame.admissible, walls):
            yield Candidate("stays apart", converges.Apart(walls, proof))


def _stated_face(case: Case) -> list[str]:
    limit = case.claim["to"]
    if isinstance(limit, str):
        return list(case.paper.equilibria[limit].nonzero)
    return [state for state, entry in limit.items() if number(case, formula_of(entry)) != 0]


def _attracted(case: Case, nonzero: list[str], agrees: bool) -> Iterator[Candidate]:
    explorer = Explorer(converges.begin(case.fresh(), nonzero), 0)
    if explorer.by_lyapunov(LongRun.arrival) or (len(case.frame.states) <= 2 and explorer.reach(LongRun.arrival)):
        yield Candidate("attracted", converges.Attractor(nonzero, explorer.run.lemmas, agrees))
