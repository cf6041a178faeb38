import pytest
import sympy as sp
from small_papers import SIR, claim, paper

from symbolic.audit.deciding import decide

TREATMENT = {"I": "b*I*(1 - I) - m*I - t*I/(1 + k*I)", "equilibria": {"free": []}}
TWO_STRAINS = {"I": "I*(a*(1 - I - J) - 1)", "J": "J*(b*(1 - I - J) - 1)", "equilibria": {"free": []}}
BRUSSELATOR = {"x": "a - (b + 1)*x + x^2*y", "y": "b*x - x^2*y", "equilibria": {"E": ["x", "y"]}}
a, b, k, m, t = sp.symbols("a b k m t")


def repair(model, statement):
    source = paper(model, statement)
    *_, last = decide(source, source.claims[0])
    assert last.verdict == "refuted"
    return last.repair


@pytest.mark.parametrize(
    ("model", "when", "border"), [(TREATMENT, "b = m + t", k * t - m - t), (TWO_STRAINS, "b = 1", a - 1)]
)
def test_a_theorem_that_fails_on_a_thin_set_gets_its_proviso(model, when, border):
    found = repair(model, claim("transcritical", at="free", parameter="b", when=when))
    assert found.is_thin and isinstance(found.formula, sp.Ne)
    gap = (found.formula.lhs - found.formula.rhs).subs(b, sp.sympify(when.partition("=")[2]))
    assert sp.cancel(gap / border).is_number


def test_a_direction_that_is_not_always_right_gets_its_condition():
    found = repair(TREATMENT, claim("transcritical", at="free", parameter="b", when="b = m + t", direction="backward"))
    assert not found.is_thin and found.claim["iff"] == (found.formula,)
    assert sp.expand(found.formula.gts - found.formula.lts) == k * t - m - t


def test_a_direction_that_is_always_wrong_is_turned():
    found = repair(SIR, claim("transcritical", at="free", parameter="beta", when="R0 = 1", direction="backward"))
    assert found.claim["direction"] == "forward"


def test_a_misplaced_bifurcation_is_moved():
    assert repair(BRUSSELATOR, claim("hopf", at="E", parameter="b", value="1 + a")).formula == sp.Eq(b, a**2 + 1)
