"""The sign conditions for stability, instability and saddles, against the eigenvalues that numpy finds."""

from random import Random

import numpy as np
import pytest

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ANY
from symbolic.kernel.dynamics.routh_hurwitz import Spectrum
from symbolic.kernel.logic.point import Point


@pytest.mark.parametrize("size", range(1, 7))
@pytest.mark.parametrize("couplings", [[0, 1, -1, 2], [0, 0, 1]], ids=["general", "metzler"])
def test_statements_bracket_the_truth(size, couplings):
    """Small entries put many eigenvalues on the axis, where a statement may be silent but not wrong."""
    random, seen = Random(size), set()
    for _ in range(60):
        shift = random.choice([0, 1, 2, 4])
        rows = [
            [random.randint(-1, 1) - shift if i == j else random.choice(couplings) for j in range(size)]
            for i in range(size)
        ]
        # A defective eigenvalue moves by a root of the rounding error, which is still far less than any true real part.
        real = np.linalg.eigvals(rows).real
        left, right = real < -2e-3, real > 2e-3
        ring = Ring()
        corner, matrix = ring.add("t", ANY), [[*map(Ratio.of, row)] for row in rows]
        matrix[0][0] = corner
        spectrum, point = Spectrum(ring, matrix), Point(ring, {0: Ratio.of(rows[0][0]).constant})
        cases = {
            "stable": (left.all(), right.any()),
            "unstable": (right.any(), left.all()),
            "saddle": (left.any() and right.any(), left.all() or right.all()),
        }
        for kind, (is_true, is_plainly_false) in cases.items():
            statement = getattr(spectrum, kind)
            holds, fails = point.satisfies(statement.holds), point.satisfies(statement.fails)
            assert holds <= is_true <= point.satisfies(statement.may_hold), (kind, rows)
            assert fails <= is_plainly_false, (kind, rows)
            assert is_true or point.satisfies(statement.may_fail), (kind, rows)
            seen |= {(kind, side) for side, found in (("holds", holds), ("fails", fails)) if found}
    assert len(seen) == (5 if size == 1 else 6)
