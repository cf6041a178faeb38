"""The direction of a transcritical bifurcation, against the branch that Newton's method finds beside it."""

from random import Random

import numpy as np
import pytest
import sympy as sp
from flint import fmpq

import symbolic
from symbolic.kernel.dynamics.bifurcations.branch_point import BranchPoint, Method
from symbolic.kernel.dynamics.bifurcations.criteria import Criterion
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.point import Point

STATES = S, E, Y, A = sp.symbols("S E Y A")
P = sp.Symbol("p")


def random_model(seed):
    """Three infected classes whose Perron root is zero at p = 1, a state that p moves, and random quadratic terms."""
    random = Random(seed)
    k, g, h = (random.randint(1, 4) for _ in range(3))
    linear = [P - S - Y, k * g * h * S ** random.choice([-1, 1, 2]) * A - k * E, E - g * Y, Y - h * A]
    curved = (sum(random.randint(-9, 9) * x * y for x in (S - P, E, Y, A) for y in (E, Y, A)) for _ in STATES)
    return {x: f + extra / 10 for x, f, extra in zip(STATES, linear, curved, strict=True)}


def observed(field):
    """On the other branch, with E small and positive: whether the state free of infection is unstable there."""
    _, *others, p = sp.nsolve(
        [f.subs(E, 1e-7) * 10**7 for f in field.values()], [S, Y, A, P], [1, 1e-7, 1e-7, 1], prec=40
    )
    assert all(x > 0 for x in others)
    jacobian = sp.Matrix([*field.values()]).jacobian(STATES).subs({S: p, P: p, E: 0, Y: 0, A: 0})
    return "forward" if np.linalg.eigvals(np.array(jacobian, float)).real.max() > 0 else "backward"


def certified(field, method):
    frame = Frame(symbolic.Model(field))
    site = frame.face(["S"])
    point = BranchPoint(site, LevelSet(frame, ()), "p", 2, method)
    there = Point(frame.ring, {0: fmpq(1), site.coordinates["S"].variables()[0]: fmpq(1)})
    tests = {word: Criterion(point, "transcritical", word).statement for word in ("forward", "backward")}
    return [word for word, test in tests.items() if there.satisfies(test.holds) and not there.satisfies(test.fails)]


@pytest.mark.parametrize("seed", range(6))
def test_the_direction_is_that_of_the_other_branch(seed):
    field = random_model(seed)
    assert certified(field, Method(["E"])) == certified(field, Method(["A"], deferred=True)) == [observed(field)]
