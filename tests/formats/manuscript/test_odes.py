"""The model of a manuscript is read right, or with a warning, or refused with the cause."""

import re

import pytest

from symbolic import InputError, load
from symbolic.formats.formula import parse_formula

GRAZING = {"g": "a*g - b*g*h", "h": "c*g*h - m*h"}
ROWS = r"\begin{align} \dot g &= ag - bgh \\ \dot h &= cgh - mh \end{align}"
TWO_SYSTEMS = r"""\begin{align} N' &= rN - aNP \\ P' &= bNP - mP \end{align} which in new units reads
\begin{align} x' &= x - xy \\ y' &= c y(x - 1). \end{align} We find the equilibrium $x = 1$, $y = 1$, where $xy = 1$."""


def field(equations):
    return {state: parse_formula(text) for state, text in equations.items()}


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
        r"\[ \dv{x_1}{t} = x_1(a - y) \quad (4a) \] \[ \dv{y}{t} = \underbrace{x_1y}_{\text{a gain}} - dy \tag{4b} \]",
        r"\newcommand{\D}[2][t]{\frac{d#2}{d#1}} \[ \D{x_1} = x_1(a - y) \\ \D[t]{y} = x_1y - dy \]",
        r"\begin{align} x_1' &= x_1 \left( a \right. \\ & \left. - y \right) \\ y' &= x_1y - dy \end{align}",
        r"\let\ds\displaystyle \[ \ds{\frac{{\rm d}x_1}{{\rm d}t} = x_1(a - y)}, \\ {dy \over dt} = \ds{x_1y - dy} \]",
        r"\[ x_1' = x_1 g(y) \\ y' = x_1y - dy \] where $g(u) = a - u$.",
    ],
)
def test_ways_to_set_a_system_in_latex(read, text):
    paper, doubts = read(text)
    assert (paper.model.field, doubts) == (field({"x1": "x1*(a - y)", "y": "x1*y - d*y"}), "")


@pytest.mark.parametrize(
    "text",
    [
        "dg/dt = ag − bgh, (1)\n\ndh/dt = cgh − mh. (2)",
        "ġ = a g - b g h\nḣ = c g h - m h\n(2.1)",
        "$$\\frac{dg}{dt} = ag - bgh$$\n\n<!-- PAGE BREAK -->\n\n704\n\n<a id='x'></a>\n\n$\\frac{dh}{dt} = cgh - mh$",
        "```\ndg\n-- = ag - bgh\ndt\n\ndh\n---\ndt\n= cgh - mh\n```",
        "    dg  = ag - bgh\n    dt      (1a)\n\n    dh  = cgh - mh\n    dt      (1b)",
        "$$\\frac{dg}{dt} = ag - bgh \\quad (a < b)\n\\frac{dh}{dt} = cgh - mh$$\n\n- $m$ is the death rate",
        "*dg*/*dt* = *ag* − *bgh* [Equation 1]\n\n$$h' = cgh$$\n$- mh$",
    ],
)
def test_ways_that_a_converter_sets_a_system(read, text):
    assert read(f"## The model\n\n{text}\n\nwhere all rates are positive.", ".md")[0].model.field == field(GRAZING)


@pytest.mark.parametrize(
    ("text", "equations"),
    [
        (r"\[ c' = l - ac \\ \frac{dc^*}{dt} = ac - mc^* \]", {"c": "l - a*c", "c_star": "a*c - m*c_star"}),
        (r"\[ \dot{\bar x} = a - \bar{x} x \]", {"x_bar": "a - x_bar*x"}),
        (r"\[ N' = rN(1 - N/N^\infty) \]", {"N": "r*N*(1 - N/N_inf)"}),
        (r"\[ \frac{dGR}{dt} = a - b GR^2 \]", {"GR": "a - b*GR^2"}),
        (r"\[ \frac{d[ATP]}{dt} = v - k_{-1}[ATP] \]", {"ATP": "v - k_m1*ATP"}),
        (r"\[ S' = -SI/N \\ I' = SI/N \] where $N(t) = S + I$.", {"S": "-S*I/(S + I)", "I": "S*I/(S + I)"}),
        (r"\[ x' = \lambda(t) x \\ \lambda(t) = b - x \]", {"x": "(b - x)*x"}),
        (r"\[ x' = a(b + x)^2 - x^2(t) \]", {"x": "a*(b + x)^2 - x^2"}),
        (r"\[ x' = e^{-ax} - e x \]", {"x": "exp(-a*x) - e*x"}),
    ],
)
def test_marks_labels_and_definitions(read, text, equations):
    assert read(text)[0].model.field == field(equations)


def test_lost_subscripts_are_found_from_the_rest_of_the_text(read):
    paper, doubts = read("dSh/dt = Λh - μ1hSh\n\nwhere $\\Lambda_h$ and $\\mu_{1h}$ act on $S_h$.", ".md")
    assert paper.model.field == field({"S_h": "Lambda_h - mu1h*S_h"})
    assert "lost their subscripts" in doubts


@pytest.mark.parametrize(
    "text",
    [
        ROWS + r" An example is \[ g' = 2g - 0.5gh \\ h' = 0.1gh - 0.3h \]",
        r"An example is \[ g' = 2g - 0.5gh \\ h' = 0.1gh - 0.3h \] In general," + ROWS,
        ROWS + r"\begin{proof} Compare \[ g' = ag \\ h' = cgh \] \end{proof}",
        ROWS + r" The total $N = cg + bh$ has \[ N' = acg - bmh \] and \[ g' \le ag. \]",
        ROWS
        + r" Elsewhere in nature we meet the wave equation, \[ \ddot u = \partial_x u + \int u \] and $x = \unknown{$",
    ],
)
def test_what_is_not_the_model_is_left_alone(read, text):
    paper, doubts = read(text)
    assert (paper.model.field, doubts) == (field(GRAZING), "")


def test_the_system_that_is_analysed_is_preferred_and_another_can_be_chosen(read):
    paper, doubts = read(TWO_SYSTEMS)
    assert list(paper.model.field) == ["x", "y"]
    assert "--system chooses another: 1 at line 1 (N, P)" in doubts
    paper, doubts = read(TWO_SYSTEMS, system=1)
    assert (list(paper.model.field), doubts) == (["N", "P"], "")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("dg/dt = ag - bgh\n\nthe second row is lost, and $h(0) = 1$.", "h is read as a constant"),
        ("dg/dt = ag - bgh\n\n" + "Words follow. " * 900 + "$h' = cgh$", "h is read as a parameter, but line 3"),
        ("dx/dt = rx - ax/b + x", "lost the brackets round b + x"),
        ("dx/dt = rx - ax2", "x2 at line 1 is read as a parameter apart from x"),
        ("dx/dt = xe-ax - x", "lost an exponent"),
        ("$$x' = \\nu_1 - v_1 x$$", "v1 at line 1 is read as a parameter apart from nu1"),
        ("$$x' = Vmax - x$$", "'Vmax' at line 1 is read as a product"),
        ("$$x' = a - x/N$$\n\n" + "Words follow. " * 30 + "Let $N = x + b$.", "is it a definition?"),
        ("$$x' = x(a - y) \\\\ y' = y(x - b)$$ Or else $$x' = xa - y \\\\ y' = yx - b$$", "--system chooses another"),
        ("$$x' = a - x$$\n\nA Running Head\n\n$$- bx^2$$", "may be the rest of an equation"),
        ("dx/dt = rx - ax\nb + x", "follows the equation for x"),
        ("$$\\epsilon \\dot x = a - x$$", "divided by the factor"),
    ],
)
def test_a_doubtful_reading_is_flagged(read, text, doubt):
    assert doubt in read(text, ".md")[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("No equation here.", "found no equation"),
        ("\\begin{align}\nx' &= y \\\\\ny' &= x/2a\n\\end{align}", "m.tex:3: a product with no sign"),
        (r"\[ x' = -x(t - \tau) \]", "delay"),
        (r"\[ x' = \sin(t) - x \]", "explicit time"),
        (r"\[ x' = \beta(t)x \]", "depends on time"),
        (r"\[ x' = f(x) - x \]", "the function f(x) is not defined"),
        (r"\[ x' = y \\ \ddot{y} = x \]", "first order"),
        (r"\[ \frac{\partial u}{\partial t} = u - \Delta u \]", "first order"),
        (r"\[ x' = \begin{cases} 1 & x < 1 \\ 0 & x \ge 1 \end{cases} \]", "by cases"),
        (r"\[ x(t + 1) = x' + a \] with $x' = rx$.", "a difference equation"),
        (r"\[ x' = \sum_j a_j x \]", "a sum over an index"),
    ],
)
def test_refusals_name_their_cause(read, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(text)


def test_a_pdf_is_told_how_to_be_converted(read):
    with pytest.raises(InputError, match="convert it to Markdown"):
        read("%PDF-1.7", ".pdf")


def test_included_files_are_read_within_the_folder_only(tmp_path):
    (tmp_path / "paper" / "parts").mkdir(parents=True)
    (tmp_path / "outside.tex").write_text(r"\[ z' = z \\ w' = w \\ v' = v \]")
    (tmp_path / "paper" / "parts" / "model.tex").write_text(f"\\input{{parts/model}}\n{ROWS}")
    (tmp_path / "paper" / "main.tex").write_text("\\include{parts/model}\n\\input{../outside}")
    with pytest.warns(UserWarning) as caught:
        assert load(tmp_path / "paper" / "main.tex").model.field == field(GRAZING)
    assert ["'parts/model'" in str(caught[0].message), "'../outside'" in str(caught[1].message)] == [True, True]


def test_an_error_in_an_included_file_names_that_file(tmp_path):
    (tmp_path / "model.tex").write_text("\n\\[ x' = x/2a \\]")
    (tmp_path / "main.tex").write_text("\\input{model}")
    with pytest.raises(InputError, match=r"model\.tex:2: a product"):
        load(tmp_path / "main.tex")
