"""Switches and events in model files, which both formats hand to the same code."""

import pytest
import sympy as sp

from symbolic import InputError, InputWarning
from symbolic.formats.formula import parse_condition, parse_formula
from symbolic.formats.xpp import read_xpp


def rate(text, after_switches=False):
    """That of ``x``, at the file's values."""
    paper = read_xpp(text, after_switches)
    return paper.model.field["x"].subs({sp.Symbol(name): value for name, value in paper.values["default"].items()})


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("x'=if(k>1)then(3)else(sin(t))-x\npar k=2", "3 - x"),
        ("x'=heav(k)*(k==0)+mod(7,3)-x\npar k=0", "2 - x"),
        ("x'=on*(2-x)\non=heav(2-x)", "Max(2 - x, 0)"),
        ("x'=1-x+flr(k)\nglobal 1 x-1 {seen=1}\npar k=2.5,seen=0", "3 - x"),
    ],
)
def test_what_the_values_settle(text, plain):
    assert rate(text) == parse_formula(plain)


def test_the_branch_taken_is_assumed_and_other_sets_are_left_out():
    with pytest.warns(InputWarning, match="'low' is left out"):
        paper = read_xpp("x'=k*heav(k-c)-x\npar k=2,c=1\nset low {k=0.5}\nset high {k=3}")
    assert paper.model.assumptions == (parse_condition("1 - k <= 0"),)
    assert list(paper.values) == ["default", "high"]


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("x'=1+heav(t-a)*heav(b-t)-x\npar a=1,b=2", "1 - x"),
        ("x'=min(t,5)+if(t<1)then(t)else(1)-x", "6 - x"),
        ("x'=k-x\npar k=1\nglobal 1 t-9 {k=k*10}\nglobal 1 t-3 {k=k+t}", "40 - x"),
        ("x'=1-x\nglobal 0 t-3 {x=5}", "1 - x"),
    ],
)
def test_the_last_regime_is_offered(text, plain):
    with pytest.raises(InputError, match="--after-switches"):
        rate(text)
    assert rate(text, after_switches=True) == parse_formula(plain)


@pytest.mark.parametrize(
    "text",
    [
        "x'=heav(sin(t))-x",
        "x'=heav(mod(t,2)-1)-x",
        "x'=heav(t-1)*t-x",
        "x'=heav(t-x)-x",
        "x'=k-x\npar k=1\nglobal 1 t-1 {k=x}",
        "x'=k-x\npar k=1\nglobal 1 t-k {k=k+1}",
        "x'=k-x\npar k=1\nglobal 1 t-1 {k=2}\nglobal 1 t-1 {k=3}",
    ],
)
@pytest.mark.parametrize("after_switches", [False, True])
def test_what_never_settles_is_refused_with_no_offer(text, after_switches):
    with pytest.raises(InputError, match="not supported") as caught:
        rate(text, after_switches)
    assert "--after-switches" not in caught.value.cause


def test_a_start_is_kept_only_if_its_totals_last():
    exchange = "v=heav(t-1)*x-y\ny'=v\ninit x=1\n"
    assert read_xpp(exchange + "x'=-v", after_switches=True).initial
    for change in ("x'=heav(1-t)-v", "x'=-v\nglobal 1 t-2 {x=x+1}"):
        with pytest.warns(InputWarning, match="conserved total"):
            assert not read_xpp(exchange + change, after_switches=True).initial
