"""Algebraic numbers, elimination, and the real solutions of polynomial systems."""

from itertools import product
from random import Random

import pytest
import sympy as sp
from flint import fmpq, fmpq_poly
from small_rings import Space, random_polynomial

from symbolic.kernel.algebra import roots
from symbolic.kernel.algebra.elimination import Elimination
from symbolic.kernel.algebra.numbers import Field, ball
from symbolic.kernel.algebra.polynomials import UnableError, evaluate
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, sign_of


def solved(space, *equations, nonzero=()):
    unknowns = range(len(space.symbols))
    found = roots.solve(map(space.poly, equations), unknowns, space.ring.domains, map(space.poly, nonzero))
    return sorted(tuple(round(float(ball(solution[v])), 9) for v in unknowns) for solution in found)


def test_arithmetic_in_a_number_field_is_exact():
    root = Field(fmpq_poly([-2, 0, 0, 1]), 0).root
    assert root * root * root == 2
    assert (root + 1) / (root + 1) == 1
    assert float(ball(1 / (root - 1))) == pytest.approx(1 / (2 ** (1 / 3) - 1), rel=1e-14)


def test_signs_are_told_far_below_the_working_precision():
    root, digits = Field(fmpq_poly([-2, 0, 1]), 1).root, sp.integer_nthroot(2 * 10**400, 2)[0]
    assert sign_of(root - fmpq(int(digits), 10**200)) == POSITIVE
    assert sign_of(root - fmpq(int(digits) + 1, 10**200)) == NEGATIVE


@pytest.mark.parametrize("seed", range(10))
def test_two_conics_meet_where_sympy_says(seed):
    space, random = Space("x y"), Random(seed)
    x, y = space.symbols
    first, second = (random_polynomial(random, space.symbols, 5) + extra for extra in (11 * y**2 - 17, 13 * x * y + 19))
    xs, ys = (set(sp.real_roots(sp.resultant(first, second, other))) for other in (y, x))
    pairs = product([float(root) for root in xs], [float(root) for root in ys])
    expected = [pair for pair in pairs if all(abs(p.subs({x: pair[0], y: pair[1]})) < 1e-8 for p in (first, second))]
    assert solved(space, first, second) == sorted((round(a, 9), round(b, 9)) for a, b in expected)


def test_roots_from_different_fields_are_joined():
    space = Space(positive="x y z")
    (solution,) = roots.solve(map(space.poly, ["x^2 - 2", "y^2 - 3", "z^2 - x - y"]), range(3), space.ring.domains)
    assert float(ball(solution[2])) == pytest.approx((2**0.5 + 3**0.5) ** 0.5, rel=1e-14)
    assert evaluate(space.poly("(z^4 - 5)^2"), solution) == 24


def test_a_root_of_the_resultant_need_not_be_a_solution():
    # Both leading coefficients in y vanish at x = 0, and so does the resultant.
    assert solved(Space("x y"), "x*y - 1", "x*y^2 + y - 4") == [(0.5, 2.0)]


def test_solutions_where_a_pivot_vanishes_are_kept():
    assert {(1.0, -2.0), (1.0, 2.0)} <= set(solved(Space("x y"), "(x - 1)*y^3 + y^2 - 4", "(x - 1)*(y^2 + 1)"))


def test_domains_and_excluded_points_are_honoured():
    assert solved(Space("x"), "x^3 - x") == [(-1.0,), (0.0,), (1.0,)]
    assert solved(Space(nonnegative="x"), "x^3 - x") == [(0.0,), (1.0,)]
    assert solved(Space("x"), "x^3 - x", nonzero=["x - 1"]) == [(-1.0,), (0.0,)]


def test_a_continuum_is_not_passed_off_as_points():
    with pytest.raises(UnableError, match="continuum"):
        solved(Space("x y"), "(x - y)*x", "(x - y)*(y - 1)")


def test_generic_elimination_says_what_it_assumes():
    space = Space("x", "a b")
    elimination = Elimination([0], space.ring.domains)
    (chain,) = elimination.chains([space.poly("(a - b)*x - 1")])
    assert [v for v, _ in chain.steps] == [0]
    assert [*map(space.sympy, elimination.assumed.values())] == [sp.sympify("a - b")]
