"""Small inputs at zeros, kinks and poles, against their model-labelled keys."""

import subprocess
import sys
import tomllib
import warnings

import pytest
from keyed import TESTS, grade, reverified

import symbolic

EDGES = sorted(path for path in (TESTS / "edges").glob("*.toml") if not path.name.endswith(".key.toml"))
OPEN = {("imaginary-unit-is-state", "collision")}
"""Its function has no value anywhere, so there is nothing to judge."""


@pytest.mark.parametrize("path", EDGES, ids=lambda path: path.stem)
def test_each_claim_is_decided_as_its_key_says(path, tmp_path):
    key = tomllib.loads(path.with_suffix(".key.toml").read_text(encoding="utf-8"))
    with warnings.catch_warnings(action="ignore"):
        audit = symbolic.check(symbolic.load(path), timeout=30)
    marks = {name: grade(result, key[name]["truth"]) for name, result in audit.items()}
    assert marks == {name: "open" if (path.stem, name) in OPEN else "decided" for name in audit}
    assert reverified(audit, tmp_path) == {}


def test_a_forged_proof_that_cancels_inside_a_function_fails():
    command = [sys.executable, "-m", "symbolic", "verify", TESTS / "edges" / "forged-link.json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert "FAILED link" in done.stdout
