import re
from pathlib import Path

import pytest
import sympy as sp

from symbolic import InputError, InputWarning
from symbolic.formats.formula import parse_formula
from symbolic.formats.paper_file import from_table, load, to_table
from symbolic.formats.xpp.reader import read_xpp


def test_the_sample():
    paper = load(Path(__file__).parents[1] / "samples" / "model.ode")
    assert paper.model.field == {
        "X": parse_formula("r*X*(1 - X/K) - a*X*y/(b + X)"),
        "y": parse_formula("e*a*X*y/(b + X) - (d + h)*y"),
    }
    content = to_table(paper)
    assert content["values"]["default"] == {"r": "1", "K": "10", "a": "0.5", "b": "2", "e": "0.2", "d": "0.1", "h": "0"}
    assert content["values"]["harvest"]["h"] == "0.05"
    assert content["initial"] == {"default": {"X": "1", "y": "1"}, "harvest": {"X": "3", "y": "1"}}
    assert (paper.model.domains["h"], paper.model.real_states) == ("nonnegative", ())
    assert from_table(content) == paper


@pytest.mark.parametrize(
    ("formula", "plain"),
    [
        ("2^3^2*x", "64*x"),
        ("-x**2", "-x**2"),
        ("LOG(X)+Log10(x)", "log(x) + log(x)/log(10)"),
        ("cosh(x)", "(exp(x) + exp(-x))/2"),
        ("max(x, pi)", "Max(x, pi)"),
        ("g(1, x)", "x - 1"),
    ],
)
def test_formulas(formula, plain):
    paper = read_xpp(f"x'={formula}\ng(x,y)=h(y,x)\nh(x,y)=x-y")
    assert paper.model.equations[sp.Symbol("x")] == parse_formula(plain)


def test_a_name_like_a_command_is_still_a_name():
    paper = read_xpp("p' = i - p\ni = n\nn n=-2")
    assert (paper.model.field["p"], paper.model.domains) == (parse_formula("n - p"), {"n": "real"})


@pytest.mark.parametrize("text", ["v'=-v\nv(0)=-60", "v'=v-v^3-w\nw'=v-w"])
def test_states_that_go_negative_are_real(text):
    assert read_xpp(text).model.is_real


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("y'=w\nwiener w", "noise"),
        ("!k=x\ny'=k", "XPPAUT fixes !k"),
        ("y'=normal(0,1)", "noise"),
        ("y'=delay(x,1)", "delay"),
        ("global 1 x-1 {x=0}", "global"),
        ("y(t+1)=y/2", "map"),
        ("@ total=5,meth=discrete", "map"),
        ("y'=sin(t)", "explicit time"),
        ("y'=if(x>1)then(1)else(0)", "switch"),
        ("0=x-1", "algebraic"),
        ("y(t)=int{exp(-t)#x}", "integral"),
        ("y'=2x", "needs the sign"),
        ("y'=b", "unknown name 'b'"),
        ("par X=1", "case does not count"),
        ("par a=0,5", "decimal"),
        ("init z=1", "unknown variable"),
        ("f(u)=f(u)\ny'=f(y)", "calls itself"),
        ("#include other.ode", "included file"),
    ],
)
def test_refusals_give_the_line_and_the_cause(statement, cause):
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        read_xpp(f"x'=-x\n{statement}")
    assert caught.value.line == 2


@pytest.mark.filterwarnings("ignore::symbolic.InputWarning")
@pytest.mark.parametrize(
    ("formula", "value"),
    [("3>1+1", 2), ("2*3>4", 0), ("3>2^2", 1), ("1&0+1", 1), ("1+1|0", 1), ("-1<0", 0), ("heav(0)+sign(0)+not(0)", 2)],
)
def test_precedence_is_that_of_xppaut_6_11(formula, value):
    assert read_xpp(f"x'={formula}").model.field["x"] == value


@pytest.mark.parametrize(
    ("lines", "doubt", "start"),
    [
        ("init x=1/2", "only the first number", 1),
        ("x(0)=2*pi", "only the first number", 2),
        ("# at \\alpha\ninit x=5", "backslash", 0),
        ("look at this\ninit x=5", "passed over", 5),
        ("dull words\ninit x=5", "taken for 'done'", 0),
        ("y'=a\na=b\nb=x", "before it is defined", 0),
        ("y'=2*3>4", "binds tighter", 0),
    ],
)
def test_quirks_are_followed_with_a_warning(lines, doubt, start):
    with pytest.warns(InputWarning, match=doubt):
        assert read_xpp(f"x'=1-x\n{lines}").initial["default"]["x"] == start


def test_arrays_are_written_out():
    paper = read_xpp("u0=1\nu[1..2]'=[j*2]*u[j-1]-u[j]\n%[1..2]\nv[j]'=u[j]-v[j]\n%\nparm unused=1")
    rates = {"u1": "2 - u1", "u2": "4*u1 - u2", "v1": "u1 - v1", "v2": "u2 - v2"}
    assert paper.model.field == {state: parse_formula(rate) for state, rate in rates.items()}
