import pytest
import sympy as sp
from small_papers import paper

from symbolic.derivation.in_parameters import in_parameters
from symbolic.kernel.dynamics.state_space import Frame

HOLLING = {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "b*x*y/(1 + x) - y"}
x, K, b = sp.symbols("x K b")


@pytest.mark.parametrize(
    ("values", "expected"),
    [({}, b + K + 1 > b * K), ({"b": sp.Integer(2)}, K < 3), ({"K": sp.Integer(5)}, b < sp.Rational(3, 2))],
)
def test_coordinates_are_put_in_and_one_parameter_is_solved_for(values, expected):
    condition = (2 * x + 1 > K).xreplace({sp.Symbol(name): value for name, value in values.items()})
    assert in_parameters(Frame(paper(HOLLING).model, values), ("x", "y"), condition).canonical == expected.canonical


def test_a_root_of_a_cubic_stays_a_coordinate():
    assert in_parameters(Frame(paper({"x": "a - x - x^3"}).model), ("x",), x > 1) == (x > 1)
