"""``verify`` accepts the evidence that ``check`` gives, and no edit of it that would make a verdict false."""

import copy
import json
import subprocess
import sys
from random import Random

import pytest
from small_papers import SIR, claim, paper

import symbolic
from symbolic.formats.results import audit_data, read_audits
from symbolic.kernel.kinds import RULES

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
]
VERDICTS = ["proved", "refuted", "vacuous", "proved", "proved", "proved", "refuted", "proved", "refuted"]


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
        (audit,) = read_audits(tmp_path / "result.json")
        return symbolic.verify(audit)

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
        edited = {"format": 1, "claims": [item], "paper": original["paper"] | {"claim": [statement]}}
        assert [*failures(edited)] == [str(position)], item


def test_verifying_imports_no_search(original, tmp_path):
    (tmp_path / "result.json").write_text(json.dumps(original))
    code = "import sys; from symbolic.cli import main; status = main(sys.argv[1:]); print(status, *sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", code, "verify", tmp_path / "result.json"], capture_output=True, text=True
    )
    status, *modules = run.stdout.splitlines()[-1].split()
    searching = ("symbolic.search.proofs", "symbolic.audit.tactics", "symbolic.audit.deciding", "scipy")
    assert status == "0"
    assert "symbolic.kernel.logic.checker" in modules
    assert [name for name in modules if name.startswith(searching)] == []


def test_results_repeat_in_a_new_process(original, tmp_path):
    symbolic.save(paper(SIR, *reversed(CLAIMS)), tmp_path / "paper.toml")
    command = [sys.executable, "-m", "symbolic", "check", "--json", tmp_path / "paper.toml"]
    again = json.loads(subprocess.run(command, capture_output=True).stdout)["claims"][::-1]
    assert [item | {"id": ""} for item in again] == [item | {"id": ""} for item in original["claims"]]
