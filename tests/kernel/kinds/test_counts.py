"""``exists`` with ``count``: each way of counting, beside the claims that just miss."""

import json

import pytest
from small_papers import SIR, claim, obstacle, paper, result, verdict

from symbolic.formats.evidence import evidence_data, read_evidence
from symbolic.kernel.verify import verified

HARVEST = {"x": "x*(1 - x) - h", "equilibria": {"E": ["x"]}}
PITCHFORK = {"x": "r*x - x^3", "states": "real", "real": ["r"], "equilibria": {"E": ["x"]}}
CUBIC = {"x": "-(x - 1)*(x - 2)*(x - a)", "equilibria": {"E": ["x"]}}
LINE = {"x": "y - x", "y": "x - y", "equilibria": {"E": ["x", "y"]}}
EXPONENTIAL = {"x": "a*x - exp(x)", "equilibria": {"E": ["x"]}}


def count(number, **keys):
    return claim("exists", at="E", count=number, **keys)


@pytest.mark.parametrize(
    ("model", "statement", "expected"),
    [
        (HARVEST, count(2, iff=["h < 1/4"]), "proved"),
        (HARVEST, count(2, if_=["h <= 1/4"]), "refuted"),
        (HARVEST, count(2, iff=["h < 1/5"]), "refuted"),
        (HARVEST, count(2, only_if=["h < 1/3"]), "proved"),
        (HARVEST, count(1, if_=["h = 1/4"]), "proved"),
        (HARVEST, count(1, only_if=["h > 1/4"]), "refuted"),
        (HARVEST, count(0, iff=["h > 1/4"]), "proved"),
        (HARVEST, count(0, iff=["h >= 1/4"]), "refuted"),
        (HARVEST, count(0, iff=["h > 1"]), "refuted"),
        (HARVEST, count([0, 2]), "proved"),
        (HARVEST, count([0, 1]), "refuted"),
        (HARVEST, count([1, 2], iff=["h <= 1/4"]), "proved"),
        (HARVEST, count(2, if_=["h < 0"]), "vacuous"),
        (HARVEST, count(1, if_=["h < 1/4"], region=["x > 1/2"]), "proved"),
        (PITCHFORK, count(2, iff=["r > 0"]), "proved"),
        (PITCHFORK, count(3, if_=["r > 0"]), "refuted"),
        (CUBIC, count(3, values={"a": 3}), "proved"),
        (CUBIC, count(3, values={"a": 2}), "refuted"),
        (CUBIC, count(2, values={"a": 2}), "proved"),
        (CUBIC, count(2, values={"a": 3}), "refuted"),
        (CUBIC, count(3, if_=["a > 2"]), "proved"),
        (CUBIC, count(3), "refuted"),
        (LINE, count([0, 3]), "refuted"),
        (LINE, count(1, region=["x + y = 2"]), "proved"),
        ({"x": "-x", "equilibria": {"E": ["x"]}}, count(0), "proved"),
        ({"x": "-x", "equilibria": {"E": ["x"]}}, count([1, 2]), "refuted"),
        (EXPONENTIAL, count([0, 2]), "proved"),
        (EXPONENTIAL, count(2, if_=["a > 3"]), "proved"),
        (EXPONENTIAL, count(1, values={"a": 3}), "refuted"),
        (SIR, claim("exists", at="endemic", count=0, iff=["R0 <= 1"]), "proved"),
    ],
)
def test_counts(model, statement, expected):
    assert verdict(model, statement, rounds=2) == expected


def equation(function, **keys):
    return {"state": "x", "function": f"={function}", "point": {"x": "=x"}, **keys}


ONE_AT_MOST = count([0, 1])
WITH_POLE = {"x": "1/(x - 1) + 1/(x - 3) - 1", "equilibria": {"E": ["x"]}}


@pytest.mark.parametrize(
    ("model", "statement", "hints", "words"),
    [
        (HARVEST, ONE_AT_MOST, {"descartes": equation("x*(1 - x) - h")}, "at most once"),
        (HARVEST, ONE_AT_MOST, {"descartes": equation("x*(1 - x) - h", discriminant=True)}, "at most once"),
        (HARVEST, ONE_AT_MOST, {"descartes": equation("0")}, "at most once"),
        (HARVEST, ONE_AT_MOST, {"descartes": equation("x - 1")}, "root of the function"),
        (PITCHFORK, ONE_AT_MOST, {"descartes": equation("r - x^2")}, "where the roots are counted"),
        (PITCHFORK, ONE_AT_MOST, {"descartes": equation("r - x", measure="=x^2")}, "fixes"),
        (HARVEST, ONE_AT_MOST, {"rolle": equation("x*(1 - x) - h")}, "falls"),
        (HARVEST, ONE_AT_MOST, {"rolle": equation("x*(1 - x) - h", lower="=1/2")}, "where the roots are counted"),
        (WITH_POLE, ONE_AT_MOST, {"rolle": equation("1/(x - 1) + 1/(x - 3) - 1")}, "smooth"),
        (HARVEST, count(2, if_=["h < 1/4"]), {"root": equation("x*(1 - x) - h", lower="=0")}, "so many"),
        (
            HARVEST,
            count(2, if_=["h <= 1/4"]),
            {"root": equation("x*(1 - x) - h", lower="=0", cuts=["=1/2"])},
            "changes sign",
        ),
        (
            {"x": "1 - x", "equilibria": {"E": ["x"]}},
            count(2),
            {"root": {**equation("(x - 1)*(x - 3)", lower="=0", cuts=["=2"]), "point": {"x": "=1"}}},
            "apart",
        ),
        ({"x": "a - x", "equilibria": {"E": ["x"]}}, count(2), {"points": [{"x": "=a"}, {"x": "=a"}]}, "distinct"),
        (
            {"x": "1 - exp(x)/2 + exp(x^2)", "equilibria": {"E": ["x"]}},
            claim("exists", at="E"),
            {"root": equation("1 - exp(x)/2 + exp(x^2)", lower="=0")},
            "no polynomial",
        ),
        (HARVEST, count(2), {"solved": True}, "given values"),
    ],
)
def test_bad_hints_prove_nothing(model, statement, hints, words):
    assert words in obstacle(model, statement, "direct", hints)


@pytest.mark.parametrize(
    ("model", "statement"),
    [
        (HARVEST, count(2, iff=["h < 1/4"])),
        (HARVEST, count(1, iff=["h = 1/4"])),
        (HARVEST, count(2, if_=["h <= 1/4"])),
        (CUBIC, count(3, if_=["a > 2"])),
        (EXPONENTIAL, count(2, if_=["a > 3"])),
    ],
)
def test_the_evidence_survives_being_stored(model, statement):
    source, found = paper(model, statement), result(model, statement, rounds=2)
    stored = json.loads(json.dumps(evidence_data(found.evidence)))
    argument, _ = verified(source, source.claims[0], found.verdict, read_evidence("exists", stored))
    assert argument.verdict == found.verdict
