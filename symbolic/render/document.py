"""The document model. Content is built from these blocks, and every back end shows them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, TypeAlias

from symbolic.render.maths.breaking import Line
from symbolic.render.maths.tree import Node


@dataclass(frozen=True)
class Styled:
    text: str
    style: str
    """``strong``, ``emphasis`` or ``code``; ``good``, ``bad`` or ``open``, for a verdict; or ``end``, of a proof."""


@dataclass(frozen=True)
class Reference:
    """The number of the display with this label."""

    label: str


Inline: TypeAlias = str | Node | Styled | Reference
Prose: TypeAlias = Sequence[Inline]


@dataclass(frozen=True)
class Heading:
    """Levels 1 and 2 are numbered sections. Level 3 opens an entry, and has its ``aside`` at the right."""

    level: int
    prose: Prose
    aside: Prose = ()


@dataclass(frozen=True)
class Paragraph:
    prose: Prose
    continues: bool = False
    """Whether it goes on with the sentence of the display before it."""
    stands_apart: bool = False
    """Whether it opens a proposition, or something else that wants room above it."""


@dataclass(frozen=True)
class Display:
    """Equations set on lines of their own, with punctuation at the ``end``. With a label they get a number."""

    equations: Sequence[Node]
    label: str = ""
    end: str = "."
    is_system: bool = False
    """Whether each equation keeps a line to itself. Otherwise short ones share lines."""


@dataclass(frozen=True)
class Lines:
    """A display that has been fitted to the page."""

    lines: Sequence[Line]
    label: str = ""


@dataclass(frozen=True)
class Table:
    """With ``shares`` of the width for its columns, it fills the line and may span pages; without, it is small."""

    header: Sequence[Prose]
    rows: Sequence[Sequence[Prose]]
    shares: Sequence[float] = ()


@dataclass(frozen=True)
class Picture:
    pdf: bytes
    caption: Prose
    name: str = ""


@dataclass(frozen=True)
class Fields:
    """Blocks beside short labels."""

    rows: Sequence[tuple[str, Sequence["Block"]]]


Block: TypeAlias = Heading | Paragraph | Display | Lines | Table | Picture | Fields


@dataclass(frozen=True)
class Document:
    blocks: Sequence[Block]
    taken: frozenset[str] = frozenset()
    """The names in its formulas."""
    kind: str = ""
    """The line above the title."""
    title: str = ""
    byline: Sequence[str] = ()


def say(*prose: Inline) -> Paragraph:
    return Paragraph(prose)


def flow(items: Iterable[Inline | Block]) -> Iterator[Block]:
    """Running text as paragraphs, which end wherever a block stands among the words."""
    for is_block, run in groupby(items, lambda item: isinstance(item, Block)):
        parts: list[Any] = [item for item in run if item != ""]
        yield from parts if is_block else [Paragraph(parts)] * bool(parts)


def formulas_of(parts: Iterable[object]) -> Iterator[Node]:
    """Every formula in some blocks."""
    for part in parts:
        if isinstance(part, Node):
            yield part
        elif isinstance(part, Block | list | tuple):
            yield from formulas_of(vars(part).values() if isinstance(part, Block) else part)


def fields(rows: Iterable[tuple[str, Iterable[Block]]]) -> Fields:
    """Without the rows that are empty."""
    filled = ((label, tuple(blocks)) for label, blocks in rows)
    return Fields(tuple(row for row in filled if row[1]))
