"""Global theorems from the literature, each beside a nearly identical claim that is false."""

import pytest
from small_papers import claim, verdict

MAY_LEONARD = {
    "x": "x*(1 - x - a*y - b*z)",
    "y": "y*(1 - b*x - y - a*z)",
    "z": "z*(1 - a*x - b*y - z)",
    "equilibria": {"E": ["x", "y", "z"]},
}
MUTUALISM = {"x": "x*(r - a*x + b*y)", "y": "y*(s + c*x - d*y)", "equilibria": {"E": ["x", "y"]}}
TWO_ROUTES = {
    "S": "L - S*(b1*I + b2*A) - m*S",
    "E": "S*(b1*I + b2*A) - (m + s)*E",
    "I": "p*s*E - (m + g)*I",
    "A": "q*s*E - (m + h)*A",
    "equilibria": {"free": ["S"], "endemic": ["S", "E", "I", "A"]},
}
SATURATED = {
    "S": "L - b*S*I/(1 + k*I) - m*S",
    "E": "b*S*I/(1 + k*I) - (m + s)*E",
    "I": "s*E - (m + g)*I",
    "equilibria": {"free": ["S"], "endemic": ["S", "E", "I"]},
}
STANDARD = {
    "S": "L - b*S*I/(S + I + R) - m*S",
    "I": "b*S*I/(S + I + R) - (m + g)*I",
    "R": "g*I - m*R",
    "equilibria": {"free": ["S"]},
}
ENZYME = {"S": "k2*C - k1*S*E", "E": "(k2 + k3)*C - k1*S*E", "C": "k1*S*E - (k2 + k3)*C", "P": "k3*C"}


def attracts(name, *hypotheses):
    return claim("globally_stable", at=name, if_=list(hypotheses))


@pytest.mark.parametrize(
    ("model", "true", "false"),
    [
        (MAY_LEONARD, attracts("E", "a + b < 2"), attracts("E", "a + b < 2.000001")),
        (
            MUTUALISM,
            claim("bounded", if_=["a*d > b*c"]),
            claim("bounded", if_=["a*d > b*c"], limsup="x", at_most="r/a"),
        ),
        (TWO_ROUTES, attracts("endemic"), attracts("free")),
        (SATURATED, attracts("endemic"), attracts("free")),
        (STANDARD, attracts("free", "b < m + g"), attracts("free", "b < 1.000001*(m + g)")),
        (ENZYME, claim("bounded"), claim("persistent")),
    ],
    ids=["may-leonard", "mutualism", "two-routes", "saturated", "standard-incidence", "enzyme"],
)
def test_the_theorem_is_proved_and_its_neighbour_refuted(model, true, false):
    assert (verdict(model, true), verdict(model, false)) == ("proved", "refuted")
