"""Proof by subdivision: cut the domain into boxes, and rule each out by interval arithmetic.

This is what decides problems in few variables where the values of ``exp``, ``log`` and the like matter.
A list of cuts is a binary tree in preorder: ``[name, at]`` cuts a box in two, and ``None`` is a box ruled out.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

from symbolic.kernel.algebra import intervals
from symbolic.kernel.algebra.intervals import EVERYTHING, Enclosure, Interval
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, ZERO
from symbolic.kernel.logic.codec import require
from symbolic.kernel.logic.formulas import all_of, truth
from symbolic.kernel.logic.state import State

Box: TypeAlias = dict[int, Interval]
Cut: TypeAlias = tuple[str, float] | None


class Boxes:
    """A state, ready to be evaluated on boxes."""

    def __init__(self, state: State) -> None:
        self.state = state
        self._formula = all_of(state.formulas)
        self._enclosures: dict[int, Enclosure] = {}
        ratios = [ratio for link in state.links for ratio in (*link.atom.arguments, link.value, *link.poles)]
        used = {v for leaf in state.literals for v in leaf.factor.variables} | {
            v for r in ratios for v in r.variables()
        }
        self.whole: Box = {v: EVERYTHING if state.domains[v] & NEGATIVE else (0.0, math.inf) for v in sorted(used)}
        # Variables that are themselves the value of a function follow from the others.
        self.determined = {k: v for k, link in enumerate(state.links) if (v := _plain_variable(link.value)) is not None}

    def enclosure(self, p: Any) -> Enclosure:
        if id(p) not in self._enclosures:
            self._enclosures[id(p)] = Enclosure(p, self.state.domains)
        return self._enclosures[id(p)]

    def _quotient(self, value: Ratio, box: Box) -> Interval | None:
        """The range of ``value``, if it surely has a value throughout the box."""
        below = self.enclosure(value.den)
        if below.signs(box) not in (POSITIVE, NEGATIVE):
            return None
        return intervals.multiply(self.enclosure(value.num).range(box), intervals.reciprocal(below.range(box)))

    def is_empty(self, box: Box) -> bool:
        box = dict(box)
        for k, (atom, value, poles) in enumerate(self.state.links):
            if any(self.enclosure(pole.num).signs(box) & ZERO for pole in poles):
                continue
            arguments = [self._quotient(argument, box) for argument in atom.arguments]
            current = self._quotient(value, box)
            if current and all(arguments):
                image = intervals.image(atom.function, [argument for argument in arguments if argument])
                common = max(current[0], image[0]), min(current[1], image[1])
                if common[0] > common[1]:
                    return True
                if k in self.determined:
                    v = self.determined[k]
                    box[v] = max(box[v][0], common[0]), min(box[v][1], common[1])
                    if box[v][0] > box[v][1]:
                        return True
        return truth(self._formula, lambda p: self.enclosure(p).signs(box)) is False


def _plain_variable(value: Ratio) -> int | None:
    used = value.variables()
    return used[0] if len(used) == 1 and value.den.is_one() and value.num == value.num.context().gen(used[0]) else None


def halves(box: Box, v: int, at: float) -> list[Box]:
    """The upper half and the lower one, in the order for a stack."""
    return [{**box, v: (at, box[v][1])}, {**box, v: (box[v][0], at)}]


def all_empty(state: State, cuts: Sequence[Cut]) -> bool:
    boxes = Boxes(state)
    stack = [boxes.whole]
    for cut in cuts:
        box = stack.pop()
        if cut is not None:
            v, at = state.ring.indices[cut[0]], float(cut[1])
            require(box[v][0] < at < box[v][1], "a cut misses its box")
            stack += halves(box, v, at)
        elif not boxes.is_empty(box):
            return False
    return not stack
