"""Each way to a verdict on a bifurcation, beside a near miss. Normal forms give the truth."""

import pytest
from small_papers import SIR, claim, obstacle, result, verdict

REAL = {"states": "real", "real": ["m"]}
TREATMENT = {
    "I": "b*I*(1 - I) - m*I - t*I/(1 + k*I)",
    "definitions": {"R0": "b/(m + t)"},
    "equilibria": {"free": [], "endemic": ["I"]},
}
VACCINATION = {
    "S": "-b*S*I - p*S + g*I + w*V",
    "I": "b*(S + s*V)*I - g*I",
    "V": "p*S - s*b*V*I - w*V",
    "equilibria": {"free": ["S", "V"], "endemic": ["S", "I", "V"]},
}
BRUSSELATOR = {"x": "a - (b + 1)*x + x^2*y", "y": "b*x - x^2*y", "equilibria": {"E": ["x", "y"]}}
HARVEST = {"x": "r*x*(1 - x) - h", "equilibria": {"E": ["x"]}}
BUDWORM = {"u": "r*u*(1 - u/10) - u^2/(1 + u^2)", "equilibria": {"E": ["u"]}}
TWO_CENTRES = {
    "x": "-y + (m - z)*x",
    "y": "x + (m - z)*y",
    "z": "-(z - a)*(z - 5*a)",
    "states": "real",
    "equilibria": {"Z": ["z"]},
}
SIS = {"S": "g*I - b*S*I", "I": "b*S*I - g*I", "equilibria": {"free": ["S"]}}


def at_r0(**keys):
    return claim("transcritical", at="free", parameter="b", when="R0 = 1", **keys)


PAIRS = {
    "direction": (SIR, {**at_r0(direction="forward"), "parameter": "beta"}, {"direction": "backward"}),
    "falling parameter": (SIR, {**at_r0(direction="forward"), "parameter": "gamma"}, {"direction": "backward"}),
    "moving branch": (SIR, {**at_r0(direction="forward"), "parameter": "Lambda"}, {"when": "R0 = 1.001"}),
    "iff": (TREATMENT, at_r0(direction="backward", iff=["k*t > m + t"]), {"iff": ["k*t >= m + t"]}),
    "iff too narrow": (TREATMENT, at_r0(direction="backward", iff=["k*t > m + t"]), {"iff": ["k*t > m + 1.001*t"]}),
    "only if": (TREATMENT, at_r0(direction="backward", only_if=["k > 1"]), {"only_if": ["k > 1.01"]}),
    "thin set": (TREATMENT, at_r0(if_=["k*t != m + t"]), {"if": []}),
    "thin set, unplaced": (TREATMENT, claim("transcritical", at="free", parameter="b", if_=["k < 1"]), {"if": []}),
    "unplaced": (HARVEST, claim("fold", at="E", parameter="h"), {"kind": "transcritical"}),
    "fold by formula": (HARVEST, claim("fold", at="E", parameter="h", value="r/4"), {"value": "r/5"}),
    "fold where absent": (HARVEST, claim("fold", at="E", parameter="h", when="4*h = r"), {"when": "3*h = r"}),
    "fold by figure": (BUDWORM, claim("fold", at="E", parameter="r", value="0.384"), {"value": "0.385"}),
    "one digit": (HARVEST, claim("fold", at="E", parameter="h", value="2", values={"r": 8}), {"values": {"r": 8.1}}),
    "Hopf direction": (
        BRUSSELATOR,
        claim("hopf", at="E", parameter="b", when="C[1] = 0", direction="supercritical"),
        {"direction": "subcritical"},
    ),
    "direction at a figure": (
        BRUSSELATOR,
        claim("hopf", at="E", parameter="b", value="1.49", values={"a": 0.7}, direction="supercritical"),
        {"direction": "subcritical"},
    ),
    "one of two": (TWO_CENTRES, claim("hopf", at="Z", parameter="m", value="5*a"), {"value": "3*a"}),
    "region": (
        VACCINATION,
        claim(
            "fold",
            at="endemic",
            parameter="b",
            value="8.485",
            region=["S + I + V = 1"],
            values={"s": 0.1, "p": 1, "w": 0.1, "g": 2},
        ),
        {"region": ["S + I + V = 1.01"]},
    ),
    "a total that moves": (
        {**SIS, "S": "N - S - I + g*I - b*S*I"},
        claim("transcritical", at="free", parameter="N", value="g/b", region=["S + I = N"], direction="forward"),
        {"direction": "backward"},
    ),
    "each level set": (
        SIS,
        claim("transcritical", at="free", parameter="b", when="b*S = g", direction="forward"),
        {"when": "b = g"},
    ),
}


@pytest.mark.parametrize(("model", "true", "change"), PAIRS.values(), ids=PAIRS)
def test_a_true_claim_and_its_false_twin(model, true, change):
    assert verdict(model, true) == "proved"
    assert verdict(model, true | change) == "refuted"


@pytest.mark.parametrize(
    ("equations", "kind", "reason"),
    [
        ({"x": "m*x - x^3"}, "transcritical", "the quadratic coefficient is zero"),
        ({"x": "m^3*x - x^2"}, "transcritical", "does not cross at non-zero speed"),
        ({"x": "m - x^2"}, "transcritical", "no branch of equilibria passes"),
        ({"x": "m*x - x^2"}, "fold", "does not unfold"),
        ({"x": "m - x^3"}, "fold", "the quadratic coefficient is zero"),
        ({"x": "m - x^2", "y": "-z", "z": "y"}, "fold", "a second eigenvalue"),
        ({"x": "y", "y": "m - x^2"}, "fold", "a second eigenvalue"),
        ({"x": "m*x - y", "y": "x + m*y", "z": "-w", "w": "z"}, "hopf", "a further eigenvalue"),
    ],
)
def test_degenerate_points(equations, kind, reason):
    found = result({**equations, **REAL, "equilibria": {"O": []}}, claim(kind, at="O", parameter="m", value="0"))
    assert found.verdict == "refuted" and reason in found.reason


@pytest.mark.parametrize("direction", ["supercritical", "subcritical"])
def test_a_zero_coefficient_refutes_either_direction(direction):
    model = {"x": "m*x - y - x^5", "y": "x + m*y", **REAL, "equilibria": {"O": []}}
    assert verdict(model, claim("hopf", at="O", parameter="m", value="0", direction=direction)) == "refuted"


def test_a_crossing_within_a_face():
    model = {"x": "(x - 1)*(x - m)", "equilibria": {"E": ["x"]}}
    assert verdict(model, claim("transcritical", at="E", parameter="m", value="1")) == "proved"


@pytest.mark.parametrize(
    ("second", "expected"), [("x - y", "proved"), ("-x - y", "refuted"), ("x*y - y", "proved"), ("-x^2 - y", "open")]
)
def test_the_other_branch_has_to_enter_the_state_space(second, expected):
    model = {"x": "x*(m - 1 - x)", "y": second, "equilibria": {"O": []}}
    found = verdict(model, claim("transcritical", at="O", parameter="m", value="1", direction="forward"), 2)
    assert found == expected or (expected == "open" and found in ("undecided", "supported"))


def test_a_class_may_stay_empty_when_its_inflow_is_switched_off():
    model = {"x": "x*(m - 1 - x)", "y": "t*x - y", "nonnegative": ["t"], "equilibria": {"O": []}}
    statement = claim("transcritical", at="O", parameter="m", value="1", direction="forward")
    assert verdict(model, statement) == "proved"
    assert verdict({**model, "y": "t*x - y - x^2"}, statement, 1) != "proved"


@pytest.mark.parametrize("term", ["x*Abs(x)", "x^2 + Abs(x)^3", "x^2 + Max(m, 0)*x", "x^2 + x^3/x"])
def test_nothing_is_proved_at_a_kink_or_a_pole(term):
    model = {"x": f"m*x - ({term})", **REAL, "equilibria": {"O": []}}
    assert verdict(model, claim("transcritical", at="O", parameter="m", value="0"), 1) != "proved"


def test_an_equilibrium_that_exists_for_no_value_is_not_spoken_of():
    model = {"x": "x*(a - 1 - x)", "y": "y*(m*x - 1 - y)", "equilibria": {"X": ["x"]}}
    statement = claim("transcritical", at="X", parameter="m", when="m^2*(a - 1)^2 = 1")
    assert verdict(model, statement) == "proved"
    assert verdict(model, statement | {"values": {"a": 0.5}}) == "vacuous"


FIGURE = claim("fold", at="E", parameter="h", value="0.25", values={"r": 1})


@pytest.mark.parametrize(
    ("model", "statement", "rule", "hints", "stop"),
    [
        (HARVEST, FIGURE | {"symbols": ["c"], "if": ["h > c/9"]}, "near", {"pivots": ["x"]}, "free symbols"),
        (SIS, claim("transcritical", at="free", parameter="b", value="1.0", values={"g": 1}), "near", {}, "totals"),
        (HARVEST, FIGURE, "counterexample", {}, "range"),
        (HARVEST, FIGURE, "nowhere", {"where": [{"?": "h < 0.245"}]}, "whole range"),
        (HARVEST, FIGURE, "nowhere", {"values": {"h": "=0.245"}}, "whole range"),
        (TWO_CENTRES, claim("hopf", at="Z", parameter="m", value="5*a"), "counterexample", {}, "no other"),
        (HARVEST, claim("fold", at="E", parameter="h", value="r"), "direct", {"pivots": ["x"]}, "not known to exist"),
        (
            HARVEST,
            claim("fold", at="E", parameter="h", when="(4*h - 1)*(h - 1) = 0", values={"r": 1}),
            "near",
            {"pivots": ["x"]},
            "one value",
        ),
        (
            {**SIS, "I": "b*S*I - 2*g*I"},
            claim("transcritical", at="free", parameter="b", value="2*g", region=["S + I = 1"]),
            "direct",
            {"pivots": ["I"]},
            "invariant",
        ),
    ],
)
def test_hints_cannot_bend_a_rule(model, statement, rule, hints, stop):
    assert stop in obstacle(model, statement, rule, hints)
