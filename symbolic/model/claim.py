"""One statement of a paper: its kind, and the keys that the kind takes."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

import sympy as sp

from symbolic.model import formulas
from symbolic.model.errors import InputError, Place, unknown, within
from symbolic.model.formulas import Figure, Originals
from symbolic.model.located import Located

Entry: TypeAlias = sp.Expr | Figure


class Kind(NamedTuple):
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


_CONDITIONS = ("only_if", "iff")
_PLACED = ("value", "when")

KINDS = {
    "equilibrium": Kind(("point",)),
    "equilibria": Kind(("are",)),
    "exists": Kind(("at",), ("unique", "count", *_CONDITIONS)),
    "value": Kind(("of", "equals"), ("at",)),
    "holds": Kind(("that",), ("at",)),
    "jacobian": Kind(("matrix",), ("at",)),
    "charpoly": Kind(("coefficients",), ("at",)),
    "eigenvalues": Kind(("are",), ("at",)),
    "stable": Kind(("at",), ("within", "type", *_CONDITIONS)),
    "unstable": Kind(("at",), ("within", "type", *_CONDITIONS)),
    "saddle": Kind(("at",), ("within", *_CONDITIONS)),
    "derivative": Kind(("of",), ("equals", "at_most", "at_least", "at")),
    "lyapunov": Kind(("at", "V"), ("choose", "strict")),
    "globally_stable": Kind(("at",), ("hint",)),
    "positive": Kind(),
    "invariant": Kind(("region",), ("attracting", *_CONDITIONS)),
    "cycle": Kind((), ("hint", *_CONDITIONS)),
    "no_cycle": Kind((), ("hint",)),
    "bounded": Kind((), ("limsup", "at_most", "hint")),
    "persistent": Kind((), ("liminf", "at_least", "hint")),
    "converges": Kind(("start", "to")),
    "rescaling": Kind(("original", "substitute"), ("time", "parameters")),
    "hopf": Kind(("at", "parameter"), (*_PLACED, "direction", *_CONDITIONS)),
    "transcritical": Kind(("at", "parameter"), (*_PLACED, "direction", *_CONDITIONS)),
    "fold": Kind(("at", "parameter"), _PLACED),
    "r0": Kind(("at", "new_infections", "equals"), ("F", "V")),
}

COMMON = (
    *("where", "note", "draft", "quote", "expect"),
    *("if", "values", "symbols", "real_symbols", "definitions", "tolerance", "region", "some"),
)

CHOICES = {
    ("stable", "type"): ("node", "focus"),
    ("unstable", "type"): ("node", "focus"),
    ("hopf", "direction"): ("supercritical", "subcritical"),
    ("transcritical", "direction"): ("forward", "backward"),
}
"""The words that a key of a kind may hold."""

# What each key holds. An entry is a formula, or a bare number that may be a printed figure.
_SHAPES = {
    "text": ("where", "note", "quote", "at", "expect", "type", "direction"),
    "flag": ("unique", "strict", "some", "attracting", "draft"),
    "number": ("tolerance",),
    "count": ("count",),
    "name": ("parameter",),
    "names": ("symbols", "real_symbols", "within", "choose"),
    "values": ("values",),
    "conditions": ("if", "only_if", "iff", "that", "region", "when"),
    "formula": ("of", "V", "at_most", "at_least", "limsup", "liminf", "time"),
    "formulas": ("definitions", "original", "substitute", "parameters", "new_infections", "hint"),
    "entry": ("value", "equals"),
    "entries": ("coefficients", "are"),
    "start": ("start",),
    "point": ("point",),
    "limit": ("to",),
    "matrix": ("matrix", "F"),
}
_OWN_SHAPES = {("equilibria", "are"): "names", ("r0", "V"): "matrix"}


def shape_of(kind: str, key: str) -> str:
    """What ``key`` holds in a claim of this kind: one of the keys of ``_SHAPES``."""
    valid = (*COMMON, *KINDS[kind].required, *KINDS[kind].optional)
    if key not in valid:
        raise unknown(f"key for kind {kind!r}:", key, valid, (key,))
    return _OWN_SHAPES.get((kind, key)) or next(shape for shape, keys in _SHAPES.items() if key in keys)


class Claim(Mapping[str, Any]):
    """A statement to check. The keywords are the keys of a paper file's claim, with ``if_`` for ``if``.

    Formulas and conditions are sympy's. A printed figure may be given as text, to keep its trailing zeros.

    >>> r, d = sp.symbols("r d")
    >>> Claim("theorem-1", "stable", at="E0", if_=[r < d])["if"]
    (r < d,)
    """

    def __init__(self, id: str, kind: str, **keys: Any) -> None:
        if not isinstance(id, str) or not id.strip():
            raise InputError(f"a claim's id must be a text, not {id!r}")
        self.id, self.kind = id, kind
        self.originals: Originals = {}
        self._keys: dict[str, Any] = {}
        # A reader leaves the file's own spelling of each key here, for showing a formula as printed.
        self.spelling: Mapping[str, Any] = {}
        # An equilibrium that was derived may stand for its name. The paper then takes it among its own.
        self.brought: Located | None = keys["at"] if isinstance(keys.get("at"), Located) else None
        if self.brought:
            keys["at"] = self.brought.name
        with within("claim", id):
            if not isinstance(kind, str) or kind not in KINDS:
                raise unknown("kind", kind, KINDS, ("kind",))
            for keyword, value in keys.items():
                key = "if" if keyword == "if_" else keyword
                read = _READERS[shape_of(kind, key)]
                with within(key):
                    self._keys[key] = read(value, self.originals)
            self._check_keys()

    def _check_keys(self) -> None:
        for key in KINDS[self.kind].required:
            if key not in self:
                raise InputError(f"a claim of kind {self.kind!r} needs the key {key!r}")
        if self.kind == "derivative" and not self.keys() & {"equals", "at_most", "at_least"}:
            raise InputError("a claim of kind 'derivative' needs one of the keys 'equals', 'at_most' and 'at_least'")
        for kind, pair in (("bounded", ("limsup", "at_most")), ("persistent", ("liminf", "at_least"))):
            if self.kind == kind and pair[1] in self and pair[0] not in self:
                raise InputError(f"the key {pair[1]!r} needs the key {pair[0]!r} beside it")
            if self.kind == kind and pair[0] in self and pair[1] not in self:
                raise InputError(f"the key {pair[0]!r} needs the key {pair[1]!r} beside it")
        for key in ("that", "iff", "only_if", "when", "within", "new_infections", "original"):
            if key in self and not self[key]:
                raise InputError("the list is empty", (key,))
        for first, second in (("value", "when"), ("unique", "count")):
            if first in self and second in self:
                raise InputError(f"give either {first!r} or {second!r}, not both", (second,))
        for (kind, key), words in CHOICES.items():
            if kind == self.kind and key in self and self[key] not in words:
                raise unknown(key, self[key], words, (key,))
        if self.get("tolerance", 0) < 0:
            raise InputError("a tolerance cannot be negative", ("tolerance",))
        for place, part in self.parts():
            if part.has(sp.I) and (self.kind, place[0]) != ("eigenvalues", "are"):
                raise InputError("only an eigenvalue can be complex", place)

    def changed(self, *without: str, **keys: Any) -> "Claim":
        """The same claim without some of its keys, and with others added or replaced."""
        kept = {key: value for key, value in self.items() if key not in without}
        return Claim(self.id, self.kind, **(kept | keys))

    def by_states(self, states: Sequence[str]) -> "Claim":
        """With each point that is a list as a table by state."""
        listed = [key for key in ("point", "start", "to") if isinstance(self.get(key), tuple)]
        if not listed:
            return self
        result = copy.copy(self)
        result._keys = dict(self._keys)
        for key in listed:
            if len(self[key]) != len(states):
                cause = f"expected {len(states)} entries, for {', '.join(states)}; there are {len(self[key])}"
                raise InputError(cause, ("claim", self.id, key))
            result._keys[key] = dict(zip(states, self[key], strict=True))
        result.originals = self.originals
        return result

    def extra_symbols(self) -> dict[str, str]:
        """The domain of each further quantity that the claim is made for."""
        return dict.fromkeys(self.get("symbols", ()), "positive") | dict.fromkeys(self.get("real_symbols", ()), "real")

    def parts(self) -> Iterator[tuple[Place, sp.Basic]]:
        """Every formula and condition, with its place in the claim."""
        return _walk(self._keys, ())

    def __getitem__(self, key: str) -> Any:
        return self._keys[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Claim) and (self.id, self.kind, self._keys) == (other.id, other.kind, other._keys)

    def __hash__(self) -> int:
        return hash((self.id, self.kind))

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "originals": {}, "brought": None}

    def __repr__(self) -> str:
        keys = "".join(f", {'if_' if key == 'if' else key}={value!r}" for key, value in self.items())
        return f"Claim({self.id!r}, {self.kind!r}{keys})"


def is_about_some(claim: Claim) -> bool:
    """Whether the claim is met by one equilibrium of its name, where its kind would speak of each."""
    return bool(claim.get("some")) and "at" in claim and claim.kind not in ("exists", "hopf", "transcritical", "fold")


def formula_of(entry: Entry) -> sp.Expr:
    """An entry read as exact."""
    return entry.value if isinstance(entry, Figure) else entry


def _walk(value: Any, place: Place) -> Iterator[tuple[Place, sp.Basic]]:
    if isinstance(value, sp.Basic | Figure):
        yield place, formula_of(value)
    elif isinstance(value, dict | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _walk(item, (*place, key))


def _typed(expected: type, description: str) -> Callable[[Any, Originals], Any]:
    def read(value: Any, originals: Originals) -> Any:
        if not isinstance(value, expected):
            raise InputError(f"expected {description}, not {value!r}")
        return value

    return read


def _each(read: Callable[[Any, Originals], Any]) -> Callable[[Any, Originals], tuple[Any, ...]]:
    def read_all(value: Any, originals: Originals) -> tuple[Any, ...]:
        result = []
        for index, item in enumerate(formulas.items(value)):
            with within(index):
                result.append(read(item, originals))
        return tuple(result)

    return read_all


def _name(value: Any, originals: Originals) -> str:
    return formulas.name_of(value)


def _entry(value: Any, originals: Originals) -> Entry:
    if isinstance(value, Figure):
        return value
    if isinstance(value, str | int | float | complex | Decimal):
        figure = Figure.read(str(value).strip("()"))
        if figure:
            return figure
    return formulas.expression(value, originals, imaginary=True)


def _by_state(read: Callable[[Any, Originals], Any]) -> Callable[[Any, Originals], Any]:
    """A table by state, or a list in the order of the states, which the paper turns into one."""

    def read_point(value: Any, originals: Originals) -> Any:
        if isinstance(value, list | tuple | sp.MatrixBase):
            return _each(read)(value, originals)
        result = {}
        for name, item in formulas.table(value, originals).items():
            with within(name):
                result[name] = read(item, originals)
        return result

    return read_point


def _count(value: Any, originals: Originals) -> tuple[int, int]:
    """The least and the most."""
    ends = list(value) if isinstance(value, list | tuple) else [value, value]
    are_whole = all(isinstance(end, int | sp.Integer) and not isinstance(end, bool) for end in ends)
    if len(ends) != 2 or not are_whole or not 0 <= ends[0] <= ends[1]:
        raise InputError(f"expected a whole number, or [least, most], not {value!r}")
    return int(ends[0]), int(ends[1])


def _matrix(value: Any, originals: Originals) -> tuple[tuple[Entry, ...], ...]:
    return _each(_each(_entry))(value.tolist() if isinstance(value, sp.MatrixBase) else value, originals)


_READERS: dict[str, Callable[[Any, Originals], Any]] = {
    "text": _typed(str, "a text"),
    "flag": _typed(bool, "true or false"),
    "number": lambda value, _: formulas.number(value),
    "name": _name,
    "names": _each(_name),
    "values": lambda value, _: value if isinstance(value, str) else formulas.numbers(value),
    "conditions": formulas.conditions,
    "formula": formulas.expression,
    "formulas": formulas.formulas,
    "entry": _entry,
    "entries": _each(_entry),
    "count": _count,
    "start": _by_state(formulas.expression),
    "point": _by_state(_entry),
    "limit": lambda value, originals: value if isinstance(value, str) else _by_state(_entry)(value, originals),
    "matrix": _matrix,
}
