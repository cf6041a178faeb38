"""Enclosures of solutions, against closed forms."""

import pytest
from flint import arb
from small_papers import paper

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.dynamics.validated.integration import Enclosure, solution_at
from symbolic.kernel.dynamics.validated.series import AnalyticField, working_precision


@pytest.fixture(autouse=True)
def precision():
    with working_precision():
        yield


def field(**equations):
    return AnalyticField(Frame(paper({**equations, "states": "real"}).model))


@pytest.mark.parametrize(
    ("rate", "time", "exact"),
    [
        ("x^2", "0.99", lambda t: 1 / (1 - t)),
        ("x*(2 - x)", "5", lambda t: 2 / (1 + (-2 * t).exp())),
        ("exp(-x)", "7", lambda t: (t + arb(1).exp()).log()),
        ("-sqrt(x)", "1.9", lambda t: (1 - t / 2) ** 2),
        ("x*log(2/x)", "3", lambda t: 2 * (-arb(2).log() * (-t).exp()).exp()),
        ("sin(x)", "3", lambda t: 2 * (arb(0.5).tan() * t.exp()).atan()),
        ("tanh(x)", "3", lambda t: (arb(1).sinh() * t.exp()).asinh()),
        ("-tan(x)", "3", lambda t: (arb(1).sin() * (-t).exp()).asin()),
        ("(1 + x^2)*atan(x)", "0.5", lambda t: (arb(1).atan() * t.exp()).tan()),
        ("pi", "3", lambda t: 1 + arb.pi() * t),
    ],
)
def test_the_solution_from_one_is_enclosed_tightly(rate, time, exact):
    (end,) = solution_at(field(x=rate), [arb(1)], arb(time))
    assert end.contains(exact(arb(time)))
    assert end.rad() < 1e-5 * abs(end.mid())


def test_a_box_turned_many_times_is_enclosed_without_swelling():
    solutions = Enclosure(field(x="y", y="-x"), [arb(1), arb(0)], [arb(0, 1e-6)] * 2, order=12)
    hulls = list(solutions.advance(arb(100)))
    (x, y), turn = solutions.box, arb(100)
    for a, b in ((1 + arb("9e-7"), arb("9e-7")), (1 - arb("9e-7"), arb("9e-7"))):
        assert x.contains(a * turn.cos() + b * turn.sin())
        assert y.contains(b * turn.cos() - a * turn.sin())
    assert x.rad() < 1e-4
    assert any(hull[0].contains(-1) for hull in hulls)


@pytest.mark.parametrize(("rate", "time"), [("x^2", 1), ("-1/x", 1), ("-sqrt(x)", 3), ("-x/x", 2), ("-Abs(x)", 1)])
def test_nothing_is_enclosed_past_a_blow_up_a_pole_a_root_or_a_kink(rate, time):
    with pytest.raises(UnableError):
        solution_at(field(x=rate), [arb(1)], arb(time))
