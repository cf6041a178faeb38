"""The symbols of a formula, told apart with the help of those that the rest of the manuscript uses."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from symbolic.formats.formulas import letters
from symbolic.formats.manuscript.maths.notation import GREEK, LETTER, SCRIPT, VARIANTS

_NAMES = {letter: name for name, letter in GREEK.items()}
_ORDINARY = {letter: GREEK[name[3:]] for name, letter in VARIANTS.items()}
_MARKS = re.compile(r"(?:⟨\w+⟩)*")
_BRACED = re.compile(rf"_(?={SCRIPT})({SCRIPT})")
_RAISED = re.compile(rf"\^({SCRIPT})")
_SUBSCRIPTED = re.compile(rf"({LETTER})(?:⟨\w+⟩)*_(?:(\{{[^{{}}]*\}}|«\w*»)|([0-9]+|{LETTER})((?:{LETTER}|[0-9])*))")
_TOKEN = re.compile(
    rf"(?P<space> +)|(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)|(?P<symbol>«\w+»|{LETTER})"
    r"|(?P<sign>\\[A-Za-z]+|\\.|⟨\w+⟩|.)"
)


class Symbol(NamedTuple):
    """As printed: ``\\bar{S}_h`` has the stem ``S``, the subscript ``h`` and the one mark ``bar``."""

    stem: str
    subscript: str = ""
    marks: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """Its name in a paper file."""
        stem, subscript = ("".join(_NAMES.get(letter, letter) for letter in part) for part in self[:2])
        return "_".join([stem + (letters.subscript(subscript) if subscript else ""), *self.marks])

    @property
    def bare(self) -> "Symbol":
        return self._replace(marks=())


class Token(NamedTuple):
    kind: str
    """``number``, ``symbol``, or else the token's own text."""
    text: str
    is_spaced: bool
    """Whether a space stands before it."""
    symbol: Symbol = Symbol("")


@dataclass
class Lexicon:
    """What settles whether ``Sh`` is ``S_h``, one name of two letters, or a product."""

    subscripts: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    words: set[str] = field(default_factory=set)
    """Stems of several letters."""
    labels: set[tuple[str, str]] = field(default_factory=set)
    """Stems with a superscript that is no power."""
    suffixes: set[str] = field(default_factory=set)
    """Letters that the states show to be subscripts which a converter has lost."""
    states: set[Symbol] = field(default_factory=set)
    alone: Counter[str] = field(default_factory=Counter)
    """How often each letter is a formula, or the side of one, by itself."""
    distinct: set[str] = field(default_factory=set)
    """Variant letters that differ from their ordinary form."""

    def learn(self, text: str, is_loose: bool, sides: Iterable[str]) -> None:
        for stem, braced, first, rest in _SUBSCRIPTED.findall(text):
            run = _first_part(first + rest) if is_loose and not first.isdecimal() else first
            self.subscripts[self._letter(stem)].add(_plain(braced) if braced else run)
        self.alone.update(self._letter(side) for side in sides if len(side) == 1)

    def with_states(self, heads: Iterable[tuple[str, bool]]) -> "Lexicon":
        """For a system that differentiates these, each with whether it stood in running text."""
        lexicon = Lexicon(self.subscripts, set(self.words), alone=self.alone, distinct=self.distinct)
        for head, is_loose in heads:
            word = re.match(f"{LETTER}*", head)
            if word and len(word[0]) > 1 and not (is_loose and word[0][1:] in self.subscripts.get(word[0][0], ())):
                lexicon.words.add(word[0])
            if word and is_loose and re.fullmatch("[A-Z][a-z]", word[0]):
                lexicon.suffixes.add(word[0][1])
            if word and (raised := _RAISED.search(head)):
                lexicon.labels.add((word[0], _plain(raised[1])))
            lexicon.states |= {symbol for symbol in [lexicon.symbol(head, is_loose)] if symbol}
        letters_alone = {state.stem for state in lexicon.states if len(state.stem) == 1 and not state.subscript}
        for stem in self.words - {state.stem for state in lexicon.states}:
            if letters_alone.intersection(stem) and all(c in letters_alone or self.alone[c] for c in stem):
                lexicon.words.discard(stem)  # a product, such as SI
        return lexicon

    def symbol(self, text: str, is_loose: bool) -> Symbol | None:
        """The one symbol that ``text`` is, if it is one."""
        found = list(self.tokens(text, is_loose)) if len(text) < 80 else []
        return found[0].symbol if len(found) == 1 and found[0].kind == "symbol" else None

    def symbols(self, text: str, is_loose: bool) -> list[Symbol]:
        return [token.symbol for token in self.tokens(text, is_loose) if token.kind == "symbol"]

    def tokens(self, text: str, is_loose: bool) -> Iterator[Token]:
        position, is_spaced, is_raised = 0, False, False
        while match := _TOKEN.match(text, position):
            position = match.end()
            if match["symbol"]:
                symbol, position = self._read(text, match, is_loose, is_raised)
                yield Token("symbol", text[match.start() : position], is_spaced, symbol)
            elif not match["space"]:
                yield Token("number" if match["number"] else match[0], match[0], is_spaced)
            is_spaced, is_raised = bool(match["space"]), match[0] == "^"

    def _letter(self, letter: str) -> str:
        return letter if letter in self.distinct else _ORDINARY.get(letter, letter)

    def _read(self, text: str, start: re.Match[str], is_loose: bool, is_raised: bool) -> tuple[Symbol, int]:
        words = [word for word in self.words if text.startswith(word, start.start()) and not is_raised]
        stem = max(words, key=len) if words else self._letter(start[0].strip("«»"))
        marks, position = _marks(text, start.start() + len(stem) if words else start.end())
        if "raised" in marks:
            marks.remove("raised")
            stem = "α" if self.alone["α"] > self.alone["a"] else stem
        subscript, position = self._subscript(text, position, stem, is_loose)
        later, position = _marks(text, position)
        if (raised := _RAISED.match(text, position)) and (stem, _plain(raised[1])) in self.labels:
            later, position = [*later, Symbol(_plain(raised[1])).name], raised.end()
        marks += later
        if marks[:1] == ["0"] and not subscript:
            subscript, marks = "0", marks[1:]
        return Symbol(stem, "".join(map(self._letter, subscript)), tuple(sorted(marks))), position

    def _subscript(self, text: str, position: int, stem: str, is_loose: bool) -> tuple[str, int]:
        braced = _BRACED.match(text, position)
        if braced and (len(braced[1]) > 1 or not braced[1].isalnum()):
            return _plain(braced[1]), braced.end()
        start = position + bool(braced)
        run = re.compile(f"(?:{LETTER}|[0-9])*").match(text, start, start + 12)
        ahead = run[0] if run else ""
        if len(ahead) > 1 and text.startswith("_", start + len(ahead)) and not ahead[-1].isdecimal():
            ahead = ahead[:-1]  # the last letter has a subscript of its own
        elif not braced and ahead.isalpha() and text.startswith("_", start + len(ahead)):
            ahead = ""
        digits = re.match("[0-9]*", ahead)
        subscript = digits[0] if digits else ""
        if is_loose:
            subscript = self._unbraced(stem, ahead, subscript, is_marked=bool(braced))
        subscript = subscript or (braced[1] if braced else "")
        return subscript, start + len(subscript)

    def _unbraced(self, stem: str, ahead: str, digits: str, is_marked: bool) -> str:
        """How much of what follows a stem in running text is its subscript."""
        known = [sub for sub in self.subscripts.get(stem, ()) if ahead.startswith(sub) and len(sub) > len(digits)]
        longest = max(known, key=len, default="")
        is_product = (digits or self.alone[stem] or Symbol(stem) in self.states) and not is_marked
        if longest and not (is_product and Symbol(longest[len(digits)]) in self.states - {Symbol(stem, longest)}):
            return longest
        if is_marked and not digits:
            return _first_part(ahead)
        suffix = re.match(f"[0-9]*[{''.join(self.suffixes)}]+", ahead) if self.suffixes and len(stem) == 1 else None
        return suffix[0] if suffix else digits


def _marks(text: str, position: int) -> tuple[list[str], int]:
    found = _MARKS.match(text, position)
    return (re.findall(r"\w+", found[0]), found.end()) if found else ([], position)


def _first_part(run: str) -> str:
    """In ``r_cC`` the subscript is ``c``: a capital after a small letter starts a factor."""
    return re.split("(?<=[a-z])(?=[A-Z])", run)[0]


def _plain(script: str) -> str:
    """The letters and digits of a script. Signs are spelt, so that ``k_{-1}`` and ``k_1`` stay apart."""
    for sign, word in (("-", "m"), ("+", "p"), ("∞", "inf"), ("·", "star")):
        script = script.replace(sign, word)
    return "".join(re.findall(f"{LETTER}|[0-9]", script))
