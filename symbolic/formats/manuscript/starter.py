"""A commented paper file to start from, written from a manuscript or a model file."""

import os
import textwrap
from collections.abc import Iterator
from itertools import count
from typing import Any

from symbolic.formats.files import PathLike
from symbolic.formats.formulas.spelling import spell_name
from symbolic.formats.manuscript.drafting import MAX_STATES_TO_NAME, draft
from symbolic.formats.paper import toml_writer
from symbolic.formats.paper_file import from_table, is_manuscript, load, reading, to_table, warn
from symbolic.kernel.dynamics.faces import possible_faces
from symbolic.model.odes import Model

MAX_NAMED = 64

_COMMENTS = {
    "model": "A parameter is positive unless it is listed as real or nonnegative.",
    "equations": "d(state)/dt, in the order of the Jacobian's rows. Compare them with the source before going on.",
    "definitions": "Abbreviations, which may use states and one another.",
    "equilibria": "Each name stands for the equilibria where exactly these states are not zero. "
    "Some may not exist. Rename them as the paper does.",
    "values": "A parameter set. Decimals are exact.",
    "initial": "The starting state for that set, which fixes any conserved totals.",
}
_MODEL_OPTIONS = {"assume": '["a < 1"]', "real": '["a"]', "nonnegative": '["a"]', "states": '"real"'}
_DRAFTS = "# Compare each claim with its quote, and then remove its 'draft'."
_EXAMPLE = """\
# One [[claim]] for each statement of the paper, such as:
#
# [[claim]]
# id = "theorem-1"
# where = "Theorem 1"
# kind = "stable"
# at = "E0"
# if = ["a < b"]"""


def starter(path: PathLike, system: int | None = None, after_switches: bool = False) -> str:
    """The text of a paper file for a manuscript, an SBML file or an ``.ode`` file, with its equilibria named.

    Where a manuscript has several systems of equations, ``system`` picks one, counted from 1.
    """
    notes = [f"Written by 'symbolic init' from {os.path.basename(path)!r}."]
    if is_manuscript(path):
        with reading(path):
            drafted = draft(path, system)
            content, model = drafted.content, from_table(drafted.content).model
        warn(path, drafted.doubts)
        notes += [*(f"Check: {doubt}." for doubt in drafted.doubts), *drafted.notes]
    else:
        paper = load(path, after_switches=after_switches)
        content, model = to_table(paper), paper.model
        content["model"] = {"parameters": list(map(spell_name, model.domains)), **content["model"]}
    if is_manuscript(path) or "equilibria" not in content:
        content["equilibria"] = _with_the_rest(content.get("equilibria", {}), _possible_equilibria(model, notes))
    tables = {key: value for key, value in content.items() if key in ("format", "paper", "model", "definitions")}
    sections = _commented({**tables, "equilibria": content["equilibria"], **content})
    ending = _DRAFTS if "claim" in content else _EXAMPLE
    return "\n\n".join(["\n".join(map(_comment, notes)), *sections, ending]) + "\n"


def _with_the_rest(named: dict[str, Any], faces: list[list[str]]) -> dict[str, Any]:
    """The equilibria that have a name, and a free name for each other one."""
    free = (name for index in count() if (name := f"E{index}") not in named)
    return named | {next(free): face for face in faces if face not in named.values()}


def _possible_equilibria(model: Model, notes: list[str]) -> list[list[str]]:
    faces = possible_faces(model) if len(model.field) <= MAX_STATES_TO_NAME else None
    if faces is None or len(faces) > MAX_NAMED:
        notes.append("The model is too large for every equilibrium to be named; add those that the paper discusses.")
        faces = [tuple(model.field)]
    return [list(map(spell_name, face)) for face in faces]


def _commented(content: dict[str, Any]) -> Iterator[str]:
    for path, text in toml_writer.sections(content):
        topic = "equations" if path == ("model", "equations") else path[0] if path else ""
        lines = [_comment(_COMMENTS[topic]), text] if topic in _COMMENTS else [text]
        if topic == "model":
            lines += [f"# {key} = {value}" for key, value in _MODEL_OPTIONS.items() if key not in content["model"]]
        yield "\n".join(lines)


def _comment(text: str) -> str:
    printable = "".join(character if character.isprintable() else " " for character in text)
    return textwrap.fill(printable, 110, initial_indent="# ", subsequent_indent="#   ", break_long_words=False)
