"""Short forms read as an author's do, and mean what the long ones do."""

from dataclasses import replace
from functools import cache
from random import Random

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import fsolve
from small_papers import PREY, claim, paper

from symbolic.derivation.exposition.checking import Checker
from symbolic.derivation.exposition.expounding import Author, expound
from symbolic.derivation.exposition.parts import Shape
from symbolic.derivation.reproduction import all_reproduction_numbers
from symbolic.derivation.stages import in_general
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.search.short_forms.rewriting import Rewriter

SEIR = {"S": "L - beta*S*I - mu*S", "E": "beta*S*I - (mu + sigma)*E", "I": "sigma*E - mu*I - gamma*I"}
MODELS = {
    "seir": (SEIR | {"equilibria": {"free": ["S"], "endemic": ["S", "E", "I"]}},),
    "virus": (
        {
            "x": "a - b*x*y - c*x",
            "y": "b*x*y + r*y - g*y*z - d*y",
            "z": "n*y - m*z",
            "assume": ["r < d"],
            "equilibria": {"free": ["x"], "chronic": ["x", "y", "z"]},
        },
        claim("r0", at="free", new_infections={"y": "b*x*y + r*y"}, equals="1"),
    ),
    "holling": ({"x": "r*x*(1 - x/K) - a*x*y/(b + x)", "y": "e*a*x*y/(b + x) - d*y"},),
    "standard": (
        {
            "S": "a - b*S*(I + h*A)/(S + A + I + R) - m*S + w*R",
            "A": "b*S*(I + h*A)/(S + A + I + R) - (m + s)*A",
            "I": "s*A - (m + g + d)*I",
            "R": "g*I - (m + w)*R",
        },
    ),
    "cubic": ({"x": "a/(1 + y^2) - b*x", "y": "c*x - d*y"},),
    "rivals": ({"x": "x*(1 - x - y - z)", "y": "y*(a*x - b - y)", "z": "z*(c*x - d - z)"},),
}
beta, gamma, mu, sigma, L, S, E, Inf, R0, k1, k2 = sp.symbols("beta gamma mu sigma L S E I R0 k1 k2")


def last(results):
    *_, found = results
    return found


def expounded(source, dynamics=True):
    """Without ``dynamics``, the derivation ends at its reproduction numbers."""
    derivation = last(in_general(source, {}, False, dynamics))
    numbers = all_reproduction_numbers(lambda: Frame(source.model), derivation.equilibria)
    derivation = replace(derivation, reproduction=numbers)
    return derivation, last(expound(source, derivation))


@cache
def of(name):
    source = paper(*MODELS[name])
    return source, *expounded(source, dynamics=name == "seir")


def test_an_epidemic_is_told_through_its_rates_and_its_reproduction_number():
    exposition = of("seir")[2]
    free, endemic = exposition.accounts["free"], exposition.accounts["endemic"]
    assert (exposition.names[k1], exposition.names[k2]) == (mu + sigma, mu + gamma)
    assert free.invasions[0].value == beta * L * sigma / (mu * k1 * k2)
    assert (free.stable_if, endemic.location.exists_if) == ([R0 < 1], R0 > 1)
    assert endemic.location.coordinates == {S: L / (mu * R0), Inf: mu * (R0 - 1) / beta, E: k2 * Inf / sigma}
    assert all(test.holds is sp.true and test.is_evident for test in endemic.tests)


def test_its_lyapunov_derivative_is_two_means():
    (step,) = (
        step for step in of("seir")[2].proofs["endemic"] if step.function and step.function[0].shape == Shape.VOLTERRA
    )
    assert sorted((bracket.body.as_coeff_Add()[0], bracket.shape) for bracket in step.rate) == [
        (2, Shape.MEAN),
        (3, Shape.MEAN),
    ]


def test_the_papers_split_is_used_and_a_quadratic_is_solved():
    accounts = of("virus")[2].accounts
    assert accounts["free"].invasions[0].V[0] == sp.Symbol("d")
    location = accounts["chronic"].location
    assert (location.is_unique, location.exists_if) == (True, R0 > 1)
    assert location.root.has(sp.S.Half)


def test_long_coordinates_go_by_the_force_of_infection():
    location = of("standard")[2].accounts["E1"].location
    assert (location.roots, location.is_unique) == ((sp.Symbol("lambda"),), True)


def test_a_number_is_not_defined_by_its_own_name():
    model = {"S": "a - b*S*I - m*S", "I": "b*S*I - g*I - c*I/(h + I)", "definitions": {"R0": "a*b/(m*(g + c/h))"}}
    (invasion,) = expounded(paper(model), dynamics=False)[1].accounts["E0"].invasions
    assert invasion.name == R0
    assert not any(part.has(R0) for part in (invasion.value, invasion.F, invasion.V))


def test_each_invasion_number_has_its_own_name():
    found = [invasion for account in of("rivals")[2].accounts.values() for invasion in account.invasions]
    assert len({invasion.name for invasion in found}) == len(found) > 2


def valued(formula, names, point):
    while formula.free_symbols & names.keys():
        formula = formula.xreplace(names)
    return formula.xreplace(point)


@pytest.mark.parametrize("name", MODELS)
def test_short_forms_agree_with_numpy(name):
    source, derivation, exposition = of(name)
    states, random, met = [*map(sp.Symbol, source.model.field)], Random(1), set()
    field = sp.Matrix(list(source.model.field.values()))
    for _ in range(14):
        values = {sp.Symbol(p): sp.Float(10 ** random.uniform(-0.6, 0.6)) for p in source.model.domains}
        if not all(condition.xreplace(values) for condition in source.model.assumptions):
            continue
        for label, account in exposition.accounts.items():
            location, point = account.location, values | dict.fromkeys(states, sp.S.Zero)
            names = exposition.names | location.coefficients | account.entries | location.coordinates
            names |= {i.name: i.value for i in account.invasions if i.name not in names}
            names |= {c: value for part in account.parts for c, value in part.coefficients.items()}
            if location.root is not None:
                names[location.roots[0]] = location.root
            elif location.roots:
                equation = sp.lambdify(location.roots, valued(location.equations[0], names, values))
                point[location.roots[0]] = sp.Float(fsolve(equation, 1.0)[0])
            if not valued(location.exists_if, names, point):
                continue
            at = values | {state: valued(state, names, point) for state in states}
            assert all(at[state] > 0 for state in derivation[label].nonzero)
            assert max(abs(field.xreplace(at))) < 1e-7
            eigenvalues = np.linalg.eigvals(np.array(field.jacobian(states).xreplace(at), dtype=float))
            is_stable = all(valued(test.holds, names, point) for test in account.tests)
            assert is_stable == (eigenvalues.real.max() < 0)
            met.add(label)
    assert met == exposition.accounts.keys()


def test_a_form_that_the_kernel_does_not_accept_is_dropped(monkeypatch):
    source, derivation, _ = of("seir")
    general, formula = Author(source, derivation).general, mu * (mu + sigma) + gamma
    assert general.short(formula) == mu * k1 + gamma
    monkeypatch.setattr(Rewriter, "shortest", lambda *_: general.alphabet.read(mu * k2 + gamma))
    assert general.short(formula) == formula


def test_the_checker_tells_an_identity_from_a_near_miss():
    frame = Author(*of("seir")[:2]).frame()
    site = frame.face(["S", "E", "I"])
    checker = Checker(site, site.stationary, {k2: mu + gamma})
    assert checker.equal(sigma * E, k2 * Inf)
    assert not checker.equal(sigma * E, sp.Rational(1001, 1000) * k2 * Inf)


def test_a_definition_that_looks_like_a_coordinate_is_not_used():
    source = paper(PREY | {"definitions": {"x_star": "d/(e*a)", "ystar": "r*(1 - d/(e*a*K))/a"}})
    _, exposition = expounded(source, dynamics=False)
    assert exposition.accounts["E2"].location.coordinates[sp.Symbol("x")] == sp.Symbol("K") / R0
    assert not any("star" in name.name for name in exposition.names)
