"""Each way of writing a system gives the model that its plain dict does."""

import math
import re

import numpy as np
import pytest
import sympy as sp

from symbolic import InputError, InputWarning, Model

a, b, c, t, x, y = sp.symbols("a b c t x y")
u, v = sp.Function("x")(t), sp.Function("y")(t)
PLAIN = Model({x: a * sp.exp(-y) - x, y: x - b * y})


def uptake(s):
    return math.exp(-s)


def for_solve_ivp(t, z, a, b):
    rates = np.zeros(2)
    rates[0], rates[1] = a * uptake(z[1]) - z[0], z[0] - b * z[1]
    return rates


def for_odeint(z, t, p, scale=1.0):
    return np.array([p["a"] * np.exp(-z)[1], z[0]], dtype=float) - z * [scale, p["b"]]


@pytest.mark.parametrize(
    ("given", "keys"),
    [
        ((sp.Matrix([a * sp.exp(-y) - x, x - b * y]), [x, y]), {}),
        (([a * sp.exp(-y) - x, x - b * y],), {"states": [x, y]}),
        ((for_solve_ivp, "x y"), {}),
        ((for_odeint, [x, y]), {"args": [{"a": a, "b": b}]}),
        (([sp.Eq(2 * u.diff(t) + 2 * u, 2 * a * sp.exp(-v)), v.diff(t) - u + b * v],), {}),
        (([sp.Eq(u.diff(t) + v.diff(t), a * sp.exp(-v) - b * v), sp.Eq(v.diff(t), u - b * v)],), {}),
        (({u.diff(t): a * sp.exp(-v) - u, v: u - b * v},), {}),
    ],
)
def test_forms_of_one_system(given, keys):
    model = Model(*given, **keys)
    assert {state: sp.expand(rate) for state, rate in model.field.items()} == PLAIN.field
    assert not model.real_states


def test_tracing_leaves_the_function_as_it_was():
    Model(for_solve_ivp, "x y")
    assert list(for_solve_ivp(0, [1, 0], 3, 1)) == [2, 1]


def test_a_second_order_equation_gets_a_real_velocity():
    model = Model(sp.Eq(a * u.diff(t, 2) + b * u.diff(t) + c * sp.sin(u), 0))
    position, velocity = model.states
    assert model.equations[position] == velocity
    assert sp.expand(model.equations[velocity] + (b * velocity + c * sp.sin(u)) / a) == 0
    assert model.real_states == ("x", "x_dot")


def test_indexed_names_come_back():
    z, k = sp.IndexedBase("z"), sp.IndexedBase("k")
    model = Model({z[0]: k[0, 1] - z[0], z[1]: z[0] - z[1] ** 2})
    assert (model.states, model.parameters) == ((z[0], z[1]), (k[0, 1],))
    assert model.jacobian == sp.Matrix([[-1, 0], [1, -2 * z[1]]])


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ((lambda t, z: [1 if z[0] > 1 else 0], "x"), "cannot branch on a state"),
        ((lambda t, z: [np.sin(t) - z[0]], "x"), "autonomous"),
        (([a - x], [x, y]), "2 states, but 1 right sides"),
        (([a - x],), "a list of their states"),
        (([sp.Eq(u.diff(t) + v.diff(t), 1), sp.Eq(2 * u.diff(t) + 2 * v.diff(t), u)],), "cannot be solved"),
        (([sp.Eq(u.diff(t), v), sp.Eq(v, u)],), "as a definition"),
        (({x: 1 - sp.Function("g")(x)},), "unspecified function"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        Model(*given)


@pytest.mark.parametrize(
    ("equations", "doubt"), [({sp.Symbol("w", real=True): -1}, "negative values of w"), ({x: t - x}, "not for time")]
)
def test_doubts(equations, doubt):
    with pytest.warns(InputWarning, match=doubt):
        Model(equations)
