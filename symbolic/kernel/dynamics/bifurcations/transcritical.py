"""The transcritical bifurcation, and its direction.

**Theorem** (Crandall and Rabinowitz, J. Funct. Anal. 8, 1971; Castillo-Chavez and Song, Math. Biosci. Eng. 1, 2004).
Let the field be twice continuously differentiable at an equilibrium whose only eigenvalue on the axis is a simple zero.
In the terms of :mod:`simple_zero`, let the drift be zero, ``a != 0`` and ``b**2 - a*c > 0``. Then the equilibria nearby
form two branches that cross, and along each the eigenvalue ``e`` passes zero at non-zero speed. Conversely, a branch
with such an eigenvalue makes the drift zero and ``b**2 - a*c`` positive. Seen from either branch, the other one lies at
``-2*e*(w.v)/a * v``, to first order.

Unlike the textbook test ``w.f_xp v != 0``, this allows for a branch that itself moves with the parameter.

One of the two branches has to be the named one, and so keep to its face. That is so where no more equations than
unknowns are left on the face: if they are independent they define a branch, and if not, both branches lie in the face.
"""

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO, opposite
from symbolic.kernel.dynamics.bifurcations import simple_zero
from symbolic.kernel.dynamics.bifurcations.arithmetic import dot
from symbolic.kernel.dynamics.bifurcations.branch_point import UNKNOWN, Block, BranchPoint, Proviso
from symbolic.kernel.logic.statements import Statement

_SIDES = {"forward": POSITIVE, "backward": NEGATIVE}
"""The sign of the eigenvalue on the side where the other branch lies in the state space."""


def provisos(point: BranchPoint, block: Block, pivot: int, direction: str | None) -> list[Proviso]:
    """The hypotheses beyond those on the eigenvalues. They are always expanded, since the drift is an equation."""
    jet, scaled = point.jet, simple_zero.has_eigenvectors(point, block, pivot)
    drift, a = Ratio.of(simple_zero.drift(jet, pivot)), Ratio.of(simple_zero.quadratic(jet, pivot))
    b, c = map(Ratio.of, simple_zero.mixed_terms(jet, pivot))
    crosses = point.has(b * b - a * c, POSITIVE) if c else point.has(b, NONZERO)
    found = [
        Proviso(point.has(drift, ZERO), "no branch of equilibria passes through the point"),
        Proviso(crosses, "the eigenvalue does not cross at non-zero speed", None if c else b),
        Proviso(point.has(a, NONZERO), "the quadratic coefficient is zero", a),
    ]
    if not point.keeps_to_face:
        found.append(Proviso(UNKNOWN, "the branch leaves its face"))
    if direction:
        found.append(_direction(point, pivot, a, direction))
    return [proviso._replace(statement=proviso.statement.provided(scaled)) for proviso in found]


def _direction(point: BranchPoint, pivot: int, a: Ratio, direction: str) -> Proviso:
    """That each state which is zero here, and may not be negative, is positive on the other branch or stays zero."""
    site, side = point.site, _SIDES[direction]
    v, w = simple_zero.eigenvectors(point.jet, pivot)
    absent = [s for s, x in site.coordinates.items() if not x and s not in site.frame.real_states]
    steps = {state: Ratio.of(v[point.states.index(state)]) for state in absent}
    moving = [step for step in steps.values() if step]
    failing = f"the bifurcation is not {direction}"
    if not moving:
        return Proviso(UNKNOWN, failing)
    # The product has the sign of the other branch's offset along v, where the eigenvalue is positive.
    offset = -a * dot(w, v)
    enters = Statement.all(_strictly(point, offset * step, side) for step in moving)
    if not _stay_zero(point, [state for state, step in steps.items() if not step]):
        enters = Statement.all([enters, UNKNOWN])
    return Proviso(enters, failing, offset * moving[0] * (1 if side == POSITIVE else -1))


def _strictly(point: BranchPoint, slope: Ratio, side: int) -> Statement:
    """Where a slope is zero, terms of higher order decide."""
    right, wrong = point.has(slope, side), point.has(slope, opposite(side))
    return Statement(right.holds, wrong.holds, wrong.fails, right.fails)


def _stay_zero(point: BranchPoint, states: list[str]) -> bool:
    """Whether these states, once all zero, stay so. Both branches then lie in that face, since ``v`` does."""
    frame = point.site.frame
    face = frame.sample({s: ZERO if s in states else frame.interior[s] for s in frame.states}) if states else point.site
    return not any(face.field[state] for state in states)
