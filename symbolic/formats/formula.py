"""Formulas and conditions from text, plain or in LaTeX between dollar signs. No code is run."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import sympy as sp
from sympy.logic.boolalg import Boolean

from symbolic.formats.formulas import building, letters
from symbolic.formats.formulas.plain import Parser
from symbolic.formats.formulas.syntax import Node, Scope, excerpt
from symbolic.model import limits
from symbolic.model.errors import InputError

MAX_LENGTH = 100_000


def parse_formula(text: str, names: Collection[str] | Scope = (), evaluate: building.Mode = True) -> sp.Expr:
    """The formula in ``text``. The ``names`` in use settle readings such as ``x(1 - x)`` and ``$qEz$``.

    Without ``evaluate``, terms and factors stay in their printed order: print the result with ``order="none"``.

    >>> parse_formula("2x(1 - x/K) - 0.1*lambda")
    -lambda/10 + 2*x*(1 - x/K)
    """
    with shallow():
        return building.formula(_tree(text, names), evaluate)


def parse_condition(text: str, names: Collection[str] | Scope = (), evaluate: building.Mode = True) -> Boolean:
    """The condition in ``text``. Its comparisons are never decided, whatever ``evaluate`` is.

    >>> parse_condition("0 < s ≤ 1")
    (s <= 1) & (0 < s)
    """
    with shallow():
        return building.condition(_tree(text, names), evaluate)


def parse_name(text: str, names: Collection[str] = ()) -> str:
    """The name that a key spells: ``α₁``, ``$\\alpha_1$`` and ``alpha1`` are one."""
    if re.fullmatch(r"`[^`]+`", text):
        return text[1:-1]
    if latex_in(text) is not None and (symbol := parse_formula(text, {*names, "pi"})).is_Symbol:
        return symbol.name
    word = letters.tidy(text).strip()
    if re.fullmatch(letters.WORD, word):
        return "".join(letters.pieces(word))
    raise InputError(f"{excerpt(text)} is not a name: a name is a letter, then letters, digits and underscores")


def latex_in(text: str) -> str | None:
    """What stands between the dollar signs, if ``text`` is LaTeX."""
    text = text.strip()
    return text.strip("$") if len(text) > 1 and text[0] == text[-1] == "$" else None


@contextmanager
def shallow() -> Iterator[None]:
    """Report running out of stack as the bad input that it is."""
    try:
        yield
    except RecursionError:
        raise limits.too_large("the input is nested too deeply", limits.DEPTH) from None


def _tree(text: str, names: Collection[str] | Scope) -> Node:
    scope = names if isinstance(names, Scope) else Scope(names)
    if len(text) > MAX_LENGTH:
        raise limits.too_large("the formula has too many characters", MAX_LENGTH)
    # A name between backquotes is taken letter for letter.
    text = "`".join(part if index % 2 else letters.tidy(part) for index, part in enumerate(text.split("`")))
    if not text.strip("$ \t\n"):
        raise InputError("the formula is empty")
    if (latex := latex_in(text)) is not None:
        from symbolic.formats.formulas.latex import parse_latex  # lark is slow to import

        return parse_latex(latex, scope)
    return Parser(text, scope).parse()
