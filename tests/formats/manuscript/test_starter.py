import warnings
from pathlib import Path

import pytest

from symbolic.formats.formula import parse_formula
from symbolic.formats.manuscript.starter import starter
from symbolic.formats.paper_file import load
from symbolic.model.errors import InputWarning

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def started(tmp_path):
    def start(source):
        (tmp_path / "p.toml").write_text(starter(source), encoding="utf-8")
        with warnings.catch_warnings(action="error"):
            return load(tmp_path / "p.toml")

    return start


def test_a_manuscript_that_names_no_equilibrium_has_them_named(started):
    paper = started(SAMPLES / "manuscript.tex")
    assert paper.model.field == {
        "S": parse_formula("pi - beta*S*I - mu*S", ["pi"]),
        "I": parse_formula("beta*exp(-mu*tau)*S*I - (mu + epsilon)*I"),
    }
    assert {name: face.nonzero for name, face in paper.equilibria.items()} == {"E0": ("S",), "E1": ("S", "I")}


def test_the_file_says_what_the_manuscript_does(started):
    assert started(SAMPLES / "epidemic.tex") == load(SAMPLES / "epidemic.tex")


def test_a_doubt_is_a_warning_and_a_comment(tmp_path):
    (tmp_path / "m.tex").write_text(r"\[ x' = k^a x - b x \]")
    with pytest.warns(InputWarning, match="may be a label"):
        assert "# Check: k^a is read as a power" in starter(tmp_path / "m.tex")


@pytest.mark.parametrize("name", ["model.ode", "model.xml"])
def test_a_model_file_keeps_its_model_and_values(started, name):
    paper, source = started(SAMPLES / name), load(SAMPLES / name)
    assert (paper.model, paper.values, paper.initial) == (source.model, source.values, source.initial)
    assert paper.equilibria
