"""Certified equilibria of curated SBML models, against a reference made with other tools."""

import json
from pathlib import Path

import pytest

from symbolic.cli import main

FOLDER = Path(__file__).parents[3] / "shared" / "models" / "sbml"
if not FOLDER.is_dir():
    pytest.skip("the BioModels files are not beside the checkout", allow_module_level=True)
pytest.importorskip("libsbml")
REFERENCE = json.loads((FOLDER / "reference.json").read_text(encoding="utf-8"))


def spectrum(pairs):
    return sorted((complex(float(re), float(im)) for re, im in pairs), key=lambda z: (float(f"{z.real:.7g}"), z.imag))


@pytest.mark.parametrize("name", REFERENCE)
def test_derive_matches_the_reference(name, capsys):
    status = main(["derive", str(FOLDER / name), "--values", "default", "--json"])
    if REFERENCE[name].get("refuse"):
        assert status == 2
        return
    derived = json.loads(capsys.readouterr().out)["equilibria"]
    expected = [equilibrium for equilibrium in REFERENCE[name]["equilibria"] if equilibrium["isolated"]]
    assert len(derived) == len(expected)
    for wanted in expected:
        state = pytest.approx(wanted["state"], rel=1e-8, abs=1e-30)
        (found,) = (e for e in derived if {s: float(x) for s, x in e["state"].items()} == state)
        assert found["stability"] == wanted["stability"]
        assert spectrum(found["eigenvalues"]) == pytest.approx(spectrum(wanted["eigenvalues"]), rel=1e-6, abs=1e-12)
