"""A witness, and other sets of numbers, as small tables."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy as sp

from symbolic.audit.results import Witness
from symbolic.model.formulas import name_of
from symbolic.render.content.vocabulary import read, worded
from symbolic.render.document import Block, Inline, Table, say
from symbolic.render.maths import numbers
from symbolic.render.maths.measuring import width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node, relation
from symbolic.render.text import listed

_ROOM, _ROOM_IN_FIELDS, _GAP = 31.0, 39.0, 1.2


def witness_blocks(notation: Notation, witness: Witness) -> Iterator[Block]:
    if any(symbol.name.endswith("_star") for symbol in witness.state):
        notation = notation.but(at_rest=False)
    digits = numbers.digits_to_tell([*witness.state.values(), *(value for _, value in witness.quantities)])
    yield from values_table(witness.parameters, notation, _ROOM_IN_FIELDS)
    if witness.state:
        state = (_equation(notation.name(symbol.name), value, digits) for symbol, value in witness.state.items())
        yield say("State: ", *listed(state, ", "), ".")
    facts = [part for label, x in witness.quantities for part in ("; ", *_quantity(label, x, digits, notation))]
    if facts:
        yield say("There: ", *facts[1:], ".")
    if witness.eigenvalues:
        yield say("Eigenvalues: ", *eigenvalues(witness.eigenvalues), ".")


def _equation(left: Node, value: sp.Expr, digits: int) -> Node:
    return relation(left, numbers.number(value, digits), "=" if numbers.is_short(value) else "about")


def _quantity(label: str, value: sp.Expr, digits: int, notation: Notation) -> list[Inline]:
    formula = notation.name(label) if label in notation.taken else read(label, notation)
    if formula:
        return [_equation(formula, value, digits)]
    return [
        *worded(label, notation),
        " is " if numbers.is_short(value) else " is about ",
        numbers.number(value, digits),
    ]


def eigenvalues(values: Iterable[sp.Expr]) -> list[Inline]:
    """From the right of the complex plane to the left."""
    ordered = sorted(values, key=lambda value: [-float(part) for part in value.as_real_imag()])
    return listed(map(numbers.rounded, ordered), ", ")


def values_table(values: Mapping[Any, sp.Expr], notation: Notation, room: float = _ROOM) -> Iterator[Block]:
    """Names above exact values, in as many tables as it takes to stay within ``room`` ems."""
    cells = {
        (
            notation.label(name_of(name)),
            numbers.exact(x) if x.is_Rational else numbers.rounded(x, numbers.MOST_DIGITS),
        ): x
        for name, x in values.items()
    }
    sizes = {pair: size for pair in cells if (size := max(map(width, pair)) + _GAP) <= room}
    even = sum(sizes.values()) / math.ceil(sum(sizes.values()) / room) if sizes else 0
    rows: list[list[tuple[Node, Node]]] = []
    used = room
    for pair, size in sizes.items():
        if used + size > room or used > even:
            rows, used = [*rows, []], 0
        rows[-1].append(pair)
        used += size
    yield from (Table([[name] for name, _ in row], [[[value] for _, value in row]]) for row in rows)
    if long := [_equation(pair[0], x, numbers.MOST_DIGITS) for pair, x in cells.items() if pair not in sizes]:
        yield say("Too long to print exactly: ", *listed(long), ".")
