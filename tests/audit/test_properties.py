"""Random models, with the truth worked out by sympy and numpy alone."""

from random import Random

import numpy as np
import pytest
import sympy as sp
from small_papers import claim, result, verdict

SEEDS = range(10)
p, q = sp.symbols("p q")
AT = {p: sp.Rational(3, 2), q: sp.Rational(2, 3)}


class Community:
    """Species with linear and saturating interactions.

    With ``planted`` the growth rates put an equilibrium at a chosen point; otherwise they are real parameters.
    """

    def __init__(self, seed, planted=True):
        random = Random(seed)
        self.states = sp.symbols("x y z")[: 2 + seed % 2]
        self.point = {x: sp.Integer(random.randint(1, 3)) for x in self.states}
        self.rates = {} if planted else {x: sp.Symbol(f"r{x}") for x in self.states}
        self.effects = {}
        for x in self.states:
            others = [random.choice([-2, -1, 1, 2]) * random.choice([1, p, q]) * y for y in self.states if y != x]
            self.effects[x] = (
                sum(others) - random.choice([1, 2, 3]) * p * x + random.choice([0, 1, 5]) * q * x / (1 + x)
            )
        self.field = {x: x * (g + self.rates.get(x, -g.subs(self.point))) for x, g in self.effects.items()}
        self.jacobian = sp.Matrix([*self.field.values()]).jacobian(self.states)
        self.linearised = sp.diag(*self.states) * sp.Matrix([*self.effects.values()]).jacobian(self.states)

    def model(self, rewrite=lambda f: f, order=1):
        equations = [(str(rewrite(x)), str(rewrite(f))) for x, f in self.field.items()]
        where = [] if self.rates else [f"{x} = {value}" for x, value in self.point.items()]
        face = {"nonzero": [name for name, _ in equations], "where": where}
        return dict(equations[::order]) | {"real": texts(self.rates.values()), "equilibria": {"E": face}}

    def eigenvalues(self, values):
        """At an equilibrium with no state zero; at the planted one unless ``values`` has states."""
        return np.linalg.eigvals(np.array(self.linearised.subs(self.point | values), dtype=float))

    def values(self):
        return {str(name): str(AT[name]) for name in sp.Matrix([*self.field.values()]).free_symbols & AT.keys()}


def texts(formulas):
    return [*map(str, formulas)]


@pytest.mark.parametrize("seed", SEEDS)
def test_true_formulas_are_proved_and_their_perturbations_refuted(seed):
    community = Community(seed)
    model, slip = community.model(), sp.Rational(1, 10**9) * p
    coefficients = community.linearised.subs(community.point).charpoly().all_coeffs()[1:]

    def claims(error):
        matrix = community.jacobian + sp.diag(*[0] * (len(coefficients) - 1), error)
        yield claim("jacobian", matrix=[*map(texts, matrix.tolist())])
        yield claim("charpoly", at="E", coefficients=texts([*coefficients[:-1], coefficients[-1] + error]))
        yield claim("equilibrium", point={str(x): str(value + error) for x, value in community.point.items()})
        rate = sum(2 * x * f for x, f in community.field.items())
        yield claim("derivative", of=str(sum(x**2 for x in community.states)), equals=str(sp.expand(rate) + error))

    assert [verdict(model, statement) for statement in claims(0)] == ["proved"] * 4
    assert [verdict(model, statement) for statement in claims(slip)] == ["refuted"] * 4


@pytest.mark.parametrize("seed", SEEDS)
def test_stability_and_eigenvalues_at_values_are_numpys(seed):
    community = Community(seed)
    model, values, found = community.model(), community.values(), community.eigenvalues(AT)
    truth = {
        "stable": found.real.max() < 0,
        "unstable": found.real.max() > 0,
        "saddle": found.real.min() < 0 < found.real.max(),
    }
    assert abs(found.real).min() > 1e-6
    for kind, is_true in truth.items():
        assert verdict(model, claim(kind, at="E", values=values)) == ("proved" if is_true else "refuted")
    for shift, expected in ((0, "proved"), (3e-6, "refuted")):
        figures = [f"{z.real + shift:.6f}{z.imag:+.6f}j" for z in found]
        assert verdict(model, claim("eigenvalues", at="E", values=values, are=figures)) == expected


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("kind", "side"), [("stable", -1), ("unstable", 1)])
def test_a_theorem_is_proved_only_if_no_sample_fails_and_its_witness_does(seed, kind, side):
    community = Community(seed, planted=False)
    found = result(community.model(), claim(kind, at="E", if_=["p > 1"]), 2)
    if found.verdict == "refuted":
        witness = found.witness.parameters | found.witness.state
        assert witness[p] > 1 and min(found.witness.state.values()) > 0
        assert max(abs(f.subs(witness)) for f in community.field.values()) < 1e-12
        assert side * community.eigenvalues(witness).real.max() < 0
    else:
        samples = 10 ** np.random.default_rng(seed).uniform([0, -2, -2, -2, -2], 2, (30, 5))
        places = [dict(zip([p, q, *sp.symbols("x y z")], row, strict=True)) for row in samples]
        assert found.verdict == "proved"
        assert all(side * community.eigenvalues(place).real.max() > 0 for place in places)


@pytest.mark.parametrize("seed", SEEDS)
def test_verdicts_do_not_depend_on_names_order_or_form(seed):
    community = Community(seed, planted=False)
    names = dict(zip([*sp.symbols("x y z"), p, q], sp.symbols("S I E lambda beta"), strict=True))
    models = [
        community.model(),
        community.model(lambda f: f.xreplace(names)),
        community.model(order=-1),
        community.model(sp.cancel),
    ]
    for statement in (claim("stable", at="E"), claim("saddle", at="E"), claim("holds", at="E", that="C[1] > 0")):
        assert {verdict(model, statement, 2) for model in models} in ({"proved"}, {"refuted"})
