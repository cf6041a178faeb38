"""The drawn values: their exact linearisation, and their printed form."""

import math
import pickle
import re

import pytest
import sympy
from hypothesis import Phase, example, given, settings

from symbolic import InputError, Model, Paper
from symbolic.strategies import EquilibriumPoint, Values, equilibria, parameters, states

t = sympy.Symbol("t")
x, y = sympy.Function("x")(t), sympy.Function("y")(t)
a, b = sympy.symbols("a lambda", positive=True)
BRUSSELATOR = Model({x: a - (b + 1) * x + x**2 * y, y: b * x - x**2 * y})
GOMPERTZ = Paper(Model({x: x * sympy.log(a / x) - b * x}))
QUINTIC = Model({x: 3 - x - x**5, y: x - y})


def brusselator(value):
    return EquilibriumPoint(BRUSSELATOR, {a: 1, b: value}, {x: 1, y: value})


def test_stability_is_exact_beside_a_hopf_point():
    tiny = sympy.Rational(1, 10**60)
    assert [brusselator(2 + gap).is_stable for gap in (-tiny, 0, tiny)] == [True, False, False]
    assert brusselator(2).eigenvalues == (sympy.I, -sympy.I)
    assert brusselator(2).jacobian == sympy.Matrix([[1, 1], [-2, -1]])


def test_repeated_irrational_eigenvalues():
    point = EquilibriumPoint(Model({x: y, y: -(a**2) * x - 2 * a * y}), {a: sympy.log(2)}, {x: 0, y: 0})
    assert [float(value) for value in point.eigenvalues] == pytest.approx([-math.log(2)] * 2)


def test_simulation_starts_at_the_equilibrium_but_for_the_states_given():
    point = EquilibriumPoint(Model({x: a * (1 - x), y: 2 - y}), {a: "1/2"}, {x: 1, y: 2})
    assert point.simulate({x: 3}, time=2).end == pytest.approx([1 + 2 / math.e, 2])


@pytest.mark.parametrize(
    "strategy",
    [
        parameters(BRUSSELATOR),
        states(BRUSSELATOR),
        equilibria(BRUSSELATOR),
        equilibria(GOMPERTZ.model),
        equilibria(QUINTIC),
    ],
)
def test_the_printed_form_makes_the_value_again(strategy, sample):
    for value in sample(strategy, 10):
        assert eval(repr(value)) == value


def test_a_failure_can_be_pasted_as_an_example():
    def check(point, values):
        assert point.is_stable
        assert isinstance(values, Values)

    test = given(point=equilibria(BRUSSELATOR), values=parameters(BRUSSELATOR))(check)
    with pytest.raises(AssertionError) as failure:
        settings(database=None, deadline=None, derandomize=True, phases=[Phase.generate])(test)()
    # Hypothesis adds further notes where it finds itself in CI.
    (printed,) = re.findall(r"check(\(.*?\n\))", "\n".join(failure.value.__notes__), re.DOTALL)
    arguments = eval(f"dict{printed}")
    assert arguments["point"].parameters[b] >= 1 + arguments["point"].parameters[a] ** 2
    assert set(arguments["values"]) == {a, b}

    again = given(point=equilibria(BRUSSELATOR), values=parameters(BRUSSELATOR))(check)
    with pytest.raises(AssertionError):
        settings(database=None, deadline=None, phases=[Phase.explicit])(example(**arguments)(again))()


@pytest.mark.parametrize(
    ("values", "state", "message"),
    [
        ({a: 1, b: 2}, {x: 1, y: 3}, "not an equilibrium: the rate of x is 1"),
        ({a: 1}, {x: 1, y: 2}, "parameters: the parameter 'lambda' has no value"),
        ({a: 1, b: 2, x: 1}, {x: 1, y: 2}, "parameters: unknown parameter 'x'"),
        ({a: 1, b: 2}, {x: 1, "z": 2}, "state: unknown name 'z'"),
        ({a: 1, b: "two"}, {x: 1, y: 2}, "parameters.lambda: expected a rational number"),
    ],
)
def test_a_bad_point_is_an_input_error(values, state, message):
    with pytest.raises(InputError, match=message):
        EquilibriumPoint(BRUSSELATOR, values, state)


def test_values_know_their_names():
    values = Values(BRUSSELATOR, {"a": 0.1})
    assert values[a] == values["a"] == sympy.Rational(1, 10)
    with pytest.raises(KeyError):
        values["lambda"]


def test_a_point_can_be_pickled():
    assert pickle.loads(pickle.dumps(brusselator(3))) == brusselator(3)


def test_a_counterexample_on_a_threshold_says_so():
    x, k = sympy.symbols("x k")

    @settings(database=None, deadline=None, derandomize=True)
    @given(equilibria(Model({x: x * (k - 1 - x)}), [], values={k: 1}))
    def stable(point):
        assert point.stability == "nonhyperbolic"
        assert point.is_stable

    with pytest.raises(AssertionError) as caught:
        stable()
    assert any("on a threshold" in note for note in caught.value.__notes__)
