"""The sensitivity indices of a reproduction number: as formulas, and at given values as a table."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symbolic.derivation.results import Sensitivities
from symbolic.render.document import Block, Display, Table, say
from symbolic.render.maths import numbers, tree
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node
from symbolic.render.text import listed

_LONGEST = 40
"""The most operations in a formula that is worth printing."""


def as_formulas(number: Node, found: Sensitivities, notation: Notation) -> Iterator[Block]:
    """Parameters with the same index share an equation."""
    groups: dict[sp.Expr, list[Node]] = {}
    for parameter, index in found.indices.items():
        groups.setdefault(index, []).append(notation(parameter))
    show, equals = notation.but(at_rest=True), tree.sign("=")
    short = [
        tree.joined([*(tree.script(Node("letter", "Upsilon"), p) for p in parameters), show(index)], equals)
        for index, parameters in groups.items()
        if sp.count_ops(index) <= _LONGEST
    ]
    long = [p for index, parameters in groups.items() if sp.count_ops(index) > _LONGEST for p in parameters]
    if short:
        yield say(
            *("The sensitivity index of ", number, " for a parameter is its relative change per relative change of "),
            "that parameter, with the equilibrium moving along. Those that are not zero are",
        )
        yield Display(short)
    if short and long:
        yield say("Those for ", *listed(long), " are left out, being long.")


def ranked(found: Sensitivities) -> list[tuple[sp.Symbol, sp.Expr]]:
    """At given values, the largest in size first."""
    return sorted(found.indices.items(), key=lambda pair: -abs(pair[1]))


def as_numbers(name: Node, infected: Sequence[sp.Symbol], found: Sensitivities, notation: Notation) -> Iterator[Block]:
    yield say(
        *("At ", name, " the reproduction number of ", *listed(map(notation, infected)), " is "),
        *(numbers.rounded(found.value), ". "),
        "Its sensitivity indices, the largest first, are these.",
    )
    rows = [[[notation(parameter)], [numbers.rounded(index)]] for parameter, index in ranked(found)]
    yield Table([["Parameter"], ["Index"]], rows)
