"""TOML with exact decimals, errors that name their cause, and the line of each key."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from symbolic.formats.formula import shallow
from symbolic.formats.formulas.syntax import excerpt
from symbolic.model import limits
from symbolic.model.errors import InputError, Place

# A string that is never closed counts as one too, or each of its quotes would start a new search for the end.
_STRING = "|".join(
    [r'"""(?:\\.?|[^\\])*?(?:"{3,5}|\Z)', r"'''.*?(?:'{3,5}|\Z)", r'"(?:\\.|[^"\\\n])*"?', r"'[^'\n]*'?"]
)
_LEXEME = re.compile(rf"""{_STRING}|#[^\n]*|[\n\[\]{{}},=.]|[^\s"'#\[\]{{}},=.]+""", re.DOTALL)
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\ufeff]")
_HINTS = (
    (r"^[^\"'\[{]*=\s*[-+]?[0-9]+,[0-9]", "a number takes a decimal point, not a decimal comma"),
    (r"[=\[,]\s*[“”„‘’]", "use straight quotes, not curly ones"),
    (r'"[^"]*\\', "put LaTeX in single quotes, where a backslash is itself: '$\\alpha$'"),
    (r"^[^=\"'#]*[^\x00-\x7f][^=]*=", "put a key with Greek letters or subscripts in quotes"),
    (r"=\s*(?!true|false)[^\s\"'\[{][^\"']*$", "put a formula, a fraction or a name in quotes"),
)


def loads(text: str) -> dict[str, Any]:
    if re.search(rf"(?:\.\s*[\w\"'-]+\s*){{{limits.DEPTH}}}", _LEXEME.sub(_blank, text)):
        raise limits.too_large("a key is nested too deeply", limits.DEPTH)
    try:
        with shallow():
            return tomllib.loads(text if text.isascii() else _LEXEME.sub(_repair, _spaced(text)), parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        raise _explain(str(error), text) from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise limits.too_large("a number has too many digits", limits.DIGITS) from None


def _blank(match: re.Match[str]) -> str:
    return "s" if match[0][0] in "\"'#" else match[0]


def _spaced(text: str) -> str:
    """``text`` with plain spaces outside its strings."""
    outside = re.compile(rf"{_STRING}|#[^\n]*|(?P<space>{_ODD_SPACE.pattern})", re.DOTALL)
    return outside.sub(lambda match: " " if match["space"] else match[0], text)


def _repair(match: re.Match[str]) -> str:
    """Mend what a paste brings outside quotes: a minus sign in a number, and Greek in a key."""
    word = match[0]
    if word.isascii() or word[0] in "\"'#":
        return word
    if re.fullmatch(r"[-−–+0-9eE]+", word):
        return re.sub("[−–]", "-", word)
    return f'"{word}"' if re.fullmatch(r"[^\W\d]\w*", word) else word


def _explain(message: str, text: str) -> InputError:
    found = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", message)
    lines = text.rstrip("\n").split("\n")
    number = min(int(found[1]), len(lines)) if found and found[1] else len(lines)
    cause, line = message[: found.start()] if found else message, lines[number - 1][:500]
    if cause.startswith("Cannot"):
        hints = ["a key or a table is given twice; each claim starts with [[claim]]"]
    else:
        hints = [hint for pattern, hint in _HINTS if re.search(pattern, line)]
    return InputError(
        "; ".join([f"not valid TOML: {cause[0].lower()}{cause[1:]} in {excerpt(line)}", *hints[:1]]), line=number
    )


def lines_of(places: list[Place], text: str, content: Mapping[str, Any]) -> list[int | None]:
    """The line of the key at each place, or of the nearest key that holds it."""
    lines, claims = _Lines(_spaced(text)).found, content.get("claim")
    listed = claims if isinstance(claims, list) else []
    ids = [str(claim.get("id")) if isinstance(claim, Mapping) else None for claim in listed]

    def line_of(place: Place) -> int | None:
        if len(place) > 1 and place[0] == "claim" and place[1] in ids:
            place = ("claim", ids.index(place[1]), *place[2:])
        return next((lines[place[:size]] for size in range(len(place), 0, -1) if place[:size] in lines), None)

    return list(map(line_of, places))


class _Lines:
    """One pass over valid TOML, which notes where each key and each item of a list starts."""

    def __init__(self, text: str) -> None:
        self.found: dict[Place, int] = {}
        self.line = 1
        self.counts: dict[Place, int] = {}
        self.lexemes = self._lexemes(text)
        self.word = next(self.lexemes)
        table: Place = ()
        while self.word:
            if self.word == "[":
                table = self._header()
            elif self.word == "\n":
                self._advance()
            else:
                self._pair(table)

    def _lexemes(self, text: str) -> Iterator[str]:
        for match in _LEXEME.finditer(text):
            if not match[0].startswith("#"):
                yield match[0]
                self.line += match[0].count("\n")
        yield ""

    def _advance(self) -> None:
        self.word = next(self.lexemes, "")

    def _key(self, place: Place, end: str) -> Place:
        while self.word not in (end, ""):
            if self.word != ".":
                place = (*place, self.counts[place]) if place in self.counts else place
                place = (*place, self.word.strip("\"'"))
                self.found.setdefault(place, self.line)
            self._advance()
        self._advance()
        return place

    def _header(self) -> Place:
        self._advance()
        if self.word != "[":
            return self._key((), "]")
        self._advance()
        place = self._key((), "]")
        self.counts[place] = self.counts.get(place, -1) + 1
        self.found[(*place, self.counts[place])] = self.line
        self._advance()
        return (*place, self.counts[place])

    def _pair(self, table: Place) -> None:
        self._value(self._key(table, "="))

    def _value(self, place: Place) -> None:
        self.found.setdefault(place, self.line)
        if self.word not in ("[", "{"):
            while self.word not in (",", "]", "}", "\n", ""):
                self._advance()
            return
        closing, index = "]" if self.word == "[" else "}", 0
        self._advance()
        while self.word not in (closing, ""):
            if self.word in (",", "\n"):
                self._advance()
            elif closing == "}":
                self._pair(place)
            else:
                self._value((*place, index))
                index += 1
        self._advance()
