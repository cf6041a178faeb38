"""A commented paper file to start from, written from a manuscript or a model file."""

import os
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import sympy as sp

from symbolic.formats.files import PathLike, read_text
from symbolic.formats.formulas import letters
from symbolic.formats.formulas.spelling import spell_name
from symbolic.formats.formulas.syntax import Scope
from symbolic.formats.manuscript.systems import Equation, equalities, systems
from symbolic.formats.paper import toml_writer
from symbolic.formats.paper.doubts import doubts
from symbolic.formats.paper.table_reader import read_equations
from symbolic.formats.paper_file import load, reading, to_table
from symbolic.kernel.dynamics.faces import possible_faces
from symbolic.model.errors import InputError
from symbolic.model.odes import Model
from symbolic.model.paper import Paper

MAX_NAMED = 64
MAX_STATES_TO_NAME = 12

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
_EXAMPLE = """\
# One [[claim]] for each statement of the paper, such as:
#
# [[claim]]
# id = "theorem-1"
# where = "Theorem 1"
# kind = "stable"
# at = "E0"
# if = ["a < b"]"""


def starter(path: PathLike, system: int | None = None) -> str:
    """The text of a paper file for the model in a ``.tex``, SBML or ``.ode`` file, with its equilibria named.

    Where a manuscript has several systems of equations, ``system`` picks one, counted from 1.
    """
    notes = [f"Written by 'symbolic init' from {os.path.basename(path)!r}."]
    if Path(path).suffix.lower() == ".tex":
        with reading(path):
            paper = _manuscript(read_text(path), system, notes)
    else:
        paper = load(path)
    content = to_table(paper)
    content["model"] = {"parameters": list(map(spell_name, paper.model.domains)), **content["model"]}
    named = content.get("equilibria") or _named_equilibria(paper.model, notes)
    tables = {key: value for key, value in content.items() if key in ("format", "paper", "model", "definitions")}
    sections = _commented({**tables, "equilibria": named, **content})
    return "\n\n".join(["\n".join(map(_comment, notes)), *sections, _EXAMPLE]) + "\n"


def _manuscript(text: str, number: int | None, notes: list[str]) -> Paper:
    found = systems(text)
    chosen = _choose(found, number)
    notes += [f"Line {e.line}: {e.state}' = {e.latex}" for e in chosen]
    notes += [f"Left out: {_describe(other)}." for other in found if other is not chosen]
    paper = Paper(_model(chosen))
    notes += [f"Check: {doubt}." for doubt in doubts(paper, paper.model.domains)]
    parameters = {letters.skeleton(name): name for name in paper.model.domains}
    for symbol, line, words in equalities(text):
        if name := parameters.pop(symbol, None):
            notes.append(f"Check: {name} is read as a parameter, but line {line} has {words}; is it a definition?")
    return paper


def _describe(system: list[Equation]) -> str:
    return f"line {system[0].line} ({', '.join(equation.state for equation in system)})"


def _choose(found: list[list[Equation]], number: int | None) -> list[Equation]:
    if not found:
        raise InputError("found no equation such as \\frac{dx}{dt} = ..., \\dot{x} = ... or x' = ... in a display")
    # A lone equation beside a system is a step of a proof, such as dV/dt.
    likely = [system for system in found if len(system) > 1] or found
    if number is None and len(likely) == 1:
        return likely[0]
    if number is not None and 1 <= number <= len(found):
        return found[number - 1]
    listing = "; ".join(f"{index} at {_describe(system)}" for index, system in enumerate(found[:20], 1))
    raise InputError(f"choose one of the file's systems of equations with --system: {listing}")


def _model(system: list[Equation]) -> Model:
    by_state: dict[str, Equation] = {}
    for equation in system:
        if by_state.setdefault(equation.state, equation) is not equation:
            raise InputError(f"{equation.state} has two equations", line=equation.line)
    # In population models, pi is a rate far more often than it is 3.14159...
    angles = any(re.search(r"\\(sin|cos|tan)(?!h)", equation.latex) for equation in system)
    scope = Scope({*by_state, *([] if angles else ["pi"])}, set(by_state), at_equilibrium=False)
    try:
        model = Model(read_equations({state: f"${e.latex}$" for state, e in by_state.items()}, scope))
    except InputError as error:
        lines = [by_state[key].line for key in error.place if isinstance(key, str) and key in by_state]
        raise InputError(error.cause, line=lines[-1] if lines else system[0].line) from None
    for equation in system:
        if equation.time in model.domains and sp.Symbol(equation.time) in model.field[equation.state].free_symbols:
            raise InputError("explicit time is not supported; the model must be autonomous", line=equation.line)
    return model


def _named_equilibria(model: Model, notes: list[str]) -> dict[str, list[str]]:
    faces = possible_faces(model) if len(model.field) <= MAX_STATES_TO_NAME else None
    if faces is None or len(faces) > MAX_NAMED:
        notes.append("The model is too large for every equilibrium to be named; add those that the paper discusses.")
        faces = [tuple(model.field)]
    return {f"E{index}": list(map(spell_name, face)) for index, face in enumerate(faces)}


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
