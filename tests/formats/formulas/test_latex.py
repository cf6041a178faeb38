import re

import pytest

from symbolic import InputError
from symbolic.formats.formula import parse_condition, parse_formula
from symbolic.formats.formulas.latex_matrix import matrix_entries
from symbolic.formats.formulas.syntax import Scope


def scope(names):
    return Scope({"x", "y", *names.split()}, {"x", "y"})


@pytest.mark.parametrize(
    ("latex", "names", "plain"),
    [
        ("qEz - dy", "", "q*E*z - d*y"),
        (r"\gamma I e", "", "gamma*I*e"),
        (r"\frac12 x^2y", "", "x**2*y/2"),
        (r"{a \over b + c}x", "", "a*x/(b + c)"),
        (r"a/b \cdot c", "", "a*c/b"),
        (r"1.5\times10^{-3}", "", "0.0015"),
        (r"\mu_h + \mu_v", "muv", "mu_h + muv"),
        (r"\alpha_{1}\beta_{1,2}", "alpha_1", "alpha_1*beta12"),
        (r"\beta_{\mathrm{eff}}\,\text{IL}", "", "beta_eff*IL"),
        ("aILx", "IL", "a*IL*x"),
        (r"\mathcal{R}_0", "R0", "R0"),
        (r"\varepsilon", "", "epsilon"),
        (r"\varepsilon\epsilon", "varepsilon", "varepsilon*epsilon"),
        ("α₁x²", "", "alpha1*x**2"),
        ("x^*y^{*}", "", "x*y"),
        ("x - x^*", "x_star", "x - x_star"),
        (r"x^{*2} + {y^*}^3", "x_star y_star", "x_star**2 + y_star**3"),
        (r"\bar{x}", "xbar", "xbar"),
        (r"\beta^*", "beta", "beta_star"),
        (r"e^{-\mu\tau}", "", "exp(-mu*tau)"),
        (r"e^2 + \mathrm{e}^{x} + (e)^{a}", "e", "e**2 + exp(x) + e**a"),
        (r"\exp{-ax}", "", "exp(-a*x)"),
        (r"x\ln y - \ln\frac{x}{y}", "", "x*log(y) - log(x/y)"),
        (r"\sin x\cos y + \sin^2(x)", "", "sin(x)*cos(y) + sin(x)**2"),
        (r"\log_{10}(x)y", "", "y*log(x)/log(10)"),
        (r"|a||b - |x||", "", "Abs(a)*Abs(b - Abs(x))"),
        (r"\left|x\right|\sqrt2", "", "Abs(x)*sqrt(2)"),
        (r"\alpha\left(\frac{x}{K}\right)^2", "", "alpha*x**2/K**2"),
        (r"a\sqrt[3]{x}", "", "a*x**(1/3)"),
        (r"\pi x", "pi", "`pi`*x"),
    ],
)
def test_readings(latex, names, plain):
    assert parse_formula(f"${latex}$", scope(names)) == parse_formula(plain)


def test_conditions():
    latex = r"$0 < a \le 1,\ b \geqslant 2 \text{ or } \neg(c \ne 3)$"
    assert parse_condition(latex) == parse_condition("0 < a <= 1 and (b >= 2 or c = 3)")


@pytest.mark.parametrize(
    ("latex", "names", "cause"),
    [
        ("e^{-ax}", "e", "the exponential or a power"),
        ("e^2", "", "the exponential or a power"),
        ("a/bc", "", "after a division"),
        (r"\alpha_12", "", "after a factor"),
        ("x^10", "", "after a factor"),
        (r"2\frac{1}{2}", "", "mixed number"),
        ("0{,}5x", "", "decimal comma"),
        ("2e-3", "", "ambiguous in LaTeX"),
        (r"\ln xy", "", "how far"),
        (r"\ln x/y", "", "how far"),
        (r"\ln(x)^2", "", "ambiguous"),
        (r"\sin^{-1}(x)", "", "ambiguous"),
        ("{a+b}x", "", "bare braces"),
        ("S^0", "", "a label or a power"),
        ("x'", "", "derivative"),
        (r"\frac{dx}{dt}", "", "derivative"),
        (r"a \pm b", "", "one by one"),
        ("ax", "a ax", "could be ax or a*x"),
        (r"\mu_h", "muh mu_h", "could be"),
        ("beta x", "", "no backslash"),
        ("x - x^*", "", "two different symbols"),
        (r"\bar{x}\hat{y}", "", "both bar and hat"),
        (r"\overline{xy}", "", "one accent"),
        ("x* - y", "", "before a sign"),
        ("f(x)", "", "a product or a function"),
        ("f(x, y)", "", "not a known function"),
        (r"x(t-\tau)", "", "delay"),
        (r"\sum_i x", "", r"\sum is not supported"),
        (r"\frac{a}{b", "", "never closed"),
        (r"\left(a", "", "left open"),
    ],
)
def test_refusals_name_their_cause(latex, names, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_formula(f"${latex}$", scope(names))


@pytest.mark.parametrize(
    "latex",
    [
        r"\begin{pmatrix} a & 0 \\ -b & c \end{pmatrix}",
        r"J(E_1) = \begin{bmatrix} a & 0 \\[2mm] -b & c \\ \end{bmatrix}.",
        r"\left(\begin{array}{cc} a & 0\\-b & c \end{array}\right)",
    ],
)
def test_matrices(latex):
    assert matrix_entries(latex) == [["$a$", "$0$"], ["$-b$", "$c$"]]


def test_a_factor_before_a_matrix_is_not_dropped():
    with pytest.raises(InputError, match="one matrix"):
        matrix_entries(r"J = \frac{1}{2}\begin{pmatrix} a \end{pmatrix}")
