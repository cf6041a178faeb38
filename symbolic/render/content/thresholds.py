"""Where the equilibria of a derivation bifurcate, in words."""

from collections.abc import Iterator

import sympy as sp

from symbolic.derivation.results import Threshold
from symbolic.model.formulas import name_of
from symbolic.model.joining import conjunction
from symbolic.render.content.vocabulary import conjuncts
from symbolic.render.document import Inline, Paragraph, say
from symbolic.render.maths import numbers
from symbolic.render.maths.measuring import width
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import relation
from symbolic.render.text import listed

_NAMES = {"transcritical": "a transcritical bifurcation", "fold": "a fold", "hopf": "a Hopf bifurcation"}
_WIDEST = 150


def bifurcation(threshold: Threshold, notation: Notation) -> Paragraph:
    name, show = notation.label(threshold.equilibrium), notation.but(at_rest=True)
    in_words = "a pair of eigenvalues is imaginary" if threshold.kind == "hopf" else "an eigenvalue is zero"
    where: list[Inline] = _condition(threshold.condition, show) or [
        f"{in_words} (written out, that is too long to print)"
    ]
    if threshold.parameter is None:
        ending = (
            ", but the bifurcation is degenerate, as at a pitchfork: a coefficient of its normal form is always zero."
        )
        return say(name, " has an eigenvalue on the imaginary axis where ", *where, ending)
    moving: list[Inline] = ["As ", notation.label(name_of(threshold.parameter)), " moves, ", name]
    if threshold.nondegenerate_if is None:
        values = threshold.example.items()
        example = listed((relation(notation.label(name_of(name)), numbers.number(x)) for name, x in values), ", ")
        opening: list[Inline] = [*moving, f" can have {_NAMES[threshold.kind]} where ", *where]
        return say(*opening, ". It is certified to have one, which is not degenerate, at ", *example, ".")
    opening = [*moving, f" has {_NAMES[threshold.kind]} where ", *where]
    return say(*opening, *_proviso(threshold, show), ".", *_directions(threshold, show))


def _condition(condition: sp.Basic, notation: Notation) -> list[Inline]:
    """Nothing, if it is too long to print."""
    nodes = conjuncts(condition, notation)
    return [*listed(nodes)] if sum(width(node) for node in nodes) <= _WIDEST else []


def _proviso(threshold: Threshold, notation: Notation) -> list[Inline]:
    """The border between two directions goes without saying."""
    parts = [part for part in sp.And.make_args(threshold.nondegenerate_if) if part is not sp.true]
    borders = [set(condition.args) for condition in threshold.directions.values()] * (len(threshold.directions) > 1)
    parts = [part for part in parts if not (isinstance(part, sp.Ne) and set(part.args) in borders)]
    if not parts:
        return []
    return [
        ", provided that ",
        *(_condition(conjunction(parts), notation) or ["no coefficient or other eigenvalue vanishes"]),
    ]


def _directions(threshold: Threshold, notation: Notation) -> Iterator[Inline]:
    """The last of two is the one that papers single out, and the other is its reverse."""
    if not threshold.directions:
        return
    *others, (word, condition) = threshold.directions.items()
    if condition is sp.true:
        yield f" It is always {word}."
    elif shown := _condition(condition, notation):
        reverse = [f"; {other} if that is reversed, and degenerate at equality" for other, _ in others]
        yield from [f" It is {word} if ", *shown, *reverse, "."]
    else:
        yield " Its direction depends on the parameters, by a condition that is too long to print."
