"""Regions that solutions keep to, each beside one that they do not."""

import pytest
from small_papers import SIR, claim, obstacle, result, verdict

CLOSED = {"S": "-b*S*I", "I": "b*S*I - g*I", "R": "g*I"}
HILL = {"x": "a/(1 + y^n) - x", "y": "x - y"}
ROTATING = {"x": "y + m*x*(1 - x^2 - y^2)", "y": "-x + m*y*(1 - x^2 - y^2)", "states": "real", "real": ["m"]}
STANDARD = {"S": "-b*S*I/(S + I) + g*I", "I": "b*S*I/(S + I) - (g + d)*I"}
LOGISTIC = {"x": "r*x*(1 - x/K)"}


def invariant(*region, **keys):
    return claim("invariant", region=list(region), **keys)


@pytest.mark.parametrize(
    ("model", "true", "false"),
    [
        (SIR, invariant("S + I <= Lambda/mu"), invariant("S + I <= Lambda/(mu + gamma)")),
        (SIR, invariant("S > 0", "I > 0", "S + I < Lambda/mu"), invariant("S > 0", "I < Lambda/(mu + gamma)")),
        (CLOSED, invariant("S + I + R = N", symbols=["N"]), invariant("S + I = N", symbols=["N"])),
        (HILL, invariant("x <= a", "y <= a"), invariant("y <= a")),
        (ROTATING, invariant("x^2 + y^2 = 1"), invariant("x^2 + y^2 = 2")),
        (ROTATING, invariant("1/4 <= x^2 + y^2 <= 4", if_="m >= 0"), invariant("1/4 <= x^2 + y^2 <= 4")),
        (
            {"x": "-x", "y": "x/2 - y", "states": "real"},
            invariant("Max(Abs(x), Abs(y)) <= 1"),
            invariant("Abs(y) <= 1"),
        ),
        (STANDARD, invariant("S + I <= 1"), invariant("S <= 1")),
        (LOGISTIC, invariant("x <= c", symbols=["c"], iff="c >= K"), invariant("x <= c", symbols=["c"], iff="c > K")),
        (
            LOGISTIC,
            invariant("x <= c", symbols=["c"], only_if="2*c > K"),
            invariant("x <= c", symbols=["c"], only_if="c > 2*K"),
        ),
        (LOGISTIC, invariant("x < K", attracting=True), invariant("K/2 <= x <= K", attracting=True)),
        (SIR, invariant("S > 0", "S + I < Lambda/mu", attracting=True), invariant("I = 0", attracting=True)),
    ],
    ids=[
        *("simplex", "strict", "equation", "not Lipschitz", "circle", "annulus", "box", "pole"),
        *("iff", "only if", "start on the boundary", "attracting"),
    ],
)
def test_an_invariant_region_and_a_near_miss(model, true, false):
    assert verdict(model, true, rounds=2) == "proved"
    assert verdict(model, false, rounds=2) == "refuted"


@pytest.mark.parametrize(
    ("model", "region", "hints", "stopped_by"),
    [
        ({"x": "1", "states": "real"}, ["x^2 <= 0"], {}, "no cusp"),
        ({"x": "1", "states": "real"}, ["x^3 <= 0"], {"direction": {"x": "=-1"}}, "no cusp"),
        ({"x": "-1", "y": "0", "states": "real"}, ["y >= 0", "y <= x^3"], {"direction": {"x": "=1"}}, "outwards"),
        ({"x": "-1", "y": "-3*x*y", "states": "real"}, ["y = 0", "y <= x^3"], {"direction": {"y": "=-1"}}, "no cusp"),
        ({"x": "sqrt(Abs(x))", "states": "real"}, ["x <= 0"], {}, "Lipschitz"),
        ({"x": "sqrt(Abs(x))", "states": "real"}, ["x <= 0"], {"floors": [{"wall": 0, "cofactor": "=1"}]}, "beyond"),
        ({"x": "-sqrt(x)"}, ["x > 0"], {"floors": [{"wall": 1, "cofactor": "=-1/sqrt(x)"}]}, "continuous"),
        ({"x": "-sqrt(x)"}, ["x > 0"], {}, "points away"),
        ({"x": "-1/x"}, ["x <= 1"], {}, "continuous"),
        ({"x": "-1/x"}, ["x <= 1"], {"poles": ["=x"]}, "points away"),
        ({"x": "-1"}, ["x <= 1"], {"poles": ["=x - 2"]}, "poles"),
        ({"x": "-1", "states": "real"}, ["1/x > 0"], {"floors": [{"wall": 0, "cofactor": "=0"}]}, "continuous"),
    ],
)
def test_no_hints_prove_a_region_that_solutions_leave(model, region, hints, stopped_by):
    assert stopped_by in obstacle(model, invariant(*region), "direct", {"invariance": hints})


def test_a_lemma_about_positive_solutions_does_not_show_attraction():
    lemmas = [{"lemma": "trap", "terms": [{"state": "x", "form": "volterra", "weight": "=1", "centre": "=K"}]}]
    hints = {"attraction": {"outer": {}, "lemmas": lemmas}}
    assert "only of positive" in obstacle(LOGISTIC, invariant("x = K", attracting=True), "direct", hints)


def test_the_witness_is_where_a_solution_leaves():
    found = result({"x": "1 - x"}, invariant("x < 1/2"))
    assert [float(x) for x in found.witness.state.values()] == [0.5]
    assert "through 1/2 > x" in found.reason


def test_an_empty_region_is_vacuous():
    assert verdict(LOGISTIC, invariant("x < 0")) == "vacuous"


def test_a_union_is_judged_by_its_solutions():
    assert verdict(LOGISTIC, invariant("x <= K/2 or x >= K"), rounds=1) == "contradicted"


def test_the_models_region_limits_the_starts_and_need_not_be_kept():
    model = {"x": "y - x", "y": "1 - y", "z": "1", "region": ["y <= 1"]}
    assert verdict(model, invariant("x <= 1")) == "proved"
    assert verdict(model | {"region": ["z <= 1"]}, invariant("y <= 1")) == "proved"
    assert verdict(model | {"region": ["z <= 1"]}, invariant("x <= 1")) == "refuted"
