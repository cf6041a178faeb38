"""Sentences that say an equilibrium exists, or is stable, unstable or globally stable, under some conditions.

A sentence gives claims only if every condition in it, and every word that could qualify it, is accounted for.
"""

import re
from collections.abc import Iterator
from typing import Any

from symbolic.formats.manuscript.claims import phrases
from symbolic.formats.manuscript.claims.context import Context, Draft, Scope
from symbolic.formats.manuscript.claims.equilibria import ROLE, Equilibrium
from symbolic.formats.manuscript.claims.passages import Passage, conditions, passage
from symbolic.formats.manuscript.claims.phrases import CONNECTIVE, COUNTS, SUBJECT, Predicate
from symbolic.formats.manuscript.claims.values import Values
from symbolic.formats.manuscript.text.document import Sentence
from symbolic.model.errors import InputError

MAX_SENTENCES = 40
"""A theorem with more has lost its end."""

_EXISTENCE = ("counted", "present", "absent")
_GOES_ON = ("moreover", "in", "furthermore", "further", "specifically", "also", "additionally", "besides", "then")
_OBJECT = re.compile(r"\b(?:the only|at|of|to|than|near|around|about|from)(?: the)? $")
_OTHER_THING = re.compile(r"\b(?:cycles?|orbits?|solutions?|system|model|manifold|matrix|branch|other|one|set)\b")
_SUPPOSING = re.compile(r"\b(?:assum\w+|suppose|let|case)\b")


def statements(context: Context) -> Iterator[Draft]:
    for sentence in context.sentences:
        is_overlong = sentence.block.kind == "theorem" and len(sentence.block.sentences) > MAX_SENTENCES
        if sentence.block.kind not in ("heading", "table") and not is_overlong and _is_statement(context, sentence):
            with context.attempt(sentence):
                yield from list(_read(context, sentence))


def hypotheses(scope: Scope, sentence: Sentence) -> list[str]:
    """All the conditions of the theorem that a sentence states or proves, or else those of the sentence."""
    theorem = sentence.block if sentence.block.kind == "theorem" else sentence.block.theorem
    source = passage(scope.context, theorem.sentences if theorem else [sentence])
    connectives = list(CONNECTIVE.finditer(source.text))
    is_partial = len(source.sentences) > 1 and any(s.item for s in source.sentences) and connectives
    has_converse = any(match["iff"] or match["only_if"] for match in connectives)
    rest = phrases.leftover(source.text, connectives)
    if (
        is_partial
        or has_converse
        or re.search(r"[CQV]\d|\b(?:if|assume|suppose|provided|when)\b(?! (?:the )?(?:initial|I\d))", rest)
    ):
        raise InputError("a condition in it was not understood")
    return [text for match in connectives for text in conditions(scope, source, match["list"])]


def _is_statement(context: Context, sentence: Sentence) -> bool:
    if not re.search(r"stab|saddle|sink|exist|feasible|attractive|equilibri|steady|#", sentence.text):
        return False
    lead_in = [other for other in _lead_in(sentence) if not _is_statement(context, other)]
    return bool(phrases.predicates_in(passage(context, [*lead_in, sentence]).text))


def _earlier(sentence: Sentence) -> list[Sentence]:
    """The last few sentences before it in its theorem, proof or prose."""
    index = sentence.block.sentences.index(sentence)
    return sentence.block.sentences[max(index - 20, 0) : index]


def _lead_in(sentence: Sentence) -> list[Sentence]:
    """The sentence before a list, if this one starts an item of it."""
    before = _earlier(sentence) if sentence.item else []
    if not before or before[-1].item == sentence.item:
        return []
    return [other for other in before if not other.item][-1:]


def _surroundings(context: Context, sentence: Sentence) -> list[Sentence]:
    """With the sentences around it that only set conditions."""
    lead_in = [other for other in _lead_in(sentence) if not _is_statement(context, other)]
    if sentence.block.kind != "theorem":
        return [*(other for other in lead_in if other.words[-1] == ":"), sentence]

    def sets_conditions(other: Sentence) -> bool:
        is_of_other_item = sentence.item and other.item not in ("", sentence.item)
        words = re.search(r"[CQ]\d|\b(?:assum\w+|suppose|if|conditions?|provided)\b", passage(context, [other]).text)
        return bool(words) and not is_of_other_item and not _is_statement(context, other)

    return [s for s in sentence.block.sentences if s is sentence or s in lead_in or sets_conditions(s)]


def _read(context: Context, sentence: Sentence) -> Iterator[Draft]:
    source = passage(context, _surroundings(context, sentence))
    predicates, hedge = phrases.parse(source.text)
    if hedge:
        what = "a condition" if hedge[0].isupper() else f"the word {hedge!r}"
        context.failures.append((sentence, f"{what} in it was not understood"))
    values = context.values.in_force(sentence)
    if values and not context.values.is_complete(values):
        raise InputError("it is about parameter values that were not all found")
    for predicate in predicates:
        for at, is_unique in _subjects(context, source, predicate, sentence):
            scope = Scope(context, sentence, None if predicate.kind in _EXISTENCE else at)
            scope.allows_constants = bool(re.search(r"for some|positive constants?", source.text))
            keys = _conditions(scope, source, predicate) or _inherited(scope, sentence)
            keys |= _fixed(scope, source) if not values else {}
            scope.at = at
            if values or _stands_alone(context, sentence, predicate, keys):
                keys |= {"unique": True} if is_unique and predicate.kind == "present" else {}
                for draft in _drafts(scope, predicate, keys, values):
                    draft.lines = source.lines
                    yield draft


def _fixed(scope: Scope, source: Passage) -> dict[str, Any]:
    """The values that a theorem gives to some parameters, as in "if n = 2"."""
    numbers = {s.name: text for clause in source.clauses for s, text in scope.context.values.assigned(clause).items()}
    if {"0", ""} & set(numbers.values()):
        raise InputError("it sets a parameter to zero, or to several values")
    if numbers and scope.sentence.block.kind != "theorem":
        raise InputError("it is about parameter values that were not all found")
    return {"values": numbers} if numbers else {}


def _conditions(scope: Scope, source: Passage, predicate: Predicate) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for key, listing in predicate.lists:
        found = conditions(scope, source, listing)
        if key == "unless":
            key, found = "if", [f"not ({' and '.join(found)})"]
        keys[key] = list(dict.fromkeys([*keys.get(key, []), *found]))
    if scope.at is None and scope.used & set(scope.context.states):
        raise InputError("its conditions for existence are on the coordinates")
    return keys


def _inherited(scope: Scope, sentence: Sentence) -> dict[str, Any]:
    """The conditions that "Moreover" carries over from the sentence before."""
    before = _earlier(sentence)[-1:]
    if not before or before[0].item != sentence.item or sentence.block.kind != "theorem":
        return {}
    source = passage(scope.context, before)
    connectives = list(CONNECTIVE.finditer(source.text))
    if not connectives:
        return _inherited(scope, before[0])
    listed = conditions(scope, source, connectives[0]["list"])
    if len(connectives) == 1 and sentence.words[0] == "otherwise":
        return {"if": [f"not ({' and '.join(listed)})"]}
    if "always" in sentence.words:
        return {}
    if len(connectives) > 1 or sentence.words[0] not in _GOES_ON:
        raise InputError("it is not clear whether the conditions of the sentence before still hold")
    return {"if": listed}


def _stands_alone(context: Context, sentence: Sentence, predicate: Predicate, keys: dict[str, Any]) -> bool:
    """Outside a theorem, a statement may rest on what was supposed before it."""
    block = sentence.block
    if block.kind == "theorem":
        return True
    before = context.document.sentences[max(sentence.position - 3, 0) : sentence.position]
    supposed = " ".join(other.text for other in before if other.section == sentence.section)
    if re.search(r"[0-9]\.[0-9]", str(keys)):
        return False  # a threshold that was worked out for some values
    if block.kind == "caption" or re.search(r"\b(?:fig|figure|simulat\w+|numerical\w*|example)\b", sentence.text):
        return False
    if block.kind == "proof":
        stated = " ".join(other.text for other in block.theorem.sentences) if block.theorem else ""
        return bool(keys) and not _SUPPOSING.search(f"{stated} {supposed}") and not stated.startswith(("if", "when"))
    if keys or re.search(r"\balways\b|(?:if|when|whenever) it exists", sentence.text):
        return not re.search(r"\b(?:suppose|case)\b", supposed)
    is_conditional = _SUPPOSING.search(supposed[-200:]) or re.search(r"\b(?:if|when|for|fig)\b", supposed[-200:])
    return predicate.kind in ("saddle", "unstable") and not is_conditional


def _subjects(
    context: Context, source: Passage, predicate: Predicate, sentence: Sentence
) -> list[tuple[Equilibrium, bool]]:
    """The equilibria that a predicate is about, each with whether it is called unique."""
    text, is_counted = source.text, predicate.kind == "counted"
    end = predicate.match.end() if is_counted else predicate.match.start()
    mentions = [m for m in SUBJECT.finditer(text) if m[0] and m.start() < end and not _OBJECT.search(text[: m.start()])]
    if not mentions:
        topic = context.topic(sentence) if re.search(r"\bit\b", text[:end]) else None
        if topic is None:
            raise InputError("it names no equilibrium")
        return [(topic, False)]
    mention = mentions[-1]
    between = phrases.blanked(text, CONNECTIVE.finditer(text))[mention.end() : end]
    if _OTHER_THING.search(phrases.leftover(between, [])) or len(between.split()) > 24:
        raise InputError("it is not clear what it is about")
    names = re.findall(r"[EM]\d+", mention["names"] or "")[: 1 if is_counted else None]
    found = [context.equilibria.of(source.clause(name)) for name in names]
    found = found or [context.equilibria.with_role(mention["role"] or "")]
    if not all(found):
        raise InputError("the equilibrium that it names was not found")
    return [(equilibrium, bool(mention["unique"])) for equilibrium in found if equilibrium]


def _drafts(scope: Scope, predicate: Predicate, keys: dict[str, Any], values: Values | None) -> Iterator[Draft]:
    kind, groups = predicate.kind, predicate.match.groupdict()
    keys = {"values": values} | keys
    if kind in ("globally_stable", "equilibria"):  # these kinds have no converse
        if "only_if" in keys:
            raise InputError("a necessary condition for this kind of claim cannot be checked")
        keys["if"] = [*keys.get("if", []), *keys.pop("iff", [])]
    if kind == "equilibria":
        yield scope.draft(kind, {"at": None, "are": [scope.at], **keys})
    elif kind in _EXISTENCE:
        count = COUNTS[groups.get("count") or ("no" if kind == "absent" else "a")]
        if count.get("count") in (2, 3) and not re.search(ROLE, groups["what"]):
            raise InputError("it counts equilibria of several kinds")
        yield scope.draft("exists", keys | count | {"unique": True} if groups.get("only") else keys | count)
    else:
        yield scope.draft(kind, {"type": (groups.get("type") or "").replace("spiral", "focus") or None, **keys})
        if groups.get("also"):
            yield scope.draft("stable", keys)
