"""What is drawn meets its conditions, as sympy and mpmath judge them."""

from pathlib import Path

import mpmath
import pytest
import sympy as sp
from hypothesis import find, settings
from local_theorems import eigenvalues, paper

import symbolic
from symbolic import C, InputError, J, Model, Paper
from symbolic.strategies import equilibria, parameters, states

CORPUS = sorted(p for p in (Path(__file__).parent.parent / "corpus").glob("*.toml") if ".key" not in p.name)
x, y, a, b, c = sp.symbols("x y a b c")
MODEL = Model({x: x * (a - x - b * y), y: y * (b * x - c)})


def meets(conditions, values):
    return all(condition.subs(values) is sp.true for condition in conditions)


@pytest.mark.parametrize("path", CORPUS, ids=lambda path: path.stem)
def test_corpus_points_are_equilibria_with_the_right_spectrum(path, sample):
    source, drawn = symbolic.load(path), []
    for name, face in source.equilibria.items():
        try:
            drawn += [(face, point) for point in sample(equilibria(source, at=name), 5)]
        except InputError as error:
            assert "it is proved" in str(error) or (path.stem, name) == ("pendulum", "Up")
    assert drawn
    for face, point in drawn:
        model, values = source.model, point.parameters | point.state
        assert tuple(state.name for state, value in point.state.items() if value != 0) == face.nonzero
        assert meets(map(source.definitions_for().expand, (*face.where, *model.assumptions)), values)
        assert all(abs(f.xreplace(values).evalf(30, maxn=300)) < 1e-60 for f in model.equations.values())
        if path.stem != "saturated-feedback":  # sympy cannot compile the derivative of Min
            expected = eigenvalues(model, point.parameters, point.state)
            assert len(point.eigenvalues) == len(expected)
            for value in map(complex, point.eigenvalues):
                assert min(abs(value - z) for z in expected) <= 1e-12 * abs(value) + 1e-25
            assert point.is_stable == (max(map(mpmath.re, expected)) < -1e-30)


def test_parameters_are_admissible_rationals_of_many_sizes(sample):
    model = paper("gamini2017").model
    drawn = sample(parameters(model), 100)
    assert all(tuple(values) == model.parameters for values in drawn)
    assert all(meets(map(model.definitions.expand, model.assumptions), values) for values in drawn)
    numbers = [number for values in drawn for number in values.values()]
    assert all(number.is_Rational and number >= 0 for number in numbers)
    assert min(filter(None, numbers)) < 1e-4 and max(numbers) > 1e4


def test_signs_follow_the_declarations(sample):
    drawn = sample(parameters(Model({x: a + b * x - c * x**2}, real=[a], nonnegative=[b])), 300)
    assert [{sp.sign(values[name]) for values in drawn} for name in (a, b, c)] == [{-1, 0, 1}, {0, 1}, {1}]


@pytest.mark.parametrize(
    "where",
    [
        [a > b, a < b * (1 + sp.Rational(1, 10**12))],
        [a > 10**30, b * a < 1],
        [(a - 7) ** 2 + (b - 11) ** 2 < sp.Rational(1, 10**6)],
        [sp.Eq(a * b, c + 1), c > 2],
        [sp.Eq(a**2 + b**2, 3)],
        [sp.exp(a) < b, sp.sqrt(c) > a],
    ],
    ids=str,
)
def test_thin_regions_are_reached_by_construction(where, sample):
    drawn = sample(parameters(MODEL, where=where), 30)
    assert all(meets(where, values) for values in drawn)
    assert len({tuple(values.values()) for values in drawn}) > 10


def test_every_alternative_is_drawn(sample):
    drawn = sample(parameters(MODEL, where=sp.Eq(a, 7 * b) | (sp.Eq(a, 1000) & (b > 2000))))
    assert {values[a] == 7 * values[b] for values in drawn} == {True, False}


def test_rare_kinds_of_equilibrium_get_a_share(sample):
    model = Model({x: x * (a * b - 10**15 - x)})
    drawn = sample(equilibria(model, nonzero=[]))
    assert any(point.parameters[a] * point.parameters[b] > 10**15 for point in drawn)


def test_where_may_use_states_the_linearisation_and_text(sample):
    source = Paper(MODEL, definitions={"ratio": x / y})
    for point in sample(equilibria(source, [x, y], where=["ratio > 100", J[1, 2] > -1, C[2] < 5]), 30):
        assert point.state[x] > 100 * point.state[y]
        assert point.jacobian[0, 1] > -1 and point.jacobian.det() < 5


def test_fixed_values_give_every_algebraic_equilibrium(sample):
    model = Model({x: a * x - x**3 - b})
    drawn = {point.state[x]: point for point in sample(equilibria(model, values={a: 4, b: 1}), 30)}
    assert sorted(map(float, drawn)) == pytest.approx(sorted(r for r in mpmath.polyroots([-1, 0, 4, -1]) if r > 0))
    assert [drawn[root].is_stable for root in sorted(drawn)] == [False, True]


def test_states_reach_the_boundary_but_not_a_pole(sample):
    drawn = sample(states(Model({x: x * (1 - y), y: y * (1 - y / x)})), 300)
    assert [{sp.sign(state[name]) for state in drawn} for name in (x, y)] == [{1}, {0, 1}]
    assert all(state[x] + state[y] < -3 for state in sample(states(Model({x: y, y: -x}, states="real"), x + y < -3)))


def test_draws_shrink_to_the_simplest_numbers():
    once = settings(database=None, derandomize=True)
    assert find(parameters(MODEL), lambda values: values[b] > 1, settings=once) == {a: 1, b: 2, c: 1}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: parameters(MODEL, [a > b, b > c, c > a]),
            "proved that there is no admissible parameter set where a > b",
        ),
        (lambda: states(MODEL, x < 0), "proved that there is no state where x < 0"),
        (lambda: equilibria(MODEL, [y]), "proved that there is no equilibrium with exactly y non-zero"),
        (lambda: equilibria(MODEL, where=a * b < c), "proved that there is no equilibrium with exactly x, y non-zero"),
        (lambda: equilibria(Model({x: sp.sqrt(x) - x}), []), "no equilibrium at the origin and a Jacobian"),
        (lambda: equilibria(Model({x: sp.exp(-x) - x})), "exists, but none can be drawn exactly"),
        (lambda: parameters(MODEL, [a > 1, x > 1]), r"where\[2\]: expected a condition on parameters alone.*uses x"),
        (lambda: states(MODEL, x > a), r"where\[1\]: expected a condition on states alone"),
        (lambda: parameters(MODEL, "zeta > 1"), r"where\[1\]: unknown name 'zeta'"),
        (lambda: parameters(MODEL, a == b), "write sympy.Eq"),
        (lambda: parameters(MODEL, values={a: -1}), "values.a: a = -1, but it is positive"),
        (lambda: parameters(MODEL, values="example"), "values: unknown parameter set 'example'"),
        (lambda: equilibria(MODEL, [a]), "nonzero: unknown state 'a'"),
        (lambda: equilibria(MODEL, at="E1"), "at: unknown equilibrium 'E1'"),
        (lambda: equilibria(MODEL, [x], at="E1"), "either nonzero or at"),
        (lambda: states({x: -x}), "model: expected a symbolic.Model or a symbolic.Paper"),
    ],
)
def test_bad_arguments_say_what_is_wrong(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_exponents_stay_simple(sample):
    drawn = sample(equilibria(Model({x: a * x**b / (c**b + x**b) - x})), 40)
    assert all(max(point.parameters[b].p, point.parameters[b].q) < 128 for point in drawn)
    assert all(abs(point.model.equations[x].subs(point.parameters | point.state).n(30)) < 1e-25 for point in drawn)
