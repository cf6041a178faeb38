"""The flow on the centre manifold at a simple zero eigenvalue.

**Centre manifold reduction** (Kuznetsov, *Elements of Applied Bifurcation Theory*, chapter 5). Let the field ``f`` be
twice continuously differentiable at an equilibrium, whose only eigenvalue on the axis is a simple zero, with right and
left eigenvectors ``v`` and ``w``. As the parameter moves by ``m``, the equilibria nearby are ``x*v + m*u + ...`` away,
where ``x`` is at rest under

    (w.v) x' = drift*m + (a*x**2 + 2*b*x*m + c*m**2)/2 + ...

Here ``drift = w.f_p`` and ``a = w.D2f(v, v)``. Where the drift is zero, ``J u = -f_p``, and with ``U = (u, 1)`` a step
of states and parameter, ``b = w.D2f(v, U)`` and ``c = w.D2f(U, U)``.
"""

from typing import Any

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONZERO, ZERO
from symbolic.kernel.dynamics.bifurcations import axis
from symbolic.kernel.dynamics.bifurcations.arithmetic import dot, minor_without, null_vector, solve_without, transposed
from symbolic.kernel.dynamics.bifurcations.branch_point import Block, BranchPoint, Proviso
from symbolic.kernel.dynamics.bifurcations.jets import Jet
from symbolic.kernel.logic.formulas import TRUE, Formula
from symbolic.kernel.logic.statements import Statement


def eigenvectors(jet: Jet, pivot: int) -> tuple[list[Any], list[Any]]:
    """``v`` and ``w``."""
    return null_vector(jet.jacobian, pivot), null_vector(transposed(jet.jacobian), pivot)


def drift(jet: Jet, pivot: int) -> Any:
    return dot(eigenvectors(jet, pivot)[1], jet.push)


def quadratic(jet: Jet, pivot: int) -> Any:
    """The coefficient ``a``."""
    v, w = eigenvectors(jet, pivot)
    return jet.along(w, v, v)


def mixed_terms(jet: Jet, pivot: int) -> tuple[Any, Any]:
    """The coefficients ``b`` and ``c``."""
    v, w = eigenvectors(jet, pivot)
    step = [*solve_without(jet.jacobian, [-x for x in jet.push], pivot), 1]
    return jet.along(w, v, step), jet.along(w, step, step)


def _minor(jet: Jet, block: Block, pivot: int) -> Any:
    return minor_without(jet.jacobian, block, pivot)


def pairing(point: BranchPoint, block: Block, pivot: int) -> tuple[list[Ratio], Formula]:
    """Factors of a number that has the sign of ``w.v``, and where it has.

    ``w.v`` is the trace of the block's adjugate over its entry at the pivot. Those entries are principal minors, which
    for a singular M-matrix all have one sign.
    """
    if (minors := axis.by_minors(point, block)) is not None:
        return [], minors.holds
    trace = axis.coefficient(point.jet, block, len(block) - 1) * (-1) ** (len(block) - 1)
    return [Ratio.of(trace), Ratio.of(_minor(point.jet, block, pivot))], TRUE


def has_eigenvectors(point: BranchPoint, block: Block, pivot: int) -> Formula:
    """Where the eigenvectors, and so the coefficients, can be scaled at this pivot."""
    return point.has(point.measure(_minor, block, pivot), NONZERO).holds


def spectral_provisos(point: BranchPoint, block: Block) -> list[Proviso]:
    """That the only eigenvalue on the axis is a simple zero of this block."""
    is_alone = Statement.all([axis.zero_is_alone(point, block), axis.others_are_hyperbolic(point, block)])
    return [
        Proviso(point.has(axis.determinant(point, block), ZERO), "an eigenvalue is zero", "no eigenvalue is zero"),
        Proviso(
            is_alone,
            "it is simple, and no other lies on the imaginary axis",
            "a second eigenvalue lies on the imaginary axis",
        ),
    ]
