"""From a :class:`Paper` to the content of its paper file, as data that JSON and TOML can hold."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

from symbolic.formats.formulas import letters
from symbolic.formats.formulas.spelling import spell, spell_name, spell_number
from symbolic.formats.paper.table_reader import FORMAT
from symbolic.model.claim import Claim, Entry, shape_of
from symbolic.model.formulas import Figure
from symbolic.model.names import products
from symbolic.model.paper import Face, Paper


def to_table(paper: Paper) -> dict[str, Any]:
    """The content of a paper file that says what ``paper`` does, with every formula in plain syntax."""
    about = {"title": paper.title, "authors": list(paper.authors), "source": paper.source}
    about |= {"read": list(paper.read), "unread": list(paper.unread)}
    return _filled(
        {
            "format": FORMAT,
            "paper": _filled(about),
            "model": _model(paper),
            "definitions": _by_name(paper.definitions, spell),
            "equilibria": {name: _face(face) for name, face in paper.equilibria.items()},
            "values": {name: _by_name(values, spell_number) for name, values in paper.values.items()},
            "initial": {name: _by_name(start, spell_number) for name, start in paper.initial.items()},
            "claim": [_claim(claim) for claim in paper.claims],
        }
    )


def _filled(table: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if value}


def _by_name(table: Mapping[str, Any], write: Callable[[Any], str]) -> dict[str, str]:
    return {spell_name(name): write(value) for name, value in table.items()}


def _model(paper: Paper) -> dict[str, Any]:
    model = paper.model
    names = {*model.field, *model.domains, *paper.definitions}
    glued = [name for name in model.domains if any(set(cut) & model.field.keys() for cut in products(name, names))]
    signs = {
        sign: [spell_name(name) for name, domain in model.domains.items() if domain == sign]
        for sign in ("real", "nonnegative")
    }
    return _filled(
        {
            "states": "real" if model.is_real else [spell_name(state) for state in model.real_states],
            **signs,
            "parameters": [spell_name(name) for name in glued if name not in letters.GREEK.values()],
            "assume": [spell(assumption) for assumption in model.assumptions],
            "region": [spell(condition) for condition in model.region],
            "equations": _by_name(model.written, spell),
        }
    )


def _face(face: Face) -> Any:
    nonzero = [spell_name(state) for state in face.nonzero]
    return {"nonzero": nonzero, "where": [spell(part) for part in face.where]} if face.where else nonzero


def _claim(claim: Claim) -> dict[str, Any]:
    table: dict[str, Any] = {"id": claim.id, "kind": claim.kind}
    for key, value in claim.items():
        labels = (claim.kind, key) == ("equilibria", "are")
        table[key] = list(value) if labels else _WRITERS[shape_of(claim.kind, key)](value)
    return table


def _entry(entry: Entry) -> str:
    if isinstance(entry, Figure):
        return entry.text
    text = spell(entry)
    # Brackets keep an exact number from being read back as a rounded figure.
    return f"({text})" if Figure.read(text) else text


def _values(values: str | Mapping[str, sp.Rational]) -> Any:
    return values if isinstance(values, str) else _by_name(values, spell_number)


_WRITERS: dict[str, Callable[[Any], Any]] = {
    "text": str,
    "flag": bool,
    "number": spell_number,
    "name": spell_name,
    "names": lambda names: [spell_name(name) for name in names],
    "values": _values,
    "conditions": lambda parts: [spell(part) for part in parts],
    "formula": spell,
    "formulas": lambda table: _by_name(table, spell),
    "entry": _entry,
    "entries": lambda entries: [_entry(entry) for entry in entries],
    "count": lambda ends: ends[0] if ends[0] == ends[1] else list(ends),
    "start": lambda table: _by_name(table, spell),
    "limit": lambda limit: limit if isinstance(limit, str) else _by_name(limit, _entry),
    "point": lambda table: _by_name(table, _entry),
    "matrix": lambda rows: [[_entry(entry) for entry in row] for row in rows],
}
