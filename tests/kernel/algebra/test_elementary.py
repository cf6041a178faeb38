"""Formulas beyond the rational ones: their values, laws, derivatives and enclosures, against mpmath."""

import math
from itertools import product
from random import Random

import mpmath
import pytest
import sympy as sp
from flint import fmpq
from small_rings import Space, random_polynomial

from symbolic.formats.formula import parse_formula
from symbolic.kernel.algebra import intervals
from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.signs import sign_of
from symbolic.kernel.algebra.translation import Reader
from symbolic.kernel.logic.point import Point
from symbolic.kernel.logic.statements import defined

FORMULAS = [
    "sqrt(x^2*p)",
    "sqrt((x - 1)^3/(y - 1))",
    "sqrt(x*y)",
    "(p^4*(x - 1)^2)^(1/3)",
    "(x + y)^(-3/2)",
    "p^(x - 2*y + 1/2)",
    "(p*(x + 3))^(y/3 - 1)",
    "x*(1 - (x/p)^p)/(y^2 + sqrt(x))",
    "exp(2*x - y/p + 1/3)",
    "exp(x - 2*log(p))",
    "log(p*x^2/(1 + p))",
    "log(x*y)",
    "log(p*exp(x))",
    "Abs(x - y)*Abs(-p)",
    "p*x*Abs(x)*(y - x)*Abs(x - y)",
    "Max(x*p - y/2, 0)^2 + Min(y - x, 0)^3 + Min(x, 0)^2",
    "Min(x, y, p) + 2*Max(x, p)",
    "sin(-x)*cos(y - x) + tan(x) + tanh(1 - p) + pi",
]
POINTS = list(product(["-7/3", "2/5", "13/4"], ["-3/2", "1/3", "5/2"], ["7/10"]))


def true_value(formula, point):
    """The value by mpmath, or NaN where it is not real."""
    value = sp.lambdify(sp.symbols("x y p"), formula, "mpmath")(*(mpmath.mpf(sp.Rational(text)) for text in point))
    return math.nan if mpmath.im(value) else float(mpmath.re(value))


def our_value(space, formula, point):
    value, place = space.read(formula), Point(space.ring, dict(enumerate(map(fmpq, point))))
    return float(ball(place.at(value))) if place.satisfies(defined(space.ring, value)) else math.nan


@pytest.mark.parametrize("text", FORMULAS)
def test_a_formula_has_its_value_exactly_where_that_is_real(text):
    space, formula = Space("x y", "p"), parse_formula(text)
    found = [our_value(space, formula, point) for point in POINTS]
    assert found == pytest.approx([true_value(formula, point) for point in POINTS], rel=1e-11, nan_ok=True)


@pytest.mark.parametrize("text", FORMULAS)
def test_derivatives_agree_with_differences(text):
    space, formula = Space("x y", "p"), parse_formula(text)
    point, step = ["13/4", "5/2", "7/10"], sp.Rational(1, 10**5)
    for k, symbol in enumerate(space.symbols):
        ends = [true_value(formula.subs(symbol, symbol + side * step), point) for side in (1, -1)]
        slope = our_value(space, differentiate(formula, symbol), point)
        assert slope == pytest.approx((ends[0] - ends[1]) / float(2 * step), rel=1e-6, abs=1e-8), k


@pytest.mark.parametrize(
    ("left", "right", "equal"),
    [
        ("exp(x + y)", "exp(x)*exp(y)", True),
        ("log(p/q)", "log(p) - log(q)", True),
        ("(p*q)^x", "p^x*q^x", True),
        ("(x/p)^q", "x^q/p^q", True),
        ("sqrt(p^2)", "p", True),
        ("sqrt(x^2)", "Abs(x)", True),
        ("Min(x, y) + Max(x, y)", "x + y", True),
        ("sqrt(x^2)", "x", False),
        ("sqrt(x*y)", "sqrt(x)*sqrt(y)", False),
        ("log(x*y)", "log(x) + log(y)", False),
        ("log(x^2)", "2*log(x)", False),
    ],
)
def test_laws_are_used_only_where_they_hold(left, right, equal):
    space = Space("x y", "p q")
    assert (not space.read(left) - space.read(right)) == equal


@pytest.mark.parametrize("formula", ["(x^2 - 1)/(x - 1)", differentiate(parse_formula("Abs(x - 1)"), sp.Symbol("x"))])
def test_a_cancelled_pole_and_a_kink_have_no_value(formula):
    space = Space("x")
    assert math.isnan(our_value(space, formula, ["1"]))
    assert our_value(space, formula, ["2"]) in (1, 3)


@pytest.mark.parametrize(("text", "slope"), [("3*x*(1 - (x/2)^n)", 3), ("x/(2 + x^n)", 0.5), ("x + x^n", math.nan)])
def test_the_slope_at_zero_beside_a_steep_power(text, slope):
    space = Space(positive="n")
    at_zero = Reader(space.ring, lambda symbol: space.read("n" if symbol.name == "n" else "0"))
    value, point = at_zero(differentiate(parse_formula(text), sp.Symbol("x"))), Point(space.ring, {0: fmpq(1, 2)})
    found = float(point.at(value)) if point.satisfies(defined(space.ring, value)) else math.nan
    assert found == pytest.approx(slope, nan_ok=True)


def test_enclosures_hold_every_sampled_value():
    space, random = Space("x y", "p"), Random(0)
    ends, decided = [-math.inf, -1e200, -3.0, -0.1, 0.0, 1e-200, 0.7, 2.0, 1e200, math.inf], 0
    for _ in range(300):
        p = space.poly(random_polynomial(random, space.symbols, degree=3))
        box = {v: tuple(sorted(random.sample(ends[4 * (v == 2) :], 2))) for v in range(3)}
        enclosure = intervals.Enclosure(p, space.ring.domains)
        (low, high), signs = enclosure.range(box), enclosure.signs(box)
        decided += signs != 7
        corners = [[max(min(end, 1e300), -1e300) for end in box[v]] for v in range(3)]
        for point in product(*([a, a / 2 + b / 2, b] for a, b in corners)):
            if point[2]:
                value = p(*(fmpq(*number.as_integer_ratio()) for number in point))
                assert sign_of(value) & signs
                assert low == -math.inf or fmpq(*low.as_integer_ratio()) <= value
                assert high == math.inf or value <= fmpq(*high.as_integer_ratio())
    assert decided > 20


@pytest.mark.parametrize("function", ["exp", "log", "tanh", "sin", "cos"])
def test_images_hold_the_true_values(function):
    for low, high in [(0.1, 0.1), (0.5, 2.0), (1.0, 5.0), (30.0, 800.0)]:
        image = intervals.image(function, [(low, high)])
        with mpmath.workdps(400):
            assert all(image[0] <= getattr(mpmath, function)(t) <= image[1] for t in mpmath.linspace(low, high, 9))
