"""A plain formula, cut into numbers, names and signs."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from symbolic.formats.formulas import letters
from symbolic.formats.formulas.building import ALIASES, FUNCTIONS
from symbolic.formats.formulas.syntax import Scope, excerpt
from symbolic.model.errors import InputError
from symbolic.model.names import products


class Token(NamedTuple):
    kind: str
    text: str
    start: int


KEYWORDS = {"and": "and", "or": "or", "not": "not", "true": "true", "false": "false", "True": "true", "False": "false"}
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(
    rf"""(?P<space>\s+)
    |(?P<imaginary>{NUMBER}j(?!\w))
    |(?P<number>{NUMBER})
    |(?P<word>{letters.WORD})
    |(?P<quoted>`[^`]+`)
    |(?P<raised>[{"".join(letters.SUPERSCRIPTS)}]+)
    |(?P<star>(?<=[^\W\d]|\d)∗|(?<=\w)\*(?=\s+[-+]))
    |(?P<sign>\*\*|<=|>=|==|!=|<>|&&|\|\||[-+*∗/^<>=&,()\[\]{{}}√])
    |(?P<other>.)""",
    re.VERBOSE,
)
_SIGNS = {"**": "^", "==": "=", "<>": "!=", "&&": "and", "&": "and", "||": "or", "∗": "*"}
_HINTS = {
    "\\": "LaTeX goes between dollar signs",
    "$": "dollar signs go round the whole formula",
    "|": "write Abs(x) for an absolute value, and 'or' between conditions",
    "±": "write the two values one by one",
    "'": "a name is made of letters, digits and underscores",
    "%": "write a percentage as a decimal",
}


def tokenize(text: str, scope: Scope) -> list[Token]:
    """The tokens of a tidied text, and one of kind ``end``. A sign or keyword is its own kind."""
    return [token for match in _TOKEN.finditer(text) for token in _tokens(match, scope)] + [Token("end", "", len(text))]


def unglued(name: str, scope: Scope) -> list[str]:
    """The factors of a pasted product such as ``rM``, where the names settle it, and otherwise the name itself."""
    is_meant = (
        name in scope.names
        or name.rstrip("0123456789") in letters.GREEK.values()
        or name in (*FUNCTIONS, *ALIASES, "pi")
    )
    found = [] if scope.unglues == "never" or is_meant else products(name, scope.names)
    if len(found) == 1 and (scope.unglues == "always" or any(map(scope.is_state, found[0]))):
        return found[0]
    return [name]


def _tokens(match: re.Match[str], scope: Scope) -> Iterator[Token]:
    kind, text, start = match.lastgroup, match[0], match.start()
    if kind == "word" and text in KEYWORDS:
        yield Token(KEYWORDS[text], text, start)
    elif kind == "word":
        pieces = letters.pieces(text)
        names = ["".join(pieces)] if "".join(pieces) in scope.names else pieces
        yield from (Token("name", factor, start) for name in names for factor in unglued(name, scope))
    elif kind == "sign":
        yield Token(_SIGNS.get(text, text), text, start)
    elif kind == "raised":
        yield Token(kind, "".join(letters.SUPERSCRIPTS[character] for character in text), start)
    elif kind in ("number", "imaginary", "quoted"):
        yield Token(kind, text.strip("`"), start)
    elif kind == "star":
        near = excerpt(match.string[max(start - 12, 0) : start + 8])
        raise InputError(f"the star in {near} could be a product or mark an equilibrium; write x*(-y), or x_star")
    elif kind == "other":
        hint = f"; {_HINTS[text]}" if text in _HINTS else ""
        name = "" if text.isascii() else f" ({unicodedata.name(text, 'unnamed').lower()})"
        raise InputError(f"unexpected character {text!r}{name} in {excerpt(match.string)}{hint}")
