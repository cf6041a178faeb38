"""The phrases of a statement about equilibria, as patterns over a passage, and which conditions govern which."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from symbolic.formats.manuscript.claims.equilibria import EPITHET, NOUN, ROLE
from symbolic.formats.manuscript.claims.passages import CONDITIONS

COUNTS: dict[str, dict[str, Any]] = {
    **{words: {} for words in ("a", "an", "at least one", "one")},
    **{words: {"unique": True} for words in ("a unique", "an unique", "unique", "exactly one", "only one", "a single")},
    **{f"{exactly}{word}": {"count": k} for k, word in ((2, "two"), (3, "three")) for exactly in ("", "exactly ")},
    "at most one": {"count": [0, 1]},
    "no": {"count": 0},
}

_COUNT = "|".join(sorted(COUNTS, key=len, reverse=True))
_ADJECTIVES = rf"(?:(?:{ROLE}|{EPITHET}|different|distinct|feasible|biologically|non-?trivial|infection) )*"
_IS = r"(?:is|are|be|becomes?|remains?|and|but|,|otherwise)(?: (?:always|also|then|therefore|thus|hence|still|an?))*"
_LOCALLY = r"(?:(?:locally|local|linearly|asymptotically|asymptotic|exponentially)[ -])*"
_TYPE = r"(?: (?P<type>node|focus|spiral))?(?! (?:manifold|limit|periodic|cycle|oscillat|direction|saddle|region))"
_HAS = r"there (?:always |also )?(?:is|are|exists?)|has|have|admits?|possesses"
_THERE_IS = rf"(?:(?:{_HAS})(?: always)?(?: :)?|(?:and|but)(?= no | a unique ))"
_BOTH = r"(?:both )?(?P<also>locally (?:as well as|and) )?"
_PREDICATES = {
    kind: re.compile(rf"(?<!\S)(?:{form})")
    for kind, form in {
        "globally_stable": rf"{_IS} {_BOTH}globally[ -]{_LOCALLY}(?:stable|stability|attractive)",
        "stable": rf"{_IS} {_LOCALLY}(?:stable\b{_TYPE}|sink)",
        "saddle": rf"{_IS} (?:unstable )?saddle\b(?![ -]node)",
        "unstable": rf"(?:{_IS} |(?<=\d )(?=unstable otherwise)){_LOCALLY}unstable\b{_TYPE}",
        "equilibria": rf"is the (?:only|unique) {NOUN}",
        "counted": rf"{_THERE_IS} (?P<count>{_COUNT}) (?P<what>{_ADJECTIVES}{NOUN}(?: ,)?(?: E\d+)?)",
        "absent": r"(?:does|do) not exist",
        "present": r"(?<!there )(?:exists?\b(?P<only> uniquely| and is unique)?|(?:is|are) (?:biologically )?feasible)",
    }.items()
}
SUBJECT = re.compile(
    rf"(?<!\S)(?:(?P<unique>an? unique )?(?P<role>{_ADJECTIVES}){NOUN}(?: ,)?(?: (?=[EM]\d)|(?!\S))|(?=E\d))"
    r"(?P<names>[EM]\d+(?: (?:, |and |, and )E\d+)*)?"
)
CONNECTIVE = re.compile(
    r"(?<!\S)(?:(?P<iff>if and only if|iff|when and only when|exactly when|precisely when)"
    r"|(?P<only_if>only if|only when|only for)"
    r"|(?P<standing>assume|assuming|suppose|let|where|such that|for some)(?: that)?"
    r"|if|when|whenever|provided(?: that)?|as long as|given that|under|for(?: all values of)?|in case)"
    rf"(?: ,)? {CONDITIONS}"
)
_HEDGE = re.compile(
    r"(?<!\S)(?:if|iff|when|whenever|provided|unless|until|otherwise|not|no|never|neither|either|or|may|might|can|could"
    r"|would|whether|suppose|assume|assuming|under|conditions?|necessary|sufficient\w*|only|small|large|enough|absence"
    r"|without|case|delay|some|certain|respectively|according|depending|near|close|but|except|[CQ]\d+)(?!\S)"
)
_HARMLESS = re.compile(
    r"which can be achieved|we can (?:conclude|see|say|show)|it can be (?:seen|shown)|according to"
    r"|(?:where|and) M\d+ is (?:a|the) (?:unique )?positive (?:solution|root) (?:to|of) Q\d+"
    r"|(?:where )?M\d+ (?:'s )?are (?:some )?positive constants(?: to be chosen)?"
    r"|(?:if|when|for|with|under|where)(?: (?:all|any|the|set of|initial conditions?))*(?: (?:, )?(?:and )?[IV]\d+)+"
    r"|(?:under|with|for) (?:this|these|the above|the same|that) (?:set of )?(?:parameters?|values)"
    r"|with (?:, |and |Q\d+ )*Q\d+(?= ;)|\bbut (?=it |the |E\d)"
)
_IN_PART = re.compile(r" (?:in|along|on) (?:\S+ ){0,4}?\S*?(direction|plane|subspace|axis)")
_OPENS_CLAUSE = re.compile(r"(?:;|\b(?:and|but|while|whereas|however|moreover|conversely))(?: ,)? $")


@dataclass
class Predicate:
    kind: str
    match: re.Match[str]
    lists: list[tuple[str, str]] = field(default_factory=list)
    """Its lists of conditions, each with the key that it is for. ``unless`` stands for the opposite of a list."""


def predicates_in(text: str) -> list[Predicate]:
    found = [Predicate(kind, match) for kind, form in _PREDICATES.items() for match in form.finditer(text)]
    kept: list[Predicate] = []
    for predicate in sorted(found, key=lambda predicate: predicate.match.start()):
        if not kept or kept[-1].match.end() <= predicate.match.start():
            kept.append(predicate)
    return kept


def parse(text: str) -> tuple[list[Predicate], str]:
    """The predicates that are wholly understood, with their conditions, and a word or formula that is not."""
    predicates, hedge = _parse(text)
    if not hedge:
        return predicates, ""
    # "Stable if a > b, and unstable if that fails" is understood as far as its comma.
    opening = text[: predicates[-1].match.start()].rstrip(", ") if len(predicates) > 1 else ""
    is_closed = any(match.end() == len(opening) for match in CONNECTIVE.finditer(opening))
    return parse(f"{opening} ;")[0] if is_closed else [], hedge


def _parse(text: str) -> tuple[list[Predicate], str]:
    predicates, connectives = predicates_in(text), list(CONNECTIVE.finditer(text))
    for connective in connectives:
        key = next((key for key in ("iff", "only_if") if connective[key]), "if")
        for predicate in _governed(text, connective, predicates, connectives):
            predicate.lists.append((key, connective["list"]))
    rest = leftover(text, [*connectives, *(predicate.match for predicate in predicates)])
    if len(predicates) > 1 and "otherwise" in text[predicates[-2].match.end() :] and len(predicates[-2].lists) == 1:
        predicates[-1].lists, rest = [("unless", predicates[-2].lists[0][1])], rest.replace("otherwise", "")
    elif text.startswith("otherwise"):  # of the sentence before
        rest = rest.removeprefix("otherwise")
    starts = [match.start() for match in (*connectives, *(predicate.match for predicate in predicates))]
    for connective in connectives:  # "if a > b and the trace is negative"
        more = re.compile(r"(?: ,)? (?:and|with|while) (?:(?:, )?[^,;]+)").match(text, connective.end())
        if (
            more
            and not any(more.start() <= start <= more.end() for start in starts)
            and leftover(more[0], []).split()[1:]
        ):
            return predicates, "and"
    for before, predicate in pairwise(predicates):  # "E0 is unstable if a > b, and E1 is stable"
        is_own = before.kind in ("present", "counted") and not SUBJECT.search(
            text, before.match.end(), predicate.match.start()
        )
        if before.lists and not predicate.lists and not is_own and "always" not in predicate.match[0]:
            return predicates, "and"
    for predicate in predicates:  # "stable in the xy-plane"
        if "stable" in predicate.kind and (part := _IN_PART.match(text, predicate.match.end())):
            return predicates, part[1]
    return predicates, hedge_in(rest)


def hedge_in(text: str) -> str:
    """A word or a condition that may qualify a statement, or nothing."""
    found = _HEDGE.search(text)
    return found[0] if found else ""


def leftover(text: str, matches: Iterable[re.Match[str]]) -> str:
    """``text`` without these matches, and without the phrases that qualify nothing."""
    return _HARMLESS.sub(" ", " ".join(blanked(text, matches).split()))


def blanked(text: str, matches: Iterable[re.Match[str]]) -> str:
    for match in matches:
        text = text[: match.start()] + " " * len(match[0]) + text[match.end() :]
    return text


def _governed(
    text: str, connective: re.Match[str], predicates: list[Predicate], connectives: list[re.Match[str]]
) -> list[Predicate]:
    """A condition that opens a clause reaches forward to the next such; any other reaches back to the last one."""

    def leads(other: re.Match[str]) -> bool:
        is_first = other.end() <= predicates[0].match.start()
        is_last = other.start() >= predicates[-1].match.end()
        return is_first or (not is_last and bool(_OPENS_CLAUSE.search(text[: other.start()])))

    if connective["standing"] or not predicates:
        return predicates
    if leads(connective):
        after = [predicate for predicate in predicates if predicate.match.start() >= connective.end()]
        ends = [
            other.start() for other in connectives if after and other.start() > after[0].match.start() and leads(other)
        ]
        return [predicate for predicate in after if not ends or predicate.match.start() < ends[0]]
    *earlier, last = [p for p in predicates if p.match.start() <= connective.start()] or predicates[:1]
    start = max((other.end() for other in connectives if other.end() <= last.match.start()), default=0)
    return [*(p for p in earlier if p.match.start() >= start and not _stands_apart(text, p, last)), last]


def _stands_apart(text: str, predicate: Predicate, last: Predicate) -> bool:
    """Whether a condition after ``last`` does not reach back to an earlier predicate."""
    between = text[predicate.match.end() : last.match.start()]
    is_absolute = "always" in text[max(predicate.match.start() - 8, 0) : predicate.match.end()]
    return is_absolute or ";" in between or bool(SUBJECT.search(between))
