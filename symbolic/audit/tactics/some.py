"""Tactics for a claim that one equilibrium of its name is enough for."""

from collections.abc import Iterator

from symbolic.audit.tactics.exists import explicit_points, sampled
from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.arguments import AtValues
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints
from symbolic.kernel.kinds import RULES
from symbolic.kernel.readings import Choice


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if not case.free_symbols:
        yield from [Candidate("one meets"), Candidate("none meets")] if level == 0 else []
    elif level < 3:
        yield from (
            Candidate("chosen", Choice(point)) for point in (explicit_points(case.fresh()) if level == 0 else ())
        )
        failure = RULES[case.claim.kind]["counterexample"].argue(case, Hints()).needs[0].formula
        for values in sampled(case, failure, range(4 * level, 4 * level + 4), level):
            yield Candidate("none meets", AtValues(values))
