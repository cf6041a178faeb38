"""A manuscript without its comments, and with its author's own macros written out."""

import re
from typing import NamedTuple

from symbolic.formats.formula import MAX_LENGTH
from symbolic.model import limits
from symbolic.model.errors import InputError

_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand\*?\s*\{?\s*(\\[A-Za-z]+)\s*\}?\s*(?:\[([0-9])\])?|def\s*(\\[A-Za-z]+)((?:#[0-9])*))\s*(?=\{)"
)
_COMMAND = re.compile(r"\\[A-Za-z]+|\\.")
_MAX_EXPANSIONS = 10_000


class Macro(NamedTuple):
    arguments: int
    body: str


def uncommented(text: str) -> str:
    """``text`` with comments dropped, and every line where it was."""
    text = re.sub(r"(\\.)|%.*", lambda match: match[1] or "", text)
    hidden = r"\\begin\{(comment|verbatim)\}.*?(?:\\end\{\1\}|\Z)|\\iffalse\b.*?(?:\\fi\b|\Z)"
    return re.sub(hidden, lambda match: "\n" * match[0].count("\n"), text, flags=re.DOTALL)


def macros_in(text: str) -> dict[str, Macro]:
    macros, position = {}, 0
    while match := _DEFINITION.search(text, position):
        body, position = _argument(text, match.end())
        macros[match[1] or match[3]] = Macro(int(match[2] or len(match[4] or "") // 2), body)
    return macros


def expanded(text: str, macros: dict[str, Macro]) -> str:
    position = count = 0
    while match := _COMMAND.search(text, position):
        position = match.end()
        if match[0] in macros:
            count += 1
            if count > _MAX_EXPANSIONS or len(text) > MAX_LENGTH:
                raise limits.too_large(f"the macro {match[0]} expands too often or too far", _MAX_EXPANSIONS)
            body = macros[match[0]].body
            for index in range(macros[match[0]].arguments):
                argument, position = _argument(text, position)
                if body.count(f"#{index + 1}") * len(argument) > MAX_LENGTH:
                    raise limits.too_large(f"the macro {match[0]} expands to too many characters", MAX_LENGTH)
                body = body.replace(f"#{index + 1}", f" {argument} ")
            text, position = f"{text[: match.start()]} {body} {text[position:]}", match.start()
    return text


def _argument(text: str, start: int) -> tuple[str, int]:
    """The argument at ``start``, without its braces, and where it ends."""
    depth, first = 0, None
    for token in re.compile(r"\\[A-Za-z]+|\\.|\S").finditer(text, start):
        first = first or token
        depth += (token[0] == "{") - (token[0] == "}")
        if depth <= 0:
            return token[0] if token is first else text[first.end() : token.start()], token.end()
    raise InputError("a macro lacks an argument, or a brace is never closed")
