"""Cutting a formula where it is outside all brackets."""

import re
from collections.abc import Iterator

RELATION = "[=<>≤≥≠≈∈]"

_NESTING = r"(?P<open>\\begin\{\w+\*?\}|\\\{|[(\[{«])|(?P<close>\\end\{\w+\*?\}|\\\}|[)\]}»])"


def outermost(text: str, pattern: str) -> Iterator[re.Match[str]]:
    """The matches of ``pattern`` that no bracket, brace or environment encloses."""
    depth = 0
    for match in re.finditer(rf"(?P<found>{pattern})|{_NESTING}|\\\\", text):
        if match["found"] is None:
            depth = max(depth + (match["open"] is not None) - (match["close"] is not None), 0)
        elif depth == 0:
            yield match


def cut(text: str, pattern: str) -> tuple[list[str], list[str]]:
    """The parts between the outermost matches of ``pattern``, and the matches.

    >>> cut("f(a, b), c", ",")
    (['f(a, b)', 'c'], [','])
    """
    matches = list(outermost(text, pattern))
    starts, ends = [0, *(match.end() for match in matches)], [*(match.start() for match in matches), len(text)]
    return [text[start:end].strip() for start, end in zip(starts, ends, strict=True)], [match[0] for match in matches]


def has_relation(text: str) -> bool:
    return any(outermost(text, RELATION))


def unclosed(text: str) -> int:
    """How many more brackets open than close."""
    return sum(1 if match["open"] else -1 for match in re.finditer(_NESTING, text))


def unbraced(text: str) -> str:
    """Without invisible braces round all of it. Those round a list may be a set's, typed with no backslash."""
    while text[:1] + text[-1:] == "{}":
        items = listed(text) or []
        if len(items) != 1 or re.search(r"[:|]|\\over(?![a-z])", items[0]):
            break
        text = items[0]
    return text


def listed(text: str) -> list[str] | None:
    """The items of ``(a, b)``, ``[a, b]`` or ``\\{a, b\\}``, if that is all of ``text``."""
    found = re.fullmatch(r"(?:\\\{|[(\[{])(.*?)(?:\\\}|[)\]}])(?:\^\{?(?:T|\\top)\}?)?", text.strip())
    if not found or any(outermost(found[1], r"\\\}|[)\]}]")):
        return None
    return cut(found[1], "[,;]")[0]


def matrix_rows(text: str) -> list[list[str]] | None:
    """The entries of a matrix in round or square brackets, if that is all of ``text``."""
    found = re.fullmatch(
        r"[(\[]? ?\\begin\{([pb]?matrix|smallmatrix|array)\}(?: ?\{[lcr| ]+\})?(.*)\\end\{\1\} ?[)\]]?", text.strip()
    )
    if not found or r"\begin" in found[2]:
        return None
    rows = re.split(r"\\\\(?: ?\[[^][]*[a-z]{2}\])?", found[2])
    return [[entry.strip() for entry in row.split("&")] for row in rows if row.strip()]
