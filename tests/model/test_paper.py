import re

import pytest
import sympy as sp

from symbolic import Claim, InputError, J, Model, Paper

a, b, c, m, n, x, y, x_star = sp.symbols("a b c m n x y x_star")
MODEL = Model({x: a - x * y, y: x * y - b * y})


def paper(*claims, **tables):
    return Paper(MODEL, claims, **{"equilibria": {"E": [y, x]}, "definitions": {m: n + 1, n: a}, **tables})


def test_a_face_lists_its_states_in_the_models_order():
    assert paper().equilibria["E"].nonzero == ("x", "y")


def test_a_claims_definitions_shadow_the_papers_inside_other_definitions():
    shadowing, plain = Claim("s", "holds", that=m > 0, definitions={n: b}), Claim("p", "holds", that=m > 0)
    both = paper(shadowing, plain)
    assert [both.definitions_for(claim).expand(m) for claim in both.claims] == [b + 1, a + 1]


def test_names_that_a_claim_brings():
    claim = Claim("c", "lyapunov", at="E", V=c * (x - x_star) ** 2, choose=[c])
    assert paper(claim).claims == (claim,)


@pytest.mark.parametrize(
    ("kind", "keys", "cause"),
    [
        ("holds", {"that": c > 0}, "unknown name 'c'"),
        ("holds", {"that": x_star > 0, "at": "E"}, "unknown name 'x_star'"),
        ("holds", {"that": J[3, 1] > 0}, "out of range"),
        ("holds", {"that": a > 0, "symbols": [a]}, "the model already has"),
        ("holds", {"that": 1 / (n - a) > 0}, "divides by zero"),
        ("stable", {"at": "e"}, "did you mean 'E'"),
        ("stable", {"at": "E", "within": [a]}, "unknown state"),
        ("equilibrium", {"point": {x: 1}}, "'y' is missing"),
        ("charpoly", {"coefficients": [1, a, b]}, "without the leading 1"),
        ("eigenvalues", {"are": [a, a, a]}, "from 1 to 2"),
        ("positive", {"values": "example"}, "unknown parameter set"),
        ("positive", {"values": {a: -1}}, "list it under 'real'"),
        ("hopf", {"at": "E", "parameter": x, "value": 1}, "unknown parameter"),
    ],
)
def test_a_claim_must_fit_the_paper(kind, keys, cause):
    with pytest.raises(InputError, match=f"^claim 'c'.*{re.escape(cause)}"):
        paper(Claim("c", kind, **keys))


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"definitions": {a: b}}, "the model already has"),
        ({"definitions": {m: c}}, "unknown name 'c'"),
        ({"equilibria": {"E": [a]}}, "unknown state"),
        ({"values": {"v": {x: 1}}}, "unknown parameter"),
        ({"values": {"v": {}}, "initial": {"v": {x: 1}}}, "'y' is missing"),
        ({"title": 1}, "expected text"),
    ],
)
def test_the_tables_must_fit_the_model(tables, cause):
    with pytest.raises(InputError, match=cause):
        paper(**tables)
