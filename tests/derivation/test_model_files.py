"""Small model files and large BioModels entries, against references made with other tools."""

import json
from pathlib import Path

import pytest

import symbolic

SHARED = Path(__file__).parents[3] / "shared"
FOLDERS = {SHARED / "cases" / "model-files": slice(None), SHARED / "models" / "large": slice(1, None, 7)}
if not all(folder.is_dir() for folder in FOLDERS):
    pytest.skip("the model files are not beside the checkout", allow_module_level=True)
pytest.importorskip("libsbml")
CASES = {
    folder / name: reference
    for folder, some in FOLDERS.items()
    for name, reference in list(json.loads((folder / "reference.json").read_text(encoding="utf-8")).items())[some]
}


@pytest.mark.filterwarnings("ignore::symbolic.InputWarning")
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_the_reference_equilibria_are_found(path):
    derivation = symbolic.derive(symbolic.load(path), "default", dynamics=False)
    found = [({s.name: float(x) for s, x in e.state.items()}, e.stability) for e in derivation.equilibria]
    for wanted in CASES[path]["equilibria"]:
        assert (pytest.approx(wanted["state"], rel=1e-6, abs=1e-30), wanted["stability"]) in found
    assert not CASES[path]["complete"] or len(found) == len(CASES[path]["equilibria"])
