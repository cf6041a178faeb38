"""A rewritten function has the value of the original, and has none where that has none."""

import pytest
import sympy as sp

from symbolic import InputError
from symbolic.model.rewriting import EQUIVALENTS, in_primitives

x, y = sp.symbols("x y")
POINTS = [sp.Rational(k, 2) for k in range(-5, 8)]


def value(formula, point):
    """``None`` if some part of the formula is not a real number there."""
    parts = [part.subs(point) for part in sp.preorder_traversal(formula) if isinstance(part, sp.Expr)]
    return float(parts[0]) if all(part.is_real for part in parts) else None


@pytest.mark.parametrize("function", EQUIVALENTS, ids=lambda function: function.__name__)
def test_functions(function):
    rewritten = in_primitives(function(x))
    assert not rewritten.has(function)
    for point in ({x: number} for number in POINTS[::2] + POINTS[3:8:2]):
        assert value(rewritten, point) == pytest.approx(value(function(x), point))


@pytest.mark.parametrize(
    "formula",
    [
        sp.Piecewise((2 - x, x < 1), (3 - 2 * x, True)),
        sp.Piecewise((x**2, x >= 0), (0, x < 0)),
        sp.Piecewise((0, x < 0), (x, x < 1), (1, True)),
        sp.Piecewise((sp.sqrt(x), x > 0), (0, True)),
        sp.Piecewise((x / (1 + x), x > 0), (x, True)),
        sp.Piecewise((1, x > 2), (sp.sqrt(x / 2), x > 0), (0, True)),
        sp.Piecewise((sp.exp(x), sp.exp(x) < y), (y, True)),
        sp.Heaviside(x * y - 1) * (x * y - 1) / (3 + y),
    ],
)
def test_continuous_switches(formula):
    rewritten = in_primitives(formula)
    assert not rewritten.has(sp.Piecewise, sp.Heaviside)
    for point in ({x: number, y: 2} for number in POINTS):
        assert value(rewritten, point) == pytest.approx(float(formula.subs(point)))


@pytest.mark.parametrize(
    "formula",
    [
        sp.Piecewise((2 - x, x < 1), (3 - 2 * x + sp.Rational(1, 10**9), True)),
        sp.Piecewise((x, x > 0)),
        sp.Piecewise((sp.sin(x) / x, x > 0), (1, True)),
        sp.Piecewise((0, x < y), (x - y, x < 1), (1 - y, True)),  # it jumps if y > 1
        sp.Heaviside(x) * (x + y),
    ],
)
def test_jumps_and_gaps_are_refused(formula):
    with pytest.raises(InputError, match="not seen to be continuous"):
        in_primitives(formula)
