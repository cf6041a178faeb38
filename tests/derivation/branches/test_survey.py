"""Special points against closed forms, and branches against the equations."""

import numpy as np
import pytest
import sympy as sp
from small_papers import paper

from symbolic.derivation.branches.illustrating import illustration
from symbolic.derivation.branches.survey import Survey
from symbolic.derivation.steady_states import SteadyStates

LORENZ = {"x": "s*(y - x)", "y": "r*x - y - x*z", "z": "x*y - b*z", "states": "real"}
BRUSSELATOR = {"x": "a - (b + 1)*x + x^2*y", "y": "b*x - x^2*y"}
ROSENZWEIG = {"u": "u*(1 - u/K) - m*u*v/(1 + u)", "v": "m*u*v/(1 + u) - d*v"}
BUDWORM = {"u": "r*u*(1 - u/q) - u^2/(1 + u^2)"}


def survey(model, parameter, ends, start=None, **values):
    exact = {name: sp.Rational(value) for name, value in values.items()}
    return Survey(paper(model), exact, parameter, tuple(map(sp.Rational, ends)), start)


def diagram(*arguments, **values):
    *_, last = survey(*arguments, **values).stages()
    return last


def summary(found):
    return [(point.kind, point.direction, point.value) for point in found.points]


def test_lorenz():
    s, b = 10, sp.Rational(8, 3)
    found = diagram(LORENZ, "r", (0, 30), s=s, b=b)
    r = s * (s + b + 3) / (s - b - 1)
    assert summary(found) == [("degenerate", None, 1), *[("hopf", "subcritical", r)] * 2]
    assert found.points[0].remark == "the quadratic coefficient is zero"
    assert abs(found.points[1].frequency - sp.sqrt(b * (s + r))) < 1e-18
    assert found.complete and not found.notes


def test_brusselator():
    a = sp.Rational(3, 2)
    found = diagram(BRUSSELATOR, "b", (0, 6), a=a)
    assert summary(found) == [("hopf", "supercritical", 1 + a**2)] and found.complete
    (branch,) = found.branches
    assert branch.states[sp.Symbol("y")] == pytest.approx(np.array(branch.values) / 1.5)
    assert branch.stable == tuple(value < 3.25 for value in branch.values)


def test_rosenzweig_macarthur():
    level = sp.Rational(2, 3)  # d/(m - d)
    found = diagram(ROSENZWEIG, "K", (0, 6), m=5, d=2)
    assert summary(found) == [("transcritical", "forward", level), ("hopf", "supercritical", 1 + 2 * level)]
    assert found.complete and len(found.branches) == 3 and not found.notes


def test_budworm():
    """The folds lie on r = 2u^3/(1 + u^2)^2, q = 2u^3/(u^2 - 1)."""
    u = sp.Symbol("u")
    folds = [2 * x**3 / (1 + x**2) ** 2 for x in sp.real_roots(2 * u**3 - 10 * (u**2 - 1)) if x > 0]
    found = diagram(BUDWORM, "r", (0, 1), q=10)
    assert [point.kind for point in found.points] == ["fold", "fold"] and found.complete
    for point, r in zip(found.points, sorted(folds), strict=True):
        assert abs(point.value - r.evalf(30)) < 1e-19


def test_a_small_closed_branch_between_the_starting_values_is_found_by_its_folds():
    found = diagram({"x": "1/100 - (x - 3)^2 - (p - 7)^2"}, "p", (0, 10))
    assert summary(found) == [("fold", None, sp.Rational(69, 10)), ("fold", None, sp.Rational(71, 10))]
    (branch,) = found.branches
    assert branch.values[0] == branch.values[-1] and set(branch.stable) == {True, False}


def test_points_of_a_transcendental_model_are_certified_but_not_known_to_be_all():
    found = diagram({"x": "p*exp(x) - x"}, "p", (0, 1))
    (point,) = found.points
    assert point.kind == "fold" and abs(point.value - sp.exp(-1).evalf(30)) < 1e-19 and not found.complete


def test_a_neutral_saddle_is_no_special_point():
    found = diagram({"x": "p*x + y", "y": "x - y", "states": "real"}, "p", (0, 3))
    assert not found.points and found.complete


def test_a_hopf_point_in_seven_dimensions():
    """A loop of seven equal stages has its pair on the axis where the gain is sec(pi/7)^7."""
    loop = {"x1": "-g*x7 - x1 - x1^3", **{f"x{k}": f"x{k - 1} - x{k}" for k in range(2, 8)}, "states": "real"}
    (point,) = survey(loop, "g", (1, 4)).followed().points
    assert (point.kind, point.direction) == ("hopf", "supercritical")
    assert abs(point.value - (sp.sec(sp.pi / 7) ** 7).evalf(30)) < 1e-18


def test_branches_keep_to_the_standing_assumptions():
    model = {"x": "x*(p - 2 - x)", "assume": ["p < 1"]}
    found = diagram(model, "p", (0, 3))
    assert not found.points and max(found.branches[0].values) < 1
    assert "allow no value" in diagram(model, "p", (2, 3)).notes[0]


def test_branches_lie_in_the_level_set_of_the_start():
    """The endemic states solve b^2 I^2 - b(b - 4) I + 22 - 2b = 0, with a double root at b = sqrt(72)."""
    model = {"S": "-b*S*I - S + 2*I + V/10", "I": "b*(S + V/10)*I - 2*I", "V": "S - b*V*I/10 - V/10"}
    found = diagram(model, "b", (0, 20), {"S": sp.S.One, "I": sp.S.Zero, "V": sp.S.Zero})
    assert [(kind, direction) for kind, direction, _ in summary(found)] == [
        ("fold", None),
        ("transcritical", "backward"),
    ]
    assert abs(found.points[0].value ** 2 - 72) < 1e-17 and found.points[1].value == 11 and found.complete
    assert "conserves a sum" in diagram(model, "b", (0, 20)).notes[0]


def test_branches_end_at_the_edge_of_the_region():
    found = diagram({**BRUSSELATOR, "region": ["y < 2"]}, "b", (0, 6), a=1)
    assert not found.points and 1.9 < max(value for branch in found.branches for value in branch.values) <= 2.001


def test_an_illustration_follows_a_parameter_that_changes_stability():
    source = paper({"x": "mu*x - a*x^3", "states": "real", "real": ["mu"], "values": {"one": {"a": 1, "mu": 1}}})
    found = illustration(source, "one", list(SteadyStates(source.model, source.values["one"]).all()))
    assert found.parameter.name == "mu" and [point.kind for point in found.points] == ["degenerate"]
