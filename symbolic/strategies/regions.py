"""The points that meet a formula, as a Hypothesis strategy."""

from collections.abc import Iterable, Sequence
from itertools import islice
from math import gcd
from typing import TypeAlias, TypeVar

import sympy as sp
from flint import fmpq
from hypothesis import strategies as st

from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import NEGATIVE, ZERO, Signs
from symbolic.kernel.logic.formulas import Formula, Obligation, Sign, both, terms_in
from symbolic.kernel.logic.point import Point
from symbolic.model.errors import InputError
from symbolic.search import oracle
from symbolic.search.witnesses.exact_points import rounded
from symbolic.search.witnesses.plans import branches
from symbolic.search.witnesses.shrinking import complexity
from symbolic.strategies.charts import Chart, Free, charts
from symbolic.strategies.reaching import approach, walk

_FRACTIONS = sorted(
    (fmpq(p, q) for p in range(1, 11) for q in range(1, 11) if gcd(p, q) == 1), key=lambda x: (complexity([x]), x)
)
_SPREADS = (0, 1, 1, 2, 2, 3, 6)
"""How many powers of ten the free values of one point may lie from 1. Most failures need no extreme values."""
_SPREADS_FOR_ROOTS = (0, 1)
"""sympy takes seconds to evaluate a root of a polynomial whose coefficients differ widely in size."""
_PICKS = 63
_MOST_BRANCHES = 16
_HARDEST_SEARCH = 3
_LARGEST_STRATIFIED, _LARGEST_STRATUM = 500, 20_000
"""In terms. With longer formulas, the search for a point of an empty stratum takes seconds."""

_Item = TypeVar("_Item")
_Atlas: TypeAlias = list[tuple[Chart, Point]]
"""Charts, each with one of its points."""


class Region:
    """The points of a ring at which ``formula`` is true. ``what`` names one of them, for messages.

    Each of ``strata`` is a further condition. If points that meet it turn up, they get a share of the draws,
    however rare they are.
    """

    def __init__(self, ring: Ring, formula: Formula, what: str, strata: Iterable[Formula] = ()) -> None:
        whole = _atlas(ring, formula) or _atlas(ring, formula, _example(ring, formula, what))
        if not whole:
            raise InputError(
                f"some {what} exists, but none can be drawn exactly: it has no closed form, or only extreme values; "
                "leave more parameters free, or use symbolic.derive at given values"
            )
        strata = strata if terms_in(formula) <= _LARGEST_STRATIFIED else ()
        parts = (
            _atlas(ring, both(formula, stratum)) for stratum in strata if 0 < terms_in(stratum) <= _LARGEST_STRATUM
        )
        self._atlases = [whole, whole, *filter(None, parts)]

    def draw(self, draw: st.DrawFn) -> dict[str, sp.Expr]:
        """The exact value of each variable at one point, by name."""
        chart, anchor = _one_of(draw, _one_of(draw, self._atlases))
        spread = _one_of(draw, _SPREADS_FOR_ROOTS if chart.plan.unsolved else _SPREADS)
        target = {v: _number(draw, chart.ring.domains[v], 0 if v in chart.exponents else spread) for v in chart.free}
        pick = draw(st.integers(0, _PICKS))
        return chart.written(approach(chart, target, pick) or walk(chart, anchor, target, pick))


def _one_of(draw: st.DrawFn, items: Sequence[_Item]) -> _Item:
    return items[draw(st.integers(0, len(items) - 1))]


def _number(draw: st.DrawFn, domain: Signs, spread: int) -> fmpq:
    """A small fraction times a power of ten. It shrinks to 1."""
    size = _one_of(draw, _FRACTIONS) * fmpq(10) ** draw(st.integers(-spread, spread))
    signs = [1] * 3 + [-1] * 3 * bool(domain & NEGATIVE) + [0] * bool(domain & ZERO)
    return size * _one_of(draw, signs) if domain & (NEGATIVE | ZERO) else size


def _example(ring: Ring, formula: Formula, what: str) -> Point:
    answer = oracle.settle(ring, formula, _HARDEST_SEARCH)
    if answer is True:
        raise InputError(f"nothing meets the conditions: it is proved that there is no {what}")
    if answer is False:
        raise InputError(f"nothing was found that meets the conditions: there may be no {what}")
    return answer


def _quick_example(ring: Ring, formula: Formula) -> Point | None:
    easy = oracle.example(ring, formula, tidy=True)
    return easy or (None if oracle.impossible(ring, formula) else oracle.example(ring, formula, 1, tidy=True))


def _atlas(ring: Ring, formula: Formula, known: Point | None = None) -> _Atlas:
    """Charts for each branch of the formula that a short search finds a point of, or that is near ``known``."""
    obligation, result = Obligation(ring, formula), _Atlas()
    for equations, conditions in islice(branches(formula), _MOST_BRANCHES):
        branch = both(conditions, *(Sign(p, ZERO) for p in equations))
        example = known or _quick_example(ring, branch)
        if example:
            result += _anchored(charts(obligation, equations, conditions), example)
    return result


def _anchored(candidates: list[Chart], example: Point) -> _Atlas:
    """The charts in which a point is found. Those that need no root-finding are preferred."""
    found = []
    for chart in candidates:
        if anchor := next(filter(None, (approach(chart, start) for start in _starts(chart, example))), None):
            found.append((chart, anchor))
    return [pair for pair in found if not pair[0].plan.unsolved] or found


def _starts(chart: Chart, example: Point) -> list[Free]:
    """The simplest values, and then values ever nearer to ``example``."""
    near = [{v: rounded(float(ball(example[v])), digits) for v in chart.free} for digits in (1, 3, 16)]
    exact = {v: example[v] if isinstance(example[v], fmpq) else x for v, x in near[-1].items()}
    plain = {v: min(x, exact[v], key=lambda y: complexity([y])) for v, x in near[0].items()}
    return [dict.fromkeys(chart.free, fmpq(1)), plain, near[1], exact]
