"""Polynomials, rational functions and signs, against sympy."""

from itertools import product
from random import Random

import pytest
import sympy as sp
from flint import arb, fmpq
from small_rings import Space, random_polynomial

from symbolic.kernel.algebra.polynomials import coefficients, evaluate, factors, pseudo_remainder, substitute
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, POSITIVE, ZERO, opposite, sign_of, squared, times
from symbolic.search.writer import Writer

SPACE = Space("x y z")
x, y, z = SPACE.symbols
SEEDS = range(12)
MEMBERS = {NEGATIVE: -2, ZERO: 0, POSITIVE: 3}


def draw(seed, count, **keys):
    random = Random(seed)
    return [random_polynomial(random, SPACE.symbols, **keys) for _ in range(count)]


def as_sympy(value):
    return SPACE.sympy(value.num) / SPACE.sympy(value.den)


@pytest.mark.parametrize("seed", SEEDS)
def test_factors_multiply_back_and_are_those_of_sympy(seed):
    a, b, c = draw(seed, 3, terms=3)
    total = sp.expand(sp.Rational(-3, 7) * a**2 * b * c * x)
    content, found = factors(SPACE.poly(total))
    assert sp.expand(sp.Rational(str(content)) * sp.Mul(*(SPACE.sympy(f) ** k for f, k in found))) == total
    expected = [(sp.Poly(f, x, y, z).total_degree(), k) for f, k in sp.factor_list(total)[1]]
    assert sorted((f.total_degree(), k) for f, k in found) == sorted(expected)
    assert all(f.leading_coefficient() > 0 for f, _ in found)


@pytest.mark.parametrize("seed", SEEDS)
def test_coefficients_substitution_and_pseudo_remainder(seed):
    p, top, bottom = draw(seed, 3)
    p, divisor = sp.expand(p + 5 * x**3 * y), sp.expand(top + 7 * z * x**2)
    assert [*map(SPACE.sympy, coefficients(SPACE.poly(p), 0))] == sp.Poly(p, x).all_coeffs()[::-1]
    moved = substitute(SPACE.poly(p), 0, SPACE.poly(top), SPACE.poly(bottom))
    assert SPACE.sympy(moved) == sp.expand(sum(p.coeff(x, k) * top**k * bottom ** (3 - k) for k in range(4)))
    rest, steps = pseudo_remainder(SPACE.poly(p), SPACE.poly(divisor), 0)
    assert sp.degree(SPACE.sympy(rest), x) < 2
    assert sp.prem(sp.LC(divisor, x) ** steps * p - SPACE.sympy(rest), divisor, x) == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_ratios_are_a_field_in_lowest_terms(seed):
    p, q, r, s = map(SPACE.read, draw(seed, 4, terms=3))
    a, b, c = p / q, r / s, (p + 1) / (s * q)
    assert repr((a + b) * c) == repr(a * c + c * b)
    assert repr(a - b + b) == repr(a * b / b) == repr(a)
    assert (a**-2 * a * a).constant == 1
    assert repr((a * b).derivative(1)) == repr(a.derivative(1) * b + a * b.derivative(1))


@pytest.mark.parametrize("seed", SEEDS)
def test_ratios_have_the_values_that_sympy_gives(seed):
    p, q, r = draw(seed, 3, terms=3)
    point = {x: sp.Rational(17, 5), y: sp.Rational(-31, 11), z: sp.Rational(43, 13)}
    value = SPACE.read(p / q)
    assert as_sympy(value.derivative(0)).subs(point) == (p / q).diff(x).subs(point)
    assert as_sympy(value.substituted(0, SPACE.read(r / (y + 9)))).subs(point) == (p / q).subs(x, r / (y + 9)).subs(
        point
    )
    exact = value.at({k: fmpq(str(number)) for k, number in enumerate(point.values())})
    assert sp.Rational(str(exact)) == (p / q).subs(point) == Writer(SPACE.ring)(value).subs(point)
    assert evaluate(SPACE.poly(p), {0: arb(17) / 5, 1: fmpq(-31, 11), 2: fmpq(43, 13)}) - arb(str(p.subs(point))) < 1e-9


def test_a_long_polynomial_is_written_as_sympy_would_write_it():
    total = sp.expand((x - 2 * y + z / 3 + 1) ** 4)
    assert Writer(SPACE.ring).expanded(SPACE.poly(total)) == total


def test_sets_of_signs_multiply_as_their_members_do():
    def members(signs):
        return [number for sign, number in MEMBERS.items() if sign & signs]

    def signs_of(numbers):
        return sum({sign_of(fmpq(number)) for number in numbers})

    for left, right in product(range(1, 8), repeat=2):
        assert times(left, right) == signs_of(a * b for a in members(left) for b in members(right))
        assert opposite(left) == signs_of(-a for a in members(left))
        assert squared(left) == signs_of(a * a for a in members(left))


def test_a_ball_has_a_sign_only_if_all_of_it_has():
    assert [sign_of(b) for b in (arb(1, 0.5), arb(-1, 0.5), arb(1, 2), arb("nan"))] == [POSITIVE, NEGATIVE, ANY, ANY]


@pytest.mark.parametrize(
    ("formula", "signs"),
    [
        ("p + n", POSITIVE),
        ("p*n + n^2", NONNEGATIVE),
        ("r^2 + p", POSITIVE),
        ("r^2 + n", NONNEGATIVE),
        ("r^3 + p", ANY),
        ("-p/(1 + r^2)", NEGATIVE),
        ("(p - n)^2", NONNEGATIVE),
        ("p/(p - n)^2", POSITIVE),
        ("p - n", ANY),
    ],
)
def test_evident_signs(formula, signs):
    space = Space("r", "p", "n")
    assert space.ring.signs(space.read(formula)) == signs
