"""Pairs of nearly equal claims with opposite verdicts, at zeros, kinks and poles, in regions and on level sets."""

import pytest
from small_papers import LOGISTIC, SIR, claim, paper, result, verdict

from symbolic.audit.deciding import decide

DECAY = {"x": "1 - a*x"}
HILL = {"x": "x**n/(1 + x**n) - d*x"}
RAMP = {"x": "q - sqrt(Max(x - 1, 0))"}
SINK = {"x": "1 - x", "y": "1 - y", "equilibria": {"E": ["x", "y"]}}
CLOSED = {"S": "g*I - b*S*I", "I": "b*S*I - g*I", "equilibria": {"free": ["S"], "endemic": ["S", "I"]}}
YIELD = {"s": "-a*s*x + d*x", "x": "Y*(a*s*x - d*x)", "equilibria": {"E": ["s", "x"]}}
ALLEE = {"x": "x*(x - 1)*(3 - x) - h*x", "assume": ["h < 1"], "equilibria": {"E": ["x"]}}
SEIR = {"S": "1 - S - b*S*I", "E": "b*S*I - 2*E", "I": "E - 3*I", "equilibria": {"free": ["S"]}}
MIXED = {"v": "-1 - v", "w": "1 - w", "states": ["v"], "equilibria": {"E": ["v", "w"]}}
TOTAL = {"symbols": ["N"], "region": ["S + I = N"]}
SCALED = {"original": {"x": "r*x*(1 - x/K)"}, "time": "1/r"}
L1 = "Abs(x - x_star) + Abs(y - y_star)"

PAIRS = [
    (DECAY, claim("holds", that="x > 0", if_=["x**(a - 1) < 2", "a < 1"]), {"if": ["x**(a - 1) < 2", "a <= 1"]}),
    (DECAY, claim("holds", that="x >= 1", if_=["not (sqrt(x - 1) > 5)"]), {"if": ["not (sqrt(Abs(x - 1)) > 5)"]}),
    (DECAY, claim("holds", that="x > 0", if_=["x = 1 or 1/x > 1"]), {"if": ["x = 0 or 1/x > 1"]}),
    (DECAY, claim("holds", that="x*D > 0", definitions={"D": "x/x"}), {"definitions": {"D": "1"}}),
    (DECAY, claim("holds", that="1/a = 0.333", values={"a": 3}, tolerance="1/3000"), {"tolerance": "1/3001"}),
    (DECAY, claim("holds", that="log(a) + log(1/2) >= 0", if_=["a >= 2"]), {"that": "log(a) + log(1/2) > 0"}),
    (DECAY, claim("equilibrium", point=["1.0"], values={"a": 1.05}), {"point": ["1"]}),
    (DECAY, claim("equilibrium", point=["1"], values={"a": 1.05}, tolerance=0.05), {"tolerance": 0.04}),
    (HILL, claim("jacobian", matrix=[["n*x**(n - 1)/(1 + x**n)**2 - d"]]), {"matrix": [["n*x**n/(1 + x**n)**2 - d"]]}),
    (RAMP, claim("holds", that="J[1,1] <= 0", if_=["x != 1"]), {"that": "J[1,1] < 0"}),
    (SINK, claim("lyapunov", at="E", V=L1), {"V": "Abs(x - x_star) + Max(y - y_star, 0)"}),
    (SINK, claim("lyapunov", at="E", V="Max(Abs(x - 1), Abs(y - 1))"), {"V": "Min(Abs(x - 1), Abs(y - 1))"}),
    (SINK, claim("lyapunov", at="E", V=f"1 + {L1}"), {"V": f"{L1} - 1"}),
    (SINK, claim("lyapunov", at="E", V="(x - 1)**2 + (y - 1)**2"), {"V": "((x - 1)**2 + (y - 1)**2)*(x - 2)/(x - 2)"}),
    (SINK, claim("derivative", of="Abs(x - y)", equals="-Abs(x - y)"), {"equals": "y - x"}),
    (SINK, claim("equilibrium", point=["(1)", "y"], region=["y = 1"], **{"if": ["y = 1"]}), {"if": []}),
    ({"x": "x*(1 - x) - h*x/(a + x)", "nonnegative": ["a"]}, claim("positive", if_=["a > 0"]), {"if": []}),
    ({"x": "1 - x*y/(x + y) - h", "y": "x*y/(x + y) - y"}, claim("positive", if_=["h < 1"]), {"if": ["h <= 1.01"]}),
    (
        {"u": "u*(1 - u)"},
        claim("rescaling", substitute={"x": "K*u"}, **SCALED),
        {"substitute": {"x": "K*(1 - u)"}, "time": "-1/r"},
    ),
    (SEIR, claim("r0", at="free", new_infections={"E": "b*S*I"}, equals="b/6"), {"equals": "(0)"}),
    (
        SEIR,
        claim("r0", at="free", new_infections={"I": "0", "E": "b*S*I"}, equals="b/6", V=[[3, -1], [0, 2]]),
        {"V": [[2, 0], [-1, 3]]},
    ),
    (CLOSED, claim("stable", at="free", iff=["b*N < g"], **TOTAL), {"iff": ["b*N < 1.01*g"]}),
    (CLOSED, claim("stable", at="endemic"), {"kind": "unstable"}),
    (CLOSED, claim("equilibria", are=["free"], if_=["b*N <= g"], **TOTAL), {"if": ["b*N <= 1.01*g"]}),
    (CLOSED, claim("holds", at="endemic", that="diff(I, N) = 1", **TOTAL), {"that": "diff(S, N) = 1"}),
    (CLOSED, claim("holds", at="endemic", that="diff(I, g) = -1/b"), {"that": "diff(I, g) = 0"}),
    (YIELD, claim("stable", at="E"), {"kind": "unstable"}),
    (MIXED, claim("holds", at="E", that="v*w < 0"), {"that": "v*w > 0"}),
    (ALLEE, claim("stable", at="E", some=True), {"some": False}),
    (ALLEE, claim("stable", at="E", region=["x > 2"]), {"region": ["x > 1.99"]}),
    (ALLEE, claim("holds", at="E", that="x > 2", some=True), {"that": "x > 2.01"}),
    (ALLEE, claim("value", at="E", of="x", equals="2.5", values={"h": 0.75}, some=True), {"equals": "2.6"}),
    (ALLEE, claim("holds", at="E", that="diff(x, h)*(x - 2) < 0"), {"that": "diff(x, h) < 0"}),
    (SIR, claim("value", of="elasticity(R0, beta)", equals="1.001", tolerance=0.001), {"tolerance": 0.0009}),
    (SIR, claim("value", of="elasticity(R0, gamma)", equals="-0.99", values={"gamma": 99, "mu": 1}), {"equals": "-1"}),
    (SIR, claim("holds", at="free", that="diff(S, mu) = -Lambda/mu**2"), {"that": "diff(S, mu) = 0"}),
    (LOGISTIC, claim("holds", at="E", that="diff(J[1,1], r) = -1"), {"that": "diff(C[1], K) > 0"}),
]


@pytest.mark.parametrize(("model", "true", "change"), PAIRS, ids=[pair[1]["kind"] for pair in PAIRS])
def test_a_claim_is_proved_and_its_near_miss_refuted(model, true, change):
    assert (verdict(model, true), verdict(model, true | change)) == ("proved", "refuted")


@pytest.mark.parametrize(
    ("model", "statement"),
    [
        ({"x": "-x - Abs(x - 1)/2"}, claim("holds", that="J[1,1] != -1")),  # no derivative at the kink
        ({"x": "-x - Abs(x - 1)/2"}, claim("holds", that="x != 1", if_=["J[1,1] < 0"])),
        (DECAY, claim("holds", that="x >= 1", if_=["(x - 1)**a < 5"])),  # a negative base, for whole a
        ({"x": "-sqrt(Abs(x))", "states": "real"}, claim("positive")),  # solutions are not unique
        (CLOSED | {"I": "b*S*I - 2*g*I"}, claim("stable", at="free", if_=["b*N < g"], **TOTAL)),  # not invariant
        ({"x": "(1 - x)*(a - x)", "equilibria": {"E": ["x"]}}, claim("holds", at="E", that="diff(x, a) >= 0")),
        ({"x": "a - x", "y": "3 - y"}, claim("equilibrium", point=["2", "3"], values={"a": 2.2})),
    ],
)
def test_what_cannot_be_told_stays_open(model, statement):
    assert verdict(model, statement, 2) in ("undecided", "supported")


def told(model, statement):
    source = paper(model, statement)
    return [*decide(source, source.claims[0])][-1]


def test_a_refutation_says_when_a_namesake_meets_the_claim():
    assert "'some = true'" in told(ALLEE, claim("stable", at="E")).reason
    assert "'some = true'" not in told(ALLEE, claim("holds", at="E", that="x > 3")).reason


def test_a_failure_on_a_thin_set_gets_its_proviso():
    repair = told(SIR, claim("exists", at="endemic", if_=["R0 >= 1"])).repair
    assert (repair.is_thin, str(repair.formula)) == (True, "Ne(R0, 1)")
    assert not told(SIR, claim("exists", at="endemic", if_=["R0 >= 0.99"])).repair.is_thin


def test_a_start_fixes_the_conserved_total():
    model = CLOSED | {"values": {"v": {"b": 1, "g": 2}}}
    found = [
        result(model | {"initial": {"v": {"S": s, "I": 1}}}, claim("stable", at="free", values="v"))
        for s in (0.99, 1.01)
    ]
    assert [str(each.verdict) for each in found] == ["proved", "refuted"]
