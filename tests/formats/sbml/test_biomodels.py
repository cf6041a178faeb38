"""Curated BioModels, against equilibria and eigenvalues that were found independently."""

import json
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

from symbolic import InputError
from symbolic.formats.paper_file import from_table, load, to_table

MODELS = Path(__file__).parents[4] / "shared" / "models" / "sbml"
if not MODELS.is_dir():
    pytest.skip("the BioModels files are not in ../shared/models/sbml", allow_module_level=True)
REFERENCE = json.loads((MODELS / "reference.json").read_text())


@pytest.mark.parametrize("name", [name for name, entry in REFERENCE.items() if "refuse" not in entry])
def test_equations_match_the_reference(name):
    paper, reference = load(MODELS / name), REFERENCE[name]
    assert list(paper.model.field) == reference["states"]
    assert from_table(to_table(paper)) == paper
    values = {sp.Symbol(parameter): sp.Float(value, 30) for parameter, value in paper.values["default"].items()}
    field = sp.Matrix(list(paper.model.field.values())).xreplace(values)
    jacobian = field.jacobian(paper.model.states)
    laws = reference.get("conservation_laws", [])
    for law in laws:
        total = sum(weight * paper.initial["default"][state] for state, weight in law["coefficients"].items())
        assert float(total) == pytest.approx(law["total"])
    for equilibrium in reference["equilibria"]:
        point = {sp.Symbol(state): sp.Float(value, 30) for state, value in equilibrium["state"].items()}
        matrix = np.array(jacobian.xreplace(point), float)
        scale = abs(matrix) @ np.array([point[state] for state in paper.model.states], float)
        assert np.all(abs(np.array(field.xreplace(point), float).ravel()) <= 1e-11 * scale)
        expected = [complex(*pair) for pair in equilibrium["eigenvalues"]] + [0] * len(laws)
        found = np.sort_complex(np.linalg.eigvals(matrix).round(10))
        assert found == pytest.approx(np.sort_complex(np.round(expected, 10)), rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("name", [name for name, entry in REFERENCE.items() if "refuse" in entry])
def test_events_and_time_are_refused_by_name(name):
    with pytest.raises(InputError, match=REFERENCE[name]["refuse"].partition(":")[0]):
        load(MODELS / name)
