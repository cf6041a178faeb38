"""Stated ranges of parameters, such as 0.1 <= b <= 0.3. A claim about one fails first at a corner, if anywhere."""

from typing import NamedTuple

import numpy as np

from symbolic.kernel.algebra.polynomials import coefficients, constant_of
from symbolic.kernel.algebra.signs import NONNEGATIVE, POSITIVE, ZERO
from symbolic.kernel.logic.formulas import Formula, Sign, conjuncts, oriented


class End(NamedTuple):
    at: float
    is_closed: bool


class Range(NamedTuple):
    lower: End
    upper: End

    def sample(self, generator: np.random.Generator, count: int) -> np.ndarray:
        """The first half of the values lie at the ends, or just inside an open one. The others lie anywhere."""
        low, high = self.lower.at, self.upper.at
        fractions, gaps = generator.random(count), 10 ** generator.uniform(-7, -2, count)
        inside = low * (high / low) ** fractions if low > 0 else low + (high - low) * fractions
        at_lower = low + (high - low) * gaps * (not self.lower.is_closed)
        at_upper = high - (high - low) * gaps * (not self.upper.is_closed)
        return np.where(np.arange(count) < count // 2, np.where(fractions < 0.5, at_lower, at_upper), inside)


def stated_ranges(conditions: Formula) -> dict[int, Range]:
    """For each variable that the conditions hold between two numbers."""
    lowers: dict[int, End] = {}
    uppers: dict[int, End] = {}
    for fact in (oriented(part) for part in conjuncts(conditions) if isinstance(part, Sign) and len(part.poly) == 2):
        if fact.signs in (POSITIVE, NONNEGATIVE) and fact.poly.total_degree() == 1 and len(fact.variables) == 1:
            (v,) = fact.variables
            b, a = map(constant_of, coefficients(fact.poly, v))
            if (b / a).height_bits() < 500:
                end = End(float(-b / a), bool(fact.signs & ZERO))
                ends, tighter = (lowers, max) if a > 0 else (uppers, min)
                ends[v] = tighter(ends.get(v, end), end)
    return {v: Range(lowers[v], uppers[v]) for v in lowers if v in uppers and lowers[v].at < uppers[v].at}
