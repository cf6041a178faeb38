import pytest
from small_papers import PREY, claim, paper

from symbolic.audit.results import Audit, Result
from symbolic.kernel.evidence import Verdict
from symbolic.model.claim import KINDS
from symbolic.render.terminal import show_audit

VALUES = dict.fromkeys("rKaed", 1)
WORDINGS = [
    (claim("equilibrium", point=["K", "0"]), "There is an equilibrium at (x, y) = (K, 0)."),
    (claim("equilibria", are=["E0", "E1"]), "no equilibrium besides E0 and E1."),
    (claim("exists", at="E2", count=2, region=["x < K"]), "Within the region x < K, there are exactly 2 equilibria E2"),
    (claim("exists", at="E2", count=[0, 1]), "There is at most one equilibrium E2."),
    (claim("value", at="E2", of="x/K", equals="0.50", values=VALUES), "at E2, x/K = 0.50."),
    (claim("holds", at="E2", that="x < K", some=True), "x < K at some E2."),
    (claim("jacobian", matrix=[["r", "0"], ["0", "d"]]), "The Jacobian is [[r, 0], [0, d]]."),
    (claim("charpoly", at="E0", coefficients=["r", "d"]), "coefficients C[1] = r and C[2] = d."),
    (claim("eigenvalues", at="E0", are=["r"]), "At E0, the eigenvalues include r."),
    (claim("stable", at="E2", type="focus", some=True, iff="r < d"), "Some E2 is a stable focus if and only if r < d."),
    (claim("unstable", at="E0", type="node"), "E0 is an unstable node."),
    (claim("saddle", at="E0"), "E0 is a saddle."),
    (claim("derivative", of="x", at_most="r*x"), "Along solutions, dx/dt <= r*x."),
    (claim("lyapunov", at="E0", V="x + y"), "V = x + y is positive away from E0"),
    (claim("globally_stable", at="E2"), "E2 attracts every solution that starts positive."),
    (claim("positive"), "Solutions that start non-negative stay so."),
    (claim("invariant", region=["x <= K"], attracting=True), "The region x <= K is positively invariant and attracts"),
    (claim("cycle", only_if="r > d"), "There is a periodic orbit in the interior of the state space only if r > d."),
    (claim("no_cycle"), "There is no periodic orbit"),
    (claim("bounded", limsup="x", at_most="K"), "has limsup(x) <= K."),
    (claim("persistent"), "No state that starts positive dies out."),
    (claim("converges", values=VALUES, start=[1, 2], to="E2"), "from (x, y) = (1, 2) tends to E2."),
    (claim("rescaling", original={"u": "u", "v": "v"}, substitute={"u": "x", "v": "y"}), "units u = x and v = y."),
    (claim("hopf", at="E2", parameter="K", direction="subcritical"), "subcritical Hopf bifurcation at some value of K"),
    (claim("transcritical", at="E1", parameter="d", when="e*a*K = d"), "bifurcation in d where e*a*K = d."),
    (claim("fold", at="E2", parameter="d", value="r"), "E2 has a fold bifurcation at d = r."),
    (
        claim("r0", at="E1", new_infections={"y": "e*a*x*y"}, F=[["e*a*K"]], V=[["d"]], equals="e*a*K/d"),
        "the matrices are F = [[e*a*K]] and V = [[d]], and",
    ),
]


def shown(statement, capsys, model=PREY, in_full=True):
    source = paper(model, statement)
    show_audit("paper", Audit(source, (Result(source.claims[0], Verdict.REFUTED, "It fails."),)), in_full, True)
    return capsys.readouterr().out


def test_every_kind_has_a_wording():
    assert {statement["kind"] for statement, _ in WORDINGS} == KINDS.keys()


@pytest.mark.parametrize(("statement", "words"), WORDINGS, ids=[statement["kind"] for statement, _ in WORDINGS])
def test_wording(statement, words, capsys):
    assert words in shown(statement, capsys)


def test_real_states_need_not_start_positive(capsys):
    assert "its non-negative states positive" in shown(claim("bounded"), capsys, {**PREY, "states": ["x"]})


@pytest.mark.parametrize("in_full", [True, False])
def test_a_draft_stands_beside_its_source(in_full, capsys):
    out = shown(claim("saddle", at="E0", draft=True, quote="$E_0$ is a saddle point"), capsys, in_full=in_full)
    assert out.index("$E_0$ is a saddle point") < out.index("E0 is a saddle.")
    assert "confirm the reading" in out.lower()
