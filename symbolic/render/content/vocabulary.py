"""A paper's own notation, and the engine's sentences with their formulas typeset in it."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from string import ascii_uppercase
from typing import Any

import sympy as sp

from symbolic.derivation.exposition.plain import names_of
from symbolic.formats.formula import parse_condition, parse_formula, parse_name
from symbolic.model.errors import InputError, unknown
from symbolic.model.formulas import name_of, names_in
from symbolic.model.paper import Paper
from symbolic.render.document import Inline
from symbolic.render.maths import tree
from symbolic.render.maths.names import LETTERS
from symbolic.render.maths.notation import Notation
from symbolic.render.maths.tree import Node
from symbolic.render.text import listed

_OPERAND = r"-?(?:(?:sqrt|log|exp)?\(-?)*(?:[JCH]\[[0-9,]+\]|\w+)\)*"
_FORMULA = re.compile(rf"(?<![\w'.-])({_OPERAND}(?:(?:\*\*?|/| [-+=<>]=? ){_OPERAND})*)")


def notation_of(paper: Paper, symbols: Mapping[Any, str] | None = None) -> Notation:
    """``symbols`` gives the LaTeX for some of the paper's names."""
    model, taken = paper.model, names_of(paper)
    chosen = {}
    for key, latex in (symbols or {}).items():
        name = name_of(key) if name_of(key) in taken else parse_name(name_of(key))
        if name not in taken and name.removesuffix("_star") not in model.field:
            raise unknown("name", name, taken, ("symbols",))
        if not isinstance(latex, str) or not latex.strip("$ "):
            raise InputError(f"expected LaTeX, such as \\beta_h, not {latex!r}", ("symbols", name))
        chosen[name] = latex
    defined = {*paper.definitions, *(name for claim in paper.claims for name in claim.get("definitions", ()))}
    lookalikes = frozenset(name for name in defined if re.sub("_?star$", "", name) in model.field)
    return Notation(tuple(model.field), frozenset(taken), chosen, lookalikes=lookalikes)


def worded(text: str, notation: Notation) -> list[Inline]:
    """A sentence of the engine's. A user's own text never comes here: it stays text."""
    return [
        part for k, piece in enumerate(_FORMULA.split(text)) for part in (_set(piece, notation) if k % 2 else [piece])
    ]


def _set(piece: str, notation: Notation) -> Iterator[Inline]:
    spare = piece.count("(") - piece.count(")")
    start, end = max(spare, 0), len(piece) + min(spare, 0)
    formula = read(piece[start:end], notation)
    if formula is None:
        yield piece
    else:
        yield from (piece[:start], formula, piece[end:])


def read(text: str, notation: Notation) -> Node | None:
    """The formula that ``text`` spells, unless it is as likely to be a word."""
    if text in ("a", "A") or (text.isalpha() and len(text) > 1 and text not in LETTERS):
        return None
    try:
        parse = parse_condition if re.search("[=<>]", text) else parse_formula
        formula = parse(text, notation.taken, evaluate=False)
    except InputError:
        return None
    names = {name.removesuffix("_star") for name in names_in(formula)}
    if formula.is_Number or not names <= notation.taken | {*ascii_uppercase}:
        return None
    return notation.but(as_written=True)(formula)


def names_listed(names: Any, notation: Notation) -> list[Inline]:
    return listed(notation.name(name_of(name)) for name in names)


def conjuncts(condition: sp.Basic, notation: Notation) -> list[Node]:
    """The conditions that ``condition`` joins with ``and``, the short ones first."""
    return sorted(map(notation, sp.And.make_args(condition)), key=lambda node: len([*islice(node.walk(), 2000)]))


def assignments(table: Mapping[Any, Any], notation: Notation) -> list[Node]:
    return [tree.relation(notation.name(name_of(name)), notation(value)) for name, value in table.items()]
