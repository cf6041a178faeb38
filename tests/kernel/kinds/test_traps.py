"""The classic ways to a wrong verdict. Each claim is one that a careless engine would get wrong."""

import pytest
import sympy as sp
from small_papers import LOGISTIC, PREY, SIR, claim, result, verdict

import symbolic

DECAY = {"x": "1 - a*b*x", "equilibria": {"E": ["x"]}}


def test_a_denominator_of_unknown_sign_is_not_cleared():
    assert verdict(DECAY, claim("holds", that="a > b - 1", if_=["a/(b - 1) > 1"])) == "proved"
    found = result(DECAY, claim("holds", that="a < b - 1", if_=["a/(b - 1) < 1"]))
    assert found.verdict == "refuted"
    assert found.witness.parameters[sp.Symbol("b")] < 1


def test_a_spurious_root_of_a_resultant_is_no_equilibrium():
    # The resultant in y is a multiple of x - 1, where both leading coefficients vanish.
    model = {"x": "(x - 1)*y - 1", "y": "(x - 1)*y^2 + y - 4", "equilibria": {"E": ["x", "y"]}}
    assert verdict(model, claim("exists", at="E", unique=True)) == "proved"
    assert verdict(model, claim("holds", at="E", that="x = 3/2")) == "proved"
    assert verdict(model, claim("stable", at="E", if_=["x = 1"])) == "vacuous"


def test_what_holds_for_generic_parameters_is_not_proved_for_all():
    model = {"x": "(a - b)*x + c - d", "states": "real", "equilibria": {"O": [], "E": ["x"]}}
    found = result(model, claim("holds", at="E", that="c != d"))
    a, b, c, d = (found.witness.parameters[symbol] for symbol in sp.symbols("a b c d"))
    assert (found.verdict, a, c) == ("refuted", b, d)
    assert verdict(model, claim("exists", at="E", if_=["c != d"])) == "refuted"
    assert verdict(model, claim("exists", at="E", if_=["c != d", "a != b"], unique=True)) == "proved"


def test_a_continuum_is_not_unique_and_is_stable_only_within_a_level_set():
    model = {"x": "k*(y - x)", "y": "k*(x - y)", "equilibria": {"O": [], "E": ["x", "y"]}}
    assert verdict(model, claim("exists", at="E", unique=True)) == "refuted"
    assert verdict(model, claim("equilibria", are=["O"])) == "refuted"
    assert verdict(model, claim("stable", at="E"), 2) == "proved"
    assert verdict(model, claim("unstable", at="E"), 2) == "refuted"
    unconserved = model | {"x": "k*x*(y - x)"}
    assert verdict(unconserved, claim("stable", at="E"), 2) == "undecided"
    assert verdict(unconserved, claim("unstable", at="E"), 2) == "undecided"


@pytest.mark.parametrize(
    "statement",
    [
        claim("stable", at="endemic", if_=["R0 < 1"]),
        claim("unstable", at="endemic", if_=["R0 <= 1"]),
        claim("holds", that="1 = 2", if_=["mu^2 + beta^2 < 2*mu*beta"]),
        claim("globally_stable", at="endemic", if_=["R0 < 1"]),
        claim("exists", at="endemic", if_=["R0 > 2", "R0 < 1"]),
    ],
)
def test_hypotheses_that_nothing_meets_prove_nothing(statement):
    assert verdict(SIR, statement) == "vacuous"


def test_a_float_does_not_pass_as_exact():
    assert verdict(DECAY, claim("holds", that="a + b = 0.3", values={"a": 0.1, "b": 0.2})) == "proved"
    assert verdict(DECAY, claim("holds", that="a/3 = 0.33333333333333333333*a")) == "refuted"
    assert verdict(DECAY, claim("holds", that="sqrt(2) <= 1.41421356237309504880168872420")) == "refuted"
    assert verdict(SIR, claim("stable", at="free", if_=["R0 < 1 + 1/10^18"])) == "refuted"
    x, a = sp.symbols("x a")
    source = symbolic.Paper(
        symbolic.Model({x: 0.1 - a * x}), [symbolic.Claim("c", "equilibrium", point={x: 1 / a / 10})]
    )
    assert symbolic.check(source)["c"].verdict == "proved"


@pytest.mark.parametrize(
    "truth",
    [
        "exp(a) > 1 + a + a^2/2",
        "log(1 + a) > a - a^2/2",
        "sin(2*a) = 2*sin(a)*cos(a)",
        "log(4*a) = log(a) + 2*log(2)",
        "sqrt(3 + 2*sqrt(2)) = 1 + sqrt(2)",
    ],
)
def test_a_function_taken_as_a_free_symbol_refutes_nothing(truth):
    assert verdict(DECAY, claim("holds", that=truth), 2) in ("proved", "supported")


def test_a_true_value_of_a_function_does_refute():
    found = result(DECAY, claim("holds", that="exp(a) < 1 + a + a^2"))
    a = found.witness.parameters[sp.Symbol("a")]
    assert found.verdict == "refuted"
    assert sp.exp(a) > 1 + a + a**2


def test_a_claim_that_fails_only_on_the_axis_is_undecided():
    assert verdict(SIR, claim("stable", at="free", if_=["R0 <= 1"]), 2) == "undecided"
    assert verdict(PREY, claim("unstable", at="E1", if_=["e*a*K >= d"]), 2) == "undecided"


@pytest.mark.parametrize(
    ("model", "statement"),
    [
        (LOGISTIC, claim("lyapunov", at="O", V="c*(x - x_star - x_star*log(x/x_star))", choose=["c"])),
        ({"x": "1/(a - b) + x", "y": "-y"}, claim("equilibrium", point={"x": "a", "y": "0"}, if_=["a = b"])),
        (LOGISTIC, claim("derivative", of="x", equals="1/(r - K)", at_most="r*K", if_=["r = K"])),
    ],
)
def test_a_part_that_is_all_poles_is_not_proved(model, statement):
    assert verdict(model, statement, 2) in ("supported", "undecided")


def test_a_symbolic_power_is_judged_at_zero():
    hill = {"x": "x^n/(1 + x^n)"}
    assert verdict(hill, claim("holds", that="J[1,1] > 0", if_=["n > 1"]), 2) != "proved"
    assert verdict(hill, claim("holds", that="J[1,1] > 0", if_=["x > 0"])) == "proved"
    assert verdict(hill, claim("jacobian", matrix=[["n*x^(n - 1)/(1 + x^n)^2"]])) == "proved"


def test_the_theta_logistic_has_a_slope_at_the_origin():
    model = {**LOGISTIC, "x": "r*x*(1 - (x/K)^theta)"}
    assert verdict(model, claim("eigenvalues", at="O", are=["r"])) == "proved"
    assert verdict(model, claim("jacobian", matrix=[["r - r*(1 + theta)*(x/K)^theta"]])) == "proved"


@pytest.mark.parametrize(("key", "expected"), [("iff", "proved"), ("only_if", "undecided")])
def test_absence_at_values_that_fail_the_condition_refutes_nothing(key, expected):
    below = {"Lambda": 1, "beta": 1, "mu": 2, "gamma": 1}
    assert verdict(SIR, claim("exists", at="endemic", values=below, **{key: ["R0 > 1"]}), 2) == expected
    assert verdict(SIR, claim("exists", at="endemic", values=below, iff=["R0 < 1"])) == "refuted"
    assert verdict(SIR, claim("exists", at="endemic", values=below)) == "refuted"


def test_a_defined_x_star_means_the_same_in_a_function_and_in_its_derivative():
    model = {"x": "1 - x", "definitions": {"x_star": "2*x"}, "equilibria": {"E": ["x"]}}
    assert verdict(model, claim("derivative", at="E", of="x_star", equals="2 - x_star")) == "proved"


@pytest.mark.parametrize("equation", ["-sqrt(-x)", "-sqrt(Abs(x))"])
def test_a_root_that_lets_solutions_leave_blocks_positivity(equation):
    assert verdict({"x": equation, "states": "real"}, claim("positive"), 2) == "undecided"


@pytest.mark.parametrize(
    ("prey", "expected"),
    [
        ("x*(1 - x - y)", "proved"),
        ("x*(1 - x - y) - h", "undecided"),
        ("-x*log(x)", "proved"),
        ("-x*log(x) - h", "undecided"),
        ("-1/x", "undecided"),
    ],
)
def test_a_face_where_the_field_has_no_value_does_not_hide_an_outflow(prey, expected):
    assert verdict({"x": prey, "y": "y*(1 - y/x)"}, claim("positive"), 2) == expected


def test_the_modulus_of_a_complex_number_is_not_taken_as_a_real_one():
    model = {"x": "-y", "y": "a*x", "states": "real", "equilibria": {"O": []}}
    assert verdict(model, claim("eigenvalues", at="O", are=["sqrt(-a)"])) == "proved"
    assert verdict(model, claim("eigenvalues", at="O", are=["(Abs((1 + sqrt(-a))^2) - 1 + a)/2"]), 2) != "proved"


@pytest.mark.parametrize("drag", ["x*Abs(x)", "Max(x, 0)^2"])
def test_quadratic_drag_has_no_kink(drag):
    model = {"x": f"-x - {drag}", "states": "real", "equilibria": {"O": []}}
    assert verdict(model, claim("stable", at="O", if_=["J[1,1] < 0"])) == "proved"
    assert verdict(model, claim("holds", that="J[1,1] < -1", if_=["x >= 0"])) == "refuted"
