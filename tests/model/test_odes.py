import pickle
import re
from decimal import Decimal

import pytest
import sympy as sp

from symbolic import InputError, J, Model

a, b, m, t, x, y = sp.symbols("a b m t x y")
u = sp.Function("u")(t)


def test_floats_become_the_decimals_that_were_typed():
    assert Model({x: 0.1 * 3 * x - 1e-20}).equations[x] == sp.Rational(3, 10) * x - sp.Rational(1, 10**20)


def test_results_come_back_in_the_users_own_symbols():
    k = sp.Symbol("k", positive=True)
    model = Model([sp.Eq(u.diff(t), -k * u)])
    assert (model.states, model.parameters, model.equations) == ((u,), (k,), {u: -k * u})
    assert pickle.loads(pickle.dumps(model)) == model


def test_signs_come_from_lists_and_from_assumptions():
    c, n = sp.Symbol("c", nonnegative=True), sp.Symbol("n", negative=True)
    model = Model({x: a + b + c + n - x}, real=[b])
    assert model.domains == {"a": "positive", "b": "real", "c": "nonnegative", "n": "real"}
    assert model.assumptions == (sp.Symbol("n") < 0,)


def test_parameters_are_in_natural_order():
    assert [p.name for p in Model({x: sum(sp.symbols("a10 a2 B"))}).parameters] == ["a2", "a10", "B"]


def test_definitions_are_written_out():
    assert Model({x: -m * x}, definitions={m: 2 * b, b: a + x}).equations[x] == -x * (2 * a + 2 * x)


@pytest.mark.parametrize(
    ("equations", "keys", "cause"),
    [
        ({}, {}, "at least one equation"),
        ({x: "a*x"}, {}, "not the text"),
        ({x: sp.I * x}, {}, "not real"),
        ({x: sp.erf(x)}, {}, "erf is not supported"),
        ({x: J[1, 1]}, {}, "cannot be used"),
        ({x: 1 / m}, {"definitions": {m: 0}}, "divides by zero"),
        ({x: m}, {"definitions": {m: b, b: m}}, "circular definition"),
        ({x: a}, {"definitions": {x: a}}, "is a state"),
        ({x: a}, {"real": ["A"]}, "did you mean 'a'"),
        ({x: a}, {"real": [a], "nonnegative": [a]}, "both real and nonnegative"),
        ({x: a}, {"assume": [x > 1]}, "'x' is a state"),
        ({x: a}, {"assume": [a == 1]}, "sympy.Eq"),
        ({x: a}, {"states": "positive"}, "unknown state space"),
        ([sp.Eq(u.diff(t), t)], {}, "autonomous"),
        ([sp.Eq(u.diff(t) ** 2, u)], {}, "not linear in their highest derivatives"),
        ([sp.Eq(u.diff(t), u.subs(t, t - 1))], {}, "no delay"),
        ([sp.Eq(u.diff(t), u)] * 2, {}, "two equations"),
        ({x: (x + a + b) ** 100_000}, {}, "the limit is"),
        ({x: Decimal("1e999999999")}, {}, "the limit is"),
        ({x: sp.Float(10) ** 10**9}, {}, "the limit is"),
        ({x: Decimal("nan")}, {}, "not finite"),
    ],
)
def test_refusals_name_their_cause(equations, keys, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        Model(equations, **keys)
