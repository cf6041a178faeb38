"""Formulas by XPPAUT's rules: names in any case, no unsigned products, and ``^`` grouping from the left."""

from collections.abc import Callable

import sympy as sp

from symbolic.formats.formulas import building
from symbolic.formats.formulas.plain import Parser
from symbolic.formats.formulas.syntax import Node, Scope, ambiguous
from symbolic.model import limits
from symbolic.model.errors import InputError

Lookup = Callable[[str], sp.Expr]
Call = Callable[[str, list[sp.Expr]], sp.Expr]

_BUILT_IN = {name: building.ALIASES.get(name, name) for name in (*building.ALIASES, *building.FUNCTIONS)}
_UNSUPPORTED = {
    "noise": "ran normal poisson",
    "a delay": "delay del_shft",
    "an array": "shift ishift sum",
    "a switch": "heav sign if flr ceil mod",
    "a special function": "asin acos atan atan2 erf erfc besselj bessely besseli lgamma",
}


def parse_xpp(text: str, lookup: Lookup, call: Call) -> sp.Expr:
    """The formula, where ``lookup`` and ``call`` give the meaning of a name and of a function, in lower case."""
    parser = _XppParser("".join(text.lower().split()), lookup, call)
    return parser.value(parser.parse())


class _XppParser(Parser):
    def __init__(self, text: str, lookup: Lookup, call: Call) -> None:
        super().__init__(text.replace("|", "||"), Scope())
        self.lookup, self.call_function = lookup, call
        self.meanings: dict[str, sp.Expr] = {}

    def value(self, node: Node) -> sp.Expr:
        return limits.substitute(building.formula(node), self.meanings)

    def stand_in(self, meaning: sp.Expr) -> Node:
        if meaning.is_Symbol:
            return Node("name", text=meaning.name)
        name = f"@{len(self.meanings)}"
        self.meanings[name] = meaning
        return Node("name", text=name)

    def named(self, name: str) -> Node:
        if self.next.kind != "(":
            return self.stand_in(self.lookup(name))
        for what, names in _UNSUPPORTED.items():
            if name in names.split():
                raise InputError(f"{what} ({name}) is not supported")
        if name in _BUILT_IN:
            return self.call(_BUILT_IN[name])
        return self.stand_in(self.call_function(name, [self.value(argument) for argument in self.arguments()]))

    def power(self, base: Node) -> Node:
        while self.take("^"):
            negative = self.take("-")
            exponent = self.atom()
            if negative and self.next.kind == "^":
                raise ambiguous("a^-b^c", "add brackets")
            base = Node("power", (base, Node("negative", (exponent,)) if negative else exponent))
        return base

    def check_unsigned_product(self, left: Node) -> None:
        raise self.unexpected("; XPPAUT needs the sign * in a product")
