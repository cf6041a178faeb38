"""A JSON Schema of paper files, made from the tables that the reader goes by. It knows shapes, and not names."""

from collections.abc import Iterable
from typing import Any

from symbolic.formats.paper.table_reader import ABOUT, FORMAT, LISTS, MODEL_KEYS, TABLES
from symbolic.model.claim import CHOICES, COMMON, KINDS, shape_of

Schema = dict[str, Any]

_TEXT: Schema = {"type": ["string", "number"]}


def _shape(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _either(*forms: Schema) -> Schema:
    return {"anyOf": list(forms)}


def _list(item: Schema) -> Schema:
    """One item may stand for a list."""
    return _either({"type": "array", "items": item}, item)


def _table(item: Schema) -> Schema:
    return {"type": "object", "additionalProperties": item}


def _keys(properties: Schema, required: Iterable[str] = ()) -> Schema:
    return {"type": "object", "properties": properties, "required": list(required), "additionalProperties": False}


_POINT = _either(_table(_TEXT), {"type": "array", "items": _TEXT})
_SHAPES: dict[str, tuple[str, Schema]] = {
    "text": ("Text.", _TEXT),
    "flag": ("True or false.", _either({"type": "boolean"}, {"enum": ["true", "false"]})),
    "number": ("A number, or a fraction in quotes. Decimals are exact.", _TEXT),
    "count": ("A whole number, or [least, most].", _list(_TEXT)),
    "name": ("A name.", _TEXT),
    "names": ("A list of names.", _list(_TEXT)),
    "values": ("The name of a parameter set, or a table of values.", _either(_TEXT, _table(_TEXT))),
    "conditions": ("Conditions such as 'a < b', all of which hold.", _list(_TEXT)),
    "formula": ("A formula, in plain syntax or in LaTeX between dollar signs.", _TEXT),
    "formulas": ("A table of formulas by name.", _table(_TEXT)),
    "entry": ("A formula, or a printed figure.", _TEXT),
    "entries": ("A list of formulas or printed figures.", _list(_TEXT)),
    "start": ("A formula for each state.", _POINT),
    "point": ("A formula or printed figure for each state.", _POINT),
    "limit": ("The name of an equilibrium, or a formula or printed figure for each state.", _either(_TEXT, _POINT)),
    "matrix": ("A list of rows, or a LaTeX matrix between dollar signs.", _list(_list(_TEXT))),
}


def schema() -> Schema:
    model = {
        "equations": _shape("formulas"),
        "states": _either({"enum": ["nonnegative", "real"]}, {"type": "array", "items": _TEXT}),
        **dict.fromkeys(("assume", "region"), _shape("conditions")),
        **dict.fromkeys(LISTS, _shape("names")),
    }
    face = _keys({"nonzero": _shape("names"), "where": _shape("conditions")}, ["nonzero"])
    tables = {
        "format": {"enum": [FORMAT, str(FORMAT)]},
        "paper": _keys({key: _TEXT if key in ("title", "source") else _list(_TEXT) for key in ABOUT}),
        "model": _keys({key: model[key] for key in MODEL_KEYS}, ["equations"]),
        "definitions": _shape("formulas"),
        "equilibria": _table(_either(_shape("names"), face)),
        **dict.fromkeys(("values", "initial"), _table(_table(_shape("number")))),
        "claim": _list(_shape("claim")),
    }
    shapes = {name: {"description": description, **form} for name, (description, form) in _SHAPES.items()}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A paper file of symbolic",
        **_keys({key: tables[key] for key in TABLES}, ["model"]),
        "definitions": {**shapes, "claim": _claim()},
    }


def _claim() -> Schema:
    by_kind = [
        {"if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]}, "then": _kind(kind)} for kind in KINDS
    ]
    keys = {"id": _TEXT, "kind": {"enum": list(KINDS)}}
    return {"type": "object", "properties": keys, "required": list(keys), "allOf": by_kind}


def _kind(kind: str) -> Schema:
    required, optional = KINDS[kind]
    keys = {
        key: {"enum": list(CHOICES[kind, key])} if (kind, key) in CHOICES else _shape(shape_of(kind, key))
        for key in (*required, *optional, *COMMON)
    }
    return _keys({"id": {}, "kind": {}, **keys}, required)
