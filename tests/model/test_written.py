"""A formula in a paper file keeps the domain that it was written with, through definitions and through saving."""

from random import Random

import pytest
import sympy as sp
from flint import fmpq
from hunt.drawing import shape
from hunt.evaluating import NoValueError, mp, value
from small_rings import Space

from symbolic.formats.formula import parse_formula
from symbolic.formats.formulas.building import KEEP_DOMAIN
from symbolic.formats.formulas.spelling import spell
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.logic.formulas import negation
from symbolic.kernel.logic.point import Point
from symbolic.kernel.logic.statements import defined
from symbolic.model.definitions import Definitions
from symbolic.model.errors import InputError
from symbolic.model.written import Written, simplified

CANCELLING = [
    *("x**2/x", "x/x", "x/sqrt(x)", "sqrt(x - 1)**2", "exp(log(x))", "a/(2/x)", "1/x - 1/x", "0*log(x)", "(1/x)**0"),
    *("sqrt(x)*sqrt(x)", "x**a/x**a", "1/x**(-a)", "3*x*y/(2*x)", "log(x) - log(x) + y"),
]


def as_written(text):
    return parse_formula(text, (), KEEP_DOMAIN)


def random_formula(random):
    first, second, third = (shape(random, ["x", "y"]) for _ in range(3))
    return random.choice(["({})*({})/({})", "({}) - ({})/({})", "sqrt({})**2 + ({})*({})"]).format(first, second, third)


@pytest.mark.parametrize("text", ["x*(1 - x/a)", "x**a/(1 + x**a)", "1/(x*y)**2", "sqrt(4*x)", "x*sqrt(x)", "2/(1/3)"])
def test_a_formula_that_loses_nothing_is_plain_sympy(text):
    assert as_written(text) == parse_formula(text)


@pytest.mark.parametrize("text", CANCELLING)
def test_what_would_cancel_is_kept_and_reads_back_from_its_spelling(text):
    formula = as_written(text)
    assert formula.has(Written)
    assert simplified(formula) == parse_formula(text)
    assert as_written(spell(formula)) == formula


def test_the_domain_is_that_of_an_independent_evaluator():
    random, compared = Random(0), 0
    for text in [*CANCELLING, *(random_formula(random) for _ in range(80))]:
        try:
            formula = as_written(spell(as_written(text)))
        except InputError:
            continue
        space = Space("x y", "a", "b")
        has_value = defined(space.ring, ours := space.read(formula))
        for numbers in (
            ("0", "1", "1/2", "0"),
            ("1", "0", "5/2", "1/2"),
            ("-1", "1", "1/4", "1/2"),
            ("2", "2", "1", "1"),
        ):
            point = Point(space.ring, dict(enumerate(map(fmpq, numbers))))
            try:
                true = value(
                    text,
                    {
                        name: mp.mpf(sp.Rational(x).p) / sp.Rational(x).q
                        for name, x in zip("xyab", numbers, strict=True)
                    },
                )
            except NoValueError:
                assert not point.satisfies(has_value), (text, numbers)
                continue
            assert not point.satisfies(negation(has_value)), (text, numbers)
            if point.satisfies(has_value) and (found := ball(point.at(ours))).is_finite():
                assert float(found) == pytest.approx(float(true)), (text, numbers)
                compared += 1
    assert compared > 80


def test_a_definition_keeps_its_pole_when_written_out():
    x = sp.Symbol("x")
    definitions = Definitions({"D": 1 / x})
    assert definitions.expand(x * sp.Symbol("D")) == 1
    assert definitions.write_out(x * sp.Symbol("D")) == as_written("(1/x)*x")


def test_a_negative_power_is_not_spelt_as_a_quotient():
    a, x, n = sp.symbols("a x n")
    assert as_written(spell(a * x**-n)) == a * x**-n
