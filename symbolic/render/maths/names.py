"""How a name is typeset: by its spelling, or by the LaTeX that a user gives for it."""

import re
from collections.abc import Collection, Iterator
from functools import cache
from itertools import count

from symbolic.formats.formulas.letters import GREEK, VARIANTS
from symbolic.render.maths.tree import ACCENTS, NOTHING, SIGNS, Node, atom, joined, of, script, sign

LETTERS = {name: letter for letter, name in GREEK.items() if name != "omicron"}
LETTERS |= {"epsilon": "ϵ", "phi": "ϕ", **dict(zip(VARIANTS, "εϑφϱςϰϖ", strict=True))}
"""The Greek letters, by their LaTeX commands."""

_GREEK = "|".join(sorted(LETTERS, key=len, reverse=True))
_NAME = re.compile(
    rf"(?P<stem>(?:{_GREEK})(?![a-z])|(?:{_GREEK}|[A-Za-z])(?=(?:max|min)$)|[A-Za-z]+)(?P<rest>[A-Za-z0-9]*(?:_[A-Za-z0-9]+)*)"
)
_DECORATED = re.compile(rf"(?P<base>.+(?=_)|(?:{_GREEK}|[A-Za-z])[0-9]*)_?(?P<decoration>star|bar|hat|tilde)")
_TOKEN = re.compile(r"\\[A-Za-z]+|\S")


@cache
def name(text: str) -> Node:
    """``alpha12`` has a subscript, ``x_star`` a star, and ``zbar`` a bar."""
    indexed = re.fullmatch(r"(\w+)\[(\w+(?:, \w+)*)\]", text)  # as sympy spells a[1, 2]
    spelling = "_".join([indexed[1], *indexed[2].split(", ")]) if indexed else text
    return atom(text, _shape("".join(GREEK.get(c, c) for c in spelling)) or _as_latex(text) or Node("upright", text))


def _as_latex(text: str) -> Node | None:
    """A name that is itself simple LaTeX, such as ``k_{on}``. It is read, and never passed on as it stands."""
    shapes = from_latex(text, text).parts[0].parts if re.search(r"[\\^{]", text) and "$" not in text else ()
    return shapes[0] if shapes else None


def _shape(text: str) -> Node | None:
    decorated = _DECORATED.fullmatch(text)
    match = _NAME.fullmatch(decorated["base"] if decorated else text)
    if not match:
        return None
    base, above = _word(match["stem"], "italic"), NOTHING
    below = [_word(piece, "upright") for piece in match["rest"].split("_") if piece]
    if decorated and decorated["decoration"] == "star":
        above = sign("*" if text.endswith("_star") else "star")  # only x_star is the coordinate
    elif decorated:
        base = Node("accent", decorated["decoration"], (base,))
    return script(base, below[0] if len(below) == 1 else joined(below, sign(",")), above)


def _word(text: str, style: str) -> Node:
    if text.isdecimal():
        return Node("number", text)
    return Node("letter" if len(text) == 1 or text in LETTERS else style, text)


def starred(node: Node) -> Node:
    """A state's coordinate at an equilibrium. In plain text it stays the state's name, as in a paper file."""
    shape = node.parts[0]
    if shape.kind == "script" and shape.parts[2] == NOTHING:
        return node.holding([script(shape.parts[0], shape.parts[1], sign("*"))])
    return node.holding([script(shape, above=sign("*"))])


def bold(letter: str) -> Node:
    """The name of a matrix, which cannot be taken for one of the paper's."""
    return atom(letter, Node("accent", "mathbf", (Node("letter", letter),)))


def indexed(letter: str, index: object) -> Node:
    return name(f"{letter}{index}")


def unused(preferred: str, taken: Collection[str]) -> Iterator[str]:
    """Letters that none of the names ``taken`` starts with, those in ``preferred`` first."""
    stems = {match["stem"] for text in taken if (match := _NAME.match(text))}
    words = (first + "x" * length for length in count(1) for first in "PQ")
    letters = dict.fromkeys([*preferred.split(), *"PQUWZYXGBFKLTDA", "Phi", "Psi", "Omega", "Theta", "Xi"])
    yield from (letter for letter in letters if letter not in stems)
    yield from (word for word in words if word not in stems)


def from_latex(text: str, latex: str) -> Node:
    """The name ``text`` set as ``latex``, which is read too, if it is simple, so that Typst can set it."""
    latex = latex.strip().strip("$")
    tokens = [*reversed(_TOKEN.findall(f"{{{latex}}}"))]
    try:
        shape = (_read(tokens),)
    except (ValueError, IndexError):
        return atom(text, Node("verbatim", latex))
    return atom(text, Node("verbatim", latex, () if tokens else shape))


def _read(tokens: list[str]) -> Node:
    token = tokens.pop()
    word = {"ast": "*", "text": "mathrm"}.get(token.removeprefix("\\"), token.removeprefix("\\"))
    if token == "{":
        return _read_group(tokens)
    if word in ACCENTS:
        return Node("accent", word, (_read(tokens),))
    if word in SIGNS:
        return sign(word)
    if word in LETTERS or (token.isascii() and token.isalnum()):
        return _word(word, "italic")
    raise ValueError(token)


def _read_group(tokens: list[str]) -> Node:
    items: list[list[Node]] = []
    while tokens[-1] != "}":
        if tokens[-1] in "_^'":
            mark = tokens.pop()
            items[-1][1 if mark == "_" else 2] = sign("prime") if mark == "'" else _read(tokens)
        else:
            items.append([_read(tokens), NOTHING, NOTHING])
    tokens.pop()
    return of("row", *(script(*item) for item in items))
