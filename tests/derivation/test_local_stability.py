"""What a symbolic derivation states about equilibria is true at zeros, kinks and poles, and within regions."""

import pytest
import sympy as sp
from small_papers import paper

from symbolic.derivation.stages import in_general

SIS = {"S": "g*I - b*S*I", "I": "b*S*I - g*I"}
a, b, g, K, N, x = sp.symbols("a b g K N x")


def equilibria(model):
    *_, derivation = in_general(paper(model), {}, False, False)
    return {"".join(map(str, e.nonzero)): e for e in derivation.equilibria}, len(derivation.equilibria)


@pytest.mark.parametrize(
    ("model", "stability"),
    [
        ({"x": "-x^3", "y": "(a - 1)*y"}, "unstable or nonhyperbolic"),
        ({"x": "(1 - a)*x - x^3", "y": "(a - 1)*y - y^3"}, "unstable or nonhyperbolic"),
        ({"x": "(2 - a)*x", "y": "(a - 1)*y"}, "never stable"),
    ],
)
def test_an_eigenvalue_that_is_merely_zero_does_not_make_it_never_stable(model, stability):
    assert equilibria(model | {"states": "real"})[0][""].stability == stability


@pytest.mark.parametrize("rate", ["(1 - x)*x/(b + x)", "(1 - x)*x^b"])
def test_an_equilibrium_exists_only_where_the_field_vanishes_and_has_a_value(rate):
    origin = equilibria({"x": rate, "nonnegative": ["b"]})[0][""]
    assert (bool(origin.exists_if.subs(b, 0)), bool(origin.exists_if.subs(b, 2))) == (False, True)


def test_a_real_state_does_not_land_on_a_pole():
    *_, derivation = in_general(paper({"x": "(a - x)/(x - 1)", "states": "real"}), {}, False, False)
    (found,) = derivation.equilibria
    assert not found.exists_if.subs(a, 1) or any(value.subs(a, 1) == 0 for value in derivation.assumed_nonzero)


def test_an_equilibrium_at_a_kink_is_listed_once():
    found, number = equilibria({"x": "r*x*(1 - x/K) - h*Max(x - K, 0)"})
    assert (found["x"].state, found["x"].exists_if, number) == ({x: K}, sp.true, 2)


def test_a_region_cuts_equilibria_out():
    found, _ = equilibria({"x": "x*(a - x)", "region": ["x <= 2"]})
    assert [bool(found["x"].exists_if.subs(a, value)) for value in (1, 2, 3)] == [True, True, False]
    assert equilibria({"x": "x*(3 - x)", "region": ["x <= 2"]})[1] == 1


def test_a_total_fixes_the_equilibria_and_stability_is_judged_within_it():
    found, number = equilibria(SIS | {"region": ["S + I = N"]})
    assert (number, found["SI"].stability, found["SI"].free) == (2, "stable", ())
    assert [bool(found["S"].stable_if.subs({b: 1, g: 2, N: total})) for total in (1, 3)] == [True, False]


def test_the_characteristic_polynomial_keeps_its_full_size():
    endemic = equilibria(SIS)[0]["SI"]
    assert (endemic.stability, len(endemic.eigenvalues), endemic.eigenvalues[-1]) == ("stable", 2, 0)


@pytest.mark.parametrize(("level", "vanishing"), [("b", {b: 0}), ("(a - b)^2", {a: 1, b: 1})])
def test_a_coordinate_that_touches_zero_gives_a_condition(level, vanishing):
    found, _ = equilibria({"x": f"x*({level} - x)", "nonnegative": ["b"]})
    assert not found["x"].exists_if.subs(vanishing)
    assert found["x"].exists_if.subs({a: 2, b: 1})


def test_a_power_vanishes_where_its_base_does_if_its_exponent_is_positive():
    found, _ = equilibria({"x": "a*(1 - x)^(1 - 1/a)"})
    assert found["x"].state == {x: 1}
    assert [bool(found["x"].exists_if.subs(a, value)) for value in (2, 1, sp.S.Half)] == [True, False, False]


def test_a_list_is_not_called_complete_where_zero_to_the_zero_adds_to_it():
    *_, derivation = in_general(paper({"x": "a*exp(-x) - x^(a - 1)"}), {}, False, False)
    assert any(p.subs(a, 1) == 0 for p in derivation.assumed_nonzero)
