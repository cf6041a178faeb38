"""Tactics for a claim that one equilibrium of its name is enough for."""

from collections.abc import Iterator

from symbolic.audit.tactics.exists import explicit_points, sampled
from symbolic.audit.tactics.plain import Candidate
from symbolic.kernel.arguments import AtValues
from symbolic.kernel.case import Case
from symbolic.kernel.evidence import Hints
from symbolic.kernel.kinds import RULES
from symbolic.kernel.logic.needs import Role
from symbolic.kernel.readings import Choice


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if not case.free_symbols:
        yield from [Candidate("one meets"), Candidate("none meets")] if level == 0 else []
    elif level < 3:
        choices = [Choice(point) for point in explicit_points(case.fresh())]
        yield from (Candidate("chosen", choice) for choice in choices if level == 0)
        # Values are likeliest to refute where one equilibrium fails, and above all where a derived one does.
        attempts: list[tuple[str, Hints]] = [("counterexample", Hints()), *(("chosen", c) for c in choices if level)]
        for rule, hints in attempts:
            argument = RULES[case.claim.kind][rule].argue(case.fresh(), hints)
            for need in (need for need in argument.needs if need.role == Role.MAIN):
                found = sampled(argument.case, need.formula, range(3 * level, 3 * level + 3), level)
                yield from (Candidate("none meets", AtValues(values)) for values in found)
