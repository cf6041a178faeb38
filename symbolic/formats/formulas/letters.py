"""Characters as they come out of a PDF or a word processor, and their plain spellings."""

import re
import unicodedata
from collections.abc import Iterable

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon"
_NAMES = [*_LOWER.split(), "phi", "chi", "psi", "omega"]
GREEK = {
    **dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _NAMES, strict=True)),
    **{letter: _NAMES["ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ".index(letter)].title() for letter in "ΓΔΘΛΞΠΣΥΦΨΩ"},
}
VARIANTS = ("varepsilon", "vartheta", "varphi", "varrho", "varsigma", "varkappa", "varpi")
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789aehijklmnoprstuvx", strict=True))
SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n", strict=True))

_SIGNS = {
    "−–‐‑‒－﹣": "-",
    "×·⋅∙•＊": "*",
    "÷∕⁄／": "/",
    "≤⩽≦": "<=",
    "≥⩾≧": ">=",
    "≠": "!=",
    "∧": " and ",
    "∨": " or ",
    "¬": " not ",
    "ˆ": "^",
    "∆": "Δ",
    "\u2062": "*",  # the invisible times of MathML
    "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff\u00ad": "",
}
_PLAIN = {character: plain for characters, plain in _SIGNS.items() for character in characters}
_LETTER = f"[{''.join(GREEK)}]"
_LOW = f"[{''.join(SUBSCRIPTS)}]"
_PIECE = re.compile(rf"(?:{_LETTER}(?:_[A-Za-z0-9]+|[0-9]+)?|[A-Za-z0-9_]+)(?:(?<=_){_LETTER})?{_LOW}*")
WORD = rf"(?:[A-Za-z_]|{_LETTER})(?:[A-Za-z0-9_]|{_LETTER}|{_LOW})*"


def tidy(text: str) -> str:
    """``text`` with one spelling for each sign, space and styled letter. Greek, and raised and lowered digits, stay."""
    return text if text.isascii() else "".join(map(_tidy, text))


def _tidy(character: str) -> str:
    if character in _PLAIN:
        return _PLAIN[character]
    if unicodedata.category(character) in ("Ll", "Lu", "Nd", "Zs") or "！" <= character <= "～":
        return unicodedata.normalize("NFKC", character)
    return character


def pieces(word: str) -> list[str]:
    """The names in a word. A Greek letter or a subscript ends one.

    >>> pieces("α₁₂N₁x")
    ['alpha12', 'N1', 'x']
    """
    if word.isascii():
        return [word]
    found = _PIECE.findall(word)
    return [_plain(piece) for piece in (found if "".join(found) == word else [word])]


def _plain(piece: str) -> str:
    piece = re.sub(f"{_LOW}+", lambda low: subscript("".join(SUBSCRIPTS[c] for c in low[0])), piece)
    return "".join(GREEK.get(character, character) for character in piece)


def subscript(text: str) -> str:
    """How a subscript joins a name: digits directly, and letters after an underscore."""
    return text if text[:1].isdigit() else f"_{text}"


def is_letter(name: str) -> bool:
    """Whether ``name`` is one Latin or Greek letter, with or without a subscript."""
    stem = re.split(r"[0-9_]", name)[0]
    return len(stem) == 1 or stem in GREEK.values()


def distinct_variants(texts: Iterable[str]) -> set[str]:
    """The variant letters, such as ``varepsilon``, that stand beside their ordinary form and so differ from it."""
    commands = {command for text in texts for command in re.findall(r"\\([a-z]+)", text)}
    return {variant for variant in VARIANTS if {variant, variant[3:]} <= commands}


def skeleton(name: str) -> str:
    """What is left of a name in print, where ``alpha_1`` and ``alpha1`` look alike."""
    return name.replace("_", "").replace("lamda", "lambda")
