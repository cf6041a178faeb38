"""A Jacobian with the equations of its equilibrium put in, so that its Hurwitz determinants show their signs.

An equation ``a*p + b = 0`` that holds at the equilibrium allows ``-b/a`` to be put for the variable p in each entry.
Proviso: a is not zero, which has to be evident. Multiplying a matrix by a positive number moves no eigenvalue across
the imaginary axis or off the real one, so the evidently positive denominators are then cleared.
"""

from collections.abc import Sequence

from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.polynomials import UnableError, coefficients, degree
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ZERO
from symbolic.kernel.dynamics.state_space import Site


def solution(ring: Ring, equation: Ratio, v: int) -> Ratio | None:
    """The value of a variable where the equation's numerator vanishes, if that is evidently linear in it."""
    p = ring.widen(equation.num)
    if degree(p, v) != 1:
        return None
    b, a = coefficients(p, v)
    return None if ring.signs(Ratio(a)) & ZERO else Ratio(-b, a)


def balanced(site: Site, matrix: Matrix, pivots: Sequence[tuple[str, str]]) -> list[list[Ratio]]:
    """Each pivot names a state, and the variable that its equation is solved for. The site has to be at rest."""
    ring, rows = site.ring, [list(row) for row in matrix]
    equations = {state: Ratio(rate.num) for state, rate in site.field.items()}
    for state, parameter in pivots:
        v = ring.indices[parameter]
        if (value := solution(ring, equations[state], v)) is None:
            raise UnableError(f"the equation of {state} does not give {parameter}")
        equations = {name: equation.substituted(v, value) for name, equation in equations.items()}
        rows = [[entry.substituted(v, value) for entry in row] for row in rows]
    scale = Ratio.of(1)
    for entry in (entry for row in rows for entry in row):
        if ring.is_positive(below := Ratio((entry * scale).den)):
            scale = scale * below
    return [[entry * scale for entry in row] for row in rows]
