"""The lines of an ``.ode`` file as XPPAUT sees them: joined, without comments, and with arrays written out."""

import re
import warnings
from collections.abc import Iterator

from symbolic.formats.formulas import letters
from symbolic.formats.formulas.syntax import at_line, excerpt
from symbolic.model import limits
from symbolic.model.errors import InputError, InputWarning

Line = tuple[int, str]

_RANGE = re.compile(r"\[ ?(-?\d{1,6}) ?\.\. ?(-?\d{1,6}) ?\]")
_INDEX = re.compile(r"\[ ?(?:(j)|(\d{1,6}))(?: ?([-+*]) ?(\d{1,6}))? ?\]", re.IGNORECASE)
_MOST_LINES = 10 * limits.STATES


def warn(line: int, cause: str) -> None:
    warnings.warn(f"line {line}: {cause}", InputWarning, stacklevel=2)


def statements(text: str) -> Iterator[Line]:
    """Each statement, with the number of its first line."""
    lines, count = _joined(text), 0
    for number, line in lines:
        found = _RANGE.search(line)
        if not found:
            yield number, _indexed(line, None)
            continue
        block = [(number, line.replace(found[0], "[j]"))]
        if line.startswith("%"):
            block = []
            while not (inside := next(lines, (0, "%")))[1].startswith("%"):
                block.append(inside)
        indices = range(int(found[1]), int(found[2]) + 1)
        count += len(indices) * max(len(block), 1)
        with at_line(number):
            if count > _MOST_LINES:
                raise limits.too_large("the arrays have too many members", _MOST_LINES)
        yield from ((place, _indexed(member, j)) for j in indices for place, member in block)


def _indexed(line: str, j: int | None) -> str:
    """With ``x[j+1]`` as a name such as ``x4``, and ``[j]`` as a number."""

    def written(match: re.Match[str]) -> str:
        if match[1] and j is None:
            return match[0]
        first, second = int(match[2] or j or 0), int(match[4] or 0)
        value = {"-": first - second, "*": first * second}.get(match[3], first + second)
        return str(value) if value >= 0 else f"({value})"

    return _INDEX.sub(written, line)


def _joined(text: str) -> Iterator[Line]:
    parts: list[str] = []
    swallowing = False
    for number, line in enumerate([*letters.tidy(text).split("\n"), ""], 1):
        if line.lstrip().startswith("#include"):
            raise InputError("an included file (#include) is not supported; paste it in", line=number)
        is_remark = line.lstrip().startswith(('"', "''"))
        code, _, comment = ("", "", line) if is_remark else line.partition("#")
        code = code.strip()
        if swallowing:
            if code:
                warn(number, f"as in XPPAUT, the backslash in the comment above makes {excerpt(code)} a part of it")
            swallowing = "\\" in line
            continue
        parts.append(code.removesuffix("\\"))
        if not code.endswith("\\"):
            if statement := " ".join(" ".join(parts).split()):
                yield number - len(parts) + 1, statement
            parts, swallowing = [], "\\" in comment
