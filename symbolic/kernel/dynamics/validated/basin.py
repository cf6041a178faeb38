"""An ellipsoid on which the flow contracts holds one equilibrium, and every solution in it tends to that.

**Theorem.** Measure lengths by |v| = the Euclidean length of C v, for an invertible matrix C. Let B be the ball of
radius r about c, and suppose that throughout B the symmetric part of C J C**-1 has no eigenvalue above -m < 0. If
|f(c)| < m r, then no solution leaves B, and any two in B approach one another at the rate m. So B holds exactly one
equilibrium, which attracts all of B, and lies within |f(c)|/m of c.

**Source.** The logarithmic norm: Söderlind, *BIT* 46 (2006); Hairer, Nørsett and Wanner, *Solving Ordinary
Differential Equations I*, section I.10. The eigenvalues are bounded by Gershgorin's theorem.
"""

from collections.abc import Sequence

from flint import arb, arb_mat

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.dynamics.validated.series import AnalyticField, column


def _length(entries: Sequence[arb]) -> arb:
    """An upper bound."""
    return sum((x.abs_upper() ** 2 for x in entries), arb(0)).sqrt().abs_upper()


def attracting_box(field: AnalyticField, centre: Sequence[arb], metric: arb_mat, box: Sequence[arb]) -> list[arb]:
    """A box in which the solutions from ``box`` have their limit, and which holds no other equilibrium."""
    try:
        inverse = metric.inv()
    except ZeroDivisionError as error:
        raise UnableError("the ellipsoid is degenerate") from error
    speed = _length((metric * column(field.at(centre))).entries())
    radius = _length((metric * (column(box) - column(centre))).entries())
    around = [c + arb(0, radius * _length(row)) for c, row in zip(centre, inverse.tolist(), strict=True)]
    field.at(around)  # The field as written has a value there, or this raises.

    slopes = metric * field.jacobian(around) * inverse
    symmetric = ((slopes + slopes.transpose()) / 2).tolist()
    discs = [row[k] + sum(x.abs_upper() for j, x in enumerate(row) if j != k) for k, row in enumerate(symmetric)]
    if not all(disc < 0 and speed < -disc * radius for disc in discs):
        raise UnableError("the flow is not shown to contract around the limit")
    return around
