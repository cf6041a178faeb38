"""The one form that LaTeX and Markdown are both brought to: prose with tags in it, every line where it was.

A tag is ``⟪kind text⟫``. The kinds are:

- ``inline``, ``display`` and ``rows`` (a display whose rows are numbered one by one), which hold maths;
- ``heading``, ``caption`` and ``table``, each closed by ``end``, and ``cell`` and ``row`` within a table;
- ``theorem`` and ``proof``, closed by ``end`` in LaTeX, and ``statement``, a theorem whose end has to be guessed;
- ``item``, ``label``, ``cite``, and ``group`` for displays that share a label;
- ``nothing``, for a line that prints nothing and yet ends no paragraph.
"""

import re
from collections.abc import Callable

TAG = re.compile(r"⟪(\w+) ?([^⟪⟫]*)⟫")

_NUMBERED_ROWS = r"align|alignat|flalign|eqnarray|gather|IEEEeqnarray|numcases|subnumcases"
_SINGLE_NUMBER = r"equation|multline|displaymath|dmath|math|empheq"


def _body(kind: str, opening: str) -> str:
    """It stops at the next opening, so that one which is never closed costs little."""
    return rf"(?P<{kind}>(?:(?!{opening})[^⟪⟫]){{0,20000}}?)"


_MATHS = re.compile(
    "|".join(
        [
            rf"\\begin\{{(?P<each>(?:{_NUMBERED_ROWS})\*?)\}}"
            + _body("rows", r"\\begin\{(?P=each)\}")
            + r"\\end\{(?P=each)\}",
            rf"\\begin\{{(?P<one>(?:{_SINGLE_NUMBER})\*?)\}}"
            + _body("display", r"\\begin\{(?P=one)\}")
            + r"\\end\{(?P=one)\}",
            r"(?<!\\)\\\[" + _body("display_", r"(?<!\\)\\\[") + r"\\\]",
            r"(?<!\\)\$\$" + _body("display__", r"\$\$") + r"\$\$",
            r"(?<!\\)\\\(" + _body("inline", r"(?<!\\)\\\(") + r"\\\)",
            r"(?<!\\)\$(?P<inline_>(?:[^$⟪⟫\n\\]|\\.|\\?\n(?![ \t]*\n)){1,5000}+)\$",
            r"(?P<display___>\\begin\{(?P<bare>aligned|cases|split)\}"
            + _body("_", r"\$|\\begin\{(?P=bare)")
            + r"\\end\{(?P=bare)\})",
        ]
    )
)
"""The last group to close is named for the kind of tag, with underscores to keep the names apart."""


def tag(kind: str, text: str = "") -> str:
    return f"⟪{kind} {text}⟫"


def untagged(text: str) -> str:
    """``text`` without anything that would pass for a tag, or for one of our marks on a symbol."""
    return re.sub("[⟪⟫⟨⟩«»⟦⟧]", " ", text)


def with_maths_tagged(text: str) -> str:
    def tagged(match: re.Match[str]) -> str:
        kind = match.lastgroup or ""
        return tag(kind.rstrip("_"), match[kind])

    return _MATHS.sub(tagged, text)


def outside_tags(text: str, change: Callable[[str], str]) -> str:
    """``text`` changed as a whole, with each tag standing as one character meanwhile."""
    tags = [match[0] for match in TAG.finditer(text)]
    changed = change(TAG.sub("⟦", text))
    pieces = changed.split("⟦")
    return "".join(piece + kept for piece, kept in zip(pieces, [*tags, ""], strict=True))


def blank(match: re.Match[str]) -> str:
    """What is left of a match that is dropped: its line ends, and any tags in it."""
    return " " + "".join(re.findall("[\n⟦]", match[0]))
