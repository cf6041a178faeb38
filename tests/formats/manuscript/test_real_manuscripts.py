"""Manuscripts that may not be distributed with the project, against their model-labelled true models."""

import warnings
from pathlib import Path

import pytest

from symbolic import load

SHARED = Path(__file__).parents[4] / "shared"
CASES = sorted(SHARED.glob("cases/manuscripts/*.tex"))
GRADED = [SHARED / "manuscripts" / "graded" / name for name in ("Phuc.tex", "Huo2018.md", "Hancioglu2007.md")]

pytestmark = pytest.mark.skipif(not CASES, reason="../shared is absent")


def fingerprint(path):
    """What a model is apart from its names."""
    with warnings.catch_warnings(action="ignore"):
        model = load(path).model
    point = dict.fromkeys(model.states, 0.37) | dict.fromkeys(model.parameters, 0.61)
    return [len(model.parameters), *sorted(float(rate.subs(point)) for rate in model.equations.values())]


@pytest.mark.parametrize("path", CASES + GRADED, ids=lambda path: path.stem)
def test_the_model(path):
    assert fingerprint(path) == pytest.approx(fingerprint(path.with_suffix(".true.toml")))
