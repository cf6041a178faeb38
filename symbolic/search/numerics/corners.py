"""Admissible parameter values at which to follow solutions. Claims fail most often at the ends of stated ranges."""

from collections.abc import Iterator
from itertools import chain, zip_longest

import sympy as sp
from flint import fmpq

from symbolic.kernel.algebra.polynomials import Poly
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, POSITIVE, ZERO
from symbolic.kernel.algebra.translation import sympy_rational
from symbolic.kernel.case import Case
from symbolic.kernel.logic.formulas import TRUE, Formula, Sign, both, leaves, oriented
from symbolic.search import oracle

Values = dict[str, sp.Rational]
_MOST_CORNERS = 8


def admissible_values(case: Case, premise: Formula, typical: int, corners: bool = True) -> Iterator[Values]:
    """Different values that meet ``premise``: so many typical ones, by turns with ones on or near its boundary."""
    seen: list[Values] = []
    wishes = chain.from_iterable(
        zip_longest([TRUE] * typical, _corners(case, premise)[:_MOST_CORNERS] if corners else ())
    )
    # Naming every symbol makes the search vary those that the premise leaves alone.
    premise = both(premise, *(Sign(case.frame.parameters[name].num, ANY) for name in case.free_symbols))
    for seed, wish in enumerate(wish for wish in wishes if wish is not None):
        point = oracle.example(case.ring, both(premise, wish), seed=seed, tidy=seed == 0)
        if point is None and seed == 0:
            point = oracle.example(case.ring, premise, 1)
            if point is None:
                return
        values = {name: point.at(case.frame.parameters[name]) for name in case.free_symbols} if point else {}
        if point and all(isinstance(value, fmpq) for value in values.values()):
            found = {name: sympy_rational(value) for name, value in values.items()}
            if found not in seen:
                seen.append(found)
                yield found
            if not found:
                return


def _corners(case: Case, premise: Formula) -> list[Formula]:
    """Each inequality as an equation where that is allowed, and otherwise as nearly one."""
    parameters = (case.frame.parameters[name] for name in case.free_symbols)
    corners: list[Formula] = [Sign(p.num, ZERO) for p in parameters if case.ring.signs(p) & ZERO]
    for leaf in map(oriented, leaves(premise)):
        if leaf.signs == NONNEGATIVE:
            corners.insert(0, Sign(leaf.poly, ZERO))
        elif leaf.signs == POSITIVE:
            corners.append(barely_positive(leaf.poly))
    return corners


def barely_positive(p: Poly) -> Formula:
    """That a polynomial is positive, but less than a fiftieth of its positive terms."""
    gains = p.context().from_dict({monomial: c for monomial, c in p.to_dict().items() if c > 0})
    return both(Sign(p, POSITIVE), Sign(50 * p - gains, NEGATIVE))
