"""What is found at given values, and what is said of the rest."""

import mpmath
import pytest
import sympy as sp
from benchmarks import large

import symbolic
from symbolic import Claim, Model, Paper, derive

k, x, y, z = sp.symbols("k x y z")


def points(derivation):
    return [(*(round(float(value), 6) for value in e.state.values()), e.stability) for e in derivation.equilibria]


def says(derivation, text):
    return any(text in note for note in derivation.notes)


def test_forty_states_are_right_to_twenty_digits():
    model, values = large.cascade(40)
    derivation = derive(model, values)
    (found,) = derivation.equilibria
    assert (found.stability, len(found.eigenvalues), len(derivation.totals)) == ("stable", 40, 0)
    assert not derivation.complete
    rates = sp.lambdify(model.states, [f.xreplace(derivation.values) for f in model.equations.values()], "mpmath")
    with mpmath.workdps(40):
        assert mpmath.norm(rates(*(mpmath.mpf(sp.Float(value, 40)) for value in found.state.values()))) < 1e-18
    assert abs(sum(found.eigenvalues) - found.jacobian.trace()) < 1e-16


def test_an_irrational_constant_is_no_obstacle():
    ring = Model(
        {x: 9 / (1 + z**4) - sp.log(2) * x, y: 9 / (1 + x**4) - sp.log(2) * y, z: 9 / (1 + y**4) - sp.log(2) * z}
    )
    level = round(float(sp.nsolve(9 / (1 + x**4) - sp.log(2) * x, 1.5)), 6)
    assert points(derive(ring, {})) == [(level, level, level, "unstable")]


def test_a_tiny_coordinate_is_not_taken_for_zero():
    (found,) = derive(Model({x: sp.log(2) - x, y: sp.exp(-200 * x) - y}), {}).equilibria
    assert float(found.state[y]) == pytest.approx(2.0**-200, rel=1e-14, abs=0)


def test_an_accumulating_state_is_named_and_the_rest_analysed():
    derivation = derive(Model({x: k - x, y: x}), {k: 2})
    assert (derivation.equilibria, derivation.complete) == ((), True)
    assert says(derivation, "No rate depends on y")
    assert points(derivation.rest) == [(2, "stable")]


def test_a_total_ties_down_a_state_that_would_accumulate():
    paper = Paper(Model({x: -k * x, y: k * x}), values={"v": {k: 1}}, initial={"v": {x: 2, y: 1}})
    derivation = derive(paper, "v")
    assert (points(derivation), derivation.rest) == ([(0, 3, "stable")], None)


def test_what_the_orthant_cuts_off_is_told_only_if_nobody_chose_it():
    assert says(derive(Model({x: x - x**3}), {}), "leaves out x = -1 (stable)")
    assert not derive(Model({x: x - x**3}, states="nonnegative"), {}).notes


def test_a_flow_that_leaves_the_orthant_is_told_unless_it_is_ruled_out():
    assert says(derive(Model({x: k - 1 - x}), dynamics=False), "can carry x below 0")
    assert not derive(Model({x: k - 1 - x}, assume=[k > 1]), dynamics=False).notes


def test_a_rest_at_which_the_field_has_no_value_is_told():
    derivation = derive(Model({x: x * (1 - x), y: 1 - y + k * x / (k + x)}, nonnegative=[k]), {k: 0})
    assert points(derivation) == [(1, 1, "stable")]
    assert says(derivation, "near x = 0, y = 1")


def test_a_periodic_family_is_given_for_one_period():
    derivation = derive(Model({x: y, y: -y - sp.sin(2 * x)}, states="real"), {})
    assert points(derivation) == [(0, 0, "stable"), (1.570796, 0, "unstable")]
    assert says(derivation, "repeat every pi in x")
    assert not derivation.complete


def test_a_real_state_may_vanish_by_cancellation():
    derivation = derive(Model({x: -sp.sin(x), y: sp.sin(x) - y}, states="real"), {})
    assert points(derivation) == [(0, 0, "stable"), (3.141593, 0, "unstable")]


def test_a_line_of_equilibria_has_no_isolated_end():
    derivation = derive(Model({x: -x, y: x * x}), {})
    assert (derivation.equilibria, derivation.continua) == ((), ((y,),))


@pytest.mark.parametrize("one", [1, sp.log(3)], ids=["exact", "numerical"])
def test_a_region_and_real_states_are_respected(one):
    field = {x: x * (one - x**2), y: y * (4 - y**2)}
    found = derive(Model(field, states=[x], region=[x < 0.5, y > 1]), {})
    assert points(found) == [(0, 2, "unstable"), (round(-float(sp.sqrt(one)), 6), 2, "stable")]


def test_eigenvalues_are_those_within_an_invariant_region():
    field = {x: (x + y - 1) + y - x, y: x - y}  # the line x + y = 1 repels
    within = derive(Model(field, region=[sp.Eq(x + y, 1)]), {})
    assert (points(within), within.equilibria[0].eigenvalues) == ([(0.5, 0.5, "stable")], (-2,))
    assert points(derive(Model(field, region=[sp.Eq(x + 3 * y, 2)]), {})) == [(0.5, 0.5, "unstable")]


def test_an_equilibrium_can_be_passed_on():
    model = Model({x: x * (x - 1) * (k - x)})
    _, low, high = derive(model, {k: 3}).equilibria
    claims = [Claim(e.name, "stable", at=e, values={k: 3}) for e in (low, high)]
    assert [result.verdict for result in symbolic.check(Paper(model, claims)).results] == ["refuted", "proved"]
    with pytest.raises(KeyError, match="E1a and E1b have"):
        derive(model, {k: 3})[[x]]
    logistic = Model({x: x * (k - x)})
    rest, x_star = derive(logistic, dynamics=False)[[x]], sp.Symbol("x_star")
    assert symbolic.lyapunov(logistic, (x - x_star) ** 2, rest).sign == "negative"


@pytest.mark.parametrize(("damping", "is_node"), [(1, False), (2, True), (3, True)])
def test_node_or_focus(damping, is_node):
    model = Model({x: y, y: -x - k * y}, states="real")
    general, (numeric,) = derive(model, dynamics=False)[[]], derive(model, {k: damping}).equilibria
    assert bool(general.node_if.subs(k, damping)) == bool(numeric.node_if) == is_node
    assert [condition.lhs for condition in general.hurwitz] == [k, 1]
