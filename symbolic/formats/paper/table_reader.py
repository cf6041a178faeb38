"""From the content of a paper file, as tables of text and numbers, to a :class:`Paper`."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy as sp

from symbolic.formats.formula import latex_in, shallow
from symbolic.formats.formulas import letters
from symbolic.formats.formulas.building import FUNCTIONS
from symbolic.formats.formulas.syntax import Scope, ambiguous, excerpt
from symbolic.formats.paper.doubts import glued_states
from symbolic.formats.paper.shapes import (
    READERS,
    conditions_of,
    formulas_of,
    keys_of,
    labelled,
    names_of,
    numbers_of,
    part,
    table_of,
    text_of,
)
from symbolic.model.claim import KINDS, Claim, shape_of
from symbolic.model.errors import Errors, InputError, together, unknown, within
from symbolic.model.formulas import items, names_in
from symbolic.model.odes import Model
from symbolic.model.paper import Paper
from symbolic.model.validation import STAR

FORMAT = 1

TABLES = ("format", "paper", "model", "definitions", "equilibria", "values", "initial", "claim")
ABOUT = ("title", "authors", "source", "read", "unread")
LISTS = ("real", "nonnegative", "parameters")
MODEL_KEYS = ("equations", "assume", "states", "region", *LISTS)


def from_table(content: Mapping[str, Any]) -> Paper:
    """The paper that the content of a paper file describes. An error holds all that are found in it."""
    with shallow(), Errors() as errors:
        _check_format(table_of(content).get("format", FORMAT))
        about: Mapping[str, Any] = {}
        model = None
        with errors.at():
            table_of(content, TABLES)
        with errors.at("paper"):
            about = table_of(content.get("paper", {}), ABOUT)
        with errors.at():
            model = _model(content)
        scope = _scope(model) if model else _rough_scope(content)
        equilibria = _sound(content, "equilibria", lambda face: _face(face, scope), [], errors)
        values = _sound(content, "values", lambda table: numbers_of(table, scope), {}, errors)
        initial = _sound(content, "initial", lambda table: numbers_of(table, scope), None, errors)
        claims = []
        with errors.at("claim"):
            for index, claim in enumerate(items(content.get("claim", []))):
                with errors.at("claim"):
                    claims.append(_claim(index, claim, scope))
        if model is None:
            raise together(errors.found)
        return Paper(model, claims, equilibria=equilibria, values=values, initial=initial, **about)


def _sound(content: Mapping[str, Any], key: str, read: Callable[[Any], Any], blank: Any, errors: Errors) -> Any:
    """A table by labels. A blank, if there is one, stands for a bad item, so that its users give no further error."""
    result = {}
    with errors.at(key):
        for label, item in table_of(content.get(key, {})).items():
            result[label] = blank
            with errors.at(key, label):
                result[label] = read(item)
    return {label: item for label, item in result.items() if item is not None}


def _rough_scope(content: Mapping[str, Any]) -> Scope:
    """For reading the claims of a model that has errors: any word in it may be a name."""
    text = letters.tidy(str([content.get("model"), content.get("definitions")]))
    return Scope({"".join(letters.pieces(word)) for word in re.findall(letters.WORD, text)} - FUNCTIONS.keys())


def _check_format(version: Any) -> None:
    if str(version).strip() in (f"{FORMAT}", f"{FORMAT}.0"):
        return
    if re.fullmatch(r"[1-9][0-9]*(\.[0-9]+)?", str(version)):
        cause = f"format {version} is newer than this version of symbolic, which reads format {FORMAT}; upgrade it"
        raise InputError(cause, ("format",))
    raise InputError(f"expected format = {FORMAT}, not {excerpt(version)}", ("format",))


def _model(content: Mapping[str, Any]) -> Model:
    table = part(content, "model", lambda value: table_of(value, MODEL_KEYS))
    if "equations" not in table:
        raise InputError("the table [model.equations] is missing")
    scope = known = declared(content)
    with Errors() as errors:
        with errors.at("model", "equations"):
            equations = read_equations(table["equations"], scope, table_of(content.get("definitions", {})).values())
            known = scope._replace(names={*scope.names, *names_in(*equations.values())})
        with errors.at("definitions"):
            definitions = formulas_of(
                content.get("definitions", {}), known._replace(names={*known.names, *_brought(content)})
            )
        with errors.at("model", "assume"):
            assume = conditions_of(table.get("assume", []), known)
        with errors.at("model", "region"):
            region = conditions_of(table.get("region", []), known)
        with errors.at("model", "states"):
            states = table.get("states", "nonnegative")
            space = names_of(states, known) if isinstance(states, list) else text_of(states)
    listed = {key: names_of(table.get(key, [])) for key in LISTS}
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
        states = part(content["model"], "equations", keys_of)
        listed = [part(content["model"], key, names_of, []) for key in LISTS]
    defined = part(content, "definitions", keys_of)
    sets = part(content, "values", lambda value: labelled(value, keys_of)).values()
    names = {*states, *defined, *(name for names in (*listed, *sets) for name in names)}
    return Scope(names, set(states), set(defined), at_equilibrium=False, unglues="with a state")


def _brought(content: Mapping[str, Any]) -> set[str]:
    """The names of several letters that claims bring, which the file's definitions may use too."""
    claims = content.get("claim")
    keys = ("symbols", "real_symbols", "choose", "definitions")
    listed = [
        claim.get(key)
        for claim in (claims if isinstance(claims, list) else ())
        if isinstance(claim, Mapping)
        for key in keys
    ]
    return {name for names in listed if isinstance(names, list | Mapping) for name in map(str, names) if len(name) > 1}


def read_equations(table: Mapping[str, Any], scope: Scope, beside: Iterable[Any] = ()) -> dict[str, sp.Expr]:
    """Equations bring in the parameters, so LaTeX is read in the light of the names that all of them use."""
    latex = [text for text in map(str, (*table.values(), *beside)) if latex_in(text) is not None]
    if latex:
        plain = {key: text for key, text in table.items() if text not in latex}
        scope = scope._replace(names={*scope.names, *letters.distinct_variants(latex)})
        for known in (plain, table):
            scope = scope._replace(names={*scope.names, *names_in(*formulas_of(known, scope).values())})
    return formulas_of(table, scope)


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
    return Scope({*model.field, *model.domains, *defined}, set(model.field), defined, unglues="always")


def _face(value: Any, scope: Scope) -> Any:
    if not isinstance(value, Mapping):
        return names_of(value, scope)
    face = dict(table_of(value, ("nonzero", "where")))
    if "nonzero" in face:
        face["nonzero"] = part(face, "nonzero", lambda names: names_of(names, scope))
    return {**face, "where": part(face, "where", lambda parts: conditions_of(parts, scope), [])}


def _claim(index: int, raw: Any, scope: Scope) -> Claim:
    with within(index):
        for key in ("id", "kind"):
            if key not in table_of(raw):
                raise InputError(f"the key {key!r} is missing")
        name = part(raw, "id", text_of)
        if not name.strip():
            raise InputError("the id is empty", ("id",))
    with within(name):
        kind = raw["kind"]
        if not isinstance(kind, str) or kind not in KINDS:
            raise unknown("kind", kind, KINDS, ("kind",))
        scope = _claim_scope(raw, scope)
        keys = {}
        with Errors() as errors:
            for key in (key for key in raw if key not in ("id", "kind")):
                with errors.at():
                    keys[key] = _claim_key(kind, key, raw[key], scope)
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
            return [text_of(label) for label in items(value)]
        return READERS[shape](value, scope)


def _claim_scope(raw: Mapping[str, Any], scope: Scope) -> Scope:
    defined = part(raw, "definitions", keys_of)
    own = [name for key in ("symbols", "real_symbols", "choose") for name in part(raw, key, names_of, [])]
    if (raw["kind"] in ("derivative", "lyapunov") or "hint" in raw) and "at" in raw:
        own += [state + STAR for state in scope.states or ()]
    original = part(raw, "original", keys_of) if raw["kind"] == "rescaling" else []
    return Scope(
        {*scope.names, *defined, *own, *original},
        None if scope.states is None else {*scope.states, *original},
        {*scope.definitions, *defined},
        at_equilibrium="at" in raw or raw["kind"] == "equilibrium",
        unglues="never" if original else scope.unglues,  # the original system brings its own parameters
    )
