"""Proofs that the limit set is one point: block by block, each in the limit system that those before it leave."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import sympy as sp

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE
from symbolic.kernel.dynamics.lemmas import Box, PlanarLimit
from symbolic.kernel.logic.formulas import has_sign
from symbolic.search.lemmas.attraction import dulac_logarithms, leading
from symbolic.search.lemmas.comparison import cap
from symbolic.search.lemmas.drafts import Draft, Field, Point
from symbolic.search.lemmas.extinction import classes, extinguish
from symbolic.search.lemmas.lyapunov import on_limit_set

Survive = Callable[[Draft, Sequence[str]], bool]


def blocks(field: Field) -> list[list[str]]:
    """The sets of states that act on one another, each after those that act on it."""
    states = list(field)
    uses = [[field[row].has(sp.Symbol(column)) for column in states] for row in states]
    left, ordered = [[states[k] for k in block] for block in matrices.blocks(uses)], []
    while left:
        later = {block[0]: [sp.Symbol(s) for other in left if other != block for s in other] for block in left}
        ordered.append(next(b for b in left if not any(field[s].has(*later[b[0]]) for s in b)))
        left.remove(ordered[-1])
    return ordered


class Convergence:
    """``survive`` shows that states are positive on the limit set. Within a part of that set there is no such lemma."""

    def __init__(self, draft: Draft, point: Point, survive: Survive | None = None) -> None:
        self.draft, self.point, self.survive = draft, point, survive

    def run(self) -> bool:
        """Settle as many bounded states as possible. Whether all have."""
        while field := self.draft.limit_field():
            if not any(self._advance({state: field[state] for state in block}) for block in blocks(field)):
                return False
        return True

    def _advance(self, field: Field) -> bool:
        """Whether one of the block's states has settled."""
        draft, point = self.draft, self.point
        if implied := {s: point[s] for s in field if draft.implies(draft.run.at_point({s: point[s]}))}:
            draft.settle(implied)
            return True
        absent = [state for state in field if point[state] == 0 and state not in draft.frame.real_states]
        present = [state for state in field if state not in absent]
        with suppress(UnableError, ZeroDivisionError):
            if absent and self._extinguish(absent, present):
                return True
            if not present or not draft.run.states_of(*field.values()) <= field.keys():
                return False
            if any(self._one_state(state) for state in present):
                return True
            if len(field) > 1 and self._are_positive(present):
                return (not absent and self._cooperative(field)) or any(map(self._system, self._reductions(field)))
        return False

    def _are_positive(self, states: Sequence[str]) -> bool:
        draft = self.draft
        doubtful = [s for s in states if s not in draft.frame.real_states and not is_positive(draft, s)]
        return not doubtful or bool(self.survive and self.survive(draft, doubtful))

    def _bound(self, state: str, side: int) -> bool:
        draft, value = self.draft, self.point[state]
        margin = side * (draft.run.constants.read(value) - draft.run.limit.coordinates[state])
        if draft.implies(has_sign(draft.ring, margin, NONNEGATIVE)) or cap(
            draft, side * sp.Symbol(state), side * value
        ):
            draft.ends[state, side] = draft.run.constants.read(value)
            return True
        return False

    def _one_state(self, state: str) -> bool:
        is_capped = self._bound(state, 1)
        if is_capped and (self._bound(state, -1) or (self._are_positive([state]) and self._bound(state, -1))):
            self.draft.settle({state: self.point[state]})
            return True
        return False

    def _extinguish(self, absent: Sequence[str], present: Sequence[str]) -> bool:
        """The states that remain are first shown to be at most their values at the equilibrium."""
        uncapped = list(present)
        for _ in range(2):
            uncapped = [state for state in uncapped if not self._bound(state, 1)]
        if len(uncapped) > 1:
            self._box(uncapped, 1)
        return any(extinguish(self.draft, group, self.point) for group in classes(self.draft, absent))

    def _box(self, states: Sequence[str], side: int) -> bool:
        """States with a linear equation come after those that feed them."""
        draft, field = self.draft, self.draft.limit_field()
        symbols = {sp.Symbol(state): sp.Symbol(state) * 2 for state in states}
        order = [s for s in states if draft.run.moving.read(field[s].xreplace(symbols) - 2 * field[s])]
        for _ in states:
            order += [s for s in states if s not in order and field[s].has(*map(sp.Symbol, order))]
        ratios = [side * sp.Symbol(state) / self.point[state] for state in order]
        if len(order) < len(states) or not draft.accept(Box(ratios, sp.Integer(side))):
            return False
        draft.ends |= {(state, side): draft.run.constants.read(self.point[state]) for state in states}
        return True

    def _cooperative(self, field: Field) -> bool:
        site, states = self.draft.run.moving, list(field)
        effects = (site.partial(field[row], column) for row in states for column in states if row != column)
        if any(self.draft.ring.signs(effect) == NEGATIVE for effect in effects):
            return False
        if self._box(states, 1) and self._box(states, -1):
            self.draft.settle({state: self.point[state] for state in states})
            return True
        return False

    def _reductions(self, field: Field) -> Iterator[Field]:
        """The block, and what is left of it when a total that has settled takes the place of one state."""
        yield field
        constants = {key: value for key, value in self.draft.settled.items() if not key.is_Add}
        for total, value in list(self.draft.settled.items()):
            left = (total.xreplace(constants) - value) if total.is_Add else sp.S.Zero
            states = sorted(self.draft.run.states_of(left), key=self.draft.frame.states.index)
            for state in dict.fromkeys(states[-1:] + states[:1]) if field.keys() >= set(states) else ():
                x = sp.Symbol(state)
                solved = sp.expand(x - left / left.diff(x))
                yield leading({s: formula.subs(x, solved) for s, formula in field.items() if s != state})

    def _system(self, field: Field) -> bool:
        draft = self.draft
        if len(field) == 1:
            return self._one_state(*field)
        own = {state: self.point[state] for state in field}
        is_planar = len(field) == 2 and all(x != 0 or s in draft.frame.real_states for s, x in own.items())
        for dulac in dulac_logarithms(draft, field, own) if is_planar else ():
            if draft.accept(PlanarLimit(field, own, dulac)):
                draft.settle(own)
                return True
        return on_limit_set(draft, self.point, field)


def is_positive(draft: Draft, state: str) -> bool:
    if state not in draft.positive and draft.implies(
        draft.run.limit.compare(draft.run.limit.coordinates[state], ">").holds
    ):
        draft.positive.add(state)
    return state in draft.positive
