"""Each kind means what the contract says: a true claim is proved, and a nearly identical false one refuted."""

import pytest
from small_papers import LOGISTIC, PREY, SIR, claim, result, verdict

NUMBERS = {"r": 1, "K": 10, "a": 0.5, "e": 0.2, "d": 0.2}
"""At these values E2 is (2, 1.6), with eigenvalues -0.1 ± 0.3873i."""
BRUSSELATOR = {"x": "a - (b + 1)*x + x^2*y", "y": "b*x - x^2*y", "equilibria": {"E": ["x", "y"]}}
SPRING = {"x": "y", "y": "-k*x - c*y", "states": "real", "real": ["c"], "equilibria": {"O": []}}
BISTABLE = {
    "x": "x*(x - a)*(1 - x)",
    "assume": ["a < 1"],
    "equilibria": {
        "O": [],
        "low": {"nonzero": ["x"], "where": ["x < 1"]},
        "high": {"nonzero": ["x"], "where": ["x >= 1"]},
        "any": ["x"],
    },
}
CONSTANTS = {"x": "pi - exp(1)*x", "equilibria": {"E": ["x"]}}
HARVEST = {"x": "x*(1 - x) - E*x", "nonnegative": ["E"], "equilibria": {"P": ["x"]}}
VOLTERRA = "x - x_star - x_star*log(x/x_star) + {}*(y - y_star - y_star*log(y/y_star))"
RESCALED = {"original": {"N": "p*N*(1 - N/Q)"}, "substitute": {"N": "Q*x/K"}, "time": "r/p"}

# A model, a true claim, and the change that makes it false.
PAIRS = [
    (
        PREY,
        claim("equilibrium", point={"x": "d/(e*a)", "y": "r*(1 - x/K)/a"}),
        {"point": {"x": "d/a", "y": "r*(1 - x/K)/a"}},
    ),
    (PREY, claim("equilibrium", point={"x": "2.0", "y": "1.6"}, values=NUMBERS), {"point": {"x": "2.0", "y": "1.7"}}),
    (PREY, claim("equilibrium", point={"x": "2", "y": "1.7"}, values=NUMBERS, tolerance=0.1), {"tolerance": 0.099}),
    (CONSTANTS, claim("equilibrium", point={"x": "1.1558"}), {"point": {"x": "1.15580"}}),
    (PREY, claim("equilibria", are=["E0", "E1", "E2"]), {"are": ["E0", "E1"]}),
    (PREY, claim("equilibria", are=["E0", "E1"], if_=["e*a*K <= d"]), {"if": ["e*a*K <= 1.000001*d"]}),
    (BISTABLE, claim("equilibria", are=["O", "low", "high"]), {"are": ["O", "high"]}),
    (SIR, claim("exists", at="endemic", iff=["R0 > 1"], unique=True), {"iff": ["R0 >= 1"]}),
    (SIR, claim("exists", at="endemic", only_if=["R0 > 1/2"]), {"only_if": ["R0 > 1.000001"]}),
    (BISTABLE, claim("exists", at="low", unique=True), {"at": "any"}),
    (HARVEST, claim("holds", at="P", that="x <= 1"), {"that": "x < 1"}),
    (PREY, claim("holds", at="E2", that="H[2] = C[1]*C[2]"), {"that": "H[2] = -J[1,1]*J[1,2]*J[2,1]"}),
    (LOGISTIC, claim("holds", that="x + k > 0", symbols=["k"]), {"symbols": [], "real_symbols": ["k"]}),
    (LOGISTIC, claim("jacobian", matrix=[["-r"]], at="E"), {"at": "O"}),
    (PREY, claim("charpoly", at="E2", coefficients=["r*x/K", "e*a^2*x*y"]), {"coefficients": ["r*x/K", "a^2*x*y"]}),
    (PREY, claim("eigenvalues", at="E0", are=["r"]), {"are": ["r", "r"]}),
    (
        SPRING,
        claim("eigenvalues", at="O", are=["(-c + sqrt(c^2 - 4*k))/2"]),
        {"are": ["(-c + sqrt(Abs(c^2 - 4*k)))/2"]},
    ),
    (
        PREY,
        claim("eigenvalues", at="E2", are=["-0.10+0.39j", "-0.10-0.39j"], values=NUMBERS),
        {"are": ["-0.10+0.39j"] * 2},
    ),
    (SIR, claim("stable", at="free", iff=["R0 < 1"]), {"definitions": {"R0": "beta*Lambda/mu^2"}}),
    (SIR, claim("stable", at="free", only_if=["R0 < 2"]), {"only_if": ["R0 < 0.999999"]}),
    (SIR, claim("stable", at="free", within=["S"]), {"within": ["I"]}),
    (BRUSSELATOR, claim("stable", at="E", values={"b": 1}), {"values": {"b": 1.000001}}),
    (BISTABLE, claim("unstable", at="low"), {"at": "any"}),
    (PREY, claim("saddle", at="E1", if_=["e*a*K > d"]), {"at": "E2"}),
    (SPRING, claim("unstable", at="O", iff=["c < 0"]), {"kind": "saddle"}),
    (SIR, claim("derivative", of="S + I", at_most="Lambda - mu*(S + I)"), {"at_most": "Lambda - (mu + gamma)*(S + I)"}),
    (
        PREY,
        claim("derivative", at="E2", of=VOLTERRA.format("1/e"), equals="-r*(x - x_star)^2/K"),
        {"of": VOLTERRA.format(1)},
    ),
    (PREY, claim("lyapunov", at="E2", V=VOLTERRA.format("c"), choose=["c"], strict=False), {"strict": True}),
    (LOGISTIC, claim("lyapunov", at="E", V="(x - x_star)^2"), {"V": "(x - x_star)^2 - 1/10^6"}),
    (SIR, claim("globally_stable", at="free", if_=["R0 < 1"]), {"if": ["R0 < 1.000001"]}),
    (BISTABLE, claim("stable", at="high"), {"kind": "globally_stable"}),
    (LOGISTIC, claim("bounded", limsup="x", at_most="K"), {"at_most": "0.999999*K"}),
    ({"x": "(a - 1)*x"}, claim("bounded", if_=["a < 1"]), {"if": ["a > 1"]}),
    (HARVEST, claim("persistent", if_=["E < 1"]), {"if": ["E < 1.000001"]}),
    (LOGISTIC, claim("persistent", liminf="x", at_least="K"), {"at_least": "1.000001*K"}),
    (LOGISTIC, claim("converges", values={"r": 1, "K": 3}, start={"x": "1"}, to={"x": "3.0"}), {"to": {"x": "0.0"}}),
    (CONSTANTS, claim("converges", start={"x": "3"}, to={"x": "1.156"}), {"to": {"x": "1.157"}}),
    (LOGISTIC, claim("rescaling", **RESCALED), {"time": "p/r"}),
    (BRUSSELATOR, claim("hopf", at="E", parameter="b", value="1 + a^2"), {"value": "1 + a"}),
    (BRUSSELATOR, claim("hopf", at="E", parameter="b", value="1.49", values={"a": 0.7}), {"value": "1.50"}),
    (SIR, claim("r0", at="free", new_infections={"I": "beta*S*I"}, equals="R0"), {"equals": "sqrt(R0)"}),
]


@pytest.mark.parametrize(("model", "true", "change"), PAIRS, ids=[pair[1]["kind"] for pair in PAIRS])
def test_a_true_claim_and_its_false_twin(model, true, change):
    assert verdict(model, true) == "proved"
    assert verdict(model, true | change) == "refuted"


def test_positivity_needs_an_inward_flow_on_every_face():
    assert verdict(PREY, claim("positive")) == "proved"
    assert verdict({**PREY, "y": "e*a*x*y - d*y - Max(x - K, 0)"}, claim("positive")) == "refuted"


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ({"x": "m*x - y", "y": "x + m*y", "z": "-z"}, "proved"),
        ({"x": "m*x - y", "y": "x + m*y", "z": "z"}, "proved"),
        ({"x": "m^3*x - y", "y": "x + m^3*y", "z": "-z"}, "refuted"),
        ({"x": "m*x + y", "y": "x + m*y", "z": "-2*z"}, "refuted"),
        ({"x": "m*x - y", "y": "x + m*y", "z": "m*z"}, "refuted"),
    ],
    ids=["hopf", "hopf of an unstable point", "no speed", "neutral saddle", "a zero eigenvalue too"],
)
def test_a_hopf_point_is_more_than_a_vanishing_determinant(equations, expected):
    model = {**equations, "states": "real", "real": ["m"], "equilibria": {"O": []}}
    assert verdict(model, claim("hopf", at="O", parameter="m", value="0", tolerance=0)) == expected


def test_r0_is_the_largest_eigenvalue_and_needs_its_assumptions():
    model = {"u": "a*v - u", "v": "b*u - v", "equilibria": {"O": []}}
    statement = claim("r0", at="O", new_infections={"u": "a*v", "v": "b*u"}, equals="sqrt(a*b)")
    assert verdict(model, statement) == "proved"
    assert verdict(model, statement | {"equals": "-sqrt(a*b)"}) == "refuted"
    negative = {"new_infections": {"u": "-a*v", "v": "0"}, "equals": "0"}
    assert verdict(model, statement | negative, 2) == "undecided"


def test_a_kink_has_no_linearisation():
    model = {"x": "-x + 3*Abs(x)", "states": "real", "equilibria": {"O": []}}
    assert {verdict(model, claim(kind, at="O"), 2) for kind in ("stable", "unstable")} == {"undecided"}


@pytest.mark.parametrize(
    ("field", "change"), [("x*(2 - x)", {"substitute": {"N": "Q"}}), ("0", {"substitute": {"N": "Q*x"}, "time": "0"})]
)
def test_a_substitution_without_an_inverse_is_no_rescaling(field, change):
    assert verdict({"x": field}, claim("rescaling", original=RESCALED["original"], **change)) == "refuted"


@pytest.mark.parametrize("hypothesis", ["J[1,1] < 0", "C[1] > 0"])
def test_a_hypothesis_on_the_jacobian_at_a_kink_is_not_called_empty(hypothesis):
    model = {"x": "-x - x*Max(x, 0)", "states": "real", "equilibria": {"O": []}}
    assert verdict(model, claim("stable", at="O", if_=[hypothesis])) in ("proved", "undecided")


def test_an_equilibrium_named_by_its_jacobian_at_a_kink_is_not_called_absent():
    model = {"x": "-x - x*Max(x, 0)", "states": "real", "equilibria": {"O": {"nonzero": [], "where": ["J[1,1] < 0"]}}}
    assert verdict(model, claim("exists", at="O")) in ("proved", "undecided")


def test_a_hypothesis_on_the_jacobian_can_be_empty():
    model = {"x": "-x/(1 + x)", "equilibria": {"O": []}}
    assert verdict(model, claim("stable", at="O", if_=["J[1,1] > 0"])) == "vacuous"


def test_a_witness_in_a_thin_region_is_the_simplest_there():
    witness = result(PREY, claim("stable", at="E1", if_=["e*a*K < 1.000001*d"])).witness
    assert max(value.q for value in witness.parameters.values()) == 1_000_001
