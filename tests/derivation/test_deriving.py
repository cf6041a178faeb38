"""What is derived about equilibria: all of them, where each exists, and when it is stable."""

from itertools import product
from random import Random

import mpmath
import numpy as np
import pytest
import sympy as sp
from small_papers import PREY, SIR, paper

import symbolic

SWITCH = {"u": "a/(1 + v^2) - u", "v": "a/(1 + u^2) - v"}
HOLLING = {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "b*x*y/(1 + x) - y"}
BINDING = {"A": "-k*A*B + m*C", "B": "-k*A*B + m*C", "C": "k*A*B - m*C"}
SMALL = {"x": "r*x*(1 - x) - h", "y": "x - y"}


def general(model):
    return symbolic.derive(paper(model), dynamics=False)


def numeric(model, start=None, **values):
    tables = {
        "values": {"set": {name: str(x) for name, x in values.items()}},
        "initial": {"set": start} if start else {},
    }
    return symbolic.derive(paper(model | tables), "set")


def points(equilibria, values=()):
    return sorted(tuple(round(float(x.subs(values)), 8) for x in e.state.values()) for e in equilibria)


@pytest.mark.parametrize(
    ("model", "values", "stabilities"),
    [
        (SWITCH, {"a": 3}, ["stable", "unstable", "stable"]),
        (HOLLING, {"K": 4, "b": 2}, ["unstable"] * 3),
        ({"x": "a - x - x*y^2", "y": "x*y^2 - y - y^3/7"}, {"a": 3}, ["stable", "stable", "unstable"]),
        ({"x": "p*x*exp(-x) - x", "y": "x - y*(1 + x)"}, {"p": 3}, ["unstable", "stable"]),
        ({"h": "q - 3*sqrt(h)", "g": "3*sqrt(h) - Min(2*g, 1 + g)"}, {"q": 5}, ["stable"]),
    ],
)
def test_equilibria_and_eigenvalues_at_values_agree_with_mpmath(model, values, stabilities):
    derived, equations = numeric(model, **values), paper(model).model.equations
    states, field = list(equations), sp.Matrix([*equations.values()]).subs(values)
    function = sp.lambdify(states, [*field], "mpmath")
    assert derived.complete
    assert [e.stability for e in derived.equilibria] == stabilities
    with mpmath.workdps(40):
        for equilibrium in derived.equilibria:
            state = [mpmath.mpf(x) for x in equilibrium.state.values()]
            assert mpmath.norm(function(*state)) < 1e-18
            expected = np.linalg.eigvals(np.array(mpmath.jacobian(function, state).tolist(), dtype=complex))
            assert np.poly([*map(complex, equilibrium.eigenvalues)]) == pytest.approx(np.poly(expected), abs=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_every_equilibrium_of_a_random_lotka_volterra_model_is_found(seed):
    random, states = np.random.default_rng(seed), sp.symbols("w x y z")
    rates, matrix = random.integers(50, 99, 4), random.integers(-20, 90, (4, 4)) + 41 * np.eye(4, dtype=int)
    model = {str(x): str(x * (rates[i] - matrix[i] @ states)) for i, x in enumerate(states)}
    expected = {}
    for present in map(np.array, product([False, True], repeat=4)):
        point = np.zeros(4)
        point[present] = np.linalg.solve(matrix[present][:, present], rates[present])
        if (point[present] > 0).all():
            jacobian = np.diag(rates - matrix @ point) - point[:, None] * matrix
            expected[tuple(point.round(8))] = "stable" if np.linalg.eigvals(jacobian).real.max() < 0 else "unstable"
    assert {points([e])[0]: e.stability for e in numeric(model).equilibria} == expected


def test_a_hopf_point_and_a_fold_are_nonhyperbolic():
    assert numeric(HOLLING, K=3, b=2).equilibria[-1].stability == "nonhyperbolic"
    assert [e.stability for e in numeric(SMALL, r=4, h=1).equilibria] == ["nonhyperbolic"]


def test_equilibria_closer_than_a_float_can_tell_stay_apart():
    found = numeric({"x": "h - (x - 1)^2"}, h=sp.Rational(2, 10**36)).equilibria
    assert [e.stability for e in found] == ["unstable", "stable"]


def test_conservation_laws_and_continua():
    a, b, c = sp.symbols("A B C")
    free = numeric(BINDING, k=1, m=1)
    assert sp.Matrix([*free.conserved, a + c, b + c]).jacobian([a, b, c]).rank() == len(free.conserved) == 2
    assert set(free.continua) == {(a,), (b,), (a, b, c)}
    assert points(free.equilibria) == [(0, 0, 0)]
    (bound,) = numeric(BINDING, {"A": 2, "B": 2, "C": 0}, k=1, m=1).equilibria
    assert (points([bound]), bound.eigenvalues, bound.stability) == ([(1, 1, 1)], (-3,), "stable")


@pytest.mark.parametrize(
    "model",
    [
        PREY,
        SIR,
        HOLLING,
        SMALL,
        {"x": "a - Min(x, b) - x"},
        {"x": "x*(1 - m - x^n)"},
        {"x": "(a - b)*exp(x) + d - c", "states": "real"},
        {"x": "x*(1 - y)", "y": "(y - b)*exp(x) - 2", "states": "real"},
    ],
)
def test_general_conditions_agree_with_the_equilibria_at_random_values(model):
    derived, random, source = general(model), Random(0), paper(model).model
    field = sp.Matrix([*source.equations.values()])
    assert derived.complete
    for _ in range(8):
        values = {name: sp.Rational(random.randint(5, 400), 97) for name in source.parameters}
        present = [e for e in derived.equilibria if holds(e.exists_if, values)]
        exact = numeric(model, **{str(name): value for name, value in values.items()}).equilibria
        assert points(present, values) == points(exact)
        for equilibrium in present:
            place = values | {x: value.subs(values) for x, value in equilibrium.state.items()}
            (twin,) = (e for e in exact if points([e]) == points([equilibrium], values))
            assert abs(field.subs(place).evalf().norm()) < 1e-9
            assert holds(equilibrium.stable_if, place) == (twin.stability == "stable")


def holds(condition, values):
    """A condition that is not real at the values does not hold."""
    try:
        return bool(condition.subs(values))
    except TypeError:
        return False


def test_a_generic_result_says_what_it_assumes():
    derived = general({"x": "(a - b)*x - 1", "states": "real"})
    assert [sp.expand(p**2) for p in derived.assumed_nonzero] == [sp.expand(sp.sympify("(a - b)**2"))]


@pytest.mark.parametrize(("damping", "zero"), [("c", {"c": 0}), ("(c - 1)^2", {"c": 1})])
def test_a_condition_that_touches_zero_is_kept(damping, zero):
    (origin,) = general({"x": "y", "y": f"-x - {damping}*y", "states": "real", "nonnegative": ["c"]}).equilibria
    assert (bool(origin.stable_if.subs(zero)), bool(origin.stable_if.subs({"c": 2}))) == (False, True)


def test_opposite_eigenvalues_off_the_axis_are_not_called_nonhyperbolic():
    (origin,) = general({"x": "u", "u": "2*y - x", "y": "v", "v": "-y - a*x", "states": "real"}).equilibria
    assert abs(np.linalg.eigvals(np.array(origin.jacobian.subs({"a": 1}), dtype=float)).real).min() > 0.1
    assert origin.stability == "unstable or nonhyperbolic"
