"""A point through which a solution leaves a region.

**Theorem.** (a) Let a point of the region lie on a wall g >= 0 with g' < 0 there, or on a wall g = 0 with g' != 0.
Then every solution from it is outside a moment later.

(b) Let a point lie on a strict wall g > 0, let g' < 0 on every inequality's wall on which it lies, and let the others
hold. Let each equation g = 0 hold too, with g' a continuous multiple of g. Then the solution that arrives there was in
the region a moment before.

**Provisos.** The walls are smooth at the point. The field is continuous there, and for (b) smooth, so that it has a
value all around and a solution does arrive. All are parts of the one formula below.
"""

from collections.abc import Sequence

from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.signs import ANY
from symbolic.kernel.dynamics.regions.walls import Wall, inside
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import FALSE, TRUE, Formula, Obligation, all_of, both, either
from symbolic.kernel.logic.statements import continuous


def leaks(site: Site, walls: Sequence[Wall]) -> dict[Wall, Formula]:
    """For each wall, that a solution leaves through it at ``site``."""
    is_smooth = site.has(Grade.SMOOTH, *(wall.function for wall in walls))
    is_inside = both(is_smooth, site.field_is(Grade.CONTINUOUS), inside(walls, site))
    arrives = both(is_smooth, site.field_is(Grade.SMOOTH), all_of(_held_before(site, wall) for wall in walls))
    return {wall: both(arrives if wall.is_strict else is_inside, _is_crossed(site, wall)) for wall in walls}


def _is_crossed(site: Site, wall: Wall) -> Formula:
    outwards = site.compare(site.rate(wall.function), "!=" if wall.relation == "==" else "<")
    return both(wall.is_touched(site), outwards.holds)


def _held_before(site: Site, wall: Wall) -> Formula:
    if wall.relation == "==":
        return both(wall.holds(site), _is_kept(site.frame, wall))
    return either(site.compare(site.read(wall.function), ">").holds, _is_crossed(site, wall))


def _is_kept(frame: Frame, equation: Wall) -> Formula:
    """A condition on the parameters under which the equation's rate is a continuous multiple of it."""
    anywhere = frame.sample(dict.fromkeys(frame.states, ANY))
    value, rate = anywhere.read(equation.function), anywhere.rate(equation.function)
    if not rate:
        return TRUE
    is_continuous = continuous(frame.ring, rate / value)
    return is_continuous if frame.ring.dependent.isdisjoint(Obligation(frame.ring, is_continuous).used) else FALSE
