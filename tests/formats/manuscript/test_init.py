import re
import warnings
from pathlib import Path

import pytest

from symbolic import InputError
from symbolic.formats.formula import parse_formula
from symbolic.formats.manuscript.starter import starter
from symbolic.formats.paper_file import load

SAMPLES = Path(__file__).parents[1] / "samples"
TWO_SYSTEMS = r"""\begin{align} N' &= -NP \\ P' &= NP \end{align} which in new units reads
\begin{align} x' &= -xy \\ y' &= xy \end{align}"""


@pytest.fixture
def started(tmp_path):
    def start(source, system=None):
        if isinstance(source, str):
            (tmp_path / "m.tex").write_text(source, encoding="utf-8")
            source = tmp_path / "m.tex"
        (tmp_path / "p.toml").write_text(starter(source, system), encoding="utf-8")
        with warnings.catch_warnings(action="error"):
            return load(tmp_path / "p.toml")

    return start


def test_a_manuscript(started):
    paper = started(SAMPLES / "manuscript.tex")
    assert paper.model.field == {
        "S": parse_formula("pi - beta*S*I - mu*S", ["pi"]),
        "I": parse_formula("beta*exp(-mu*tau)*S*I - (mu + epsilon)*I"),
    }
    assert {name: face.nonzero for name, face in paper.equilibria.items()} == {"E0": ("S",), "E1": ("S", "I")}
    assert "# Left out: line 13 (N)." in starter(SAMPLES / "manuscript.tex")


def test_a_name_that_the_prose_defines_is_pointed_out(tmp_path):
    (tmp_path / "m.tex").write_text(r"\[ S' = -SI/N \\ I' = SI/N \] where $N(t) = S + I$.")
    assert "Check: N is read as a parameter, but line 1 has N(t) = S + I" in starter(tmp_path / "m.tex")


@pytest.mark.parametrize("name", ["model.ode", "model.xml"])
def test_a_model_file_keeps_its_model_and_values(started, name):
    paper, source = started(SAMPLES / name), load(SAMPLES / name)
    assert (paper.model, paper.values, paper.initial) == (source.model, source.values, source.initial)
    assert paper.equilibria


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{eqnarray*} \frac{dx_1}{dt} &=& x_1(a - y), \\[2mm] \dfrac{dy}{dt} &=& x_1y - dy. \end{eqnarray*}",
        r"\begin{equation}\begin{cases} \dot{x}_1 = x_1(a - y) \\ \dot y = x_1y - dy \end{cases}\end{equation}",
        r"\[\left\{\begin{array}{l} x_1'(t) = x_1(t)(a - y(t)) \\ y^{\prime} = x_1y - dy \end{array}\right.\]",
        r"$$\frac{d}{d\tau}x_1(\tau) = x_1(\tau)(a - y), \qquad \frac{d}{d\tau}y = x_1y - dy$$",
        r"\[ dx_1/dt = x_1(a - y) = f(x_1, y) \] and for the predator \[ dy/dt = x_1y - dy, \quad y(0) = 1 \]",
        r"\begin{align} x'_1 &= x_1(a - y) & y' &= x_1y \\ &- dy \\ x_1(0) &> 0 \end{align}",
        r"\begin{align} \dot{x_1} &= x_1 \times \\ & \times (a - y) \\ \dot{y} &= x_1y - \\ & dy \end{align}",
    ],
)
def test_ways_to_set_a_system(started, text):
    assert started(text).model.field == {"x1": parse_formula("x1*(a - y)"), "y": parse_formula("x1*y - d*y")}


def test_a_system_can_be_chosen(started):
    assert list(started(TWO_SYSTEMS, 2).model.field) == ["x", "y"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("No equation here.", "found no equation"),
        (TWO_SYSTEMS, "1 at line 1 (N, P); 2 at line 2 (x, y)"),
        ("\\begin{align}\nx' &= y \\\\\ny' &= x/2a\n\\end{align}", "m.tex:3: a product with no sign"),
        (r"\[ x' = -x(t - \tau) \]", "delay"),
        (r"\[ x' = \sin(t) - x \]", "explicit time"),
        (r"\[ x' = \beta(t)x \]", "depends on time"),
        (r"\[ x' = y \\ \ddot{y} = x \]", "first order"),
        (r"\[ x' = y \\ \varepsilon\dot{y} = x \]", "first order"),
        (r"\[ x' = \lambda x \\ \lambda = bx \]", "defines"),
        (r"\[ x' = x \\ x' = 1 \]", "two equations"),
    ],
)
def test_refusals_name_their_cause(started, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        started(text)
