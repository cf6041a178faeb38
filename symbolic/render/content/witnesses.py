"""A witness in a line or two, and a set of values as a small table."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy as sp

from symbolic.audit.results import Witness
from symbolic.model.formulas import name_of
from symbolic.render.content.vocabulary import read, worded
from symbolic.render.document import Block, Inline, Paragraph, Table, say
from symbolic.render.maths import numbers, tree
from symbolic.render.maths.measuring import width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node, relation
from symbolic.render.text import listed

_ROOM, _GAP, _CHAIN = 31.0, 1.2, 6


def witness_blocks(notation: Notation, witness: Witness) -> Iterator[Paragraph]:
    """Exact parameters, and then all that was computed from them."""
    if any(symbol.name.endswith("_star") for symbol in witness.state):
        notation = notation.but(at_rest=False)
    digits = numbers.digits_to_tell([*witness.state.values(), *(value for _, value in witness.quantities)])
    if witness.parameters:
        yield say(*_parameters(witness.parameters, notation), ".")
    state = [_equation(notation.name(symbol.name), value, digits) for symbol, value in witness.state.items()]
    facts = [part for fact in quantities(witness.quantities, notation, digits) for part in ("; ", *fact)]
    sentences: list[list[Inline]] = [
        ["State: ", *_apart(state), ". "] * bool(state),
        ["There: ", *facts[1:], ". "] * bool(facts),
        ["Eigenvalues: ", *eigenvalues(witness.eigenvalues), "."] * bool(witness.eigenvalues),
    ]
    if any(sentences):
        yield say(*(part for sentence in sentences for part in sentence))


def _parameters(values: Mapping[Any, sp.Expr], notation: Notation) -> list[Inline]:
    """Those with one value share an equation."""
    by_value: dict[sp.Expr, list[Node]] = {}
    for name, value in values.items():
        by_value.setdefault(value, []).append(notation.label(name_of(name)))
    chains = (
        tree.joined([*names[k : k + _CHAIN], _exactly(value)], tree.sign("="))
        for value, names in by_value.items()
        for k in range(0, len(names), _CHAIN)
    )
    return _apart(chains)


def _exactly(value: sp.Expr) -> Node:
    return numbers.exact(value) if value.is_Rational else numbers.rounded(value, numbers.MOST_DIGITS)


def _apart(formulas: Iterable[Node]) -> list[Inline]:
    """With each comma in two pieces, so that one long number does not take the whole list out of the line."""
    parts: list[Inline] = [part for formula in formulas for part in (",", " ", formula)]
    return parts[2:]


def quantities(found: Iterable[tuple[str, sp.Expr]], notation: Notation, digits: int) -> list[list[Inline]]:
    return [_quantity(label, value, digits, notation) for label, value in found]


def _equation(left: Node, value: sp.Expr, digits: int) -> Node:
    return relation(left, numbers.number(value, digits), "=" if numbers.is_short(value) else "about")


def _quantity(label: str, value: sp.Expr, digits: int, notation: Notation) -> list[Inline]:
    formula = notation.name(label) if label in notation.taken else read(label, notation)
    if formula:
        return [_equation(formula, value, digits)]
    return [
        "the " * bool(re.fullmatch("(?!the )[a-z][a-z0-9 ]*", label)),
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
    cells = {(notation.label(name_of(name)), _exactly(x)): x for name, x in values.items()}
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
