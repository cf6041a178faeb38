"""LaTeX as pasted, brought to one spelling: no layout, no invisible braces, and braces round every argument."""

import re
from collections import deque
from collections.abc import Iterator
from typing import TypeAlias

from symbolic.formats.formulas import letters
from symbolic.formats.formulas.syntax import ambiguous
from symbolic.model import limits
from symbolic.model.errors import InputError

Item: TypeAlias = "str | list[Item]"
"""A command, a character, or the items between braces."""

ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "widehat": "hat", "tilde": "tilde", "widetilde": "tilde"}
ACCENTS |= {"mathcal": "cal", "mathscr": "cal"}
FUNCTIONS = ("exp", "ln", "log", "sin", "cos", "tan", "tanh", "min", "max")

_LAYOUT = re.compile(
    r"""\\(?:label|tag\*?|hspace\*?|[hv]?phantom)\s*\{[^{}]*\}|\\(?:left|right)\s*\.
    |\\(?:begin|end)\{(?:aligned|split|gathered)\}
    |\\(?:left|right|[bB]igg?[lr]?|(?:display|text|script|scriptscript)style|q?quad|nonumber|notag|rm|it|limits)(?![a-zA-Z])
    |(?<!\\)\\[,;:!\s]|~""",
    re.VERBOSE,
)
_SYNONYMS = {
    r"\frac": r"\dfrac \tfrac \cfrac",
    r"\mathrm": r"\text \textrm \textit \mathit \mbox \operatorname \mathsf",
    "*": r"\cdot \times \ast \star \bullet ∗",
    "/": r"\div",
    "≤": r"\le \leq \leqslant \leqq <=",
    "≥": r"\ge \geq \geqslant \geqq >=",
    "≠": r"\ne \neq !=",
    "<": r"\lt",
    ">": r"\gt",
    "∧": r"\land \wedge \&",
    "∨": r"\lor \vee",
    "¬": r"\neg \lnot",
    "|": r"\vert",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    "'": r"\prime ′",
    r"\partial": "∂",
    **{f"\\{name}": letter for letter, name in letters.GREEK.items()},
}
_STANDARD = {other: standard for standard, others in _SYNONYMS.items() for other in others.split()}
_WORDS = {"and": "∧", "or": "∨", "not": "¬", **{name: f"\\{name}" for name in FUNCTIONS}}
_ARGUMENTS = {r"\frac": 2, "^": 1, r"\sqrt": 1, r"\nthroot": 2, **{f"\\{accent}": 1 for accent in ACCENTS}}
_DEPTHS = {"(": 1, "[": 1, r"\{": 1, ")": -1, "]": -1, r"\}": -1}
_D = r"(?:d|\\mathrm\{d\})"
_LEIBNIZ = rf"\\frac \{{{_D}(?:[^{{}}]|\{{[^{{}}]*\}})*\}}\{{{_D} ?(?:t|\\tau ) *\}}"
_SYMBOL = r"(?:\\math(?:cal|scr) \{\w *\}|\\mathrm\{\w+\}|\\[A-Za-z]+ |[A-Za-z]+)(?:_\{\w+\}|\^\{\*\})*"
_PARTIAL = rf"\\partial  ?({_SYMBOL}|\([^()]*\)) */ *\\partial  ?({_SYMBOL})"
_DOUBTS = (
    (rf"{_LEIBNIZ}|\\d?dot ", "a derivative in time cannot stand in a formula; give the right side alone"),
    (r"\\partial *[_^]|\\partial t\b", "write a derivative by a parameter as \\frac{\\partial f}{\\partial p}"),
    (r"\\(?:pm|mp) |±", "write the two values of a ± one by one"),
    (r"[0-9][eE][-+]?[0-9]", "a number such as 2e-3 is ambiguous in LaTeX; write 2 \\times 10^{-3}, or 2 e - 3"),
)


def without_layout(text: str) -> str:
    """``text`` without spacing, sizes and labels, and without the punctuation of the sentence that it ends."""
    text = re.sub(r"\\left\s*(\||\\vert(?![a-zA-Z]))", r"\\lvert ", text)
    text = re.sub(r"\\right\s*(\||\\vert(?![a-zA-Z]))", r"\\rvert ", text)
    return _LAYOUT.sub(" ", text).strip().rstrip(".,; \n\t")


def normalise(text: str) -> str:
    """One formula in the spelling that the grammar reads."""
    text = re.sub(r"(?<!\\)&|\\\\", " ", without_layout(text))
    for table, sign in ((letters.SUPERSCRIPTS, "^"), (letters.SUBSCRIPTS, "_")):
        for run in sorted(set(re.findall(f"[{''.join(table)}]+", text)), key=len, reverse=True):
            text = text.replace(run, f"{sign}{{{''.join(table[character] for character in run)}}}")
    text = re.sub(r"\\sqrt\s*\[([^][]{1,80})\]", r"\\nthroot{\1}", text)
    result = _pair_bars(_render(_nest(text.rstrip(".,; \n\t"))))
    result = re.sub(_PARTIAL, r"\\frac {\\partial \1}{\\partial \2}", result)
    for pattern, cause in _DOUBTS:
        if re.search(pattern, result):
            raise InputError(cause)
    return result


def _nest(text: str) -> list[Item]:
    stack: list[list[Item]] = [[]]
    depth = 0
    for token in re.findall(r"\\[A-Za-z]+|\\.|[<>!]=|\s+|.", text, re.DOTALL):
        depth += _DEPTHS.get(token, 0)
        if token == "{":
            stack.append([])
        elif token == "}" and len(stack) > 1:
            group = stack.pop()
            stack[-1].append(group)
        elif token == "}":
            raise InputError("a closing brace has no opening one")
        else:
            stack[-1].append(" " if token.isspace() else _STANDARD.get(token, token))
        if len(stack) + depth > limits.DEPTH:
            raise limits.too_large("the formula is nested too deeply", limits.DEPTH)
    if len(stack) > 1:
        raise InputError("a brace is never closed")
    return stack[0]


def _render(items: list[Item]) -> str:
    if r"\over" in items:
        middle = items.index(r"\over")
        items = [r"\frac", items[:middle], items[middle + 1 :]]
    alone = len([item for item in items if item != " "]) == 1
    pending = deque(items)
    return "".join(_rendered(pending, alone)).lstrip()


def _rendered(pending: deque[Item], alone: bool) -> Iterator[str]:
    while pending:
        item = pending.popleft()
        if isinstance(item, list):
            if not alone and _is_sum(item):
                raise ambiguous("a sum between bare braces, which do not print,", "put it in brackets")
            yield f" {_render(item)} "
        elif item == "_":
            yield f"_{{{_word(_argument(pending))}}}"
        elif item == r"\mathrm":
            word = _word(_argument(pending))
            yield f" {_WORDS[word]} " if word in _WORDS else f"\\mathrm{{{word}}}" * bool(word)
        else:
            yield f"{item} " if item[1:].isalpha() else item
            yield from (f"{{{_render(_argument(pending))}}}" for _ in range(_ARGUMENTS.get(item, 0)))
            if item[1:] in FUNCTIONS and pending and isinstance(pending[0], list):
                yield f"({_render(_argument(pending))})"


def _argument(pending: deque[Item]) -> list[Item]:
    while pending and pending[0] == " ":
        pending.popleft()
    if not pending:
        raise InputError("a command, a subscript or a power lacks its argument")
    item = pending.popleft()
    if item == r"\mathrm":
        return [item, _argument(pending)]
    return item if isinstance(item, list) else [item]


def _is_sum(items: list[Item]) -> bool:
    depth = 0
    for item in items:
        depth += _DEPTHS.get(item, 0) if isinstance(item, str) else 0
        if depth == 0 and item in ("+", "-"):
            return r"\over" not in items
    return False


def _word(items: list[Item]) -> str:
    """The letters and digits of a subscript, or of an upright name."""
    parts = [_word(item) if isinstance(item, list) else item for item in items if item not in (" ", ",", r"\mathrm")]
    word = "".join(part.removeprefix("\\") for part in parts)
    if not re.fullmatch(r"[A-Za-z0-9_]*", word):
        raise InputError(f"a subscript or a name holds only letters and digits, not {word[:40]!r}")
    return word


def _pair_bars(text: str) -> str:
    """Tell opening bars from closing ones: a bar closes if one is open and an operand stands before it."""
    first, *parts = text.split("|")
    result, opened, before = [first], 0, ""
    for part in parts:
        before = result[-1].rstrip() or before
        closes = opened > 0 and before[-1] not in "+-*/([{," and not before.endswith(r"\lvert")
        opened += -1 if closes else 1
        result.append((r"\rvert " if closes else r"\lvert ") + part)
    return "".join(result)
