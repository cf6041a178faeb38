"""The audits of the published papers, against their keys."""

import gc

import mpmath
import pytest
import sympy as sp
from keyed import PAPERS, REPORTS, graded, is_global, reverified, share_decided

import symbolic
from symbolic.audit.deciding import decide
from symbolic.kernel.algebra.memory import Memory


@pytest.mark.parametrize("stem", PAPERS)
def test_no_verdict_is_wrong(audit_of, stem):
    pairs = graded(audit_of(stem), stem)
    assert [result.claim.id for result, mark in pairs if mark == "wrong"] == []
    assert [result.reason for result, _ in pairs if "engine failed" in result.reason] == []


def test_nearly_every_claim_is_decided(audit_of):
    pairs = [pair for stem in PAPERS for pair in graded(audit_of(stem), stem)]
    assert share_decided(pairs) >= 0.97
    assert share_decided([pair for pair in pairs if not is_global(pair[0].claim)]) >= 0.98


@pytest.mark.parametrize("stem", PAPERS)
def test_stored_evidence_verifies(audit_of, stem, tmp_path):
    assert reverified(audit_of(stem), tmp_path) == {}


@pytest.mark.parametrize("stem", PAPERS)
def test_witnesses_give_parameters_exactly(audit_of, stem):
    witnesses = {result.claim.id: result.witness for result in audit_of(stem).results if result.witness}
    assert witnesses
    assert [name for name, w in witnesses.items() if not all(x.is_Rational for x in w.parameters.values())] == []


def test_a_wrong_coordinate_is_compared_with_a_formula_in_the_parameters(audit_of):
    audit = audit_of("madhusudanan")
    (comparison,) = audit["lemma-5-zbar"].comparisons
    assert comparison.derived.free_symbols.isdisjoint(audit.paper.model.states)


def test_an_origin_with_inflow_is_no_equilibrium(audit_of):
    audit = audit_of("madhusudanan")
    witness = audit["E0-point"].witness
    assert dict(witness.quantities) == {"dx/dt": witness.parameters[sp.Symbol("theta")]}
    assert audit["lemma-2"].verdict == "vacuous"


def test_a_wrong_sign_is_pinned_to_its_entry(audit_of):
    (comparison,) = audit_of("tolcha2018")["jacobian"].comparisons
    delta23, delta, y = sp.symbols("delta23 delta y")
    assert comparison.subject == "J[2,3]"
    assert sp.cancel(comparison.derived + delta23 * y / (1 + delta * y)) == 0


def test_a_wrong_eigenvalue_is_paired_with_its_like(audit_of):
    (comparison,) = audit_of("tolcha2018")["E1-eigenvalues"].comparisons
    assert comparison.derived == sp.Add(*sp.symbols("alpha21 delta2")) - sp.Symbol("delta3")


def test_a_witness_against_stability_holds_up_independently(audit_of):
    audit = audit_of("tolcha2018")
    witness, model = audit["theorem-5"].witness, audit.paper.model
    point = witness.parameters | witness.state
    field = sp.Matrix(list(model.equations.values()))
    assert all(value.is_Rational and value > 0 for value in point.values())
    assert field.subs(point).is_zero_matrix
    eigenvalues = mpmath.eig(mpmath.matrix(field.jacobian(model.states).subs(point).evalf(30).tolist()), right=False)
    assert max(value.real for value in eigenvalues) > 1e-9


def test_a_printed_cubic_is_shown_beside_the_true_eliminant(audit_of):
    result = audit_of("agarwal-pathak")["E2-cubic"]
    assert "degree 7, printed with degree 3" in result.reason
    x1, at_witness = sp.Symbol("x1"), result.witness.parameters
    definitions = audit_of("agarwal-pathak").paper.definitions_for()
    eliminant = sp.Poly(definitions.expand(result.comparisons[0].derived).xreplace(at_witness), x1)
    assert eliminant.degree() == 7
    assert eliminant.eval(result.witness.state[x1]) == 0


def test_a_failed_proof_is_kept_apart_from_a_false_theorem(audit_of):
    audit = audit_of("gamini2017")
    assert [audit[name].verdict for name in ("local-theorem", "V-bound")] == ["proved", "refuted"]
    assert "the theorem may still be true" in audit["V-lyapunov"].reason
    a11, a13, a31, a33 = sp.symbols("alpha11 alpha13 alpha31 alpha33")
    assert audit["global-theorem"].repair.formula == (a11 * a33 > a13 * a31)


def test_a_result_does_not_depend_on_the_claims_before_it():
    paper = symbolic.load(REPORTS / "agarwal-pathak.toml")
    claims = [claim for claim in paper.claims if claim.id in ("theorem-5.1", "proof-5.1-y-liminf")]

    def evidence(order):
        for memory in (item for item in gc.get_objects() if type(item) is Memory):
            memory.clear()
        return {claim.id: [*decide(paper, claim)][-1].evidence for claim in order}

    forwards = evidence(claims)
    assert [found.rule for found in forwards.values()] == ["direct", "direct"]
    assert evidence(claims[::-1]) == forwards
