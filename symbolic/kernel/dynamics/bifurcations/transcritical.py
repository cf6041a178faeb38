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

from collections.abc import Sequence
from itertools import combinations

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO, Signs, opposite
from symbolic.kernel.dynamics.bifurcations import simple_zero
from symbolic.kernel.dynamics.bifurcations.arithmetic import dot, null_vector
from symbolic.kernel.dynamics.bifurcations.branch_point import UNKNOWN, Block, BranchPoint, Proviso
from symbolic.kernel.logic.formulas import Formula, both, negation, some_of
from symbolic.kernel.logic.statements import Statement

_MOST = 4
"""The most parameters whose vanishing is looked into."""


def provisos(point: BranchPoint, block: Block, pivot: int, direction: str | None) -> list[Proviso]:
    """The hypotheses beyond those on the eigenvalues. They are always expanded, since the drift is an equation."""
    jet, scaled = point.jet, simple_zero.has_eigenvectors(point, block, pivot)
    drift, a = Ratio.of(simple_zero.drift(jet, pivot)), Ratio.of(simple_zero.quadratic(jet, pivot))
    b, c = map(Ratio.of, simple_zero.mixed_terms(jet, pivot))
    crosses = point.has(b * b - a * c, POSITIVE) if c else point.has(b, NONZERO)
    found = [
        Proviso(
            point.has(drift, ZERO),
            "a branch of equilibria passes through the point",
            "no branch of equilibria passes through the point",
        ),
        Proviso(
            crosses,
            "the eigenvalue crosses at non-zero speed",
            "the eigenvalue does not cross at non-zero speed",
            [] if c else [b],
        ),
        Proviso(
            point.has(a, NONZERO), "the quadratic coefficient is not zero", "the quadratic coefficient is zero", [a]
        ),
    ]
    if not point.keeps_to_face:
        found.append(Proviso(UNKNOWN, "the branch keeps to its face", "the branch leaves its face"))
    if direction:
        found.append(_direction(point, block, pivot, a, direction))
    return [proviso._replace(statement=proviso.statement.provided(scaled)) for proviso in found]


def _direction(point: BranchPoint, block: Block, pivot: int, a: Ratio, direction: str) -> Proviso:
    """That each state which is zero here, and may not be negative, is positive on the other branch or stays zero."""
    site, words = point.site, (f"it is {direction}", f"it is not {direction}")
    v = null_vector(point.jet.jacobian, pivot)
    moves = [point.level_set.direction(state) for state in point.states]
    absent = [state for state, x in site.coordinates.items() if not x and state not in site.frame.real_states]
    steps = {state: Ratio.of(dot([move.get(state, 0) for move in moves], v)) for state in absent}
    moving = sorted(filter(None, steps.values()), key=len)
    if not moving:
        return Proviso(UNKNOWN, *words)
    # On the side that the direction speaks of, the other branch lies along v if this product is positive.
    pairing, is_paired = simple_zero.pairing(point, block, pivot)
    offset = [-a if direction == "forward" else a, *pairing]
    enters, leaves = [], []
    for side in (POSITIVE, NEGATIVE):
        is_that_way = point.product_has(offset, side)
        enters.append(both(is_that_way, _stay_inside(point, steps, side)))
        leaves.append(both(is_that_way, some_of(point.has(step, opposite(side)).holds for step in moving)))
    holds, fails = both(is_paired, some_of(enters)), both(is_paired, some_of(leaves))
    return Proviso(Statement(holds, fails, negation(fails), negation(holds)), *words, [*offset, moving[0]])


def _stay_inside(point: BranchPoint, steps: dict[str, Ratio], side: Signs) -> Formula:
    """That some steps have this sign, and that the states whose steps are zero stay zero.

    Beside the steps that are always zero, more may vanish with a parameter, such as a rate of treatment.
    """
    frame, options = point.site.frame, []
    vanishing = [name for name, x in frame.parameters.items() if _may_stop(point, steps, name, x)]
    for names in (subset for size in range(len(vanishing) + 1) for subset in combinations(vanishing[:_MOST], size)):
        variables = {frame.parameters[name].variables()[0]: 0 for name in names}
        still = [state for state, step in steps.items() if not step or not point.ring.widen(step.num).subs(variables)]
        if len(still) < len(steps) and _stay_zero(point, still, names):
            are_zero = (point.has(frame.parameters[name], ZERO).holds for name in names)
            options.append(
                both(*are_zero, *(point.has(x, side).holds for state, x in steps.items() if state not in still))
            )
    return some_of(options)


def _may_stop(point: BranchPoint, steps: dict[str, Ratio], name: str, value: Ratio) -> bool:
    """Whether a step vanishes where this parameter does. The one that moves does not stay zero, and so is left out."""
    if name == point.parameter or value.constant is not None or not point.ring.signs(value) & ZERO:
        return False
    v = value.variables()[0]
    return any(v in step.variables() and not step.num.subs({v: 0}) for step in steps.values())


def _stay_zero(point: BranchPoint, states: list[str], parameters: Sequence[str]) -> bool:
    """Whether with these parameters at zero the states, once all zero, stay so. Both branches then lie in that face."""
    if not states:
        return True
    frame = point.site.frame
    face = frame.sample({state: ZERO if state in states else frame.interior[state] for state in frame.states})
    face = face.naming(dict.fromkeys(parameters, Ratio.of(0)))
    return not face.is_singular and not any(face.field[state] for state in states)
