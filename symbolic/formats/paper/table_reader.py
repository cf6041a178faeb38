"""From the content of a paper file, as tables of text and numbers, to a :class:`Paper`."""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

import sympy as sp

from symbolic.formats.formula import latex_in, parse_condition, parse_formula, parse_name, shallow
from symbolic.formats.formulas import letters
from symbolic.formats.formulas.building import KEEP_DOMAIN
from symbolic.formats.formulas.figures import read_figure
from symbolic.formats.formulas.latex_matrix import matrix_entries
from symbolic.formats.formulas.syntax import Scope, ambiguous, excerpt
from symbolic.formats.paper.doubts import glued_states
from symbolic.model.claim import KINDS, Claim, Entry, shape_of
from symbolic.model.errors import InputError, unknown, within
from symbolic.model.formulas import items, names_in
from symbolic.model.odes import Model
from symbolic.model.paper import Paper
from symbolic.model.validation import STAR

FORMAT = 1

_TABLES = ("format", "paper", "model", "definitions", "equilibria", "values", "initial", "claim")
_LISTS = ("real", "nonnegative", "parameters")
_MODEL_KEYS = ("equations", "assume", "states", "region", *_LISTS)

T = TypeVar("T")


def from_table(content: Mapping[str, Any]) -> Paper:
    """The paper that the content of a paper file describes."""
    with shallow():
        _check_format(_table(content).get("format", FORMAT))
        _table(content, _TABLES)
        about = _part(content, "paper", lambda value: _table(value, ("title", "authors", "source", "read", "unread")))
        model = _model(content)
        scope = _scope(model)
        with within("claim"):
            claims = [_claim(index, claim, scope) for index, claim in enumerate(items(content.get("claim", [])))]
        return Paper(
            model,
            claims,
            equilibria=_part(content, "equilibria", lambda value: _labelled(value, lambda face: _face(face, scope))),
            values=_part(content, "values", lambda value: _labelled(value, lambda table: _numbers(table, scope))),
            initial=_part(content, "initial", lambda value: _labelled(value, lambda table: _numbers(table, scope))),
            **about,
        )


def _check_format(version: Any) -> None:
    if str(version).strip() in (f"{FORMAT}", f"{FORMAT}.0"):
        return
    if re.fullmatch(r"[1-9][0-9]*(\.[0-9]+)?", str(version)):
        cause = f"format {version} is newer than this version of symbolic, which reads format {FORMAT}; upgrade it"
        raise InputError(cause, ("format",))
    raise InputError(f"expected format = {FORMAT}, not {excerpt(version)}", ("format",))


def _model(content: Mapping[str, Any]) -> Model:
    table = _part(content, "model", lambda value: _table(value, _MODEL_KEYS))
    if "equations" not in table:
        raise InputError("the table [model.equations] is missing")
    scope = declared(content)
    with within("model", "equations"):
        equations = read_equations(table["equations"], scope, _table(content.get("definitions", {})).values())
    known = scope._replace(names={*scope.names, *names_in(*equations.values())})
    definitions = _part(content, "definitions", lambda value: _formulas(value, known))
    with within("model"):
        listed = {key: _part(table, key, _names, []) for key in _LISTS}
        assume = _part(table, "assume", lambda value: _conditions(value, known), [])
        region = _part(table, "region", lambda value: _conditions(value, known), [])
        space = _part(
            table,
            "states",
            lambda value: _names(value, known) if isinstance(value, list) else _text(value),
            "nonnegative",
        )
    model = Model(
        equations,
        assume=assume,
        states=space,
        region=region,
        definitions=definitions,
        real=listed["real"],
        nonnegative=listed["nonnegative"],
    )
    _check_parameters(model, listed["parameters"], scope)
    return model


def declared(content: Mapping[str, Any]) -> Scope:
    """The names that a file states outright: its states, its definitions, and parameters with a sign or a value."""
    with within("model"):
        states = _part(content["model"], "equations", _keys)
        listed = [_part(content["model"], key, _names, []) for key in _LISTS]
    defined = _part(content, "definitions", _keys)
    sets = _part(content, "values", lambda value: _labelled(value, _keys)).values()
    names = {*states, *defined, *(name for names in (*listed, *sets) for name in names)}
    return Scope(names, set(states), set(defined), at_equilibrium=False)


def read_equations(table: Mapping[str, Any], scope: Scope, beside: Iterable[Any] = ()) -> dict[str, sp.Expr]:
    """Equations bring in the parameters, so LaTeX is read in the light of the names that all of them use."""
    latex = [text for text in map(str, (*table.values(), *beside)) if latex_in(text) is not None]
    if latex:
        plain = {key: text for key, text in table.items() if text not in latex}
        scope = scope._replace(names={*scope.names, *letters.distinct_variants(latex)})
        for known in (plain, table):
            scope = scope._replace(names={*scope.names, *names_in(*_formulas(known, scope).values())})
    return _formulas(table, scope)


def _check_parameters(model: Model, listed: list[str], scope: Scope) -> None:
    for name in listed:
        if name not in model.domains:
            raise unknown("parameter", name, model.domains, ("model", "parameters"))
    for name, factors in glued_states(model).items():
        if name not in scope.names:
            state = next(s for s, rate in model.written.items() if name in model.definitions.reached(rate))
            remedy = f"write {'*'.join(factors)}, or list it under 'parameters' in [model]"
            with within("model", "equations", state):
                raise ambiguous(f"{name!r}, a product of states or a parameter,", remedy)


def scope_of(paper: Paper, claim: Claim) -> Scope:
    """What was known when ``claim`` was read: pass it as ``names`` to read one of its formulas again."""
    return _claim_scope(claim.spelling or {"kind": claim.kind}, _scope(paper.model))


def _scope(model: Model) -> Scope:
    defined = set(model.definitions.formulas)
    return Scope({*model.field, *model.domains, *defined}, set(model.field), defined)


def _face(value: Any, scope: Scope) -> Any:
    if not isinstance(value, Mapping):
        return _names(value, scope)
    face = dict(_table(value, ("nonzero", "where")))
    if "nonzero" in face:
        face["nonzero"] = _part(face, "nonzero", lambda names: _names(names, scope))
    return {**face, "where": _part(face, "where", lambda parts: _conditions(parts, scope), [])}


def _claim(index: int, raw: Any, scope: Scope) -> Claim:
    with within(index):
        for key in ("id", "kind"):
            if key not in _table(raw):
                raise InputError(f"the key {key!r} is missing")
        name = _part(raw, "id", _text)
        if not name.strip():
            raise InputError("the id is empty", ("id",))
    with within(name):
        kind = raw["kind"]
        if not isinstance(kind, str) or kind not in KINDS:
            raise unknown("kind", kind, KINDS, ("kind",))
        scope = _claim_scope(raw, scope)
        keys = {key: _claim_key(kind, key, value, scope) for key, value in raw.items() if key not in ("id", "kind")}
    try:
        claim = Claim(name, kind, **keys)
    except InputError as error:
        raise InputError(error.cause, error.place[1:]) from None
    claim.spelling = raw
    return claim


def _claim_key(kind: str, key: str, value: Any, scope: Scope) -> Any:
    shape = shape_of(kind, key)
    with within(key):
        if (kind, key) == ("equilibria", "are"):
            return [_text(label) for label in items(value)]
        return _READERS[shape](value, scope)


def _claim_scope(raw: Mapping[str, Any], scope: Scope) -> Scope:
    defined = _part(raw, "definitions", _keys)
    own = [name for key in ("symbols", "real_symbols", "choose") for name in _part(raw, key, _names, [])]
    if (raw["kind"] in ("derivative", "lyapunov") or "hint" in raw) and "at" in raw:
        own += [state + STAR for state in scope.states or ()]
    original = _part(raw, "original", _keys) if raw["kind"] == "rescaling" else []
    return Scope(
        {*scope.names, *defined, *own, *original},
        {*(scope.states or ()), *original},
        {*scope.definitions, *defined},
        at_equilibrium="at" in raw or raw["kind"] == "equilibrium",
    )


def _part(table: Mapping[str, Any], key: str, read: Callable[[Any], T], default: Any = None) -> T:
    with within(key):
        return read(table.get(key, {} if default is None else default))


def _table(value: Any, keys: Iterable[str] | None = None) -> Mapping[str, Any]:
    if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
        raise InputError(f"expected a table of keys and values, not {excerpt(value)}")
    for key in value:
        if keys is not None and key not in keys:
            raise unknown("key", key, keys, (key,))
    return value


def _labelled(value: Any, read: Callable[[Any], T]) -> dict[str, T]:
    """A table whose keys are free text, such as the names of equilibria."""
    return {label: _part(value, label, read) for label in _table(value)}


def _by_name(value: Any, read: Callable[[Any, Scope], T], scope: Scope) -> dict[str, T]:
    result = {}
    for key, item in _table(value).items():
        with within(key):
            name = _name(key, scope)
            if name in result:
                raise InputError(f"the name {name!r} is given twice, in two spellings")
            result[name] = read(item, scope)
    return result


def _each(value: Any, read: Callable[[Any, Scope], T], scope: Scope) -> list[T]:
    result = []
    for index, item in enumerate(items(value)):
        with within(index):
            result.append(read(item, scope))
    return result


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        raise InputError(f"expected text in quotes or a number, not {excerpt(value)}")
    return str(value)


def _flag(value: Any, scope: Scope) -> Any:
    return {"true": True, "false": False}.get(value.strip().lower(), value) if isinstance(value, str) else value


def _name(value: Any, scope: Scope) -> str:
    return parse_name(_text(value), scope.names)


def _names(value: Any, scope: Scope | None = None) -> list[str]:
    return _each(value, _name, scope or Scope())


def _keys(value: Any) -> list[str]:
    return list(_by_name(value, lambda item, _: item, Scope()))


def _formula(value: Any, scope: Scope) -> sp.Expr:
    return parse_formula(_text(value), scope, KEEP_DOMAIN)


def _formulas(value: Any, scope: Scope) -> dict[str, sp.Expr]:
    return _by_name(value, _formula, scope)


def _conditions(value: Any, scope: Scope) -> list[sp.Basic]:
    return _each(value, lambda item, _: parse_condition(_text(item), scope, KEEP_DOMAIN), scope)


def _number(value: Any, scope: Scope) -> sp.Rational:
    number = _formula(value, scope)
    if not number.is_Rational:
        raise InputError(f"expected a rational number, such as 0.25 or 1/3, not {excerpt(value)}")
    return number


def _numbers(value: Any, scope: Scope) -> dict[str, sp.Rational]:
    return _by_name(value, _number, scope)


def _entry(value: Any, scope: Scope) -> Entry:
    return read_figure(_text(value), scope.names) or _formula(value, scope)


def _by_state(value: Any, read: Callable[[Any, Scope], T], scope: Scope) -> dict[str, T] | list[T]:
    return _each(value, read, scope) if isinstance(value, list) else _by_name(value, read, scope)


def _count(value: Any, scope: Scope) -> Any:
    return _each(value, _number, scope) if isinstance(value, list) else _number(value, scope)


def _matrix(value: Any, scope: Scope) -> list[list[Entry]]:
    latex = latex_in(value) if isinstance(value, str) else None
    return _each(value if latex is None else matrix_entries(latex), _entries, scope)


def _entries(value: Any, scope: Scope) -> list[Entry]:
    return _each(value, _entry, scope)


_READERS: dict[str, Callable[[Any, Scope], Any]] = {
    "text": lambda value, _: _text(value),
    "flag": _flag,
    "number": _number,
    "name": _name,
    "names": _names,
    "values": lambda value, scope: _numbers(value, scope) if isinstance(value, Mapping) else _text(value),
    "conditions": _conditions,
    "formula": _formula,
    "formulas": _formulas,
    "entry": _entry,
    "entries": _entries,
    "count": _count,
    "start": lambda value, scope: _by_state(value, _formula, scope),
    "point": lambda value, scope: _by_state(value, _entry, scope),
    "limit": lambda value, scope: value if isinstance(value, str) else _by_state(value, _entry, scope),
    "matrix": _matrix,
}
