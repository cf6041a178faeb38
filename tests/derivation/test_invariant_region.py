"""The feasible region that ``derive`` offers, and the warning about a region that leaks."""

import pytest
import sympy as sp
from small_papers import SIR, paper

import symbolic
from symbolic.derivation.invariant_region import invariant_region, leak_in
from symbolic.derivation.results import Bound
from symbolic.kernel.dynamics.state_space import Frame

x, y = sp.symbols("x y")


def region(model, *bounds):
    return [str(condition) for condition in invariant_region(Frame(paper(model).model), [Bound(*b) for b in bounds])]


def test_a_bound_that_leans_on_another_is_kept_with_it():
    assert region({"x": "1 - x", "y": "2*x - y"}, (x, 1), (y, 2)) == ["x <= 1", "y <= 2"]


def test_a_bound_that_holds_only_in_the_long_run_is_left_out():
    model = {"x": "1 - x", "y": "(1 - x) - y", "states": ["y"]}
    assert region(model, (x, 1), (y, 0)) == ["x <= 1"]


def test_a_region_is_not_offered_where_solutions_leave_the_state_space():
    assert region({"x": "x*(1 - x) - h"}, (x, 1)) == []


@pytest.mark.parametrize(("condition", "leaks"), [("S + I <= Lambda/mu", False), ("I <= 1", True), ("S + I = N", True)])
def test_a_leak_in_the_models_region_is_found(condition, leaks):
    warning = leak_in(paper(SIR | {"region": [condition]}).model)
    assert bool(warning) == leaks
    assert not leaks or "Lambda = " in warning


def test_derive_gives_the_region_and_warns_of_a_leak():
    with pytest.warns(symbolic.InputWarning, match="through 1/2 >= x, as at x = 1/2"):
        derivation = symbolic.derive(symbolic.Model({x: 2 - 2 * x}, region=[x <= sp.S.Half]))
    assert derivation.invariant_region == (x <= 1,)
