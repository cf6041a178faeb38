"""Formulas and text as LaTeX that needs only amsmath and amssymb, in ASCII and with the default fonts."""

import re
import unicodedata

from symbolic.render.maths.names import LETTERS
from symbolic.render.maths.tree import NOTHING, SIGNS, Node, dotted
from symbolic.render.text import breakable

_MATHS = {
    **{letter: f"\\{name}" for name, letter in LETTERS.items()},
    **{sign.typst: sign.latex for sign in SIGNS.values() if not sign.typst.isascii()},
    "$": r"\$",
    "−": "-",
    "±": r"\pm",
    "·": r"\cdot",
    "°": r"^\circ",
    "µ": r"\mu",
    "§": r"\S",
    "÷": r"\div",
    "∈": r"\in",
    "∂": r"\partial",
    "√": r"\surd",
    "⇒": r"\Rightarrow",
    "′": "'",
    "←": r"\leftarrow",
}
_SYMBOLS = {
    "\\": "backslash",
    "^": "asciicircum",
    "~": "asciitilde",
    "<": "less",
    ">": "greater",
    "|": "bar",
    "‘": "quoteleft",
    "’": "quoteright",
    "“": "quotedblleft",
    "”": "quotedblright",
    "…": "ellipsis",
    "–": "endash",
    "—": "emdash",
    "¡": "exclamdown",
    "¿": "questiondown",
}
_FOREIGN = {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L", "ı": "i"}
_CHARACTERS = {
    **{character: rf"\ensuremath{{{code}}}" for character, code in _MATHS.items()},
    **{character: f"\\{character}" for character in "&%#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **{character: f"\\text{word}{{}}" for character, word in _SYMBOLS.items()},
    **{letter: f"\\{word}{{}}" for letter, word in _FOREIGN.items()},
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
    "\u200b": r"\allowbreak{}",
    "\u00a0": "~",
    "đ": r"d\llap{\raisebox{.7ex}{-}}",
    "Đ": r"\leavevmode\rlap{\raisebox{.3ex}{-}}D",
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv", strict=True))
# The default fonts have no ogonek or comma below, and the cedilla is the nearest.
_ACCENTS |= {"\u0323": "d", "\u0331": "b", "\u0326": "c", "\u0327": "c", "\u0328": "c"}


def escape(text: str) -> str:
    r"""``text`` as LaTeX that prints it. A character that the fonts lack is given by its code point.

    >>> print(escape("50% of α & é"))
    50\% of \ensuremath{\alpha} \& \'{e}
    """
    return re.sub(r"([-'])(?=\1)", r"\1{}", "".join(map(_character, breakable(text))))


def has_glyph(character: str) -> bool:
    return "U+" not in _character(character)


def _character(character: str) -> str:
    if character in _CHARACTERS or character.isascii():
        return _CHARACTERS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks and all(mark in _ACCENTS for mark in marks):
        code = r"\i" if base == "i" and unicodedata.combining(marks[0]) == 230 else _character(base)
        for mark in marks:
            code = f"\\{_ACCENTS[mark]}{{{code}}}"
        return code
    plain = unicodedata.normalize("NFKC", character)
    if plain == character:
        return rf"{{[}}U+{ord(character):04X}{{]}}\allowbreak{{}}"
    place = re.match("<(sub|super)>", unicodedata.decomposition(character))
    code = "".join(map(_character, plain))
    return rf"\text{place[1]}script{{{code}}}" if place else code


def formula(node: Node) -> str:
    kind, text, parts = node
    if kind == "verbatim":
        return f"{{{text}}}"
    if kind == "matrix":
        return _matrix(node)
    if not parts:
        return _leaf(kind, text)
    if kind == "product":
        return _product(parts)
    inner = [*map(formula, parts)]
    if kind == "script":
        scripts = (f"{mark}{{{code}}}" for mark, code in zip("_^", inner[1:], strict=True) if code)
        return (f"{{{inner[0]}}}" if parts[0].has("script") else inner[0]) + "".join(scripts)
    if kind == "bracket":
        left, right = ("(", ")") if text == "(" else (r"\lvert ", r"\rvert")
        is_tall = node.has("fraction") or node.has("matrix")
        return rf"\left{left}{inner[0]}\right{right}" if is_tall else f"{left}{inner[0]}{right}"
    if kind == "term":
        return {"": "", "neg": "-"}.get(text, f"{text} ") + inner[0]
    if kind == "mark":
        return rf"\,\boxed{{{'{}' * (parts[0].kind == 'term' and parts[0].text in ('+', '-'))}{inner[0]}}}"
    if kind == "accent":
        return f"\\{text}{{{inner[0]}}}"
    patterns = {"fraction": r"\frac{%s}{%s}", "power": "%s^{%s}", "root": r"\sqrt{%s}"}
    return patterns[kind] % tuple(inner) if kind in patterns else " ".join(filter(None, inner))


def _leaf(kind: str, text: str) -> str:
    if kind == "sign":
        return SIGNS[text].latex
    if kind == "letter":
        return f"\\{text}" if text in LETTERS else text
    if kind == "upright":
        return rf"\mathrm{{{text}}}" if text.isascii() and text.isalnum() else rf"\textrm{{{escape(text)}}}"
    if kind == "words":
        return rf"\;\text{{ {escape(text)} }}\;"
    if kind == "function":
        return f"\\{text}" if text in _OPERATORS else rf"\operatorname{{{text}}}"
    return rf"\mathit{{{text}}}" if kind == "italic" else text


_OPERATORS = ("exp", "ln", "sin", "cos", "tan", "tanh", "min", "max", "det", "limsup", "liminf")


def _product(factors: tuple[Node, ...]) -> str:
    """A name of several letters is set off from its neighbours, or it would read as a product."""
    code, previous = "", NOTHING
    for factor in dotted(factors):
        is_word = any(node.kind != "bracket" and node.has("italic") for node in (previous, factor))
        code += ("" if not code else r"\, " if is_word else " ") + formula(factor)
        previous = factor
    return code


def _matrix(node: Node) -> str:
    style, gap = (r"\displaystyle ", r" \\[2.2ex] ") if node.has("fraction") else ("", r" \\ ")
    rows = (" & ".join(style * entry.has("fraction") + formula(entry) for entry in row.parts) for row in node.parts)
    left, right = "()" if node.text == "(" else "||"
    columns = "c" * len(node.parts[0].parts)
    return rf"\left{left}\begin{{array}}{{@{{}}{columns}@{{}}}} {gap.join(rows)} \end{{array}}\right{right}"
