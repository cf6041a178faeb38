"""Any result again, with a short form for each of its formulas and conditions."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from typing import Any

import sympy as sp
from sympy.core.relational import Relational

from symbolic.derivation.exposition.scribe import Scribe
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.model.joining import conjunction


class Restater:
    """``equivalents`` has short forms of some conditions. For an inequality, the margins have the same sign."""

    def __init__(self, scribe: Scribe, equivalents: Mapping[sp.Basic, sp.Basic]) -> None:
        self.scribe, self.equivalents = scribe, equivalents
        self._by_sides = {
            (old.gts, old.lts): new for old, new in equivalents.items() if _is_strict(old) and _is_strict(new)
        }

    def __call__(self, value: Any) -> Any:
        if isinstance(value, sp.Basic):
            with suppress(UnableError, ZeroDivisionError):
                return self._formula(value) if value.args and not value.is_Matrix else value
        elif isinstance(value, dict):
            return {key: self(part) for key, part in value.items()}
        elif isinstance(value, tuple):
            return tuple(map(self, value))
        elif is_dataclass(value) and not isinstance(value, type):
            return replace(value, **{f.name: self(getattr(value, f.name)) for f in fields(value) if f.repr})
        return value

    def _formula(self, part: sp.Basic) -> sp.Basic:
        if part in self.equivalents:
            return self.equivalents[part]
        if isinstance(part, sp.And | sp.Or):
            parts = [*map(self._formula, part.args)]
            return conjunction(parts) if isinstance(part, sp.And) else sp.Or(*parts)
        if isinstance(part, Relational):
            for relation in (part, part.reversed):
                if (known := self._by_sides.get(relation.args)) is not None:
                    same = sp.Rel(known.gts, known.lts, relation.rel_op, evaluate=False)
                    return same if same.lhs == known.lhs else same.reversed
        # What is in the parameters alone is not shortened by the equilibrium's existence, which may be its subject.
        scribe = self.scribe if self.scribe.states_in(part) else self.scribe.general
        found = scribe.short(part) if isinstance(part, sp.Expr) else scribe.condition(part)
        return part if found in (sp.true, sp.false) else found


def _is_strict(condition: sp.Basic) -> bool:
    return isinstance(condition, sp.Gt | sp.Lt)
