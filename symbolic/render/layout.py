"""Fits a document's blocks to the width of a page."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from symbolic.render.document import Block, Display, Fields, Heading, Inline, Lines, Paragraph, Picture, Table
from symbolic.render.maths import names, plain, tree
from symbolic.render.maths.breaking import Breaker
from symbolic.render.maths.measuring import width
from symbolic.render.maths.tree import Node

LABELS = 6.0
"""The width of the labels of fields, in ems."""
_NUMBER, _GUTTER, _NARROWEST, _GAP = 3.0, 1.3, 6.0, 3.0


class Layout:
    def __init__(self, taken: Iterable[str]) -> None:
        self._breaker = Breaker(names.unused("P Q", set(taken)))
        self.pictures: dict[str, bytes] = {}

    def fit(self, blocks: Iterable[Block], room: float) -> list[Block]:
        """The blocks with every display broken into lines of at most ``room`` ems, and every picture named."""
        result: list[Block] = []
        is_open = False
        for block in blocks:
            for part in _lifted(block, room) if isinstance(block, Paragraph) else [block]:
                result += self._fitted(replace(part, continues=is_open) if isinstance(part, Paragraph) else part, room)
                is_open = isinstance(part, Display) and part.end != "."
        return result

    def _fitted(self, block: Block, room: float) -> Iterator[Block]:
        if isinstance(block, Display):
            yield from self._display(block, room)
        elif isinstance(block, Fields):
            yield Fields([(label, self.fit(blocks, room - LABELS)) for label, blocks in block.rows])
        elif isinstance(block, Table) and block.shares and block.rows:
            yield _table(block, room)
        elif isinstance(block, Picture):
            name = f"figure-{len(self.pictures) + 1}.pdf"
            self.pictures[name] = block.pdf
            yield replace(block, name=name)
        else:
            if isinstance(block, Heading) and block.level != 2:
                self._breaker.start_afresh()
            yield block

    def _display(self, display: Display, room: float) -> Iterator[Block]:
        equations, label, word = list(display.equations), display.label, "where"
        while equations:
            most = room - _NUMBER * bool(label)
            lines = self._breaker.lines(equations if display.is_system else _packed(equations, most), most, display.end)
            yield Lines(lines, label)
            equations, label = self._breaker.definitions(), ""
            if equations:
                yield Paragraph([word], continues=True)
            word = "and"


def _packed(equations: list[Node], room: float) -> list[Node]:
    """With as many side by side as fit, on lines that are about equally full."""
    sizes = [width(equation) + _GAP for equation in equations]
    even = min(room, sum(sizes) / math.ceil(sum(sizes) / room) + room / 5)
    rows: list[list[Node]] = []
    used = room
    for equation, size in zip(equations, sizes, strict=True):
        if used + size > even:
            rows, used = [*rows, []], 0
        rows[-1].append(equation)
        used += size
    return [row[0] if len(row) == 1 else tree.joined(row, tree.sign("gap")) for row in rows]


def _table(table: Table, room: float) -> Table:
    """With each column wide enough for its formulas. One that is too wide even so is spelt out, as text can break."""
    for most in (room / 2, room / 4, _NARROWEST / 2):
        rows = [[[_within(part, most) for part in cell] for cell in row] for row in table.rows]
        widest = [
            max((width(x) for cell in column for x in cell if isinstance(x, Node)), default=0)
            for column in zip(*rows, strict=True)
        ]
        needs = [
            max((size + _GUTTER) / room, min(share, _NARROWEST / room))
            for size, share in zip(widest, table.shares, strict=True)
        ]
        if sum(needs) <= 1:
            break
    spare = [max(share - need, 0) for share, need in zip(table.shares, needs, strict=True)]
    scale = (1 - sum(needs)) / (sum(spare) or 1)
    return Table(table.header, rows, [need + scale * extra for need, extra in zip(needs, spare, strict=True)])


def _within(part: Inline, most: float) -> Inline:
    return plain.formula(part) if isinstance(part, Node) and width(part) > most else part


def _lifted(paragraph: Paragraph, room: float) -> Iterator[Block]:
    """The paragraph, with formulas that are too large for a line of text set as displays; and a list of them as one."""
    prose: list[Inline] = []
    stands_apart = paragraph.stands_apart
    waiting = [part for part in paragraph.prose if part != ""]
    while waiting:
        length = 1
        while isinstance(waiting[0], Node) and _goes_on(waiting[length : length + 2]):
            length += 2
        run, waiting = waiting[:length], waiting[length:]
        formulas = [part for part in run if isinstance(part, Node)]
        if not any(_is_large(formula, room) for formula in formulas):
            prose += run
            continue
        after = str(waiting.pop(0)) if waiting and isinstance(waiting[0], str) else ""
        end = after[:1] if after[:1] in ",." else ""
        yield from [Paragraph(prose, stands_apart=stands_apart)] * bool(prose)
        yield Display(formulas, end=end)
        stands_apart = False
        prose = [rest] if (rest := after[len(end) :].lstrip()) else []
    yield from [Paragraph(prose, stands_apart=stands_apart)] * bool(prose)


def _goes_on(following: list[Inline]) -> bool:
    return len(following) == 2 and following[0] in (", ", " and ") and isinstance(following[1], Node)


def _is_large(node: Node, room: float) -> bool:
    return node.has("matrix") or width(node) > room * (0.4 if node.has("fraction") else 0.6)
