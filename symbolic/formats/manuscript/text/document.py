"""A manuscript as sentences, each with its formulas and with the theorem, proof or table that it stands in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

from symbolic.formats.manuscript.maths.brackets import RELATION, cut, has_relation, outermost, unbraced, unclosed
from symbolic.formats.manuscript.maths.notation import SHORT_WORDS
from symbolic.formats.manuscript.text import latex, markdown
from symbolic.formats.manuscript.text.pieces import Piece, pieces
from symbolic.formats.manuscript.text.project import Project
from symbolic.formats.manuscript.text.tags import untagged
from symbolic.model.errors import InputError

MAX_WORDS = 600

_ABBREVIATIONS = ("eq", "eqs", "eqn", "fig", "figs", "al", "i.e", "e.g", "resp", "cf", "ref", "sec", "viz", "vs")
_OPENERS = ("The", "Thus", "Hence", "We", "This", "It", "Since", "Therefore", "Now", "Note", "Clearly", "Next", "From")
_CITING = ("system", "model", "eq", "eqs", "equation", "equations", "in", "of", "by", "from", "to", "condition", "if")
_GOES_ON = ("where", "then", "moreover", "furthermore", "further", "otherwise", "and", "if", "when", "with", "provided")
_PROSE = rf"«(?:[^«»]* [^«»]*|(?:{'|'.join(sorted(SHORT_WORDS))}|where|with|when|then|otherwise|whenever)[,:]?)»"


@dataclass(eq=False)
class Block:
    kind: str
    """``prose``, ``heading``, ``theorem``, ``proof``, ``caption`` or ``table``."""
    title: str = ""
    theorem: "Block | None" = None
    """What a proof proves."""
    sentences: list["Sentence"] = field(default_factory=list, repr=False)


@dataclass(eq=False)
class Sentence:
    position: int
    block: Block
    section: int
    paragraph: int
    item: str
    """Its label in a list, such as ``ii``."""
    line: int
    last: int
    words: list[str] = field(default_factory=list)
    """In lower case. ``#2`` stands for ``clauses[2]``, ``@3.1`` cites a number or label, and ``|`` ends a cell."""
    clauses: list["Clause"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join(self.words)

    @property
    def citations(self) -> list[str]:
        return [word[1:] for word in self.words if word.startswith("@")]


@dataclass(eq=False)
class Clause:
    """One formula, equation or chain of inequalities, in the spelling of :mod:`notation`."""

    text: str
    line: int
    last: int
    is_loose: bool
    numbers: tuple[str, ...]
    sentence: Sentence = field(repr=False)
    word: int
    """Its place among the sentence's words."""

    @cached_property
    def _cut(self) -> tuple[list[str], list[str]]:
        sides, relations = cut(self.text, RELATION)
        return list(map(unbraced, sides)), relations

    @property
    def sides(self) -> list[str]:
        return self._cut[0]

    @property
    def relations(self) -> list[str]:
        return self._cut[1]

    @property
    def equal_sides(self) -> list[str]:
        """The first side, and those that equals signs join to it."""
        return self.sides[: 1 + len(list(takewhile("=".__eq__, self.relations)))]

    @property
    def order(self) -> tuple[int, int]:
        return self.sentence.position, self.word

    @property
    def words_before(self) -> str:
        return " ".join(self.sentence.words[max(self.word - 40, 0) : self.word])


@dataclass
class Document:
    project: Project
    title: str
    sentences: list[Sentence]

    @cached_property
    def clauses(self) -> list[Clause]:
        return [clause for sentence in self.sentences for clause in sentence.clauses]

    @cached_property
    def theorems(self) -> list[Block]:
        return list(dict.fromkeys(s.block for s in self.sentences if s.block.kind == "theorem"))


def read_document(project: Project) -> Document:
    text, markup = untagged("\n".join(project.visible)), latex if project.is_latex else markdown
    try:
        tagged = markup.tagged(text)
    except InputError as error:
        raise error if error.line is None else project.error(error.cause, error.line) from None
    return Document(project, markup.title_of(text), _Builder(pieces(tagged)).sentences)


class _Builder:
    def __init__(self, found: list[Piece]) -> None:
        self.sentences: list[Sentence] = []
        self.blocks = [Block("prose")]
        self.theorems: list[Block] = []
        self.sentence: Sentence | None = None
        self.section = self.paragraph = self.items = 0
        self.item, self.is_open_ended = "", False
        self.group: list[str] | None = None
        self.unnumbered: list[Clause] = []
        for piece, following in zip(found, [*found[1:], Piece("end", "", 0)], strict=False):
            self._take(piece, following)

    def _take(self, piece: Piece, following: Piece) -> None:
        in_table = self.blocks[-1].kind == "table"
        if piece.kind == "maths":
            self._maths(piece)
        elif piece.kind in ("word", "cite"):
            if piece.text in _OPENERS and self.sentence and self.sentence.words[-1][0] == "#" and not in_table:
                self.sentence = None  # the full stop after a display is often left out
            self._word(f"@{piece.text}" if piece.kind == "cite" else piece.text.lstrip("#@|").lower(), piece.line)
        elif piece.kind == "cell" and in_table:
            self._word("|", piece.line)
        elif piece.kind == "row" and in_table:
            self.sentence = None
        elif piece.kind == "paragraph":
            self._paragraph(following)
        elif piece.kind == "item":
            self._item(piece)
        elif piece.kind == "group":
            self.group = [] if piece.text else None
        elif piece.kind == "label" and self.group is not None:
            self.group.append(piece.text)
        elif piece.kind == "end":
            self._close()
        elif piece.kind in ("heading", "theorem", "statement", "proof", "caption", "table"):
            self._open(piece)

    def _open(self, piece: Piece) -> None:
        kind = "theorem" if piece.kind == "statement" else piece.kind
        if kind not in ("caption", "table"):
            del self.blocks[1:]
            self.item, self.items, self.is_open_ended = "", 0, piece.kind == "statement"
        block = Block(kind, piece.text)
        if kind == "proof" and self.theorems:
            named = [theorem for theorem in self.theorems if theorem.title == piece.text]
            block.theorem = (named or self.theorems)[-1]
        self.theorems += [block] * (kind == "theorem")
        self.section += kind == "heading"
        self.blocks.append(block)
        self.sentence, self.paragraph = None, self.paragraph + 1

    def _close(self) -> None:
        if len(self.blocks) > 1 and self.blocks.pop().kind not in ("caption", "table"):
            self.item, self.items = "", 0
        self.sentence, self.paragraph = None, self.paragraph + 1

    def _paragraph(self, following: Piece) -> None:
        """A converter breaks paragraphs at every display and page, so only a capital starts a sentence."""
        is_new = following.kind == "word" and following.text[0].isupper()
        if self.sentence is None or is_new:
            self.sentence, self.paragraph = None, self.paragraph + 1
        block = self.blocks[-1]
        if is_new and block.kind == "prose":
            self.item = ""
        has_ended = is_new and following.text.lower() not in _GOES_ON and block.sentences
        if block.kind == "theorem" and self.is_open_ended and has_ended:
            self._close()

    def _item(self, piece: Piece) -> None:
        if self.sentence and re.fullmatch("[A-Z]?[0-9]", piece.text) and self.sentence.words[-1] in _CITING:
            self._word(f"@{piece.text}", piece.line)  # a citation that a line break has brought to the front
        else:
            self.items += 1
            self.item, self.sentence = piece.text or str(self.items), None

    def _current(self, line: int) -> Sentence:
        if self.sentence is None or len(self.sentence.words) > MAX_WORDS:
            block = self.blocks[-1]
            self.sentence = Sentence(len(self.sentences), block, self.section, self.paragraph, self.item, line, line)
            self.sentences.append(self.sentence)
            block.sentences.append(self.sentence)
        self.sentence.last = max(self.sentence.last, line)
        return self.sentence

    def _word(self, word: str, line: int) -> None:
        if word == ".":
            if self.sentence and self.sentence.words[-1] not in _ABBREVIATIONS and self.blocks[-1].kind != "table":
                self.sentence = None
        elif word and (self.sentence or word not in ",;:)"):
            self._current(line).words.append(word)
            self.unnumbered = self.unnumbered if word in (",", ";", "and", "(", ")") else []

    def _maths(self, piece: Piece) -> None:
        for is_prose, text in _parts(piece):
            if is_prose:
                for word in re.findall(r"[^\s.,;:#@]+|[.,;:]", text.lower()):
                    self._word(word, piece.line)
                continue
            sentence = self._current(piece.line)
            sentence.last = max(sentence.last, piece.last)
            numbers = (*piece.numbers, *(self.group or ()))
            clause = Clause(text, piece.line, piece.last, piece.is_loose, numbers, sentence, len(sentence.words))
            sentence.words.append(f"#{len(sentence.clauses)}")
            sentence.clauses.append(clause)
            self.unnumbered.append(clause)
        if piece.numbers:  # one number may serve several rows
            for clause in self.unnumbered:
                clause.numbers = clause.numbers or piece.numbers
            self.unnumbered = []


def _parts(piece: Piece) -> Iterator[tuple[bool, str]]:
    """The clauses of a row, and the words and punctuation between them."""
    text = piece.text
    if r"\begin" not in text:
        text = re.sub(r"(=[^&=]*[^&=\s]) ?&+(?=[^&=]+& ?=)", r"\1,", re.sub(r"(?<==) ?&", " ", text))
        text = re.sub(r"(?<!\\)&", " ", text)
    ending = re.search(r"\.(?: |\\quad)*\}? ?$", text[-30:]) if not text.endswith("..") else None
    text = re.sub(r"\.(?=(?: |\\quad){0,9}\}? ?$)", "", text) if ending else text
    if piece.is_loose and unclosed(text):  # a bracket of the sentence, not of the formula
        text = text.removeprefix("(") if unclosed(text) > 0 else re.sub(r"\)([,;:]?)$", r"\1", text)
    parts, separators = cut(text, rf"[,;⇒]|:$|(?<![_^]){_PROSE}|(?<=\S)\. (?=\S)")
    for part, separator in zip(parts, [*separators, "." if ending else ""], strict=True):
        main, aside = _without_aside(unbraced(part))
        yield from ((False, clause) for clause in _spaced_apart(main) if clause)
        yield from [(True, "("), (False, aside), (True, ")")] if aside else []
        yield True, "hence" if separator == "⇒" else separator.strip("«» ")


def _without_aside(text: str) -> tuple[str, str]:
    """A formula, and any condition in brackets after it, as in ``x' = ax - bx (a < b)``."""
    found = re.search(r"\(([^()]{0,60}[<>≤≥=][^()]{1,60})\)$", text[-130:])
    if not found:
        return text, ""
    is_idle = re.match(r" ?(?:=|[ijk] ?= ?[01],)", found[1])  # a value, or the range of an index
    return text[: -len(found[0])], "" if is_idle else found[1].strip()


def _spaced_apart(text: str) -> list[str]:
    """A wide space parts two statements, but means nothing within one."""
    clauses = [""]
    for part in cut(text, r"\\quad")[0]:
        is_new = has_relation(clauses[-1]) and not re.match(f"[-+]|{RELATION}", part) and any(outermost(part, RELATION))
        clauses[len(clauses) - (not is_new) :] = [part if is_new else f"{clauses[-1]} {part}"]
    return [" ".join(clause.replace(r"\quad", " ").split()) for clause in clauses]
