"""Blocks as text on standard output: wrapped and coloured on a terminal, and one line to an item in a pipe."""

import os
import re
import sys
from collections.abc import Iterable, Iterator

from rich.console import Console
from rich.text import Text

from symbolic.audit.results import Audit
from symbolic.derivation.results import Derivation
from symbolic.model.paper import Paper
from symbolic.render.content.audit import coverage, tally, verdict_table
from symbolic.render.content.long_run import told_proofs
from symbolic.render.content.overview import overview
from symbolic.render.content.stories import Story
from symbolic.render.content.vocabulary import notation_of
from symbolic.render.document import Block, Display, Fields, Heading, Paragraph, Prose, Styled, Table
from symbolic.render.maths import plain
from symbolic.render.maths.tree import Node
from symbolic.render.text import visible

_STYLES = {"strong": "bold", "emphasis": "italic", "code": "", "good": "green", "bad": "bold red", "open": "yellow"}
_MARK = "\0"
_NARROWEST, _WIDEST_COLUMN = 30, 34


def show_audit(path: str, audit: Audit, in_full: bool, is_first: bool) -> None:
    """A line for each claim or, ``in_full``, its whole story."""
    notation = notation_of(audit.paper)
    blocks: list[Block] = [Heading(1, [path], [audit.paper.title])]
    if in_full:
        proofs = told_proofs(audit, notation)
        stories = (Story(audit.paper, r, notation, proof=proofs.get(r.claim.id, ())) for r in audit.results)
        blocks += [block for story in stories for block in story.blocks()]
    else:
        blocks += [verdict_table(audit, notation), Heading(3, [tally(audit)]), *coverage(audit.paper)]
    _Terminal(is_first).show(blocks)


def show_derivation(paper: Paper, derivation: Derivation) -> None:
    _Terminal(is_first=True).show(overview(derivation, notation_of(paper)))


class _Terminal:
    def __init__(self, is_first: bool) -> None:
        self._wraps = sys.stdout.isatty()
        is_plain = not self._wraps or os.environ.get("NO_COLOR")
        self._console = Console(color_system=None if is_plain else "auto", force_jupyter=False)
        self._is_blank = is_first

    def show(self, blocks: Iterable[Block]) -> None:
        for line in self._lines(blocks, self._console.width):
            line.rstrip()
            if line or not self._is_blank:
                # Printed here, since rich would end the process with a status of its own if the pipe were closed.
                with self._console.capture() as captured:
                    self._console.print(line, soft_wrap=True)
                sys.stdout.write(captured.get())
            self._is_blank = not line
        sys.stdout.flush()

    def _lines(self, blocks: Iterable[Block], room: int) -> Iterator[Text]:
        for block in blocks:
            if isinstance(block, Heading):
                title = _text(block.prose)
                title.stylize("bold")
                yield Text()
                yield from self._wrapped(Text("  ").join([title, _text(block.aside)]), room)
            elif isinstance(block, Paragraph):
                yield from self._wrapped(_text(block.prose), room)
            elif isinstance(block, Display):
                yield from (line for equation in block.equations for line in self._wrapped(_text([equation]), room))
            elif isinstance(block, Fields):
                yield from self._fields(block, room)
            elif isinstance(block, Table):
                yield from self._table(block, room)

    def _wrapped(self, text: Text, room: int) -> list[Text]:
        return list(text.wrap(self._console, max(room, _NARROWEST))) if self._wraps else [text]

    def _fields(self, block: Fields, room: int) -> Iterator[Text]:
        for label, blocks in block.rows:
            head = Text(f"  {label.lower():<13}", "dim")
            yield from _hanging(head, self._lines(blocks, room - len(head)))

    def _table(self, table: Table, room: int) -> Iterator[Text]:
        rows = [[*map(_text, row)] for row in ([] if table.shares else [table.header]) + list(table.rows)]
        widths = [min(max(cell.cell_len for cell in column), _WIDEST_COLUMN) for column in zip(*rows, strict=True)]
        for *cells, last in rows:
            padded = (
                cell + " " * (max(size - cell.cell_len, 0) + 2) for cell, size in zip(cells, widths, strict=False)
            )
            head = Text().join(padded)
            if table.shares and self._wraps and room - head.cell_len < _NARROWEST:
                yield head
                head = Text(" " * (widths[0] + 2))
            yield from _hanging(head, self._wrapped(last, room - head.cell_len))


def _hanging(head: Text, lines: Iterable[Text]) -> Iterator[Text]:
    for k, line in enumerate(lines):
        yield Text.assemble(" " * head.cell_len if k else head, line)


def _text(prose: Prose) -> Text:
    text = Text()
    for part in prose:
        if isinstance(part, Node):
            spelt = plain.formula(part, lambda marked: re.sub(r"\S.*", rf"{_MARK}\g<0>{_MARK}", marked))
            for k, piece in enumerate(spelt.split(_MARK)):
                text.append(piece, "reverse" if k % 2 else None)
        elif isinstance(part, Styled):
            text.append(visible(part.text), _STYLES.get(part.style))
        elif isinstance(part, str):
            text.append(visible(part))
    return text
