"""What ``derive`` says about global dynamics, against textbook results."""

import sympy as sp
from keyed import REPORTS, TESTS

import symbolic


def derived(stem):
    return symbolic.derive(symbolic.load(TESTS / "corpus" / f"{stem}.toml"))


def margin(relation):
    return sp.expand(relation.gts - relation.lts)


def test_an_epidemic_is_governed_by_its_reproduction_number():
    derivation = derived("seir-births")
    Lambda, beta, gamma, mu, sigma = sp.symbols("Lambda beta gamma mu sigma")
    top, bottom = Lambda * beta * sigma, mu * (gamma + mu) * (sigma + mu)
    (reproduction,), (threshold,) = derivation.reproduction, derivation.thresholds
    assert sp.cancel(reproduction.value - top / bottom) == 0
    assert (threshold.equilibrium, threshold.kind) == ("Free", "transcritical")
    conditions = {found.equilibrium: found.condition for found in derivation.global_stability}
    assert conditions["Endemic"] == sp.true
    assert margin(conditions["Free"]) == sp.expand(bottom - top)
    assert margin(derivation.persistent_if) == sp.expand(top - bottom)
    assert (sp.Add(*sp.symbols("S E I R")), Lambda / mu) in [(b.function, b.limit) for b in derivation.bounds]


def test_a_backward_bifurcation_has_a_fold_and_no_global_theorem():
    derivation = derived("backward-bifurcation")
    assert {"fold", "transcritical"} <= {threshold.kind for threshold in derivation.thresholds}
    assert derivation.global_stability == ()


def test_enrichment_has_its_hopf_point():
    (hopf,) = (t for t in derived("rosenzweig-macarthur").thresholds if t.kind == "hopf")
    K, a, b, d, e = sp.symbols("K a b d e")
    (equation,) = hopf.condition.atoms(sp.Eq)
    (value,) = sp.solve(equation, K)
    assert sp.cancel(value - (b + 2 * b * d / (e * a - d))) == 0


def test_harvesting_has_its_fold_and_no_bound_since_stocks_go_negative():
    derivation = derived("logistic-harvest")
    K, h, r = sp.symbols("K h r")
    (fold,) = derivation.thresholds
    assert sp.solve(fold.condition, h) == [K * r / 4]
    assert sorted(equilibrium.stability for equilibrium in derivation.equilibria) == ["stable", "unstable"]
    assert derivation.bounds == ()


def test_a_condition_for_global_stability_is_found_with_its_function():
    paper = symbolic.load(REPORTS / "gamini2017.toml")
    derivation = symbolic.derive(symbolic.Paper(paper.model, equilibria=paper.equilibria))
    (found,) = (g for g in derivation.global_stability if g.equilibrium == "E8")
    a11, a13, a31, a33 = sp.symbols("alpha11 alpha13 alpha31 alpha33")
    assert found.condition == (a11 * a33 > a13 * a31)
    assert found.function.has(sp.log)


def test_a_food_chain_persists_where_its_attractor_exists():
    x, y, z, r, K, a, b, c, d, e, f = sp.symbols("x y z r K a b c d e f")
    field = {x: x * (r * (1 - x / K) - a * y), y: y * (b * x - d - c * z), z: z * (f * y - e)}
    # By hand: y = e/f, x = K*(1 - a*y/r), and z is positive where b*x > d.
    assert margin(symbolic.derive(symbolic.Model(field)).persistent_if) == sp.expand(
        b * K * (r * f - a * e) - d * r * f
    )
