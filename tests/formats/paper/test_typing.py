"""What helps whoever types a paper file: all errors at once, pasted products, and warnings of idle keys."""

import pytest
import sympy as sp
from small_papers import PREY, claim, paper

from symbolic import InputError, Model, Paper, load
from symbolic.cli import main
from symbolic.formats.formula import parse_formula
from symbolic.formats.paper.doubts import ignored_keys
from symbolic.formats.paper_file import from_table, to_table

FAULTY = """\
[model.equations]
x = "r*x*(1 - x)"
[equilibria]
E = ["x"]
F = { nonzero = ["x"], where = "x >" }
[values.v]
r = -1
[[claim]]
id = "a"
kind = "stabel"
[[claim]]
id = "b"
kind = "stable"
at = "G"
if = ["q > 1"]
[[claim]]
id = "c"
kind = "stable"
at = "F"
if = ["r >", "r <"]
iif = "r > 1"
"""


def lines_with_errors(tmp_path, text):
    (tmp_path / "p.toml").write_text(text)
    with pytest.raises(InputError) as caught:
        load(tmp_path / "p.toml")
    return [error.line for error in caught.value.each()]


def test_all_errors_come_in_one_run_in_the_order_of_the_file(tmp_path, capsys):
    assert lines_with_errors(tmp_path, FAULTY) == [5, 7, 10, 14, 15, 20, 20, 21]
    assert main(["derive", str(tmp_path / "p.toml")]) == 2
    assert [line.startswith("symbolic: error: ") for line in capsys.readouterr().err.splitlines()] == [True] * 8


def test_claims_are_still_read_where_the_model_has_errors(tmp_path):
    broken = FAULTY.replace('x = "r*x*(1 - x)"', 'x = "r*x*(1 - x"\ny = "x +"')
    assert lines_with_errors(tmp_path, broken) == [2, 3, 6, 11, 21, 21, 22]


def test_pasted_products_are_read_where_declared_names_settle_them():
    read = paper({"M": "rM − αMN", "N": "kM - N", "values": {"v": {"r": 1}}}, claim("holds", that="αr < 2MN^2 + rr"))
    assert read.model.field == {"M": parse_formula("r*M - alpha*M*N"), "N": parse_formula("kM - N")}
    assert read.claims[0]["that"][0].rhs == parse_formula("2*M*N^2 + r^2")


def test_a_product_with_two_readings_is_not_guessed():
    with pytest.raises(InputError, match="unknown name 'abc'"):
        paper({"x": "a + b + c + ab + bc - x"}, claim("holds", that="abc > 0"))


def test_a_parameter_that_spells_a_product_survives_saving():
    x, a, ax = sp.symbols("x a ax")
    original = Paper(Model({x: a - ax * x}, real=[a]))
    assert from_table(to_table(original)) == original


@pytest.mark.parametrize(
    "latex",
    [
        r"\frac{\partial (a r)}{\partial r}",
        r"\partial (a r)/\partial r",
        r"\frac{\partial}{\partial r}\left(a r\right)",
    ],
)
def test_a_partial_derivative_in_latex(latex):
    assert parse_formula(f"$2 {latex} \\times r$") == parse_formula("2*diff(a*r, r)*r")


@pytest.mark.parametrize(
    ("statement", "keys"),
    [
        (claim("stable", at="E1", tolerance="0.1"), ["tolerance"]),
        (claim("holds", that="a > d", tolerance="0.1"), ["tolerance"]),
        (claim("holds", that="a = d", tolerance="0.1"), []),
        (claim("equilibrium", point={"x": "1.5", "y": "0"}, tolerance="0.1"), ["tolerance"]),
        (claim("value", of="a/a", equals="1.5", tolerance="0.1"), []),
        (claim("positive", some=True), ["some"]),
        (claim("exists", at="E1", some=True), ["some"]),
        (claim("stable", at="E1", some=True), []),
        (claim("holds", that="a > d", region="x < 1"), ["region"]),
        (claim("holds", that="a > x", region="x < 1"), []),
        (claim("bounded", hint={"trap": "x + y", "W": "x"}), ["hint.W"]),
        (claim("no_cycle", hint={"dulac": "1/x", "rate": "d"}), ["hint.rate"]),
        (claim("stable", at="E1", symbols=["k"]), ["symbols"]),
    ],
)
def test_keys_that_have_no_effect(statement, keys):
    read = paper(PREY, statement)
    assert [key for key, _ in ignored_keys(read, read.claims[0])] == keys
