"""At least so many equilibria, because formulas for them can be written down.

There is no theorem to trust: the need is that, for all the given parameters, so many of the offered points are
distinct equilibria of the name. Which of them serve may change with the parameters.
"""

from collections.abc import Mapping, Sequence
from itertools import combinations

import sympy as sp

from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.counting.named import are_distinct, in_words, placed, site_at
from symbolic.kernel.logic.formulas import Formula, both, negation, some_of
from symbolic.kernel.logic.needs import Need

Points = Sequence[Mapping[str, sp.Expr]]


def enough(case: Case, points: Points, serving: Sequence[Formula], least: int) -> Formula:
    """That ``least`` distinct ones among the points each meet their own formula in ``serving``."""
    sites = [site_at(point, case.nowhere) for point in points]
    return some_of(
        both(*(serving[k] for k in chosen), are_distinct([sites[k] for k in chosen]))
        for chosen in combinations(range(len(points)), least)
    )


def at_least(case: Case, given: Formula, least: int, points: Points, piecewise: bool) -> list[Need]:
    """Unless ``piecewise``, each point is shown to be at rest wherever it lies in the right place, which is easier."""
    name, offers = case.claim["at"], [placed(case, point, case.nowhere) for point in points]
    if piecewise:
        are_equilibria = enough(case, points, [both(*offer) for offer in offers], least)
        about = f"{in_words(least)} of the derived points {'is' if least == 1 else 'are'} {name}"
        return [Need(about, both(given, negation(are_equilibria)))]
    lie_there = enough(case, points, [inside for inside, _ in offers], least)
    subject = "a derived point lies" if least == 1 else f"{in_words(least)} distinct derived points lie"
    return [
        Need(f"{subject} where {name} does", both(given, negation(lie_there))),
        *(Need("a derived point is at rest", both(given, inside, negation(rests))) for inside, rests in offers),
    ]
