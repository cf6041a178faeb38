"""The search for cuts that let interval arithmetic rule out every box."""

import math
from collections.abc import Callable

from symbolic.kernel.algebra.intervals import Interval
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.logic.boxes import Boxes, Cut, halves
from symbolic.kernel.logic.state import State

_MOST_VARIABLES = 4
_FARTHEST = 1e40


def find_cuts(state: State, limit: int, spend: Callable[[int], None]) -> list[Cut]:
    boxes = Boxes(state)
    free = [v for v in boxes.whole if v not in boxes.determined.values()]
    size = sum(len(leaf.poly) for leaf in state.literals)
    if not 0 < len(free) <= (_MOST_VARIABLES if state.links else _MOST_VARIABLES - 1) or size > 600:
        raise UnableError("the problem is too large to subdivide")
    cuts: list[Cut] = []
    stack = [boxes.whole]
    while stack:
        box = stack.pop()
        spend(4 + size // 8)
        if boxes.is_empty(box):
            cuts.append(None)
            continue
        v = max(free, key=lambda v: _width(box[v]))
        at = _middle(box[v])
        if len(cuts) > limit or _width(box[v]) < 1e-11 or not (at == 0 or 1 / _FARTHEST < abs(at) < _FARTHEST):
            raise UnableError("the boxes do not thin out")
        cuts.append((state.ring.variables[v].name, at))
        stack += halves(box, v, at)
    return cuts


def _width(interval: Interval) -> float:
    """The width on a logarithmic scale. An interval that reaches zero or infinity narrows as its other end follows."""
    small, large = sorted(map(abs, interval))
    if interval[0] < 0 < interval[1] or (small, large) == (0, math.inf):
        return math.inf
    if small == 0 or large == math.inf:
        return 4 / (1 + abs(math.log(small or large))) ** 2
    return math.log(large / small)


def _middle(interval: Interval) -> float:
    low, high = interval
    if low < 0:
        return 0.0 if high > 0 else -_middle((-high, -low))
    if high == math.inf:
        return 4 * low or 1.0
    return math.sqrt(low * high) if high > 4 * low > 0 else (low + high) / 2 if low else high / 4
