"""Claims about all solutions: positivity, bounds, invariant regions, persistence and the absence of cycles."""

import re
from collections.abc import Iterator
from dataclasses import replace

from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.statements import hypotheses
from symbolic.formats.manuscript.maths.brackets import cut, has_relation
from symbolic.formats.manuscript.text.document import Clause, Sentence
from symbolic.model.errors import InputError

_QUALITIES = "all|always|uniformly|ultimately|eventually|unique|and|,|positive|non-?negative|bounded"
_REMAIN = rf"(?:is|are|remains?|stays?|be)(?: (?:{_QUALITIES}))*"
_POSITIVE = re.compile(
    rf"(?:solutions?|trajector\w+|variables).* {_REMAIN} (?:positive|non-?negative)"
    r"(?!ly| (?:invari|equil|const|defin|steady))|has (?:only )?(?:positive|non-?negative) solutions"
)
_BOUNDED = re.compile(rf"(?:solutions?|trajector\w+|model|system).* {_REMAIN} bounded(?! (?:by|above by|below|away))")
_PERSISTENT = re.compile(r"(?:system|model)\b.* is (?:uniformly |strongly )*(?:persist(?:ent)?|permanent)\b")
_NO_CYCLE = re.compile(
    r"(?:has|have|admits|there (?:is|are|exists?)) no (?:non-?trivial |positive )?"
    r"(?:periodic (?:orbit|solution)|closed orbit)"
)
_KINDS = {"positive": _POSITIVE, "bounded": _BOUNDED, "persistent": _PERSISTENT, "no_cycle": _NO_CYCLE}
_DOUBTFUL = re.compile(r"\b(?:not|no|periodic|delay|control\w*|unless|may|small|large|disease|infection|extinct\w*)\b")
_LIMIT = re.compile(r"\\?lim ?\\?sup ?(?:_\{[^{}]*\}|_\{t\}→∞)? ?(.+)")
_SET = re.compile(r"\\?\{[^:|]*[:|](.*?)\\?\}(?: ?\\subset.*)?")


def long_run(context: Context) -> Iterator[Draft]:
    for sentence in context.sentences:
        if sentence.block.kind == "theorem" and not _DOUBTFUL.search(_NO_CYCLE.sub("", sentence.text)):
            for read in (_solutions, _region):
                with context.attempt(sentence):
                    yield from list(read(context, sentence))
        for clause in sentence.clauses if sentence.block.kind in ("theorem", "proof") else ():
            with context.attempt(sentence):
                yield from _limit(context, clause)


def _solutions(context: Context, sentence: Sentence) -> Iterator[Draft]:
    for kind in (kind for kind, form in _KINDS.items() if form.search(sentence.text)):
        scope = Scope(context, sentence)
        yield scope.draft(kind, {"if": hypotheses(scope, sentence)})


def _region(context: Context, sentence: Sentence) -> Iterator[Draft]:
    is_invariant = re.search(r"positive(?:ly)?[ -]invariant|forward[ -]invariant|is invariant", sentence.text)
    if not is_invariant and not re.search(r"region of attraction|attracts all|absorbing", sentence.text):
        return
    scope = Scope(context, sentence)
    keys = {"if": hypotheses(scope, sentence)}
    clause, parts = _set_in(context, sentence)
    scope.allows_constants = any(cut(part, "=")[1] for part in parts)  # a total, such as N
    region = [scope.condition(replace(clause, text=part)) for part in parts]
    if is_invariant:
        yield scope.draft(
            "invariant", {"region": region, "attracting": bool(re.search("attract", sentence.text)) or None, **keys}
        )
        return
    for condition in region:
        *_, bounded, bound = ["", *condition.split(" <= ")]
        if bounded not in ("", "0"):
            yield scope.draft("bounded", {"limsup": bounded, "at_most": bound, **keys})


def _set_in(context: Context, sentence: Sentence) -> tuple[Clause, list[str]]:
    """The conditions of the set that a sentence spells out or names."""
    names = {clause.sides[0] for clause in sentence.clauses}
    sets = [
        (clause, found)
        for s in context.sentences
        for clause in s.clauses
        if clause.sides[0] in names and (found := _SET.fullmatch(clause.sides[-1]))
    ]
    if not sets:
        raise InputError("the set that it speaks of was not found")
    clause, found = min(sets, key=lambda pair: abs(pair[0].sentence.position - sentence.position))
    parts = [part for part in cut(re.sub(r"«\s*and\s*»|\\quad|&|\\\\", ",", found[1]), "[,;]")[0] if part]
    return clause, list(_distributed(parts))


def _distributed(parts: list[str]) -> Iterator[str]:
    """``0 ≤ S, I ≤ N`` and ``S, I ≥ 0`` speak of both states."""
    before, names = "", list[str]()
    for part, following in zip(parts, [*parts[1:], ""], strict=True):
        opening = re.fullmatch(r"(0 ?[≤<]) ?([^≤<>≥=+]+)", part)
        if opening and not names and following and not following.startswith("0"):
            before, names = opening[1], [opening[2]]
        elif not has_relation(part):
            names.append(part)
        else:
            first = cut(part, "[≤<>≥=]")[0][0]
            yield from (f"{before} {name} {part[len(first) :]}" for name in (*names, first))
            before, names = "", []
    if names:
        raise InputError("a condition of the set was not understood")


def _limit(context: Context, clause: Clause) -> Iterator[Draft]:
    found = _LIMIT.fullmatch(clause.sides[0]) if clause.relations[:1] == ["≤"] else None
    if found and not re.search(r"\b(?:if|suppose|assume)\b", clause.words_before):
        scope = Scope(context, clause.sentence)
        keys = {"limsup": scope.formula(found[1], clause), "at_most": scope.formula(clause.sides[1], clause)}
        yield scope.draft("bounded", {"if": hypotheses(scope, clause.sentence), **keys}, clause)
