"""The values of a paper file, each read by its shape. A table or list gives the errors of all its items."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

import sympy as sp

from symbolic.formats.formula import latex_in, parse_condition, parse_formula, parse_name
from symbolic.formats.formulas.building import KEEP_DOMAIN
from symbolic.formats.formulas.figures import read_figure
from symbolic.formats.formulas.latex_matrix import matrix_entries
from symbolic.formats.formulas.syntax import Scope, excerpt
from symbolic.model.claim import Entry
from symbolic.model.errors import Errors, InputError, unknown, within
from symbolic.model.formulas import items

T = TypeVar("T")


def part(table: Mapping[str, Any], key: str, read: Callable[[Any], T], default: Any = None) -> T:
    with within(key):
        return read(table.get(key, {} if default is None else default))


def table_of(value: Any, keys: Iterable[str] | None = None) -> Mapping[str, Any]:
    if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
        raise InputError(f"expected a table of keys and values, not {excerpt(value)}")
    with Errors() as errors:
        for key in value if keys is not None else ():
            with errors.at(key):
                if key not in (keys or ()):
                    raise unknown("key", key, keys or ())
    return value


def labelled(value: Any, read: Callable[[Any], T]) -> dict[str, T]:
    """A table whose keys are free text, such as the names of equilibria."""
    result = {}
    with Errors() as errors:
        for label, item in table_of(value).items():
            with errors.at(label):
                result[label] = read(item)
    return result


def _by_name(value: Any, read: Callable[[Any, Scope], T], scope: Scope) -> dict[str, T]:
    result = {}
    with Errors() as errors:
        for key, item in table_of(value).items():
            with errors.at(key):
                name = _name(key, scope)
                if name in result:
                    raise InputError(f"the name {name!r} is given twice, in two spellings")
                result[name] = read(item, scope)
    return result


def _each(value: Any, read: Callable[[Any, Scope], T], scope: Scope) -> list[T]:
    result = []
    with Errors() as errors:
        for index, item in enumerate(items(value)):
            with errors.at(index):
                result.append(read(item, scope))
    return result


def text_of(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        raise InputError(f"expected text in quotes or a number, not {excerpt(value)}")
    return str(value)


def _flag(value: Any, scope: Scope) -> Any:
    return {"true": True, "false": False}.get(value.strip().lower(), value) if isinstance(value, str) else value


def _name(value: Any, scope: Scope) -> str:
    return parse_name(text_of(value), scope.names)


def names_of(value: Any, scope: Scope | None = None) -> list[str]:
    return _each(value, _name, scope or Scope())


def keys_of(value: Any) -> list[str]:
    return list(_by_name(value, lambda item, _: item, Scope()))


def _formula(value: Any, scope: Scope) -> sp.Expr:
    return parse_formula(text_of(value), scope, KEEP_DOMAIN)


def formulas_of(value: Any, scope: Scope) -> dict[str, sp.Expr]:
    return _by_name(value, _formula, scope)


def conditions_of(value: Any, scope: Scope) -> list[sp.Basic]:
    return _each(value, lambda item, _: parse_condition(text_of(item), scope, KEEP_DOMAIN), scope)


def _number(value: Any, scope: Scope) -> sp.Rational:
    number = _formula(value, scope)
    if not number.is_Rational:
        raise InputError(f"expected a rational number, such as 0.25 or 1/3, not {excerpt(value)}")
    return number


def numbers_of(value: Any, scope: Scope) -> dict[str, sp.Rational]:
    return _by_name(value, _number, scope)


def _entry(value: Any, scope: Scope) -> Entry:
    return read_figure(text_of(value), scope.names) or _formula(value, scope)


def _by_state(value: Any, read: Callable[[Any, Scope], T], scope: Scope) -> dict[str, T] | list[T]:
    return _each(value, read, scope) if isinstance(value, list) else _by_name(value, read, scope)


def _count(value: Any, scope: Scope) -> Any:
    return _each(value, _number, scope) if isinstance(value, list) else _number(value, scope)


def _matrix(value: Any, scope: Scope) -> list[list[Entry]]:
    latex = latex_in(value) if isinstance(value, str) else None
    return _each(value if latex is None else matrix_entries(latex), _entries, scope)


def _entries(value: Any, scope: Scope) -> list[Entry]:
    return _each(value, _entry, scope)


READERS: dict[str, Callable[[Any, Scope], Any]] = {
    "text": lambda value, _: text_of(value),
    "flag": _flag,
    "number": _number,
    "name": _name,
    "names": names_of,
    "values": lambda value, scope: numbers_of(value, scope) if isinstance(value, Mapping) else text_of(value),
    "conditions": conditions_of,
    "formula": _formula,
    "formulas": formulas_of,
    "entry": _entry,
    "entries": _entries,
    "count": _count,
    "start": lambda value, scope: _by_state(value, _formula, scope),
    "point": lambda value, scope: _by_state(value, _entry, scope),
    "limit": lambda value, scope: value if isinstance(value, str) else _by_state(value, _entry, scope),
    "matrix": _matrix,
}
