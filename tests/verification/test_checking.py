"""``verify`` accepts the evidence that ``check`` gives, and no edit of it that would make a verdict false."""

import copy
import json
import subprocess
import sys
from random import Random

import pytest
import sympy as sp
from small_papers import SIR, claim, paper

import symbolic
from symbolic.formats.results import audit_data, read_results, stored
from symbolic.kernel.kinds import RULES
from symbolic.verification.checking import examine

VALUES = {"Lambda": 1, "beta": 3, "mu": 1, "gamma": 1}
CLAIMS = [
    claim("stable", at="free", if_=["R0 < 1"]),
    claim("stable", at="free", if_=["R0 < 2"]),
    claim("stable", at="endemic", if_=["R0 < 1"]),
    claim("exists", at="endemic", if_=["R0 > 1"], unique=True),
    claim("globally_stable", at="free", if_=["R0 < 1"]),
    claim("holds", that="S^2 + I^2 >= S*I", if_=["R0 < 1"]),
    claim("exists", at="endemic", if_=["R0 < 1"]),
    claim("equilibrium", point={"S": "0.667", "I": "0.167"}, values=VALUES),
    claim("holds", that="exp(S) > 3", if_=["S*exp(S) = 1"]),
    claim("jacobian", matrix=[["-beta*I - mu", "beta*S"], ["beta*I", "beta*S - mu - gamma"]]),
]
VERDICTS = ["proved", "refuted", "vacuous", "proved", "proved", "proved", "refuted", "proved", "refuted", "refuted"]


@pytest.fixture(scope="module")
def original():
    return json.loads(json.dumps(audit_data(symbolic.check(paper(SIR, *CLAIMS)))))


@pytest.fixture
def data(original):
    return copy.deepcopy(original)


@pytest.fixture
def failures(tmp_path):
    def verify(data):
        (tmp_path / "result.json").write_text(json.dumps(data))
        (source,) = read_results(tmp_path / "result.json")
        return examine(source).failures

    return verify


def test_evidence_survives_json(data, failures):
    assert [item["verdict"] for item in data["claims"]] == VERDICTS
    assert failures(data) == {}


@pytest.mark.parametrize("verdict", ["proved", "refuted", "vacuous"])
def test_a_changed_verdict_fails(data, failures, verdict):
    for item in data["claims"]:
        item["verdict"] = verdict
    assert set(failures(data)) == {str(k) for k, true in enumerate(VERDICTS) if true != verdict}


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda item: item.pop("evidence"), "no evidence"),
        (lambda item: item["evidence"].pop("steps"), "does not fit"),
        (lambda item: item["evidence"]["steps"].pop(), "one step for each"),
        (lambda item: item["evidence"].update(rule="by inspection"), "does not fit"),
        (lambda item: item["evidence"].update(theorems=["Fermat's last theorem"]), "theorems"),
        (lambda item: item["evidence"].update(z3=not item["evidence"]["z3"]), "z3"),
        (lambda item: item["evidence"].update(hints={"lemmas": {"$": "1 +"}}), "does not fit"),
    ],
)
def test_damaged_evidence_fails_every_claim(data, failures, edit, cause):
    for item in data["claims"]:
        edit(item)
    found = failures(data)
    assert len(found) == len(CLAIMS)
    assert all(cause in text for text in found.values())


def test_an_altered_witness_fails(data, failures):
    item = data["claims"][1]
    item["witness"]["parameters"]["beta"] = "1/1000"
    assert failures(data) == {"1": "the witness shown is not the one certified"}
    item["evidence"]["steps"][0]["witness"]["values"]["beta"] = "1/1000"
    assert failures(data) == {"1": "the witness does not meet the conditions"}


@pytest.mark.parametrize(
    ("position", "edit", "cause"),
    [
        (0, lambda item: item.update(kind="globally_stable"), "is of kind 'stable'"),
        (0, lambda item: item.update(reason="It attracts every solution."), "the reason"),
        (0, lambda item: item.update(witness={"parameters": {}}), "no witness"),
        (0, lambda item: item.update(verdict="supported"), "can have no evidence"),
        (0, lambda item: item["evidence"]["steps"][0].update(about="all is well"), "not about"),
        (1, lambda item: item["witness"]["eigenvalues"][0].__setitem__(0, "7"), "witness shown"),
        (1, lambda item: item["repair"].update(formula="beta < 1"), "the repair"),
        (1, lambda item: item["repair"].update(description="It is always stable."), "the repair"),
        (7, lambda item: item["comparisons"][0].update(derived="0.667"), "a comparison"),
        (8, lambda item: item["witness"]["quantities"].update({"exp(S)": "2"}), "witness shown"),
        (9, lambda item: item["comparisons"][0].update(derived="-S**2*beta"), "a comparison"),
        (9, lambda item: item["comparisons"][0].update(agrees=True), "a comparison"),
        (9, lambda item: item.pop("comparisons"), "a comparison"),
    ],
)
def test_an_edit_of_anything_that_a_report_prints_fails(data, failures, position, edit, cause):
    edit(data["claims"][position])
    data |= {"claims": [data["claims"][position]], "selected": [str(position)]}
    assert cause in failures(data)[str(position)]


def test_a_dropped_repeated_or_foreign_claim_fails(data, failures):
    data["claims"] = [*data["claims"][2:], data["claims"][2], data["claims"][0] | {"id": "new"}]
    assert failures(data) == {
        "0": "the claim has no result",
        "1": "the claim has no result",
        "2": "the claim has 2 results",
        "new": "the paper has no such claim",
    }


def test_a_selection_of_claims_verifies():
    assert symbolic.verify(symbolic.check(paper(SIR, *CLAIMS), "1")) == {}


def test_results_in_the_users_own_symbols_verify():
    t, k = sp.symbols("t k", positive=True)
    x = sp.Function("x")(t)
    model = symbolic.Model([sp.Eq(x.diff(t), k - k * x**2)])
    audit = symbolic.check(symbolic.Paper(model, [symbolic.Claim("J", "jacobian", matrix=[[2 * k * x]])]))
    assert audit["J"].comparisons[0].derived == -2 * k * x
    assert symbolic.verify(audit) == {}


def test_old_evidence_that_does_not_replay_is_decided_again(data, tmp_path):
    del data["evidence_version"]
    data["claims"] = data["claims"][:2]
    for item in data["claims"]:
        item["verdict"], item["evidence"]["steps"] = "proved", []
    outcome = examine(stored(paper(SIR, *CLAIMS), data))
    assert outcome.decided_again == ["0", "1"]
    assert list(outcome.failures) == ["1"]
    assert "is refuted, not proved" in outcome.failures["1"]


def test_evidence_does_not_carry_over_to_an_altered_paper(data, failures):
    data["paper"]["model"]["equations"]["I"] += " + I"
    assert {"0", "2", "3", "4", "7"} <= set(failures(data))


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


def test_no_random_edit_proves_a_false_claim_or_crashes(original, failures):
    """The evidence for true claims is offered, edited, for the same claims without their hypothesis."""
    random = Random(0)
    junk = [
        None,
        True,
        -1,
        0,
        1,
        2.5,
        "",
        "0",
        "-1",
        "1/0",
        "S",
        "mu",
        [],
        {},
        [[]],
        {"$": "0"},
        {"$": "S"},
        {"$": "-1"},
    ]
    for position in random.choices([0, 2, 3, 4], k=250):
        item, statement = copy.deepcopy(original["claims"][position]), dict(original["paper"]["claim"][position])
        del statement["if"]
        for _ in range(random.randint(1, 2)):
            spots = list(places(item["evidence"]))
            (node, key), (other, its_key) = random.choice(spots), random.choice(spots)
            node[key] = copy.deepcopy(
                random.choice([random.choice(junk), other[its_key], random.choice([*RULES[item["kind"]]])])
            )
        edited = original | {"claims": [item], "paper": original["paper"] | {"claim": [statement]}}
        assert [*failures(edited)] == [str(position)], item


def test_verifying_imports_no_search(original, tmp_path):
    (tmp_path / "result.json").write_text(json.dumps(original))
    code = "import sys; from symbolic.cli import main; status = main(sys.argv[1:]); print(status, *sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", code, "verify", tmp_path / "result.json"], capture_output=True, text=True
    )
    status, *modules = run.stdout.splitlines()[-1].split()
    searching = ("symbolic.search", "symbolic.audit.tactics", "symbolic.audit.deciding", "scipy")
    assert status == "0"
    assert "symbolic.kernel.logic.checker" in modules
    assert [name for name in modules if name.startswith(searching)] == []


def test_results_repeat_in_a_new_process(original, tmp_path):
    symbolic.save(paper(SIR, *reversed(CLAIMS)), tmp_path / "paper.toml")
    command = [sys.executable, "-m", "symbolic", "check", "--json", tmp_path / "paper.toml"]
    again = json.loads(subprocess.run(command, capture_output=True).stdout)["claims"][::-1]
    assert [item | {"id": ""} for item in again] == [item | {"id": ""} for item in original["claims"]]
