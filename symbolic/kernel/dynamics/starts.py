"""Whether a region has enough positive starts for a refutation. Each formula is for a witness, and has a new point."""

from collections.abc import Sequence

import sympy as sp
from sympy.core.relational import Relational

from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ZERO
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import TRUE, Formula, all_of, both, has_sign
from symbolic.model.formulas import names_in

_SUFFIX = " (start)"
_STRICT = {"<=": "<", ">=": ">"}


def relations(region: Sequence[sp.Basic]) -> list[Relational]:
    """The region as equations and inequalities that all have to hold."""
    parts = [part for condition in region for part in sp.And.make_args(condition) if part is not sp.true]
    if not all(isinstance(part, Relational) for part in parts):
        raise UnableError("the region is no list of equations and inequalities")
    return parts


def has_room(frame: Frame, region: Sequence[sp.Basic]) -> Formula:
    """That a positive point meets the region's equations, and its inequalities strictly. So do those near it."""
    if not region:
        return TRUE
    start, conditions = frame.site(frame.interior, _SUFFIX), []
    for part in relations(region):
        strictly = start.compare(start.read(part.lhs), _STRICT.get(part.rel_op, part.rel_op), start.read(part.rhs))
        conditions += [strictly.holds, start.has(Grade.SMOOTH, part.lhs, part.rhs)]
    return all_of(conditions)


def comes_near(site: Site, region: Sequence[sp.Basic], level_set: LevelSet) -> Formula:
    """That the level set through ``site``, a point of the region, has a positive point in the region.

    The region has to be linear. It then holds the segment between the two, all of which is positive but for its end.
    """
    frame = site.frame
    if not region and not level_set.is_proper:
        return TRUE
    for part in relations(region):
        slopes = [differentiate(part.lhs - part.rhs, sp.Symbol(state)) for state in frame.states]
        if not names_in(*slopes).isdisjoint(frame.states):
            raise UnableError("the region is not linear in the states")
    start = frame.site(frame.interior, _SUFFIX)
    moves = {state: start.coordinates[state] - site.coordinates[state] for state in frame.states}
    changes = [
        sum((weight * moves[state] for state, weight in constraint.weights.items()), Ratio.of(0))
        for constraint in level_set.constraints.values()
    ]
    return both(start.all(region).holds, all_of(has_sign(frame.ring, change, ZERO) for change in changes))
