import numpy as np
import pytest
import sympy as sp

import symbolic
from symbolic.render.content.vocabulary import notation_of
from symbolic.render.figures.gallery import Gallery
from symbolic.render.figures.numerics import Batch

x, y, a, h = sp.symbols("x y a h")


@pytest.fixture(autouse=True)
def quiet_floats():
    with np.errstate(all="ignore"):
        yield


def test_both_branches_of_a_fold_are_found_with_their_stability():
    harvest = np.linspace(0.01, 0.39, 30)
    found = Batch(symbolic.Model({x: x * (1 - x) - h})).equilibria(["x"], {"h": harvest}, np.ones(1))
    states, gap = found.states[..., 0], np.sqrt(1 - 4 * harvest)
    assert np.nansum(states * (found.abscissa < 0), 0) == pytest.approx(np.nan_to_num((1 + gap) / 2))
    assert np.nansum(states * (found.abscissa > 0), 0) == pytest.approx(np.nan_to_num((1 - gap) / 2))


def test_a_refuted_theorem_gets_a_solution_and_a_map():
    model = symbolic.Model({x: x * (1 - x) - x * y, y: a * x * y - h * y})
    claims = [symbolic.Claim("t", "stable", at="X", if_=[a < 2 * h]), symbolic.Claim("f", "holds", that=a > h)]
    audit = symbolic.check(symbolic.Paper(model, claims, equilibria={"X": [x]}))
    pictures = Gallery(audit.paper, notation_of(audit.paper)).of_findings(audit.findings)
    assert list(pictures) == ["t"]
    assert pictures["t"].pdf.startswith(b"%PDF")
    assert "Right: two" in pictures["t"].caption


def test_a_condition_may_mix_a_fixed_parameter_with_one_that_varies():
    batch, parameters = Batch(symbolic.Model({x: a - h * x})), {"a": np.array([1.0, 3.0]), "h": 2.0}
    assert batch.holds([(a > 2) & (h > 1)], np.ones((2, 1)), parameters).tolist() == [False, True]
