"""A model together with what a paper says about it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symbolic.model import formulas
from symbolic.model.claim import Claim
from symbolic.model.definitions import Definitions
from symbolic.model.display import Shown
from symbolic.model.errors import InputError, unknown, within
from symbolic.model.located import Located
from symbolic.model.odes import Model
from symbolic.model.validation import Validator


@dataclass(frozen=True)
class Face:
    """The equilibria at which exactly the states ``nonzero`` are not zero, and the conditions ``where`` hold."""

    nonzero: tuple[str, ...]
    where: tuple[sp.Basic, ...] = ()


class Paper(Shown):
    """A model, the paper's names for things, and its claims. Each argument is a table of the paper file.

    ``equilibria`` maps a name to its non-zero states, or to ``{"nonzero": [...], "where": [...]}``.
    ``values`` maps a name to a parameter set, and ``initial`` maps such a name to a starting state.
    Of a manuscript's theorems and lemmas, ``read`` names those that claims were drafted from, and ``unread`` the rest.
    """

    def __init__(
        self,
        model: Model,
        claims: Iterable[Claim] = (),
        *,
        equilibria: Mapping[str, Any] | None = None,
        definitions: Mapping[Any, Any] | None = None,
        values: Mapping[str, Mapping[Any, Any]] | None = None,
        initial: Mapping[str, Mapping[Any, Any]] | None = None,
        title: str = "",
        authors: Iterable[str] = (),
        source: str = "",
        read: Iterable[str] = (),
        unread: Iterable[str] = (),
    ) -> None:
        if not isinstance(model, Model):
            raise InputError(f"expected a symbolic.Model, not {model!r}", ("model",))
        self.model = model
        given = (claims,) if isinstance(claims, Claim) else tuple(claims)
        self.claims = tuple(c.by_states(list(model.field)) if isinstance(c, Claim) else c for c in given)
        self.title, self.authors, self.source = title, tuple(formulas.items(authors)), source
        self.read, self.unread = tuple(formulas.items(read)), tuple(formulas.items(unread))
        about = {
            "title": [title],
            "authors": self.authors,
            "source": [source],
            "read": self.read,
            "unread": self.unread,
        }
        for key, texts in about.items():
            if not all(isinstance(text, str) for text in texts):
                raise InputError("expected text", ("paper", key))
        self.originals = dict(model.originals)
        with within("definitions"):
            self.definitions = {**model.definitions.formulas, **self._extra_definitions(definitions or {})}
        self.equilibria = self._read("equilibria", equilibria, self.face)
        for claim in given:
            self._take_equilibrium_of(claim)
        self.values = self._read("values", values, formulas.numbers)
        self.initial = self._read("initial", initial, formulas.numbers)
        Validator(self).run()
        for claim in self.claims:
            self.originals = {**claim.originals, **self.originals}

    def _extra_definitions(self, definitions: Mapping[Any, Any]) -> dict[str, sp.Expr]:
        result = formulas.formulas(definitions, self.originals)
        for name in result:
            if name in self.model.field or name in self.model.domains or name in self.model.definitions.formulas:
                raise InputError(f"the model already has {name!r}; give Model the definitions that it uses", (name,))
        return result

    def _read(self, key: str, table: Mapping[str, Any] | None, read: Any) -> dict[str, Any]:
        result = {}
        with within(key):
            for name, value in formulas.table({} if table is None else table, {}).items():
                with within(name):
                    result[name] = read(value)
        return result

    def _take_equilibrium_of(self, claim: Claim) -> None:
        if isinstance(claim, Claim) and claim.brought:
            with within("claim", claim.id, "at"):
                name, face = claim.brought.name, self.face(claim.brought)
                if self.equilibria.setdefault(name, face) != face:
                    raise InputError(f"{name!r} names another equilibrium already; derive this one from the paper")

    def face(self, value: Any) -> Face:
        """From a list of non-zero states, a table with the keys ``nonzero`` and ``where``, or a derived equilibrium."""
        if isinstance(value, Face | Located):
            value = {"nonzero": value.nonzero, "where": value.where}
        keys = value if isinstance(value, Mapping) else {"nonzero": value}
        for key in keys:
            if key not in ("nonzero", "where"):
                raise unknown("key", key, ["nonzero", "where"], (key,))
        if "nonzero" not in keys:
            raise InputError("the key 'nonzero' is missing")
        nonzero = [formulas.name_of(state) for state in formulas.items(keys["nonzero"])]
        for name in nonzero:
            if name not in self.model.field:
                raise unknown("state", name, self.model.field)
        with within("where"):
            where = formulas.conditions(keys.get("where", ()), self.originals)
        return Face(tuple(state for state in self.model.field if state in nonzero), where)

    def definitions_for(self, claim: Claim | None = None) -> Definitions:
        """The abbreviations in force in ``claim``, whose own names shadow the paper's."""
        keys: Mapping[str, Any] = claim or {}
        own = {name for key in ("symbols", "real_symbols", "choose") for name in keys.get(key, ())}
        kept = {name: formula for name, formula in self.definitions.items() if name not in own}
        return Definitions({**kept, **keys.get("definitions", {})})

    def values_for(self, claim: Claim) -> dict[str, sp.Rational]:
        values = claim.get("values", {})
        return self.values[values] if isinstance(values, str) else values

    def _content(self) -> tuple[Any, ...]:
        tables = self.equilibria, self.definitions, self.values, self.initial
        return self.model, self.claims, tables, self.title, self.authors, self.source, self.read, self.unread

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Paper) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash((self.model, self.claims))

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "originals": {}}

    def __repr__(self) -> str:
        return f"<Paper {self.title!r}: {len(self.model.field)} states, {len(self.claims)} claims>"


def model_of(source: Model | Paper) -> Model:
    if not isinstance(source, Model | Paper):
        raise InputError(f"expected a symbolic.Model or a symbolic.Paper, not {source!r}", ("model",))
    return source.model if isinstance(source, Paper) else source
