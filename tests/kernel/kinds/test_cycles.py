"""Periodic orbits that exist and that do not, and hints that come close to showing the opposite."""

import pytest
from small_papers import PREY, claim, obstacle, result, verdict

ENRICHED = {"x": "x*(1 - x/K) - x*y/(1 + x)", "y": "y*(2*x/(1 + x) - 1)"}
VOLTERRA = {"x": "a*x - x*y", "y": "x*y - d*y"}
CIRCLE = {"x": "y + x*(1 - x^2 - y^2)", "y": "-x + y*(1 - x^2 - y^2)", "states": "real"}
SIRS = {"S": "L - b*S*I - m*S + w*R", "I": "b*S*I - (g + m)*I", "R": "g*I - (w + m)*R"}
SEIR = {"S": "L - b*S*I - S", "E": "b*S*I - 2*E", "I": "E - 3*I"}
LORENZ = {"x": "10*(y - x)", "y": "r*x - y - x*z", "z": "x*y - 8/3*z", "states": "real"}
GAME = {"x": "x*(y - z)", "y": "y*(z - x)", "z": "z*(x - y)"}


@pytest.mark.parametrize(
    ("model", "statement", "theorem"),
    [
        (PREY, claim("no_cycle"), "Dulac's criterion"),
        (SIRS, claim("no_cycle"), "Dulac's criterion"),
        (CIRCLE, claim("no_cycle", region=["x^2 + y^2 < 1/2"]), "Dulac's criterion"),
        (LORENZ, claim("no_cycle", if_="r < 1"), "LaSalle's invariance principle"),
        (SEIR, claim("no_cycle"), "LaSalle's invariance principle"),
        (ENRICHED, claim("cycle", iff="K > 3"), "the Poincaré-Bendixson theorem"),
        (VOLTERRA, claim("cycle"), "the Morse lemma"),
        (LORENZ, claim("cycle", values={"r": "24.5"}), "Krawczyk's test"),
    ],
    ids=[
        "Dulac",
        "settling total",
        "disc",
        "Lyapunov",
        "either side of a threshold",
        "iff",
        "centre",
        "unstable orbit",
    ],
)
def test_proofs(model, statement, theorem):
    found = result(model, statement, rounds=1)
    assert found.verdict == "proved"
    assert theorem in found.evidence.theorems


@pytest.mark.parametrize(
    ("model", "statement"),
    [
        ({"x": "x*(x^2 + y^2 - 1) - y", "y": "y*(x^2 + y^2 - 1) + x", "states": "real"}, claim("no_cycle")),
        (GAME, claim("no_cycle")),
        ({"x": "x*(1 - x)", "y": "x - y", "z": "z*(y - z)"}, claim("cycle")),
        (CIRCLE, claim("cycle", region=["x^2 + y^2 < 1/4"])),
    ],
    ids=["repelling orbit", "centre in a level set", "cascade", "outside the region"],
)
def test_refutations(model, statement):
    assert verdict(model, statement, rounds=1) == "refuted"


def steps(*listed):
    return {"exclusion": [{"by": "steps", "when": [], "steps": list(listed)}]}


def dulac(**keys):
    return {"step": "dulac", "pair": ["x", "y"], **keys}


@pytest.mark.parametrize(
    ("model", "region", "hints", "stopped_by"),
    [
        (CIRCLE, ["x^2 + y^2 > 3/4"], steps(dulac()), "never vanishes"),
        (CIRCLE, ["x^2 + y^2 > 3/4"], steps(dulac(weight="=-2*log(x^2 + y^2)")), "smooth"),
        (VOLTERRA, [], steps(dulac(weight="=-log(x*y)", side=1)), "no open set"),
        (VOLTERRA, [], steps({"step": "saddles", "pair": ["x", "y"]}), "saddles"),
        (VOLTERRA, [], steps({"step": "scalar", "state": "x"}), "constant"),
        (VOLTERRA, [], steps({"step": "monotone", "function": "=x + y - d*log(x) - a*log(y)"}), "at rest"),
        (LORENZ, [], steps(dulac()), "constant"),
        (LORENZ, [], steps(dulac(flat=["=z"])), "invariant"),
        (VOLTERRA, [], {"exclusion": []}, "cover"),
    ],
)
def test_no_hints_exclude_an_orbit_that_exists(model, region, hints, stopped_by):
    assert stopped_by in obstacle(model, claim("no_cycle", region=region), "direct", hints)


def enclosure(x, period):
    radii = {"x": "=1/1000000", "y": "=1/1000000"}
    start = {"x": f"={x}", "y": "=0"}
    return {"by": "enclosure", "start": start, "period": f"={period}", "section": "y", "radii": radii}


@pytest.mark.parametrize(
    ("model", "region", "existence", "stopped_by"),
    [
        (CIRCLE, ["y > -1.1"], enclosure(1, "6.2831853"), None),
        (CIRCLE, [], enclosure("1.0001", "6.2831853"), "not shown to close"),
        (CIRCLE, [], enclosure(1, "6.283"), "not shown to close"),
        (CIRCLE, [], enclosure(0, "6.2831853"), "equilibrium"),
        (CIRCLE, ["y > -0.999"], enclosure(1, "6.2831853"), "leave the region"),
        (CIRCLE | {"x": "y*(x + 1)/(x + 1) + x*(1 - x^2 - y^2)"}, [], enclosure(1, "6.2831853"), "enclosed"),
        ({"x": "y", "y": "-x - y/10^9", "states": "real"}, [], enclosure(1, "6.2831853"), "not shown to close"),
        (
            {"x": "y", "y": "x", "states": "real"},
            [],
            {"by": "centre", "pair": ["x", "y"], "weight": "=0", "point": {"x": "=0", "y": "=0"}},
            "determinant",
        ),
        (
            {"x": "y - x^3", "y": "-x", "states": "real"},
            [],
            {"by": "centre", "pair": ["x", "y"], "weight": "=0", "point": {"x": "=0", "y": "=0"}},
            "area",
        ),
    ],
    ids=["true", "start", "period", "equilibrium", "region", "pole", "weak spiral", "saddle", "weak focus"],
)
def test_no_hints_give_an_orbit_that_does_not_exist(model, region, existence, stopped_by):
    found = obstacle(model, claim("cycle", region=region), "direct", {"existence": existence})
    assert found is None if stopped_by is None else stopped_by in found
