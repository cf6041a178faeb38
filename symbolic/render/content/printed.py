"""A claim's formulas as the paper prints them."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy as sp

from symbolic.formats.formula import latex_in, parse_condition, parse_formula
from symbolic.formats.formulas.latex_matrix import matrix_entries
from symbolic.formats.formulas.syntax import Scope
from symbolic.formats.paper.table_reader import scope_of
from symbolic.model.claim import Claim, shape_of
from symbolic.model.errors import InputError
from symbolic.model.formulas import Figure, items
from symbolic.model.paper import Paper
from symbolic.render.document import Prose
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node


class Printed:
    """Call it on a place in the claim, such as ``("matrix", 1, 2)``."""

    def __init__(self, paper: Paper, claim: Claim, notation: Notation) -> None:
        self.paper, self.claim = paper, claim
        moving = claim.kind in ("derivative", "lyapunov")
        self.notation = notation.but(at_rest="at" in claim and not moving)
        self.definitions = paper.definitions_for(claim)

    def __call__(self, *place: str | int) -> Node:
        value = self.value(*place)
        if self.claim.spelling and not isinstance(value, Figure):
            with suppress(InputError):
                parse = parse_formula if isinstance(value, sp.Expr) else parse_condition
                return self.notation.but(as_written=True)(parse(self._text(place), self._scope, evaluate=False))
        return self.notation(value)

    def each(self, key: str) -> list[Node]:
        values = self.claim.get(key, ())
        return [self(key, k) for k in (values if isinstance(values, Mapping) else range(len(values)))]

    def value(self, *place: str | int) -> Any:
        value: Any = self.claim
        for key in place:
            value = value[key]
        return value

    def at(self) -> Prose:
        opening = " at some " if self.claim.get("some") else " at "
        return [opening, self.notation.label(self.claim["at"])] if "at" in self.claim else []

    def definition(self, name: str) -> Node:
        is_own = name in self.claim.get("definitions", ())
        return self("definitions", name) if is_own else self.notation(self.definitions.formulas[name])

    @cached_property
    def _scope(self) -> Scope:
        return scope_of(self.paper, self.claim)

    def _text(self, place: tuple[Any, ...]) -> str:
        source = self.claim.spelling[place[0]]
        if shape_of(self.claim.kind, place[0]) == "matrix" and isinstance(source, str) and (latex := latex_in(source)):
            source = matrix_entries(latex)
        for depth, key in enumerate(place[1:], 1):
            if isinstance(source, Mapping):  # by position, since the file may spell a name another way
                source = list(source.values())[list(self.value(*place[:depth])).index(key)]
            elif isinstance(key, str):  # a point that the file gives as a list
                source = source[list(self.value(*place[:depth])).index(key)]
            else:
                source = items(source)[key]
        return str(source)
