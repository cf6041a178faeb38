"""Parameter values, from prose, captions and tables, and which of them hold at a sentence."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from symbolic.formats.manuscript.maths.symbols import Lexicon, Symbol
from symbolic.formats.manuscript.text.document import Block, Clause, Sentence

_FIGURE = re.compile(
    r"(?P<digits>-? ?(?:[0-9]{1,20}\.?[0-9]{0,20}|\.[0-9]{1,20}))"
    r"(?:[eE](?P<e>[-+]?[0-9]{1,2})| ?[·x] ?10(?:\^[{(]? ?(?P<power>[-+]? ?[0-9]{1,2}) ?[})]?|(?P<flat>-[0-9]{1,2})))?"
)
_UNITS = re.compile(r"(?<=[0-9}]) ?/? ?(?:«[^»]*»|[a-z]{3,}|[dhs](?=\^))(?:\^\{[^{}]*\}|[ /·]|«[^»]*»|[A-Za-z])*$")
_RATIO = re.compile(r"\\frac ?\{([0-9.]{1,20})\} ?\{([0-9.]{1,20})\}|([0-9.]{1,20}) ?/ ?([0-9.]{1,20})")
_REST_AS_BEFORE = re.compile(r"\b(?:same|other|remaining|rest|keep\w*|unchanged|above|except)\b")
_NO_VALUES = re.compile(r"^(?!.*value).*(?:ref|source|unit|dimen|no\b)|sensitiv|index")
_SCALED = ("%", "percent", "million", "thousand", "to")


@dataclass(eq=False)
class Values:
    sentence: Sentence
    numbers: dict[Symbol, str] = field(default_factory=dict)
    labels: set[str] = field(default_factory=set)
    """What cites it: the number of its equation, or the words that head its column."""
    last: int = 0
    """The position of the last sentence that adds to it."""
    name: str = ""


def figure(text: str) -> str | None:
    """A printed number, less its units, as a paper file spells it.

    >>> figure("2.50 · 10^{-3} «day»^{-1}")
    '2.50e-3'
    """
    text = re.sub(r"^10\^", "1·10^", _UNITS.sub("", text[:200]).strip())
    found = _FIGURE.fullmatch(re.sub(r"(?<=\.[0-9]{3}) (?=[0-9])", "", text))
    if not found:
        return None
    power = found["e"] or found["power"] or found["flat"]
    return (found["digits"].rstrip(".") + (f"e{power}" if power else "")).replace(" ", "")


def number(text: str) -> str | None:
    """A figure, or a ratio of two."""
    ratio = _RATIO.fullmatch(_UNITS.sub("", text[:200]).strip())
    parts = [figure(part) for part in ratio.groups() if part] if ratio else [figure(text)]
    return "/".join(filter(None, parts)) if all(parts) and (not ratio or Fraction(parts[1] or 0)) else None


class ValueSets:
    def __init__(self, sentences: Sequence[Sentence], parameters: Collection[Symbol], lexicon: Lexicon) -> None:
        self.sentences, self.parameters, self.lexicon = sentences, parameters, lexicon
        self.sets: list[Values] = []
        for sentence in sentences:
            if sentence.block.kind == "table" and sentence is sentence.block.sentences[0]:
                self.sets += self._columns(sentence.block)
            elif sentence.block.kind in ("prose", "caption"):
                self._sentence(sentence)

    def assigned(self, clause: Clause) -> dict[Symbol, str]:
        """The values in ``a = b = 0.5``. One that goes on, as in ``1,000``, ``1, 2`` or ``5 %``, is left empty."""
        value = number(clause.sides[-1]) if set(clause.relations) == {"="} else None
        symbols = [self.lexicon.symbol(side, True) or Symbol("") for side in clause.sides[:-1]] if value else []
        after, then = [*clause.sentence.words[clause.word + 1 : clause.word + 3], "", ""][:2]
        following = clause.sentence.clauses[int(then[1:])].text if then.startswith("#") else ""
        goes_on = after in _SCALED or (after in (",", "and", "or") and figure(following))
        return {symbol: "" if goes_on else value or "" for symbol in symbols if symbol in self.parameters}

    def is_complete(self, values: Values | None) -> bool:
        """A parameter is positive, so a set with a zero in it is about another model."""
        return values is not None and len(values.numbers) == len(self.parameters) and is_positive(values)

    def in_force(self, sentence: Sentence) -> Values | None:
        """The set that a sentence gives or cites, or else the latest in its section."""
        own = [values for values in self.sets if values.sentence.position <= sentence.position <= values.last]
        if sentence.block.kind == "caption":
            own = [values for values in self.sets if values.sentence.block is sentence.block]
        if own or sentence.block.kind != "prose":
            return own[0] if len(own) == 1 else self._unknown(own)
        return self.cited(sentence) or self._latest(sentence)

    def cited(self, sentence: Sentence) -> Values | None:
        cited = [values for values in self.sets if values.labels.intersection(sentence.citations)]
        if cited or not re.search(r"\btable\b|\bbaseline\b|@tab|@tbl", sentence.text):
            return cited[0] if len(cited) == 1 else self._unknown(cited)
        tables = [values for values in self.sets if values.sentence.block.kind == "table"]
        best = max((len(values.labels.intersection(sentence.words)) for values in tables), default=0)
        tables = [values for values in tables if len(values.labels.intersection(sentence.words)) == best]
        return tables[0] if len(tables) == 1 else self._unknown(tables)

    def baseline(self, sentence: Sentence) -> Values | None:
        """The latest set in the section that fixes every parameter."""
        earlier = [v for v in self.sets if v.sentence.position <= sentence.position and self.is_complete(v)]
        return earlier[-1] if earlier and earlier[-1].sentence.section == sentence.section else None

    def _unknown(self, several: list[Values]) -> Values | None:
        """Where several sets may be meant, one that fixes nothing."""
        return Values(several[0].sentence) if several else None

    def _latest(self, sentence: Sentence) -> Values | None:
        earlier = [v for v in self.sets if v.last < sentence.position and v.sentence.block.kind == "prose"]
        if not earlier or earlier[-1].sentence.section != sentence.section:
            return None
        between = [s for s in self.sentences if earlier[-1].last < s.position < sentence.position]
        between = [s for s in between if s.block.kind == "prose" and any(clause.relations for clause in s.clauses)]
        is_one_of_several = len(earlier) > 1 and earlier[-2].last == earlier[-1].last
        return self._unknown(earlier) if is_one_of_several or len(between) > 6 else earlier[-1]

    def _sentence(self, sentence: Sentence) -> None:
        given: set[Symbol] = set()
        current = None
        for clause in sentence.clauses:
            if not (assigned := self.assigned(clause)):
                continue
            if current is None or given & assigned.keys():
                current, given = self._start(sentence, assigned.keys()), set()
            given |= assigned.keys()
            current.numbers |= assigned
            current.labels |= set(clause.numbers)
            current.last = sentence.position

    def _start(self, sentence: Sentence, first: Collection[Symbol]) -> Values:
        """A new set, or the one that the sentence before left unfinished."""
        last = self.sets[-1] if self.sets else None
        if last and last.last == sentence.position - 1 and last.numbers.keys().isdisjoint(first):
            return last
        base = self.cited(sentence) or self.baseline(sentence) if _REST_AS_BEFORE.search(sentence.text) else None
        self.sets.append(Values(sentence, dict(base.numbers) if base else {}))
        return self.sets[-1]

    def _columns(self, table: Block) -> Iterator[Values]:
        columns: dict[int, Values] = {}
        heads = " ".join(table.sentences[0].words).split("|")
        for row in table.sentences:
            cells = [_leading_clause(cell, row) for cell in row.text.split("|")]
            symbols = [self.lexicon.symbol(cell.text, True) if cell else None for cell in cells]
            symbol = next((symbol for symbol in symbols if symbol in self.parameters), None)
            for index, cell in enumerate(cells) if symbol else ():
                head = heads[index] if index < len(heads) else ""
                value = number(cell.text) if cell and not _NO_VALUES.search(head) else None
                if symbol and value and index > symbols.index(symbol):
                    column = columns.setdefault(index, Values(row, labels=set(re.findall("[a-z]{3,}", head)), last=-1))
                    column.numbers[symbol] = value
        longest = max((len(column.numbers) for column in columns.values()), default=0)
        yield from (column for column in columns.values() if len(column.numbers) * 2 > longest > 1)


def is_positive(values: Values) -> bool:
    return all(value and Fraction(value.partition("/")[0]) > 0 for value in values.numbers.values())


def _leading_clause(cell: str, row: Sentence) -> Clause | None:
    words = cell.split()
    is_list = words[1:2] in ([","], ["to"]) and len(words) > 2 and words[2].startswith("#")
    return row.clauses[int(words[0][1:])] if words and words[0].startswith("#") and not is_list else None
