"""The sensitivity indices of reproduction numbers."""

import pytest
import sympy as sp
from small_papers import SIR, claim, paper

import symbolic
from symbolic.formats.formula import parse_formula

LOGISTIC = {"S": "L - m*S - S^2 - b*S*I", "I": "b*S*I - g*I"}
VECTOR = {"H": "a*V*(1 - H) - r*H", "V": "b*H*(1 - V) - m*V", "equilibria": {"O": []}}


def indices(source, values=None):
    (reproduction,) = symbolic.derive(source, values).reproduction
    return {parameter.name: index for parameter, index in reproduction.sensitivities.indices.items()}


def test_formulas_count_the_moving_equilibrium():
    expected = {"Lambda": "1", "beta": "1", "gamma": "-gamma/(gamma + mu)", "mu": "-1 - mu/(gamma + mu)"}
    found = indices(paper(SIR))
    assert found.keys() == expected.keys()
    assert all(sp.cancel(found[name] - parse_formula(text)) == 0 for name, text in expected.items())


def test_numbers_at_an_irrational_equilibrium_agree_with_the_closed_form():
    values = {"L": 3, "m": 1, "b": 2, "g": 5}
    number = parse_formula("b*(sqrt(m^2 + 4*L) - m)/(2*g)")
    expected = {p.name: float((number.diff(p) * p / number).subs(values)) for p in number.free_symbols}
    assert {name: float(x) for name, x in indices(paper(LOGISTIC), values).items()} == pytest.approx(expected)


def test_the_papers_own_split_is_followed():
    values, half = {"a": 2, "b": 3, "r": 1, "m": 1}, sp.Rational(1, 2)
    assert indices(paper(VECTOR), values) == {"a": half, "b": half, "r": -half, "m": -half}
    human_to_human = claim("r0", at="O", new_infections={"H": "a*V*(1 - H)", "V": "0"}, equals="a*b/(r*m)")
    assert indices(paper(VECTOR, human_to_human), values) == {"a": 1, "b": 1, "r": -1, "m": -1}
