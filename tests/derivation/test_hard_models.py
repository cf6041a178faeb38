"""Models on which sympy's solvers hang get their equilibria, or an honest part of them."""

import sympy as sp

import symbolic
from symbolic.formats.formula import parse_formula


def model_of(**equations):
    return symbolic.Model({sp.Symbol(state): parse_formula(text) for state, text in equations.items()})


def residuals(model, state):
    return [sp.cancel(f.xreplace(state)) for f in model.equations.values()]


def test_a_replicator_system_has_its_corners_and_two_mixed_states():
    model = model_of(u="u*(1 - u)*(a - b*v - c*w + k*v*w)", v="v*(1 - v)*(m - n*u)", w="w*(1 - w)*(p - q)")
    derivation = symbolic.derive(model, dynamics=False)
    assert derivation.complete
    assert len(derivation.equilibria) == 10
    assert all(residuals(model, equilibrium.state) == [0, 0, 0] for equilibrium in derivation.equilibria)
    assert {sp.Symbol("p") - sp.Symbol("q")} <= {side * p for p in derivation.assumed_nonzero for side in (1, -1)}


def test_an_epidemic_with_survival_through_latency():
    model = model_of(
        S="Lambda - beta*S*I - (mu + nu)*S + omega*V",
        V="nu*S - eps*beta*V*I - (mu + omega)*V",
        E="beta*(S + eps*V)*I*exp(-mu*tau) - (mu + sigma)*E",
        I="sigma*E - (mu + gamma + q)*I",
        Q="q*I - (mu + delta)*Q",
        R="gamma*I + delta*Q - mu*R",
    )
    derivation = symbolic.derive(model, dynamics=False)
    free, endemic = derivation.equilibria
    assert derivation.complete
    assert residuals(model, free.state) == [0] * 6
    values = {p: sp.Rational(k + 2, 7) for k, p in enumerate(model.parameters)}
    ((unknown, eliminant),) = endemic.eliminants.items()
    roots = sp.Poly(eliminant.xreplace(values).evalf(40), unknown).nroots(n=30)
    assert len(roots) == 2
    for root in roots:
        state = {x: formula.xreplace(values | {unknown: root}) for x, formula in endemic.state.items()}
        assert all(abs(f.xreplace(values | state).evalf(30)) < 1e-18 for f in model.equations.values())


def test_four_prey_and_two_predators_get_an_honest_partial_answer():
    prey = range(1, 5)
    eaten = {(i, j): f"a{i}{j}*x{i}*y{j}/(x{i} + h{j}*y{j})" for i in prey for j in (1, 2)}
    model = model_of(
        **{f"x{i}": f"r{i}*x{i}*(1 - x{i}/K{i}) - {eaten[i, 1]} - {eaten[i, 2]} + m{i}" for i in prey},
        **{f"y{j}": f"e{j}*({' + '.join(eaten[i, j] for i in prey)}) - d{j}*y{j}" for j in (1, 2)},
    )
    derivation = symbolic.derive(model, dynamics=False, timeout=15)
    assert not derivation.complete
    assert derivation.notes
    assert [state.name for state in derivation.equilibria[0].nonzero] == ["x1", "x2", "x3", "x4"]
