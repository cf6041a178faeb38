"""Makes a witness small enough to check by hand."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np
from flint import fmpq

from symbolic.kernel.algebra.signs import NEGATIVE, ZERO
from symbolic.search.witnesses import lines
from symbolic.search.witnesses.exact_points import by_substitution, rounded
from symbolic.search.witnesses.floats import Landscape
from symbolic.search.witnesses.plans import Plan

SIMPLE = [fmpq(text) for text in ("1", "2", "1/2", "3", "1/3", "4", "1/4", "5", "3/2", "2/3", "1/5", "10", "1/10")]
_SHORT = 30
"""The complexity of a fraction with three digits above and below."""


def complexity(values: Iterable[fmpq]) -> int:
    pairs = ((int(x.p), int(x.q)) for x in values)
    return sum((abs(p) * q * q or 2).bit_length() + (p < 0) for p, q in pairs)


@lru_cache(maxsize=2000)
def _simpler(x: fmpq, domain: int) -> list[fmpq]:
    fraction = Fraction(int(x.p), int(x.q))
    options = [s if x >= 0 else -s for s in SIMPLE] + [fmpq(0)] * bool(domain & ZERO) + [-x] * bool(domain & NEGATIVE)
    options += [rounded(float(x) * scale, digits) for scale, digits in ((1, 1), (1, 2), (1, 3), (1, 5), (1, 8))]
    options += [rounded(float(x) * scale, 1) for scale in (0.01, 0.1, 0.5, 2, 10, 100)]
    options += [fmpq(*fraction.limit_denominator(10**k).as_integer_ratio()) for k in range(8)]
    options += [1 / rounded(1 / float(x), digits) for digits in (1, 2) if x]
    own, scored = complexity([x]), {str(y): (complexity([y]), y) for y in options}
    return [y for size, y in sorted(scored.values()) if size < own]


def shrink(landscape: Landscape, values: dict[int, Any]) -> dict[int, Any]:
    """Replace one free variable after another by a simpler number, while the point stays a witness."""
    plan, free = landscape.plan, landscape.free
    if not all(isinstance(value, fmpq) for value in values.values()):
        return values
    for _ in range(4):
        before = values
        for row, v in enumerate(free):
            options = _simpler(values[v], landscape.ring.domains[v])
            if not options:
                continue
            points = np.repeat(np.array([[float(values[u])] for u in free]), len(options), axis=1)
            points[row] = [float(option) for option in options]
            for k in np.flatnonzero(landscape.penalties(points) < 1e-9)[:3]:
                found = by_substitution(plan, {**{u: values[u] for u in free}, v: options[k]})
                if found and complexity(found.values()) < complexity(values.values()):
                    values = found
                    break
        if values is before:
            break
    for v in free:
        if complexity([values[v]]) > _SHORT:
            values = _simplest_on_line(plan, values, v)
    return values


def _simplest_on_line(plan: Plan, values: dict[int, Any], v: int) -> dict[int, Any]:
    """In a thin region no rounding stays a witness, so the region's ends are found exactly."""
    free = {u: values[u] for u in plan.free}
    options = (x for x in islice(lines.promising(plan, free, v), 4) if isinstance(x, fmpq))
    found = filter(None, (by_substitution(plan, {**free, v: x}) for x in options))
    return min([values, *found], key=lambda point: complexity(point.values()))
