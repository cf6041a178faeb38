from random import Random

import pytest

from symbolic.kernel.algebra import matrices, rational_charpoly
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import POSITIVE


@pytest.mark.parametrize("size", [3, 4, 5])
def test_it_agrees_with_berkowitz(size):
    random, ring = Random(size), Ring()
    x, y = ring.add("x", POSITIVE), ring.add("y", POSITIVE)
    matrix = [[random.choice([0 * x, x, y - 2, x / (x + y), 1 / y]) for _ in range(size)] for _ in range(size)]
    pairs = zip(rational_charpoly.charpoly(matrix), matrices.charpoly(matrix), strict=True)
    assert not any(found - expected for found, expected in pairs)
