"""The sign of the first Lyapunov coefficient, against what solutions do."""

from itertools import combinations_with_replacement
from math import prod
from random import Random

import numpy as np
import pytest
import sympy as sp
from flint import fmpq
from scipy.integrate import solve_ivp

import symbolic
from symbolic.kernel.dynamics.bifurcations.branch_point import BranchPoint, Method
from symbolic.kernel.dynamics.bifurcations.criteria import Criterion
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.point import Point

M = sp.Symbol("m")


def random_model(seed):
    """A rotation that starts to grow at m = 1, decaying modes, and random terms of degrees 2 and 3, in a skew basis."""
    random = Random(seed)
    size = 2 + seed % 3
    states = sp.Matrix(sp.symbols(f"x:{size}"))
    turn = random.randint(1, 3)
    linear = sp.diag(sp.Matrix([[M - 1, -turn], [turn, M - 1]]), *(-random.randint(1, 3) for _ in range(size - 2)))
    lower, upper = (sp.Matrix(size, size, lambda i, j: random.randint(-1, 1) if i > j else int(i == j)) for _ in "lu")
    basis = lower * upper.T
    modes = basis.inv() * states
    terms = [prod(factors) for degree in (2, 3) for factors in combinations_with_replacement(modes, degree)]
    curved = sp.Matrix([sum(random.randint(-2, 2) * term for term in terms) for _ in states])
    return dict(zip(states, (basis * (linear * modes + curved)).expand(), strict=True)), np.array(basis, float), turn


def certified_direction(field, deferred):
    frame = Frame(symbolic.Model(field, states="real"))
    site, there = frame.face([]), Point(frame.ring, {0: fmpq(1)})
    points = [BranchPoint(site, LevelSet(frame, ()), "m", 3, Method([pivot], deferred)) for pivot in frame.states]
    words = ("supercritical", "subcritical")
    return {w for w in words for point in points if there.satisfies(Criterion(point, "hopf", w).statement.holds)}


def simulated_direction(field, basis, turn):
    """Whether a small oscillation at the bifurcation shrinks or grows, from one turn to a later one."""
    rates = sp.lambdify([list(field)], [f.subs(M, 1) for f in field.values()])
    section = np.linalg.inv(basis)

    def returns(_, x):
        return section[1] @ x

    returns.direction = 1
    span = (0, 16 + 14 * np.pi / turn)
    run = solve_ivp(lambda _, x: rates(x), span, 0.004 * basis[:, 0], "DOP853", events=returns, rtol=1e-11, atol=1e-14)
    radii = run.y_events[0][run.t_events[0] > 16] @ section[0]
    return "subcritical" if radii[-1] > radii[0] else "supercritical"


@pytest.mark.parametrize("seed", range(6))
def test_the_direction_is_that_of_a_simulation(seed):
    field, basis, turn = random_model(seed)
    assert certified_direction(field, deferred=True) == {simulated_direction(field, basis, turn)}


@pytest.mark.parametrize("seed", range(2))
def test_expanding_the_coefficient_changes_nothing(seed):
    field = random_model(seed)[0]
    assert certified_direction(field, deferred=False) == certified_direction(field, deferred=True)
