"""One spelling for maths, whether it was typed as LaTeX, as Unicode text, or as a mixture.

Greek letters are single characters, an upright name is ``«name»``, and a mark follows its symbol: ``\\bar{x}_1^*`` is
``x⟨bar⟩_1⟨star⟩``. Layout is gone, but for ``&``, ``\\\\`` and ``\\quad``, which may set formulas apart.
"""

import re
import unicodedata

from symbolic.formats.formulas import letters
from symbolic.formats.formulas.syntax import excerpt
from symbolic.formats.manuscript.text.macros import argument

VARIANTS = dict(zip(letters.VARIANTS, "ϵϑϕϱςϰϖ", strict=True))
GREEK = {**{name: letter for letter, name in letters.GREEK.items()}, **VARIANTS}
LETTER = f"[A-Za-z{''.join(GREEK.values())}]"
FUNCTIONS = {"exp": "exp", "ln": "log", "log": "log", "min": "Min", "max": "Max", "sqrt": "sqrt"}
FUNCTIONS |= {name: name for name in ("sin", "cos", "tan", "tanh")}

OVERLONG, STACKED = r"\overlong", r"\stacked"
"""What stands for the part of a formula that is past the limit, or that is drawn on another line."""

_SIGNS = {
    "·": r"\cdot \times \bullet",
    "*": r"\ast \star",
    "/": r"\div",
    "≤": r"\le \leq \leqslant \leqq",
    "≥": r"\ge \geq \geqslant \geqq",
    "≠": r"\ne \neq",
    "<": r"\lt",
    ">": r"\gt",
    "=": r"\equiv \coloneqq \triangleq \doteq \eqqcolon \defeq",
    "≈": r"\approx \simeq \cong",
    "∈": r"\in",
    "∞": r"\infty",
    "±": r"\pm",
    "'": r"\prime",
    "∂": r"\partial",
    "|": r"\vert \lvert \rvert \mid",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "l": r"\ell",
    "⇒": r"\Rightarrow \implies \Longrightarrow \Leftrightarrow \iff \Longleftrightarrow \therefore",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    r"\frac": r"\dfrac \tfrac \cfrac",
    r"\quad ": r"\qquad \hfill",
}
_COMMANDS = {command: sign for sign, commands in _SIGNS.items() for command in commands.split()}
_CHARACTERS = str.maketrans({**dict.fromkeys("×⋅∙•", "·"), "∗": "*", "′": "'", "’": "'", "≡": "=", "≔": "=", "≃": "≈"})
_LAYOUT = re.compile(
    r"\\(?:hspace\*?|vspace\*?|[hv]?phantom)\s*\{[^{}]*\}|\\(?:left|right)\s*\.|(?<!\\)\\[,;:!\s]|~(?![A-Za-z]{3})"
    r"|\\(?:left|right|middle|[bB]igg?[lrm]?|(?:display|text|script|scriptscript)style|nonumber|notag|rm|it|bf|limits"
    r"|small|footnotesize|allowbreak|displaybreak|qedhere|hline)(?![a-zA-Z])"
)
_ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "widehat": "hat", "tilde": "tilde", "widetilde": "tilde"}
_ACCENTS |= {"dot": "dot", "ddot": "ddot", "check": "check", "breve": "breve", "underline": "under", "vec": "vec"}
_COMBINING = {"\u0307": "dot", "\u0308": "ddot", "\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0303": "tilde"}
_UPRIGHT = "mathrm text textrm textit mathit mbox operatorname mathsf textnormal textup mathtt hbox intertext"
_STYLES = "mathbf textbf boldsymbol bm pmb ensuremath boxed mathbb mathfrak smash lefteqn mathop"
_DRESSINGS = [*_ACCENTS, *_UPRIGHT.split(), *_STYLES.split(), "mathcal", "mathscr", "underbrace", "overbrace"]
_WRAPPED = re.compile(rf"\\({'|'.join(_DRESSINGS)})(?![A-Za-z])")
_SPELT = re.compile(rf"(?<![A-Za-z\\«])(~?)({'|'.join(sorted(GREEK, key=len, reverse=True))})(?![a-z])")
_BARE_FUNCTION = re.compile(rf"(?<![a-z\\_«])(?<!_\{{)({'|'.join(FUNCTIONS)})(?= ?[(\[{{]| ?\\[{{f]| {LETTER})")
_LABELS = {"∞": "inf", "+": "plus", "-": "minus", r"\dagger": "dagger", r"\circ": "o", "'": "prime", "''": "prime2"}
SCRIPT = r"(?:\{(?:[^{}]|\{[^{}]*\})*\}|«[^»]*»|\\[A-Za-z]+|[^\s{}])"
_SHORT_WORDS = (
    "a al all an and any are as at be but by can day did do due end eq eqs et few fig for get had has hence how i.e "
    "e.g if iff in is it its law let low may new no nor not now of off old on one or our out own per put say see "
    "set six so sum ten the to too two up us use via was way we who why yet"
)
SHORT_WORDS = frozenset(_SHORT_WORDS.split())
"""The words of English that are short enough to pass for a product."""


def canonical(text: str, is_loose: bool = False) -> str:
    """``is_loose`` says that the maths stood in running text, with no dollar signs.

    >>> canonical(r"\\bar{x}_1^{*2} \\le \\mathrm{exp}(\\alpha₂)")
    'x⟨bar⟩_1⟨star⟩^{2} ≤ \\\\exp (α_{2})'
    """
    text = re.sub("[¼-¾⅓⅔]", _vulgar_fraction, text)
    text = _scripts(" ".join(text.split()).translate(_CHARACTERS))
    text = "".join(character if character in "·≤≥≠" else letters.tidy(character) for character in text)
    text = re.sub(r"(\w)([\u0300-\u036f])", _combined, unicodedata.normalize("NFD", text).replace("=\u0338", "≠"))
    text = _LAYOUT.sub(" ", text).replace("√", r"\sqrt ")
    text = re.sub(r"\\[A-Za-z]+|\\.", _command, text)
    text = _unwrapped(re.sub(r"\{ ?\\cal ", r"\\mathcal{", text))
    if is_loose:
        has_greek = not text.isascii() and bool(re.search("[α-ω]", text))
        text = _SPELT.sub(lambda m: m[0] if has_greek and len(m[2]) < 3 else GREEK[m[2]] + "⟨tilde⟩" * len(m[1]), text)
    text = _BARE_FUNCTION.sub(r"\\\1 ", text)
    for typed, sign in (("<=", "≤"), (">=", "≥"), (":=", "="), ("=:", "="), ("!=", "≠"), ("{}", " "), ("{,}", ",")):
        text = text.replace(typed, sign)
    text = re.sub(r" ?([_^]) ?", r"\1", " ".join(text.split()))
    return _marks(text).strip()


def shown(text: str, length: int = 40) -> str:
    """A formula in this spelling, quoted for a message."""
    text = text.replace("⟨star⟩", "*").replace("⟨prime⟩", "'").replace("⟨raised⟩", "")
    return excerpt(re.sub(r"(\w)⟨(\w+)⟩", r"\\\2{\1}", text).replace("«", "").replace("»", ""), length)


def _vulgar_fraction(match: re.Match[str]) -> str:
    top, bottom = unicodedata.normalize("NFKC", match[0]).split("⁄")
    return rf"\frac{{{top}}}{{{bottom}}}"


def _scripts(text: str) -> str:
    """Raised and lowered characters as LaTeX. A raised ``a`` keeps a mark, since it also serves for alpha."""

    def side(character: str) -> str:
        return {"<super>": "^", "<sub>": "_"}.get(unicodedata.decomposition(character).partition(" ")[0], "")

    done, opened = [], ""
    for index, character in enumerate(text):
        is_point = character == "." and opened and text[index + 1 : index + 2] and side(text[index + 1]) == opened
        current = opened if is_point else side(character)
        if current != opened:
            done.append("}" * bool(opened) + f"{current}{{" * bool(current))
        plain = unicodedata.normalize("NFKC", character) if current else character
        done.append(plain + "⟨raised⟩" * (current == "^" and plain == "a"))
        opened = current
    return "".join(done) + "}" * bool(opened)


def _combined(match: re.Match[str]) -> str:
    return f"{match[1]}⟨{_COMBINING.get(match[2], 'accent')}⟩"


def _command(match: re.Match[str]) -> str:
    if letter := GREEK.get(match[0][1:]) or GREEK.get(match[0].removeprefix(r"\up")):
        is_after_letter = match.string[match.start() - 1 : match.start()].isalpha()
        return f" {letter}" if is_after_letter else letter
    return _COMMANDS.get(match[0], match[0])


def _unwrapped(text: str) -> str:
    """Without the commands that take one argument and only dress it. The innermost goes first."""
    for match in reversed(list(_WRAPPED.finditer(text))):
        inside, end = argument(text, match.end())
        if match[1].endswith("brace") and (note := re.compile(r" ?[_^]").match(text, end)):
            end = argument(text, note.end())[1]
        dressed = _dressed(match[1], inside.strip(), text[end : end + 2].strip())
        text = text[: match.start()] + dressed + text[end:]
    return text


def _dressed(command: str, inside: str, after: str) -> str:
    is_word = bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9]+", inside))
    if command in _ACCENTS:
        name, bracket, rest = inside.partition("(")
        return f"{f'«{inside}»' if is_word else name}⟨{_ACCENTS[command]}⟩{bracket}{rest}"
    if command in ("mathcal", "mathscr"):
        return inside if after.startswith("_") or len(inside) > 1 else f"{inside}⟨cal⟩"
    if command.endswith("brace") and re.search(r"[-+]", inside):
        return f" {{{inside}}} "
    if command in _UPRIGHT.split() and inside in FUNCTIONS:
        return f"\\{inside} "
    if (
        command in _UPRIGHT.split()
        and re.search("[A-Za-z]{2}", inside)
        and not re.fullmatch(r"d ?[A-Zt]|.*[_^].*", inside)
    ):
        return f"«{inside}»"
    return f" {inside} " if command.endswith("brace") else inside


def _marks(text: str) -> str:
    text = re.sub(rf"\^({SCRIPT})_({SCRIPT})", r"_\2^\1", text)
    text = re.sub(r"[_^](?:\{ ?(\*+) ?\}|(\*))", lambda match: "⟨star⟩" * len(match[1] or "*"), text)
    text = re.sub(r"\^\{ ?\* ?\^?([^{}]+|\{[^{}]*\})\}", r"⟨star⟩^{\1}", text)
    text = re.sub(
        r"(?<=[^\W\d]|[}⟩»'])\^\{? ?(?:\( ?([0-9]) ?\)|(0))(?![0-9.])(?:(?<=\{0)\}|(?<=\))\}|(?<=\^0))", r"⟨\1\2⟩", text
    )
    text = re.sub(r"(?<=_[0-9])\^(?:0(?![0-9.])|\{0\})", "⟨0⟩", text)
    for sign, label in _LABELS.items():
        bare = "" if sign in "+-" else f"|{re.escape(sign)}"
        text = re.sub(rf"\^(?:\{{ ?{re.escape(sign)} ?\}}{bare})", f"⟨{label}⟩", text)
    text = re.sub(r"\^(?:\{ ?[«\\]?(max|min|tot|eq|ss|in|out|crit|on|off) ?»? ?\}|\{? ?«(\w+)» ?\}?)", r"⟨\1\2⟩", text)
    text = re.sub(r" ?'", "⟨prime⟩", text)
    # One star that can be no product shows that the formula's stars are marks.
    if re.search(r"[\w}⟩]\*(?![^\W_]|[(\\\[«.])|^\w\*[a-z] ?=", text):
        text = re.sub(r"(?<=[\w}⟩])\*+", lambda stars: "⟨star⟩" * len(stars[0]), text)
    return text.replace("**", "^").replace("*", "·").replace(" ⟨", "⟨")
