"""Tactics for ``converges``."""

from collections.abc import Iterator

from symbolic.audit.simulations import compared_with_limit, simulated_fate
from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.limit_sets import LongRun
from symbolic.kernel.kinds import converges
from symbolic.search.lemmas.exploring import Explorer


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if level == 0:
        yield Candidate("none near")
        yield Candidate("empty")
        fate = simulated_fate(case.paper, case.claim)
        if fate.limit is not None and fate.is_certified:
            nonzero = [state for state, x in fate.limit.items() if x != 0]
            explorer = Explorer(converges.begin(case.fresh(), nonzero), 0)
            if explorer.by_lyapunov(LongRun.arrival) or (len(fate.limit) <= 2 and explorer.reach(LongRun.arrival)):
                agrees = all(comparison.agrees for comparison in compared_with_limit(case, fate))
                yield Candidate("attracted", converges.Attractor(nonzero, explorer.run.lemmas, agrees))
