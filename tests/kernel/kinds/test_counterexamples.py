"""Certified solutions against claims about the long run, and hints that come close to refuting a true claim."""

import pytest
from small_papers import claim, obstacle, result

MUTUALISM = {"x": "x*(1 - x + a*y)", "y": "y*(1 - y + b*x)"}
HARVEST = {"x": "x*(1 - x) - h"}
VOLTERRA = {"x": "x - x*y", "y": "x*y - y", "equilibria": {"E": ["x", "y"]}}
CYCLIC = {"x": "x*(1 - x - a*y - b*z)", "y": "y*(1 - b*x - y - a*z)", "z": "z*(1 - a*x - b*y - z)"}
CIRCLE = {"x": "y + x*(1 - x^2 - y^2)", "y": "-x + y*(1 - x^2 - y^2)", "states": "real"}
BISTABLE = {"x": "x*(x - 1)*(2 - x)", "equilibria": {"O": [], "E": ["x"]}}


@pytest.mark.parametrize(
    ("model", "statement", "verdict", "rule"),
    [
        (MUTUALISM, claim("bounded", if_="a*b <= 1"), "refuted", "runs away"),
        ({"S": "L - S*I - S", "I": "S*I - I", "R": "I"}, claim("bounded"), "refuted", "runs away"),
        (HARVEST, claim("bounded"), "refuted", "runs away"),
        ({"x": "x^2 + y", "y": "1 - y"}, claim("bounded", limsup="x", at_most="9"), "refuted", "stays apart"),
        (HARVEST, claim("persistent"), "refuted", "crosses zero"),
        (CYCLIC, claim("persistent", values={"a": 0.8, "b": 1.3}), "refuted", "nears boundary"),
        (CIRCLE, claim("bounded", limsup="x + y", at_most="1.4"), "refuted", "cycles"),
        (VOLTERRA, claim("globally_stable", at="E"), "refuted", "stays apart"),
        (BISTABLE, claim("converges", start=["1.001"], to=["2.0"]), "proved", "arrives"),
        (CIRCLE, claim("converges", start=[2, 0], to=[0, 0]), "refuted", "repelled"),
        (BISTABLE, claim("converges", start=["0.999"], to="E"), "refuted", "arrives"),
    ],
)
def test_what_a_simulation_finds_is_certified(model, statement, verdict, rule):
    found = result(model, statement, rounds=2)
    assert (found.verdict, found.evidence and found.evidence.rule) == (verdict, rule)


def escape(walls, runaway):
    return {"values": {}, "walls": [{"function": f"={g}"} for g in walls], "invariance": {}, "runaway": runaway}


def arrival(time, centre):
    return {"time": f"={time}", "centre": {"x": f"={centre}"}, "metric": [["=1"]], "agrees": True}


ORBIT = {"by": "enclosure", "start": {"x": "=1", "y": "=0"}, "period": "=6.2831853", "section": "y"}
CYCLE = {"values": {}, "existence": ORBIT | {"radii": {"x": "=1/1000000", "y": "=1/1000000"}}}
BOUNDARY = {"weights": dict.fromkeys("xyz", "=1"), "least": "=1/10", "most": "=10"}


@pytest.mark.parametrize(
    ("model", "statement", "rule", "hints", "stopped_by"),
    [
        (
            {"x": "1 - x"},
            claim("bounded"),
            "runs away",
            escape(["x", "1 - x"], {"speed": "=1/9", "states": {"x": "=1"}}),
            "speed",
        ),
        (
            {"x": "1 - x"},
            claim("bounded"),
            "runs away",
            escape(["1/2 - x"], {"speed": "=1/9", "states": {"x": "=1"}}),
            "outwards",
        ),
        (
            {"x": "-x"},
            claim("bounded"),
            "runs away",
            escape(["x"], {"speed": "=1", "logarithms": {"x": "=-1"}}),
            "positive",
        ),
        (
            {"x": "x*(1 - x)"},
            claim("bounded"),
            "runs away",
            escape(["-1 - x"], {"speed": "=1", "states": {"x": "=-1"}}),
            "starts",
        ),
        (
            {"x": "x"},
            claim("persistent"),
            "runs away",
            escape(["x - 1"], {"speed": "=1", "states": {"x": "=1"}}),
            "not speak",
        ),
        (
            {"x": "1 - x"},
            claim("persistent"),
            "crosses zero",
            {"values": {}, "start": {"x": "=-9"}, "time": "=1"},
            "hypotheses",
        ),
        (CIRCLE, claim("bounded", limsup="x", at_most="1"), "cycles", CYCLE, "pass the bound"),
        (CIRCLE, claim("bounded"), "cycles", CYCLE, "not speak"),
        (
            CYCLIC,
            claim("persistent", values={"a": 0.7, "b": 1.3}),
            "nears boundary",
            {"values": {}, "boundary": BOUNDARY},
            "falls",
        ),
        (BISTABLE, claim("converges", start=["0.999"], to="E"), "arrives", arrival(1, 1), "contract"),
        (BISTABLE, claim("converges", start=["0.999"], to="E"), "arrives", arrival(1, 2), "contract"),
        (CIRCLE, claim("converges", start=[0, 0], to=[0, 0]), "repelled", {}, "repels"),
        ({"x": "-x", "y": "y"}, claim("converges", start=[1, 0], to=[0, 0]), "repelled", {}, "repels"),
        (BISTABLE, claim("converges", start=["0.5"], to="E"), "arrives", arrival(5, 0), "agrees"),
    ],
)
def test_no_hints_give_a_wrong_verdict(model, statement, rule, hints, stopped_by):
    assert stopped_by in obstacle(model, statement, rule, hints)


def test_a_first_integral_keeps_a_solution_only_from_other_levels():
    integral = "x + y - log(x) - log(y)"
    walls = [{"function": f"={state}", "relation": ">"} for state in "xy"]
    floors = [{"wall": 0, "cofactor": "=1 - y"}, {"wall": 1, "cofactor": "=x - 1"}, {"wall": 2, "cofactor": "=0"}]
    for start, level, stopped_by in (([2, 1], "3 - log(2)", None), ([1, 1], "2", "the region holds no such limit")):
        hints = {"walls": [*walls, {"function": f"={integral} - ({level})"}]}
        statement = claim("converges", start=start, to="E")
        assert obstacle(VOLTERRA, statement, "stays apart", hints | {"invariance": {"floors": floors}}) == stopped_by
