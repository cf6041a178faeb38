"""What a manuscript assumes of its parameters throughout."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symbolic.formats.manuscript.claims.context import Context, Scope
from symbolic.formats.manuscript.text.document import Clause, Sentence
from symbolic.model.errors import InputError

_ASSUMING = re.compile(r"\b(?:assum\w+|throughout|requir\w+|ensur\w+|satisf\w+|restrict\w*)\b")
_CONDITIONAL = re.compile(r"\b(?:if|when|whenever|case|cases|unless|provided|otherwise|for|not)\b")
_POSITIVE = re.compile(r"(?:#(\d+)(?: ,)? and (?:we )?assume that it|assume that #(\d+)) is positive")
_ANALYSIS = re.compile(r"equilibri|steady state|fixed point|jacobian")


def assumptions(context: Context) -> Iterator[str]:
    """Those stated from the model's section until the analysis starts. Ranges such as ``0 < p < 1`` need no verb."""
    first = context.reading.system.first.sentence
    last = context.reading.system.last.sentence.position
    for sentence in context.document.sentences[max(first.position - 60, 0) :]:
        if sentence.position > last + 3 and _ANALYSIS.search(sentence.text) and sentence.clauses:
            return
        for clause in _conditions(sentence) if sentence.block.kind in ("prose", "table") else ():
            is_range = clause.relations == ["∈"] or (len(clause.relations) == 2 and clause.sides[::2] == ["0", "1"])
            is_assumed = _ASSUMING.search(sentence.text) and sentence.section >= first.section
            if (is_range or is_assumed) and not _CONDITIONAL.search(clause.words_before[-60:]):
                with suppress(InputError):
                    yield from _assumption(context, clause)


def _conditions(sentence: Sentence) -> list[Clause]:
    """Its clauses, and the one in "write q = a - b, and assume that it is positive"."""
    found = _POSITIVE.search(sentence.text)
    if not found:
        return sentence.clauses
    clause = sentence.clauses[int(found[1] or found[2])]
    return [*sentence.clauses, replace(clause, text=f"{clause.sides[-1]} > 0")]


def _assumption(context: Context, clause: Clause) -> Iterator[str]:
    scope = Scope(context, clause.sentence)
    is_sign = (
        len(clause.sides) == 2 and "0" in clause.sides and context.lexicon.symbol(clause.text.strip("0<>≤≥ "), True)
    )
    if set(clause.relations) <= set("<>≤≥∈") and not is_sign and not re.search(r"[0-9]\.[0-9]", clause.text):
        text = scope.written_out(scope.condition(clause))
        if scope.used and not set(re.findall(r"\w+", text)) & {*context.model.field, *context.reading.definitions}:
            yield text


def fractions(context: Context, assumed: list[str]) -> list[str]:
    """The parameters ``p`` with a factor ``1 - p`` in the equations, of which nothing is assumed."""
    named = {name for text in assumed for name in re.findall(r"\w+", text)}
    factors = {f for rate in context.model.field.values() for product in rate.atoms(sp.Mul) for f in product.args}
    return [name for name in context.model.domains if name not in named and 1 - sp.Symbol(name) in factors]
