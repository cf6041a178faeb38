"""Papers with model-labelled keys, and the grading of an audit against them."""

import json
import tomllib
from pathlib import Path

from symbolic.formats.results import audit_data, read_results
from symbolic.verification.checking import examine

TESTS = Path(__file__).parent
REPORTS = TESTS.parent / "reports"
PAPERS = sorted(path.stem for path in REPORTS.glob("*.toml"))
CORPUS = sorted(path for path in (TESTS / "corpus").glob("*.toml") if not path.name.endswith(".key.toml"))
GLOBAL_KINDS = {"globally_stable", "bounded", "persistent", "converges", "hopf", "r0"}

_RIGHT = {"true": "proved", "false": "refuted", "vacuous": "vacuous"}
_SIMULATED = {"true": "supported", "false": "contradicted"}


def key_of(stem):
    path = next(p for folder in ("keys", "corpus") if (p := TESTS / folder / f"{stem}.key.toml").exists())
    return {name: entry["truth"] for name, entry in tomllib.loads(path.read_text(encoding="utf-8")).items()}


def is_global(claim):
    return claim.kind in GLOBAL_KINDS or bool(claim.get("choose"))


def grade(result, truth):
    """'decided', 'wrong' or 'open'. A simulation counts as deciding a claim that only a simulation backs."""
    if result.verdict == _RIGHT[truth] or (
        result.claim.kind == "converges" and result.verdict == _SIMULATED.get(truth)
    ):
        return "decided"
    is_wrong = result.verdict in _RIGHT.values() or (truth, result.verdict) == ("true", "contradicted")
    return "wrong" if is_wrong else "open"


def graded(audit, stem):
    key = key_of(stem)
    return [(result, grade(result, key[result.claim.id])) for result in audit.results]


def share_decided(pairs):
    return sum(mark == "decided" for _, mark in pairs) / len(pairs)


def reverified(audit, folder):
    """The failures that verification finds once the audit has been through a file."""
    path = folder / "result.json"
    path.write_text(json.dumps(audit_data(audit)), encoding="utf-8")
    (stored,) = read_results(path)
    assert [item["verdict"] for item in stored.items] == [r.verdict for r in audit.results]
    return examine(stored).failures
