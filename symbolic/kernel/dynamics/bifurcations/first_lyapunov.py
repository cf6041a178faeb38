"""The first Lyapunov coefficient, whose sign is the direction of a Hopf bifurcation.

**Theorem** (Kuznetsov, *Elements of Applied Bifurcation Theory*, 5.4). Let the field be three times continuously
differentiable at a Hopf point, with Jacobian ``J``, and second and third derivatives ``B`` and ``C``. Let ``q`` and
``w`` be right and left eigenvectors for the eigenvalue ``s = i*omega``, and ``r`` the conjugate of ``q``. The
coefficient is a positive multiple of the real part of

    w.(C(q, q, r) - 2*B(q, J**-1 B(q, r)) + B(r, (2*s - J)**-1 B(q, q))) / w.q

If it is negative the bifurcation is supercritical, and if positive, subcritical.

Numbers are written as ``x + y*s``, so that only ``omega**2`` is needed, which is rational in the entries of ``J``.
"""

from typing import Any

from symbolic.kernel.algebra.signs import NEGATIVE, NONZERO, POSITIVE
from symbolic.kernel.dynamics.bifurcations import axis, hopf
from symbolic.kernel.dynamics.bifurcations.arithmetic import (
    Adjoined,
    dot,
    minor_without,
    null_vector,
    solve,
    transposed,
)
from symbolic.kernel.dynamics.bifurcations.branch_point import Block, BranchPoint, Proviso
from symbolic.kernel.dynamics.bifurcations.jets import Jet
from symbolic.kernel.logic.formulas import TRUE, Formula, both

_SIGNS = {"supercritical": NEGATIVE, "subcritical": POSITIVE}


def _eigenvalue(jet: Jet, block: Block) -> Adjoined:
    return Adjoined(0, 1, -axis.squared_frequency(jet, block))


def _shifted(jet: Jet, shift: Adjoined) -> list[list[Adjoined]]:
    """``J`` less a multiple of the identity."""
    return [[shift * -int(i == j) + x for j, x in enumerate(row)] for i, row in enumerate(jet.jacobian)]


def _minor(jet: Jet, block: Block, pivot: int) -> Any:
    return minor_without(_shifted(jet, _eigenvalue(jet, block)), block, pivot).norm


def coefficient(jet: Jet, block: Block, pivot: int) -> Any:
    """The first Lyapunov coefficient, but for a positive factor."""
    s, rows = _eigenvalue(jet, block), range(jet.size)
    q, w = null_vector(_shifted(jet, s), pivot), null_vector(transposed(_shifted(jet, s)), pivot)
    r = [x.conjugate for x in q]
    mean = solve(jet.jacobian, [s.lift(jet.form(i, q, r)).plain for i in rows])
    overtone = solve(_shifted(jet, s * 2), [-s.lift(jet.form(i, q, q)) for i in rows])
    cubic = s.lift(jet.along(w, q, q, r)) - jet.along(w, q, [*map(s.lift, mean)]) * 2 + jet.along(w, r, overtone)
    return (cubic * dot(w, q).conjugate).plain


def _of_traceless(jet: Jet, kept: int, replaced: int) -> Any:
    """The coefficient for a block of two states. Its trace is zero at a Hopf point, which shortens every formula."""
    entries = {**jet.entries, (replaced, (replaced,)): -jet.jacobian[kept][kept]}
    return coefficient(Jet(jet.size, entries), (kept, replaced), kept)


def direction_proviso(point: BranchPoint, block: Block, pivot: int, direction: str) -> Proviso:
    has_eigenvectors: Formula = TRUE
    if len(block) == 2:
        by_length = sorted(block, key=lambda k: len(point.jacobian[k][k]))
        value = point.measure(_of_traceless, *by_length)
    else:
        value = point.measure(coefficient, block, pivot)
        has_eigenvectors = point.has(point.measure(_minor, block, pivot), NONZERO).holds
    sign = _SIGNS[direction]
    statement = point.has(value, sign).provided(both(hopf.has_one_pair_at_most(point, block), has_eigenvectors))
    subject, word = "the first Lyapunov coefficient is", "negative" if sign == NEGATIVE else "positive"
    return Proviso(statement, f"{subject} {word}", f"{subject} not {word}", [-value if sign == NEGATIVE else value])
