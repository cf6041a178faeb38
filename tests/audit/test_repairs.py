"""A repair is the smallest change, and is itself true."""

import pytest
import sympy as sp

from symbolic import Claim, J, Model, Paper
from symbolic.audit.deciding import decide

x, y, r, K, a, e, d = sp.symbols("x y r K a e d")
MODEL = Model({x: r * x * (1 - x / K) - a * x * y, y: e * a * x * y - d * y})


def result_of(claim):
    return list(decide(Paper(MODEL, [claim], equilibria={"E1": [x], "E2": [x, y]}), claim))[-1]


def entry(printed):
    return Claim("c", "holds", that=sp.Eq(J[2, 2], printed))


@pytest.mark.parametrize(
    ("printed", "words"),
    [
        (e * a * x + d, "reverse the sign of d"),
        (e * a * y - d, "write x for y"),
        (a * x - d, "multiply a*x by e"),
        (e * a * x**2 - d, "change the power 2 of x to 1"),
        (e * a * x - d - r, "drop the term -r"),
        (e * a * x, "add the term -d"),
    ],
)
def test_the_smallest_edit_is_named(printed, words):
    repair = result_of(entry(printed)).repair
    assert repair.description == f"In J[2,2], {words}."
    assert repair.formula == e * a * x - d


@pytest.mark.parametrize(
    ("claim", "formula"),
    [
        (Claim("c", "stable", at="E1", if_=[a * K < d]), d > a * e * K),
        (Claim("c", "exists", at="E2", if_=[a * K > d]), K * a * e > d),
        (Claim("c", "derivative", of=x + y, at_most=r * x), e <= 1),
        (Claim("c", "bounded", limsup=x, at_most=K / 2), K),
        (Claim("c", "holds", at="E2", that=J[1, 1] > 0), J[1, 1] < 0),
    ],
)
def test_a_false_theorem_gets_a_true_one(claim, formula):
    result = result_of(claim)
    assert result.verdict == "refuted"
    assert result.repair.formula == formula
    assert result_of(result.repair.claim).verdict == "proved"


def test_nothing_is_offered_that_is_not_proved():
    # The entry takes both signs, so the reversed inequality is as false as the printed one.
    result = result_of(Claim("c", "holds", at="E1", that=J[2, 2] > 0))
    assert (result.verdict, result.repair) == ("refuted", None)
