"""Krawczyk's test at given values takes a box only if it holds an equilibrium."""

import pytest
import sympy as sp
from flint import arb, fmpq

from symbolic import Model
from symbolic.formats.formula import parse_formula
from symbolic.kernel.dynamics.fixed_field import FixedField
from symbolic.kernel.dynamics.rest_points import encloses_an_equilibrium

CLOSED = {"x": "y - x*y", "y": "x*y - y"}


def field(equations, **values):
    model = Model({state: parse_formula(rate) for state, rate in equations.items()}, real=list(values))
    return FixedField(model, {name: sp.Rational(value) for name, value in values.items()})


def encloses(equations, point, total=None):
    fixed = field(equations, **({"k": 0} if "k" in "".join(equations.values()) else {}))
    laws = {} if total is None else fixed.conservation_laws()
    box = [arb(x, 1e-6) if x else arb(0) for x in point]
    return encloses_an_equilibrium(fixed, laws, dict.fromkeys(laws, fmpq(total or 0)), box)


@pytest.mark.parametrize(
    ("equations", "point", "total"),
    [
        ({"x": "2 - x**2"}, [1.4142136], None),
        ({"x": "log(2) - x", "y": "y*(x - 1) + y**(3/2)"}, [0.6931472, 0], None),
        ({"x": "y", "y": "-y - sin(x)"}, [3.1415927, 0], None),
        ({"x": "1 - x", "y": "Max(x - 2, 0) - y"}, [1, 0], None),
        ({"x": "1 - x + (x - 1)**3"}, [1], None),
        (CLOSED, [1, 2], 3),
        (CLOSED, [3, 0], 3),
    ],
)
def test_an_equilibrium_is_certified(equations, point, total):
    assert encloses(equations, point, total)


@pytest.mark.parametrize(
    ("equations", "point", "total"),
    [
        ({"x": "2 - x**2"}, [1.414216], None),
        ({"x": "(x - 1)**2 + 1/10**20"}, [1], None),
        ({"x": "Abs(x - 1) + 1/10**20"}, [1], None),
        ({"x": "1 - x", "y": "1/10**40 - y"}, [1, 0], None),
        ({"x": "1 - x", "y": "Max(x - 1 + 1/10**9, 0) - y"}, [1, 0], None),
        ({"x": "-x", "y": "1 - y + k*x/(k + x)"}, [0, 1], None),
        ({"x": "1 - x + k/(x - 1)"}, [1], None),
        ({"x": "1 - x + k*log(x - 2)"}, [1], None),
        ({"x": "1 - x + k*sqrt(x - 1)"}, [1], None),
        (CLOSED, [1, 2], None),
        (CLOSED, [1, 2], 4),
        (CLOSED, [0, 0], 3),
    ],
)
def test_a_near_miss_is_not(equations, point, total):
    assert not encloses(equations, point, total)


def test_conserved_sums_are_found_at_values_and_only_if_exact():
    binding = {"a": "c - a*b/(1 + a)", "b": "2*(c - a*b/(1 + a))", "c": "a*b/(1 + a) - k*c"}
    assert field(binding, k=1).conservation_laws() == {"b": {"a": -2, "b": 1}, "c": {"a": 1, "c": 1}}
    assert field(binding, k="1.000000000000000000001").conservation_laws() == {"b": {"a": -2, "b": 1}}


@pytest.mark.parametrize("rate", ["x**y*tan(x*y)", "atan(x/y)*tanh(x) + exp(-x)*log(y)", "Min(x, y, 3)**3/Abs(x - y)"])
def test_slopes_are_sympys(rate):
    fixed, (x, y) = field({"x": rate, "y": "cos(x)"}), sp.symbols("x y", real=True)
    formula = parse_formula(rate).subs({sp.Symbol("x"): x, sp.Symbol("y"): y})
    slopes = fixed.jacobian(fixed.circuit.values([arb(0.5), arb(1.25)]))[0]
    assert [*map(float, slopes)] == pytest.approx([float(formula.diff(s).subs({x: 0.5, y: 1.25})) for s in (x, y)])
