"""Balls spare exact work only where they settle the question; at a tie the exact answer stands."""

import pytest
from flint import ctx, fmpq, fmpq_poly
from small_rings import Space

from symbolic.kernel.algebra.numbers import Field
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, ZERO
from symbolic.kernel.algebra.spectrum import abscissa_sign
from symbolic.kernel.logic.point import PRECISION, Point
from symbolic.kernel.logic.root_isolation import no_solution_fits
from symbolic.kernel.logic.state import State
from symbolic.search import oracle


@pytest.mark.parametrize(
    ("square", "condition", "has_point"),
    [(3, "x + y > 3.14626", True), (3, "x + y > 3.14627", False), (8, "2*x >= y", True), (8, "2*x > y", False)],
)
def test_roots_of_two_fields(square, condition, has_point):
    obligation = Space(positive="x y").obligation("x^2 = 2", f"y^2 = {square}", condition)
    assert no_solution_fits(State.of(obligation)) != has_point
    assert (oracle.example(obligation.ring, obligation.formula) is not None) == has_point


@pytest.mark.parametrize("degree", [2, 5])
@pytest.mark.parametrize(("excess", "expected"), [("-10^-30", NEGATIVE), ("0", ZERO), ("10^-30", POSITIVE)])
def test_a_loop_of_three_loses_stability_at_a_gain_of_eight(degree, excess, expected):
    """The characteristic polynomial is (s + 1)**3 + gain, where x is a root of 2."""
    space, modulus = Space(positive="x"), fmpq_poly([-2, *[0] * (degree - 1), 1])
    rows = [["-1", "0", f"-(8 + {excess})/x"], ["x", "-1", "0"], ["0", "1", "-1"]]
    point = Point(space.ring, {0: Field(modulus, 1 - degree % 2).root})
    assert point.at(space.read(f"x^{degree}")) == fmpq(2)
    with ctx.workprec(PRECISION):
        assert abscissa_sign(point.eigenvalues([[*map(space.read, row)] for row in rows])) == expected
