"""Existence and uniqueness from one scalar equation."""

import pytest
from small_papers import claim, verdict

STANDARD_INCIDENCE = {
    "S": "L - b*S*(I + e*A)/(S + E + A + I) - m*S",
    "E": "b*S*(I + e*A)/(S + E + A + I) - (s + m)*E",
    "A": "s*E - (k + m)*A",
    "I": "k*A - (g + m)*I",
    "definitions": {"R0": "b*s*(e + k/(g + m))/((s + m)*(k + m))"},
    "equilibria": {"P": [*"SEAI"]},
}
MEDIA = {
    "S": "L - b*exp(-a*I)*S*I - m*S",
    "E": "b*exp(-a*I)*S*I - k*E",
    "I": "k*E - g*I",
    "definitions": {"R0": "b*L/(m*g)"},
    "equilibria": {"P": [*"SEI"]},
}
NEURON = {"x": "w*tanh(x) - x", "definitions": {"R0": "w"}, "equilibria": {"P": ["x"]}}


@pytest.mark.parametrize("model", [STANDARD_INCIDENCE, MEDIA, NEURON])
def test_one_equilibrium_exactly_above_the_threshold(model):
    assert verdict(model, claim("exists", at="P", unique=True, iff=["R0 > 1"]), rounds=2) == "proved"


@pytest.mark.parametrize("model", [STANDARD_INCIDENCE, NEURON])
def test_none_at_the_threshold(model):
    assert verdict(model, claim("exists", at="P", if_=["R0 >= 1"]), rounds=2) == "refuted"


@pytest.mark.parametrize(("condition", "expected"), [("h = 1/4", "proved"), ("h = 1/5", "refuted")])
def test_too_few_on_one_side_and_too_many_on_the_other(condition, expected):
    harvest = {"x": "x*(1 - x) - h", "equilibria": {"E": ["x"]}}
    assert verdict(harvest, claim("exists", at="E", unique=True, iff=[condition]), rounds=2) == expected
