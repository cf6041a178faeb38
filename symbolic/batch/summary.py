"""The table that ends a batch, as text and as CSV."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from symbolic.batch.tasks import Done
from symbolic.kernel.evidence import Verdict
from symbolic.render.text import counted, visible

FILE = "summary.csv"
_COLUMNS = ("claims", *map(str, Verdict))


class Row(NamedTuple):
    """All that a run keeps of a paper."""

    path: str
    title: str
    counts: tuple[int, ...]
    error: str


def row(done: Done) -> Row:
    counts = Counter(done.verdicts.values())
    return Row(done.source.path, done.title, (len(done.verdicts), *(counts[v] for v in Verdict)), done.error)


def lines(rows: list[Row]) -> Iterator[str]:
    failures = sum(bool(each.error) for each in rows)
    yield _line(_COLUMNS, "paper")
    for each in sorted(rows):
        yield _line(each.counts, f"{each.path} (error)" if each.error else each.path)
    totals = map(sum, zip(*(each.counts for each in rows), strict=True))
    yield _line(totals, f"total of {counted(len(rows), 'paper')}" + f", {counted(failures, 'error')}" * bool(failures))


def _line(cells: Iterable[object], label: str) -> str:
    return "".join(f"{cell:>{len(name)}}  " for cell, name in zip(cells, _COLUMNS, strict=True)) + visible(label)


def as_csv(rows: list[Row]) -> bytes:
    """With the byte-order mark by which spreadsheets know UTF-8."""
    text = io.StringIO()
    table = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    table.writerow(["file", "title", *_COLUMNS, "error"])
    table.writerows([_inert(r.path), _inert(r.title), *r.counts, _inert(r.error)] for r in sorted(rows))
    return text.getvalue().encode("utf-8-sig")


def _inert(text: str) -> str:
    """Text that no spreadsheet takes for a formula, even one that splits cells at semicolons.

    >>> print(_inert("=1+1; @A1"))
    '=1+1;' @A1
    """
    return re.sub(r"""(^|;)(?=[\s"]*[-=+@－＝＋＠])""", r"\1'", visible(text))
