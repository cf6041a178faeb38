"""Sentences as words and kinds of formula, which patterns can match, and the conditions in them.

In a passage, ``C3`` is its fourth clause and a condition. ``D`` is a definition, ``E`` an equilibrium, ``Q`` another
equation, ``V`` a parameter's value, ``I`` what is said of time or of the start, and ``M`` any other maths.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from symbolic.formats.manuscript.claims.context import Context, Scope
from symbolic.formats.manuscript.claims.values import figure
from symbolic.formats.manuscript.text.document import Clause, Sentence
from symbolic.model.errors import InputError

_ITEM = r"(?:[CQ]\d+|@[^\s]+)"
_HOLD = r"(?:(?:is|are|be) (?:all |both )?(?:satisfied|true|met|fulfilled|valid)|holds?(?: true| good)?)"
_NAMING = (
    r"the|all|both|following|these|two|three|in|of|eqs?|equations?|conditions?|inequalit\w+|hypothes\w+|assumptions?"
)
CONDITIONS = (
    rf"(?P<list>(?:(?:{_NAMING}) )*(?:{_HOLD} )?(?:(?:in|on) (?:the region )?M\d+ )?(?:: )?"
    rf"{_ITEM}(?: (?:, |; )?(?:and |or |to )?(?:also )?(?:{_ITEM}|D\d+))*)(?: {_HOLD})?"
)
_ACRONYMS = {
    "DFE": "disease-free equilibrium",
    "EE": "endemic equilibrium",
    "LAS": "locally stable",
    "GAS": "globally stable",
}
_COMPARED = re.compile(
    r"(?:the (?:basic |effective )?reproduct\w+ (?:number|ratio) (?:, )?)?M(?P<left>\d+)(?: ,)? (?:is )?(?:strictly )?"
    r"(?P<way>less|smaller|below|greater|larger|above|exceeds)(?: than)?(?P<equal> or equal to)? "
    r"(?:one|unity|M(?P<right>\d+))"
)
_ASIDES = (
    (r" \( (?:if|when|whenever) (?:it|they) exists? \)", ""),
    (r"(?<=\d)(?: ,)? (?:hence|that is|i\.e|(?:or )?equivalently)(?: ,)?(?: if)? C\d+(?= [;,])", ""),
    (r" \((?:(?![CQ]\d|\bif\b)[^()])*\)", ""),
    (r"(?: ,)? where (?:M\d+ |, |and )+(?:denotes?|(?:is|are) (?:given|defined)) (?:(?![CQ]\d)[^;])*", " "),
    (r"(?:, )?(?:if|when|whenever|provided|where) (?:it|they) exists?(?: ,)?", " "),
    (r"(?:if|when|whenever) ([^,;]{0,60}?) exists?(?: ,)?(?: then)? it\b", r"\1"),
    (
        r"\b(?:of|for|to|in) (?:the )?(?:model |proposed |above )?(?:system|model)s?"
        r"(?: in)?(?: @\S+(?: to @\S+)?)?(?= )",
        "",
    ),
)
_WHERE = re.compile(
    r"(?: ,)? (?:where|with|and)(?: :)? D\d+(?:(?: [,;])?(?: and)? D\d+)*(?P<more>(?:(?: ,)?(?: and)? C\d+)*)"
)
_SUPPOSING = "if|when|at|for|with|let|set|setting|choosing|taking|assume|suppose"
_SUPPOSED = re.compile(rf"\b(?:{_SUPPOSING}) (?:(?!is |are |by )[a-z]+ ){{0,3}}([QV]\d+)")
_IDLE = re.compile(r"\(0\)|\(t_\{?0\}?\)|^(?:\\forall ?)?t ?[≥>∈]|∈ ?R(?![_0-9])|∈ ?R_\{?p?\+")


@dataclass(frozen=True)
class Passage:
    text: str
    clauses: tuple[Clause, ...]
    sentences: tuple[Sentence, ...]

    def clause(self, word: str) -> Clause:
        return self.clauses[int(word[1:])]

    @property
    def lines(self) -> tuple[int, int]:
        return min(s.line for s in self.sentences), max(s.last for s in self.sentences)


def passage(context: Context, sentences: Sequence[Sentence]) -> Passage:
    """Without asides in brackets, and without the definitions of a "where" clause."""
    words, clauses = list[str](), list[Clause]()
    for sentence in sentences:
        for word in sentence.words:
            if word[0] == "#":
                clause = sentence.clauses[int(word[1:])]
                word = _ACRONYMS.get(clause.text.strip("()"), f"{_kind(context, clause)}{len(clauses)}")
                clauses.append(clause)
            words.append(word)
        words.append(";" if words[-1] not in ":;," else "")
    text = " ".join(filter(None, words))
    for form, kept in _ASIDES:
        text = " ".join(re.sub(form, kept, text).split())
    text = _WHERE.sub(_after_definitions, _COMPARED.sub(lambda match: _compared(match, clauses), text))
    return Passage(" ".join(text.split()), tuple(clauses), tuple(sentences))


def is_special_case(context: Context, sentence: Sentence) -> bool:
    """Whether a sentence, the one before it, or the theorem that it proves supposes an equation in the parameters."""
    theorem = sentence.block.theorem
    before = context.document.sentences[max(sentence.position - 1, 0) : sentence.position + 1]
    stated = theorem.sentences if theorem and not any(other.item for other in theorem.sentences) else []
    source = passage(context, [*stated, *before])
    supposed = [source.clause(word) for word in _SUPPOSED.findall(source.text)]
    constants = context.reading.parameters.keys() | context.definitions.keys()
    return any(set(context.lexicon.symbols(clause.sides[0], clause.is_loose)) <= constants for clause in supposed)


def _compared(match: re.Match[str], clauses: list[Clause]) -> str:
    """A comparison in words as a new clause."""
    sign = "<" if match["way"] in ("less", "smaller", "below") else ">"
    sign = {"<": "≤", ">": "≥"}[sign] if match["equal"] else sign
    left, right = clauses[int(match["left"])], clauses[int(match["right"])].text if match["right"] else "1"
    clauses.append(replace(left, text=f"{left.text} {sign} {right}"))
    return f"C{len(clauses) - 1}"


def _after_definitions(match: re.Match[str]) -> str:
    return f" where {match['more'].removeprefix(' ,').removeprefix(' and')}" if match["more"] else ""


def _kind(context: Context, clause: Clause) -> str:
    if context.equilibria.of(clause):
        return "E"
    if not clause.relations or re.fullmatch("[ijk] ?= ?[01]", clause.text):
        return "C" if re.search("[<>≤≥]", clause.text) else "M"
    if _IDLE.search(clause.text) or _is_about_start(context, clause):
        return "I"
    if context.values.assigned(clause):
        return "V"
    if clause.relations[:1] == ["="] and re.match(r"\\?\{", clause.sides[1]):
        return "M"
    if clause.relations == ["∈"] and clause.sides[1][:1] not in "([":
        return "M"
    if set(clause.relations) - {"=", "≈"}:
        return "C"
    symbol = context.lexicon.symbol(clause.sides[0].partition("(")[0], clause.is_loose)
    is_definition = any(d.clause is clause for d in context.definitions.get(symbol, [])) if symbol else False
    is_value = "." in (figure(clause.sides[-1]) or "")
    return "D" if (is_definition and symbol not in context.reading.parameters) or is_value else "Q"


def _is_about_start(context: Context, clause: Clause) -> bool:
    """As ``x_0 > 0`` is, after "initial conditions", or ``x(t) > 0``."""
    symbols = context.lexicon.symbols(clause.text.replace("(t)", ""), clause.is_loose)
    is_of_states = all(s in context.states or context.equilibria.state_of(s) for s in symbols)
    return bool(symbols) and is_of_states and "0" in (clause.sides[0], clause.sides[-1]) and len(symbols) == 1


def conditions(scope: Scope, source: Passage, listing: str) -> list[str]:
    """The conditions that a match of ``CONDITIONS`` lists or cites."""
    words = listing.split()
    items = [word for word in words if re.fullmatch(_ITEM, word)]
    if any(word[0] != "@" for word in items):  # then a number is that of the formula beside it
        items = [w for w in items if w[0] != "@" or not any(w[1:] in clause.numbers for clause in source.clauses)]
    found = []
    for index, word in enumerate(words):
        if word in items and word[0] == "@":
            first = words[index - 2][1:] if words[index - 1 : index] == ["to"] else None
            found += [scope.condition(clause) for clause in _cited(scope.context, word[1:], first)]
        elif word in items:
            found.append(scope.condition(source.clause(word)))
    found = list(dict.fromkeys(found))
    if "or" in words and len(found) > 1:
        if "and" in words[words.index(items[0]) :] or any(word[0] == "@" for word in items):
            raise InputError("a mixture of 'and' and 'or' has two readings")
        return [" or ".join(found)]
    return found


def _cited(context: Context, number: str, first: str | None) -> Iterator[Clause]:
    """The conditions with that number, or with any from ``first`` to it. ``4`` cites ``4a`` and ``4b``."""
    numbers = list(context.numbered)
    chosen = [n for n in numbers if n == number or re.fullmatch(f"{re.escape(number)}[a-z]", n)]
    if first in numbers and chosen:
        chosen = numbers[numbers.index(first) : numbers.index(chosen[-1]) + 1]
    if not chosen:
        raise InputError(f"no condition has the number ({number})")
    for clause in (clause for n in chosen for clause in context.numbered[n]):
        if not set(clause.relations) & set("<>≤≥≠∈"):
            raise InputError(f"({number}) is not only inequalities")
        yield clause
