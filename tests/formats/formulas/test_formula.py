import re

import pytest
import sympy as sp

from symbolic import C, H, InputError, J
from symbolic.formats.formula import parse_condition, parse_formula, parse_name
from symbolic.formats.formulas.spelling import spell
from symbolic.formats.formulas.syntax import Scope

a, b, c, x, y = sp.symbols("a b c x y")
SCOPE = Scope({"a", "b", "c", "x", "y", "f"}, {"x", "y"}, {"f"})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - b - c", a - b - c),
        ("a/b/c", a / (b * c)),
        ("a/b*c", a * c / b),
        ("-x**2", -(x**2)),
        ("a^b^c", a ** (b**c)),
        ("x**-a*b", b * x**-a),
        ("a*-b", -a * b),
        ("0.1 + 2.5e-3", sp.Rational(41, 400)),
        ("ln(x) + abs(y) + max(a, b, 1)", sp.log(x) + sp.Abs(y) + sp.Max(a, b, 1)),
        ("sqrt(x)*pi", sp.sqrt(x) * sp.pi),
        ("J[1, 2]*C[1] - H[2]", J[1, 2] * C[1] - H[2]),
        ("C[1 - x]", sp.Symbol("C") * (1 - x)),
        ("-0.5 + 2j", 2 * sp.I - sp.S.Half),
        ("2x(1-x)", sp.Mul(2, x, 1 - x)),
        ("(a+b)(a-b)", (a + b) * (a - b)),
        ("a[x - {b + c}]", a * (x - b - c)),
        ("a x(t) y", a * x * y),
        ("x^2(1 - x)", x**2 * (1 - x)),
        ("a\u00a0×\u2009x² − b·y⁻¹", a * x**2 - b / y),
        ("𝑎𝛼₁₂N₁x", sp.Mul(*sp.symbols("a alpha12 N1 x"))),
        ("µ + √(x)", sp.Symbol("mu") + sp.sqrt(x)),
        ("a ∗ b", a * b),
        ("`α`", sp.Symbol("α")),
        ("(" * 90 + "x" + ")" * 90, x),
    ],
)
def test_formulas(text, expected):
    assert parse_formula(text, SCOPE) == expected


@pytest.mark.parametrize("name", ["E", "I", "S", "N", "e", "beta", "gamma", "lambda", "Lambda", "J", "oo", "max"])
def test_a_name_is_the_users_own(name):
    assert parse_formula(name) == sp.Symbol(name)


def test_pi_is_a_name_once_declared():
    assert parse_formula("pi", ["pi"]) == sp.Symbol("pi")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 < a ≤ 1", sp.And(sp.Lt(0, a), a <= 1)),
        ("a = a", sp.Eq(a, a, evaluate=False)),
        ("a ≠ b", sp.Ne(a, b)),
        ("a > 0 or b > 0 and c > 0", (a > 0) | ((b > 0) & (c > 0))),
        ("not (a > 0 and b > 0)", ~((a > 0) & (b > 0))),
        ("not not a > 0", a > 0),
        ("(a + b)*c >= 1", (a + b) * c >= 1),
    ],
)
def test_conditions(text, expected):
    assert parse_condition(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("a +", "ends too soon"),
        ("(a + b]", "expected ')'"),
        ("0,5*x", "decimal comma"),
        ("sqrt(0,5)", "one argument"),
        ("1/2x", "after a division"),
        ("a/b(c + 1)", "after a division"),
        ("e^2x", "after a power"),
        ("x^a y", "after a power"),
        ("1 000", "unexpected"),
        ("x[1]", "ambiguous"),
        ("sinh(x + 1)", "unknown function 'sinh'"),
        ("sin x", "needs brackets"),
        ("f(x)", "a product or a function"),
        ("g(x/a)", "a product or a function"),
        ("a(t)", "depends on time"),
        ("x(t - a)", "delay"),
        ("x* - y", "mark an equilibrium"),
        ("x∗y", "mark an equilibrium"),
        ("1/(x - x)", "divides by zero"),
        ("J[0,1]", "counted from 1"),
        ("a < b", "this is a condition"),
        ("\u0430*x", "cyrillic"),
        (r"\alpha", "dollar signs"),
        ("__import__('os').getcwd()", "unexpected character"),
        ("Max(sqrt(-1), 1)", "not real"),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_formula(text, SCOPE)


@pytest.mark.parametrize("text", ["a + b", "a and b > 0", "(a < b) < c"])
def test_a_condition_needs_comparisons_of_formulas(text):
    with pytest.raises(InputError, match="expected a"):
        parse_condition(text)


def test_without_evaluation_terms_keep_their_order():
    printed = parse_formula("y - 2*x*a + c/b + y", evaluate=False)
    assert sp.sstr(printed, order="none") == "y - 2*x*a + c/b + y"
    assert printed.doit() == 2 * y - 2 * a * x + c / b


@pytest.mark.parametrize("text", ["alpha12", "α₁₂", r"$\alpha_{12}$", "`alpha12`"])
def test_spellings_of_a_key(text):
    assert parse_name(text) == "alpha12"


@pytest.mark.parametrize("formula", ["(1 - x + 2*y)^6", "-(1 + x + y)^6", "(x - y - 1)^6/3", "(1/x - y + 1)^6"])
def test_a_long_polynomial_is_spelt_so_that_it_reads_back(formula):
    polynomial = sp.expand(parse_formula(formula))
    assert len(polynomial.args) > 20
    assert parse_formula(spell(polynomial)) == polynomial
