"""Reproduction numbers that nobody asked for."""

import pytest
import sympy as sp
from small_papers import paper

from symbolic.derivation.reproduction import all_reproduction_numbers
from symbolic.derivation.stages import all_equilibria
from symbolic.formats.formula import parse_formula
from symbolic.kernel.dynamics.state_space import Frame


def numbers_of(model):
    source = paper(model)
    *_, derivation = all_equilibria(source, {}, False, [])
    return [found.value for found in all_reproduction_numbers(lambda: Frame(source.model), derivation.equilibria)]


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ({"S": "-b*S*I", "I": "b*S*I - g*I", "R": "g*I"}, "b*S/g"),
        ({"S": "m*N - b*S*I/N - m*S", "I": "b*S*I/N - (g + m)*I", "R": "g*I - m*R"}, "b/(g + m)"),
        ({"S": "g*I - b*S*I", "I": "b*S*I - g*I", "region": ["S + I = N"]}, "b*N/g"),
        ({"E": "b*I*(N - E - I) - s*E", "I": "s*E - g*I"}, "b*N/g"),
        ({"H": "a*V*(1 - H) - r*H", "V": "b*H*(1 - V) - m*V"}, "sqrt(a*b/(r*m))"),
        ({"S": "L - S - S^2 - b*S*I", "I": "b*S*I - g*I"}, "b*(sqrt(1 + 4*L) - 1)/(2*g)"),
        ({"S": "L - S - S^3 - b*S*I", "I": "b*S*I - g*I"}, "b*S/g"),
    ],
)
def test_the_textbook_number_is_found(model, expected):
    (value,) = numbers_of(model)
    assert sp.simplify(value - parse_formula(expected)) == 0


@pytest.mark.parametrize(
    "inflow",
    ["c*(1 - x)", "c*(1 - x)^2"],
)
def test_a_face_that_is_not_invariant_has_none(inflow):
    assert numbers_of({"x": "x*(1 - x) - x*y", "y": f"{inflow} + a*x*y - d*y"}) == []
