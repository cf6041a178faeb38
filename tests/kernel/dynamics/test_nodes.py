"""Nodes and foci."""

from random import Random

import numpy as np
import pytest
from small_papers import claim, verdict

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.dynamics.nodes import all_real
from symbolic.kernel.logic.formulas import FALSE, TRUE

ORIGIN = {"states": "real", "equilibria": {"O": []}}
DAMPED = {"x": "y", "y": "-x - c*y", "real": ["c"], **ORIGIN}
SADDLE = {"x": "x", "y": "-y", **ORIGIN}
CHAIN = {"w": "-a*w + x", "x": "w - (1 + b)*x + y", "y": "b*x - 2*y + z", "z": "y - 3*z", **ORIGIN}
RING = {"w": "-w - a*z", "x": "w - 2*x", "y": "x - 3*y", "z": "y - 4*z", **ORIGIN}


@pytest.mark.parametrize(
    ("model", "kind", "shape", "keys", "expected"),
    [
        (DAMPED, "stable", "node", {"iff": ["c >= 2"]}, "proved"),
        (DAMPED, "stable", "node", {"iff": ["c > 2"]}, "refuted"),
        (DAMPED, "stable", "focus", {"iff": ["0 < c < 2"]}, "proved"),
        (DAMPED, "stable", "focus", {"if": ["0 < c <= 2"]}, "refuted"),
        (DAMPED, "stable", "focus", {"if": ["0 <= c < 2"]}, "undecided"),
        (DAMPED, "unstable", "focus", {"iff": ["-2 < c < 0"]}, "proved"),
        (SADDLE, "unstable", "node", {}, "refuted"),
        (CHAIN, "stable", "node", {"if": ["a > 2"]}, "proved"),
        (RING, "stable", "node", {"values": {"a": "1/2"}}, "proved"),
        (RING, "stable", "node", {"values": {"a": 2}}, "refuted"),
        (RING, "stable", "node", {"if": ["a < 2"]}, "refuted"),
    ],
)
def test_types(model, kind, shape, keys, expected):
    assert verdict(model, claim(kind, at="O", type=shape, **keys), rounds=2) == expected


def test_real_spectra_agree_with_floating_point():
    random, seen = Random(0), set()
    for _ in range(150):
        size = random.randint(2, 5)
        rows = [[random.randint(-9, 9) * (1 + 9 * (i == j)) for j in range(size)] for i in range(size)]
        are_real = bool(np.isreal(np.linalg.eigvals(rows)).all())
        statement = all_real(Ring(), [[Ratio.of(x) for x in row] for row in rows])
        assert (statement.holds, statement.fails) == ((TRUE, FALSE) if are_real else (FALSE, TRUE))
        seen.add((size, are_real))
    assert {(4, True), (4, False), (5, True), (5, False)} <= seen
