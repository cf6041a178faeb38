"""Evidence as JSON data, and back. Its types say how: a frozen dataclass is an object with a key for each field.

A field that has its default is left out. A class with a ``TAG`` stands for its subclasses, each of which writes its
``NAME`` under that key. Nothing here is trusted, since the kernel is sound for any evidence.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import MISSING, Field, fields, is_dataclass
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import sympy as sp

from symbolic.formats.formula import parse_condition, parse_formula
from symbolic.formats.formulas.spelling import spell
from symbolic.kernel.evidence import Discharge, Evidence
from symbolic.kernel.kinds import RULES
from symbolic.kernel.logic.checker import Example
from symbolic.kernel.logic.steps import Proof

_KEYS = {"variable": "in"}
_fields_of = cache(get_type_hints)


def evidence_data(evidence: Evidence) -> dict[str, Any]:
    steps = [
        {
            "about": step.about,
            **({"witness": to_data(step.witness)} if step.proof is None else {"proof": to_data(step.proof)}),
        }
        for step in evidence.steps
    ]
    trusted = {"theorems": list(evidence.theorems), "z3": evidence.uses_z3}
    return {"rule": evidence.rule, "hints": to_data(evidence.hints), **trusted, "steps": steps}


def read_evidence(kind: str, data: Mapping[str, Any]) -> Evidence:
    """Raises ``LookupError``, ``TypeError`` or ``ValueError`` where the data has the wrong shape."""
    steps = tuple(
        Discharge(
            step["about"], from_data(Proof | None, step.get("proof")), from_data(Example | None, step.get("witness"))
        )
        for step in data["steps"]
    )
    hints = from_data(RULES[kind][data["rule"]].hints, data["hints"])
    return Evidence(data["rule"], hints, steps, tuple(data["theorems"]), data["z3"])


def to_data(value: Any) -> Any:
    if isinstance(value, Enum):
        return value.value
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | tuple):
        return [to_data(item) for item in value]
    if isinstance(value, Mapping):
        return {key: to_data(item) for key, item in value.items()}
    if isinstance(value, sp.Basic):
        return {"$" if isinstance(value, sp.Expr) else "?": spell(value)}
    tag = {value.TAG: value.NAME} if hasattr(value, "TAG") else {}
    items = (
        (field, getattr(value, field.name)) for field in sorted(fields(value), key=lambda field: field.kw_only is True)
    )
    return tag | {_KEYS.get(field.name, field.name): to_data(x) for field, x in items if not _is_default(field, x)}


def _is_default(field: Field[Any], value: Any) -> bool:
    default = field.default if field.default_factory is MISSING else field.default_factory()
    return bool(value == default) or (default == () and value == [])


def from_data(shape: Any, data: Any) -> Any:
    origin, parts = get_origin(shape), get_args(shape)
    if shape in (str, int, bool, NoneType):
        return _exactly(shape, data)
    if shape is float:
        return float(data)
    if origin in (Union, UnionType):
        for part in parts:
            with suppress(LookupError, TypeError, ValueError):
                return from_data(part, data)
        raise TypeError(f"expected {shape}")
    if origin is Literal:
        return parts[parts.index(data)]
    if origin in (Mapping, dict):
        return {key: from_data(parts[1], item) for key, item in _exactly(dict, data).items()}
    if origin in (Sequence, list) or (origin is tuple and parts[-1] is Ellipsis):
        return tuple(from_data(parts[0], item) for item in _exactly(list, data))
    if origin is tuple:
        return tuple(from_data(part, item) for part, item in zip(parts, _exactly(list, data), strict=True))
    if is_dataclass(shape):
        return _record(shape, dict(_exactly(dict, data)))
    if issubclass(shape, Enum):
        return shape(data)
    formula = parse_condition(data["?"]) if "?" in data else parse_formula(data["$"])
    if not isinstance(formula, shape):
        raise TypeError(f"expected {shape.__name__}")
    return formula


def _exactly(shape: type, data: Any) -> Any:
    if type(data) is not shape:
        raise TypeError(f"expected {shape.__name__}")
    return data


def _record(shape: Any, data: dict[str, Any]) -> Any:
    if hasattr(shape, "TAG"):
        shape = {vars(kind).get("NAME"): kind for kind in _family(shape)}[_exactly(str, data.pop(shape.TAG))]
    names, shapes = {_KEYS.get(field.name, field.name): field.name for field in fields(shape)}, _fields_of(shape)
    return shape(**{names[key]: from_data(shapes[names[key]], item) for key, item in data.items()})


def _family(base: Any) -> Iterator[type]:
    yield base
    for subclass in base.__subclasses__():
        yield from _family(subclass)
