"""A rule must be sound whatever its hints are. Each is given right hints, and then nearly the same, wrong ones."""

import pytest
from small_papers import LOGISTIC, PREY, SIR, claim, obstacle

CUBIC = {"x": "a - x - x^3", "equilibria": {"E": ["x"]}}
FOLD = {"x": "a - 3*x + 3*x^2 - x^3/2", "equilibria": {"E": ["x"]}}
POLE = {"x": "1/(x - a)", "equilibria": {"E": ["x"]}}
GROWTH = {"x": "r*x", "equilibria": {"O": []}}
ONES = {"r": "=1", "K": "=1"}
EXISTS, UNIQUE = claim("exists", at="E"), claim("exists", at="E", unique=True)
WEIGHTED = claim("lyapunov", at="E", V="c*(x - x_star)^2", choose=["c"])
SETTLED = [
    {"lemma": "trap", "terms": [{"state": "x", "form": "volterra", "weight": "=1", "centre": "=x_star"}]},
    {"lemma": "vanishes", "falling": 0, "functions": ["=x - x_star"]},
]
CONVERGES = claim("converges", values={"r": 1, "K": 3}, start={"x": "1"}, to={"x": "3.0"})
ATTRACTED = {"nonzero": ["x"], "lemmas": SETTLED, "agrees": True}
FALLING = [
    {"lemma": "trap", "terms": [{"state": "x", "form": "linear", "weight": "=1"}], "level": "=1"},
    {"lemma": "stays", "state": "x"},
    {"lemma": "ceiling", "function": "=x", "level": "=0"},
]
FADING = {"x": "(r - 1)*x - x^2"}


def root(function, lower, upper=None):
    return {"root": {"state": "x", "function": function, "lower": lower, "upper": upper, "point": {"x": "=x"}}}


def descartes(function):
    return root(function, "=0") | {"descartes": {"state": "x", "function": function}}


def escape(state, level="=2", **values):
    return {"values": values, "weights": {state: "=1"}, "level": level}


@pytest.mark.parametrize(
    ("model", "statement", "rule", "hints"),
    [
        (LOGISTIC, EXISTS, "direct", {"points": [{"x": "=K"}]}),
        (CUBIC, EXISTS, "direct", root("=a - x - x^3", "=0", "=a")),
        (CUBIC, UNIQUE, "direct", descartes("=a - x - x^3")),
        (FOLD, UNIQUE, "two", {}),
        (SIR, claim("exists", at="endemic"), "absent", {"values": {"beta": "=1", "Lambda": "=1", "mu": "=1"}}),
        (SIR, claim("exists", at="endemic", only_if=["R0 > 2"]), "unnecessary", {}),
        (POLE, EXISTS, "never", {}),
        (POLE, claim("stable", at="E"), "empty", {"absent": True}),
        (PREY, claim("equilibria", are=["E0", "E1"]), "another", {"nonzero": ["x", "y"]}),
        (LOGISTIC, WEIGHTED, "direct", {"weights": {"c": "=1/x_star"}}),
        (LOGISTIC, WEIGHTED | {"at": "O"}, "no weights", {"pair": True}),
        (LOGISTIC, CONVERGES, "attracted", ATTRACTED),
        (LOGISTIC, claim("globally_stable", at="O"), "repelling", {}),
        (LOGISTIC, claim("globally_stable", at="O"), "settles", {}),
        (PREY, claim("persistent"), "settles", {"nonzero": ["x"]}),
        (GROWTH, claim("bounded"), "escapes", escape("x", r="=1")),
        (FADING, claim("persistent"), "doomed", {"values": {"r": "=1"}, "lemmas": FALLING}),
    ],
)
def test_right_hints_get_through(model, statement, rule, hints):
    assert obstacle(model, statement, rule, hints) is None


@pytest.mark.parametrize(
    ("model", "statement", "rule", "hints", "cause"),
    [
        (LOGISTIC, EXISTS, "direct", {"points": [{"x": "=K/2"}]}, "at rest"),
        (LOGISTIC, EXISTS, "direct", {"points": [{"x": "=0"}]}, "lies where"),
        (LOGISTIC, EXISTS, "direct", {"points": []}, "single witness"),
        (LOGISTIC, EXISTS, "direct", {"points": [{"x": "=K/2"}, {"x": "=0"}], "piecewise": True}, "one of the derived"),
        (SIR, claim("exists", at="endemic"), "direct", {}, "single witness"),
        (CUBIC, EXISTS, "direct", root("=a - x - x^3", "=0", "=1"), "changes sign"),
        (CUBIC, EXISTS, "direct", root("=a - x - x^3", "=a", "=0"), "changes sign"),
        (CUBIC, EXISTS, "direct", root("=a - x", "=0"), "each root"),
        (POLE, EXISTS, "direct", root("=1/(x - a)", "=0", "=2*a"), "continuous"),
        (POLE, EXISTS, "direct", root("=1/(x - a)", "=0"), "no polynomial"),
        (FOLD, UNIQUE, "direct", descartes("=a - 3*x + 3*x^2 - x^3/2"), "at most once"),
        (
            FOLD,
            UNIQUE,
            "direct",
            descartes("=a - 3*x + 3*x^2 - x^3/2") | {"descartes": {"state": "x", "function": "=0"}},
            "at most once",
        ),
        (
            FOLD,
            UNIQUE,
            "direct",
            descartes("=a - 3*x + 3*x^2 - x^3/2") | {"descartes": {"state": "x", "function": "=x - a"}},
            "positive root",
        ),
        (FOLD, EXISTS, "two", {}, "does not say"),
        (CUBIC, UNIQUE, "two", {}, "there are two"),
        (LOGISTIC, EXISTS, "absent", {"values": ONES | {"K": "=-1"}}, "wrong sign"),
        (
            SIR,
            claim("exists", at="endemic", if_=["R0 > 1"]),
            "absent",
            {"values": {"beta": "=1", "Lambda": "=1", "mu": "=1"}},
            "can be met",
        ),
        (SIR, claim("exists", at="endemic", only_if=["R0 > 1"]), "absent", {"values": {}}, "does not say"),
        (SIR, claim("exists", at="endemic", only_if=["R0 > 1"]), "unnecessary", {}, "condition fails"),
        (FOLD, UNIQUE | {"only_if": ["a < 0"]}, "unnecessary", {"values": {"a": "=1/2"}}, "no two"),
        (SIR, claim("exists", at="endemic"), "never", {}, "never exists"),
        (POLE, EXISTS, "empty", {}, "never hold"),
        (SIR, claim("exists", at="endemic", if_=["R0 < 1"]), "empty", {"excluded": True}, "says that"),
        (SIR, claim("stable", at="endemic"), "empty", {"absent": True}, "no equilibrium"),
        (PREY, claim("equilibria", are=["E0", "E1", "E2"]), "another", {"nonzero": ["x", "y"]}, "none of the names"),
        ({"x": "x - 1"}, claim("equilibrium", point={"x": "x"}), "near", {}, "every point"),
        ({"x": "x - 1"}, claim("equilibrium", point={"x": "x + 1"}), "none near", {}, "every point"),
        ({"x": "3*x - 1"}, claim("equilibrium", point={"x": "0.33"}), "counterexample", {}, "printed figures"),
        (
            LOGISTIC,
            WEIGHTED | {"at": "O", "V": "-c*x^2", "if": ["x < K"]},
            "direct",
            {"weights": {"c": "=-1"}},
            "weights",
        ),
        (LOGISTIC, WEIGHTED, "direct", {"weights": {"c": "=1/x"}}, "no meaning"),
        (
            LOGISTIC,
            WEIGHTED | {"V": "(c - 1)*(x - x_star)^2"},
            "counterexample",
            {},
            "have to be chosen",
        ),
        (LOGISTIC, WEIGHTED | {"V": "(c - 1)*(x - x_star)^2"}, "no weights", {}, "no positive weights"),
        (GROWTH, WEIGHTED | {"at": "O", "V": "x/(c - r)"}, "no weights", {}, "no polynomial"),
        (LOGISTIC, WEIGHTED | {"V": "x/(c - 1)"}, "direct", {"weights": {"c": "=1"}}, "V is continuous"),
        (LOGISTIC, CONVERGES | {"start": {"x": "0"}}, "attracted", ATTRACTED, "start is positive"),
        (LOGISTIC, CONVERGES, "attracted", ATTRACTED | {"agrees": False}, "does not agree"),
        (LOGISTIC, CONVERGES, "attracted", ATTRACTED | {"lemmas": SETTLED[:1]}, "is the equilibrium"),
        (
            {"x": "-x*Abs(log(x))"},
            claim("converges", start={"x": "1/2"}, to={"x": "0.0"}),
            "none near",
            {},
            "no equilibrium agrees",
        ),
        (LOGISTIC, claim("globally_stable", at="E"), "repelling", {}, "unstable"),
        (LOGISTIC, claim("globally_stable", at="E"), "settles", {"nonzero": []}, "stable equilibrium"),
        (LOGISTIC, claim("persistent"), "settles", {"nonzero": []}, "stable equilibrium"),
        (LOGISTIC, claim("bounded"), "escapes", escape("x", "=1/2", **ONES), "grows wherever"),
        (GROWTH, claim("persistent"), "escapes", escape("x", r="=1"), "does not speak"),
        (GROWTH, claim("bounded", limsup="-x", at_most="0"), "escapes", escape("x", r="=1"), "does not speak"),
        (
            LOGISTIC | {"definitions": {"W": "-log(1 - x)"}},
            claim("bounded"),
            "escapes",
            escape("W", **ONES),
            "only states",
        ),
        (FADING, claim("persistent"), "doomed", {"values": {"r": "=2"}, "lemmas": FALLING}, "in the long run"),
        (
            FADING,
            claim("persistent", if_=["r > 1"]),
            "doomed",
            {"values": {"r": "=1"}, "lemmas": FALLING},
            "can be met",
        ),
    ],
)
def test_wrong_hints_are_stopped(model, statement, rule, hints, cause):
    assert cause in (obstacle(model, statement, rule, hints) or "nothing stops it")
