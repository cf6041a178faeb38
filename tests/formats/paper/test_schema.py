import json
import tomllib
from pathlib import Path

import pytest

from symbolic.cli import main
from symbolic.formats.paper.schema import schema

jsonschema = pytest.importorskip("jsonschema")
ROOT = Path(__file__).parents[3]
MODEL = {"model": {"equations": {"x": "r*x"}}}


def problems(content):
    return [error.message for error in jsonschema.Draft7Validator(schema()).iter_errors(content)]


def test_the_command_prints_a_valid_schema(capsys):
    assert main(["schema"]) == 0
    printed = json.loads(capsys.readouterr().out)
    jsonschema.Draft7Validator.check_schema(printed)
    assert printed == schema()


@pytest.mark.parametrize("path", [ROOT / "tests/formats/samples/paper.toml", *sorted(ROOT.glob("reports/*.toml"))])
def test_paper_files_meet_it(path):
    assert problems(tomllib.loads(path.read_text("utf-8"))) == []


@pytest.mark.parametrize(
    "claim",
    [
        {"id": "a", "kind": "stabel", "at": "E"},
        {"id": "a", "kind": "stable"},
        {"id": "a", "kind": "stable", "at": "E", "unique": True},
        {"id": "a", "kind": "stable", "at": "E", "type": "star"},
        {"id": "a", "kind": "exists", "at": "E", "if": [["r > 1"]]},
    ],
)
def test_a_claim_that_the_reader_refuses_does_not(claim):
    assert problems({**MODEL, "claim": [claim]})
    assert not problems({**MODEL, "claim": [{"id": "a", "kind": "stable", "at": "E", "type": "node"}]})
