"""Estimates as one makes them by hand: put a bound into the goal, simplify, and go on with what is left.

Each estimate adds a multiple of one fact that cancels the goal's leading term in one variable. Unlike a slack, that
leaves the other facts as they are, so long abbreviations are never multiplied out.
"""

import heapq
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from symbolic.kernel.algebra.polynomials import Poly, coefficients, variables
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, evident, times
from symbolic.kernel.logic import steps
from symbolic.kernel.logic.codec import InvalidEvidenceError, require, write_poly
from symbolic.kernel.logic.formulas import FALSE, Sign, oriented, terms_in
from symbolic.kernel.logic.state import Fact, State
from symbolic.kernel.logic.steps import Proof
from symbolic.search.proofs.moves import likely_goals, quick_sign

_LONGEST = 400
_DEEPEST = 6


class _Sum(NamedTuple):
    """``own`` times the goal, plus ``other`` times ``fact``, or plus ``other`` alone."""

    goal: Fact
    own: Poly
    fact: Fact | None
    other: Poly


class Cancelling:
    """``given`` has the keys of facts that are not the goal. ``budget`` is the number of estimates to look at."""

    def __init__(self, given: frozenset[str], budget: int) -> None:
        self._given, self._budget = given, budget

    def prove(self, state: State) -> Proof | None:
        if not state.clauses:
            return self._by_estimates(state)
        self._budget -= 1
        step = steps.Split(max(range(len(state.clauses)), key=lambda k: terms_in(state.clauses[k])))
        branches = []
        for child in steps.apply(state, step):
            if self._budget <= 0 or (branch := self.prove(child)) is None:
                return None
            branches.append(branch)
        return steps.followed_by(step, branches)

    def _by_estimates(self, state: State) -> Proof | None:
        """Best first: the shortest sum, where each state that it still depends on counts for much."""
        bounds, order, seen = _bounds(state), count(), set(state.known)
        queue: list[tuple[float, int, Sign, tuple[_Sum, ...]]] = []

        def extend(goal: Fact, path: tuple[_Sum, ...]) -> None:
            for estimate, total in _estimates(state, goal, bounds):
                score = len(total.poly) * 2 ** len(state.ring.dependent.intersection(variables(total.poly)))
                heapq.heappush(queue, (0 if _is_false(state, total) else score, next(order), total, (*path, estimate)))

        short = [k for k, fact in enumerate(state.facts) if fact.signs != NONZERO and len(fact.poly) <= _LONGEST]
        goals = [k for k in short if state.facts[k].factor.key not in self._given]
        for fact in (state.facts[k] for k in likely_goals(state, goals or short)):
            for signs in (NONNEGATIVE, NONPOSITIVE) if fact.signs == ZERO else (fact.signs,):
                extend(replace(fact, signs=signs), ())
        while queue and self._budget > 0:
            self._budget -= 1
            *_, total, path = heapq.heappop(queue)
            left = state.simplified(total)
            if left is FALSE and (proof := _written(state, path)):
                return proof
            is_new = isinstance(left, Fact) and left.signs not in (ZERO, NONZERO) and left.factor.key not in seen
            if isinstance(left, Fact) and is_new and len(path) < _DEEPEST:
                seen.add(left.factor.key)
                extend(left, path)
        return None


_Bounds = dict[int, list[tuple[Fact, Poly, int]]]


def _bounds(state: State) -> _Bounds:
    """For each variable, the facts whose leading coefficient in it has a known sign, with that coefficient and sign."""
    result: _Bounds = {}
    for fact in (fact for fact in state.facts if fact.signs != NONZERO and len(fact.poly) <= _LONGEST):
        for v in (v for v, power in fact.factor.degrees.items() if power == 1):
            lead = oriented(fact).poly.derivative(v)
            if (side := quick_sign(state, lead)) in (POSITIVE, NEGATIVE):
                result.setdefault(v, []).append((fact, lead, side))
    return result


def _estimates(state: State, goal: Fact, bounds: _Bounds) -> Iterator[tuple[_Sum, Sign]]:
    """Those that bound a state, and those that shorten the goal by much."""
    signed, dependent = oriented(goal), state.ring.dependent
    for v, estimate in (*_by_variables(state, goal, bounds), *((-1, sum_) for sum_ in _by_division(state, goal))):
        _, own, fact, other = estimate
        total = own * signed.poly + (other * oriented(fact).poly if fact else other)
        if len(total) <= (_LONGEST if v in dependent else 3 * len(goal.poly) // 4):
            adds = fact and not fact.signs & ZERO and signed.signs & ZERO and quick_sign(state, other) == POSITIVE
            yield estimate, Sign(total, POSITIVE if adds else signed.signs)


def _by_variables(state: State, goal: Fact, bounds: _Bounds) -> Iterator[tuple[int, _Sum]]:
    p = oriented(goal).poly
    for v, power in goal.factor.degrees.items():
        if v in state.ring.dependent and not evident(loss := p.subs({v: 0}) - p, state.domains) & NEGATIVE:
            yield v, _Sum(goal, p**0, None, loss)
        others = [bound for bound in bounds.get(v, ()) if bound[0].factor.key != goal.factor.key]
        if not others or (power > 1 and state.domains[v] & NEGATIVE):
            continue
        lead = coefficients(p, v)[-1] * p.context().gen(v) ** (power - 1)
        side = quick_sign(state, lead)
        for fact, slope, own_side in others if side & NONZERO != NONZERO else ():
            is_small = len(slope) * len(p) + len(lead) * len(fact.poly) <= 10 * _LONGEST
            if is_small and (fact.signs == ZERO or not times(side, own_side) & POSITIVE):
                common = lead.gcd(slope)
                common = common if evident(common, state.domains) == POSITIVE else common**0
                own, other = (slope, -lead) if own_side == POSITIVE else (-slope, lead)
                yield v, _Sum(goal, own / common, fact, other / common)


def _by_division(state: State, goal: Fact) -> Iterator[_Sum]:
    """Where a fact bounds a long formula that stands in the goal, division takes that formula out whole."""
    p = oriented(goal).poly
    for fact in state.facts:
        if fact.factor.key != goal.factor.key and fact.signs != NONZERO and 3 < len(fact.poly) <= 2 * len(p):
            divisor = oriented(fact).poly
            missing = (max(a - b, 0) for a, b in zip(divisor.monomial(0), p.monomial(0), strict=True))
            own = p.context().term(1, tuple(missing))
            other = -(own * p // divisor)
            is_signed = fact.signs == ZERO or not quick_sign(state, other) & NEGATIVE
            if is_signed and evident(own, state.domains) == POSITIVE:
                yield _Sum(goal, own, fact, other)


def _is_false(state: State, total: Sign) -> bool:
    return not evident(total.poly, state.domains) & total.signs


def _written(state: State, path: tuple[_Sum, ...]) -> Proof | None:
    """The sums as steps, if they do close the state. Each new fact moves the others, and may simplify them."""
    proof = []
    for goal, own, fact, other in path:
        try:
            proof.append(steps.Combine([_term(state, own, goal), _term(state, other, fact)]))
            children = steps.apply(state, proof[-1])
        except InvalidEvidenceError:
            return None
        if not children:
            return proof
        (state,) = children
    return None


def _term(state: State, multiplier: Poly, fact: Fact | None) -> steps.Multiple:
    if fact is None:
        return steps.Multiple(write_poly(state.ring, multiplier))
    require(fact.factor.key in state.known, "the fact is gone")
    known = state.known[fact.factor.key]
    side = 1 if oriented(known).poly == oriented(fact).poly else -1
    return steps.Multiple(write_poly(state.ring, side * multiplier), [state.facts.index(known)])
