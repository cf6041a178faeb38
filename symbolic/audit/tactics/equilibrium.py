"""The tactic for ``equilibrium``, in which printed figures say that one exists nearby."""

from collections.abc import Iterator

import sympy as sp

from symbolic.audit.tactics.plain import Candidate, emptiness, universal
from symbolic.kernel.arguments import AtValues
from symbolic.kernel.case import Case
from symbolic.kernel.kinds import equilibrium


def candidates(case: Case, level: int) -> Iterator[Candidate]:
    if not equilibrium.is_printed(case):
        yield from universal(case, level)
    elif level == 0:
        yield from (Candidate(rule) for rule in ("near", "none near"))
        if free := equilibrium.free_states(case):
            yield Candidate("direct")
            for value in map(sp.Rational, ("1", "2", "1/7")):
                yield Candidate("none near", AtValues(dict.fromkeys(free, value)))
        yield from emptiness(case)
