"""Cramer's rule, against sympy."""

from random import Random

import pytest
import sympy as sp
from small_rings import Space

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.search.equilibria.cramer import cramer

SPACE = Space("w x y z a b")
*UNKNOWNS, a, b = SPACE.symbols


@pytest.mark.parametrize("seed", range(12))
def test_the_solution_is_sympys(seed):
    random, size = Random(seed), 1 + seed % 4
    rows = sp.Matrix(size, size + 1, lambda *_: random.choice([0, 0, 1, -2, a, b, a * b - 1]))
    system = rows * sp.Matrix([*UNKNOWNS[:size], 1])
    found = cramer([SPACE.poly(equation) for equation in system], list(range(size)), 1000)
    assert (found is None) == (rows[:, :size].det().expand() == 0)
    if found:
        point = {x: SPACE.sympy(top) / SPACE.sympy(found[1]) for x, top in zip(UNKNOWNS, found[0], strict=False)}
        assert [sp.cancel(equation.xreplace(point)) for equation in system] == [0] * size


@pytest.mark.parametrize("equations", [["w*x - 1", "w + x"], ["w + x - a", "2*w + 2*x - b"], ["w + x"]])
def test_other_systems_are_left_to_elimination(equations):
    assert cramer([*map(SPACE.poly, equations)], [0, 1], 1000) is None


def test_a_long_determinant_is_refused():
    with pytest.raises(UnableError):
        cramer([SPACE.poly("(a + b + 1)^3*w + x - 1"), SPACE.poly("w + (a - b)^3*x")], [0, 1], 10)
