"""A printed formula or figure beside the derived one."""

import re
from collections.abc import Iterator, Sequence

import sympy as sp

from symbolic.audit.results import Comparison
from symbolic.model.formulas import names_in
from symbolic.render.content.findings import plain
from symbolic.render.content.printed import Printed
from symbolic.render.content.vocabulary import read, worded
from symbolic.render.document import Block, Display, Inline, Prose, Styled, Table
from symbolic.render.maths import names, numbers
from symbolic.render.maths.marking import marked
from symbolic.render.maths.measuring import clipped, width
from symbolic.render.maths.tree import ZERO, Node, of, relation, sign

_MOST = 110
"""In ems, how much of a derived formula is shown."""
_SHORT = 40
_FEW_OPERATIONS = 150


def subject(printed: Printed, comparison: Comparison) -> list[Inline]:
    """What a comparison is about, for use in a sentence."""
    symbol = None if comparison.subject.startswith("eigenvalue") else _symbol(printed, comparison)
    return [symbol] if symbol else worded(comparison.subject, printed.notation)


def _symbol(printed: Printed, comparison: Comparison) -> Node | None:
    text, notation = comparison.subject, printed.notation
    if text.startswith("eigenvalue "):
        return names.indexed(next(names.unused("lambda xi zeta", notation.taken)), text.split()[1])
    if printed.claim.kind == "value":
        return printed("of") if width(printed("of")) < 12 else None
    if printed.claim.kind == "derivative":
        rate = notation.rate(printed("of"))
        return rate if width(rate) < 12 else None
    return notation.name(text) if text in notation.taken or text == "R0" else read(text, notation)


def true_value(comparison: Comparison) -> Node:
    """With more digits than the figure has."""
    assert comparison.figure
    digits = max(len(re.sub(r"\D", "", part).lstrip("0")) for part in re.findall(r"[0-9.]+", comparison.figure))
    return numbers.rounded(comparison.derived, min(max(digits + 3, numbers.DIGITS), numbers.MOST_DIGITS))


def figures(printed: Printed, comparisons: Sequence[Comparison]) -> Iterator[Block]:
    rows: list[list[Prose]] = [
        [subject(printed, c), [numbers.figure(c.figure)], [true_value(c)], [_agreement(c)]]
        for c in comparisons
        if c.figure
    ]
    if rows:
        yield Table([[], ["printed"], ["true"], []], rows)


def _agreement(comparison: Comparison) -> Inline:
    if comparison.agrees:
        return "agrees"
    return Styled("may be a rounding slip" if comparison.rounding else "differs", "bad")


def formulas(
    printed: Printed, comparison: Comparison, repaired: sp.Expr | None, in_full: bool
) -> Iterator[tuple[str, list[Block]]]:
    """The fields for one formula that differs. ``repaired`` is the derived one as the least edit of the print.

    Unless it is told ``in_full``, the difference is left out where boxes show it.
    """
    place, notation = comparison.place, printed.notation
    if place[0] == "that" and plain(comparison.printed) == printed.value(*place).lhs:
        yield from _polynomials(printed, comparison)
        return
    shown, value = printed(*place), plain(comparison.printed)
    left = _symbol(printed, comparison)
    if place[0] == "that":
        left, shown = shown.parts[0], shown.parts[2]
    lead = [left, sign("=")] if left else []
    alias = []
    if value.is_Symbol and value.name in printed.definitions.formulas:
        alias = [shown, sign("=")]
        shown, value = printed.definition(value.name), printed.definitions.formulas[value.name]
    forms = [*_forms(value, comparison), *[repaired] * (repaired is not None)]
    old, new = _contrast(shown, [clipped(notation(form), _MOST) for form in forms])
    if comparison.derived.is_Rational and not numbers.is_short(comparison.derived):
        new = relation(new, numbers.rounded(comparison.derived), "about")
    yield "Printed", [Display([of("row", *lead, *alias, old)], end="")]
    yield "Derived", [Display([of("row", *lead, new)], end="")]
    is_evident = value == 0 or (not in_full and _marks(of("row", old, new)))
    if comparison.difference is not None and not is_evident and width(gap := notation(comparison.difference)) < _SHORT:
        yield "Difference", [Display([gap], end="")]


def _contrast(printed: Node, forms: list[Node]) -> tuple[Node, Node]:
    """With the form that is easiest to compare. Where much differs, marks would only be in the way."""
    pairs = (marked(printed, form) for form in forms)
    old, new = min(pairs, key=lambda pair: width(pair[1]) + sum(map(width, _marks(of("row", *pair)))))
    marks = _marks(new)
    is_crowded = len(marks) > 2 and sum(map(width, marks)) > 0.6 * width(new)
    return (printed, forms[0]) if is_crowded or sum(map(width, marks)) > _SHORT else (old, new)


def _polynomials(printed: Printed, comparison: Comparison) -> Iterator[tuple[str, list[Block]]]:
    """Two polynomials in one state that are said to vanish."""
    state = min(names_in(plain(comparison.derived)) & set(printed.notation.states), default=None)
    derived = printed.notation.but(falling=state)(comparison.derived)
    yield "Printed", [Display([printed(*comparison.place)], end="")]
    yield "Derived", [Display([relation(clipped(derived, _MOST), ZERO)], end="")]


def _marks(node: Node) -> list[Node]:
    return [part for part in node.walk() if part.kind == "mark"]


def _forms(printed: sp.Expr, comparison: Comparison) -> Iterator[sp.Expr]:
    """The derived formula, and the same written as the print times a ratio or plus the difference."""
    yield comparison.derived
    if comparison.difference is None or sp.count_ops([printed, comparison.difference]) > _FEW_OPERATIONS:
        return
    gap = plain(comparison.difference)
    if printed.is_Mul and sp.count_ops(printed) < _FEW_OPERATIONS / 5 and (printed + gap).is_rational_function():
        yield printed * sp.cancel(1 + gap / printed)
    top, bottom = sp.fraction(printed)
    for above, below in {(printed, sp.S.One): None, (top, bottom): None}:
        for added in (gap * below, sp.expand_mul(gap * below, deep=False)):
            if sp.fraction(added)[1] == 1 or below == 1:
                yield (above + added) / below
