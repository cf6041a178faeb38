"""A formula as it stands on the page.

=============  ==========================================  =========================
kind           text                                        parts
=============  ==========================================  =========================
``atom``       its plain spelling                          its typeset shape
``verbatim``   a user's LaTeX                              its shape, if that is known
``letter``     a Latin letter, or a Greek one's name
``number``     digits
``italic``     a name of several letters
``upright``    the same, upright
``function``   its name
``words``      prose
``sign``       a key of :data:`SIGNS`
``accent``     a key of :data:`ACCENTS`                    what it applies to
``script``                                                 base, subscript, superscript
``term``       ``+``, ``-`` or, for a first, ``neg`` or "" its body
``sum``                                                    terms
``product``                                                factors
``row``                                                    anything, side by side
``fraction``                                               top, bottom
``power``                                                  base, exponent
``root``                                                   its body
``bracket``    ``(`` or ``|``                              its body
``matrix``     ``(`` or ``|``                              rows
``mark``                                                   what differs
=============  ==========================================  =========================
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple


class Node(NamedTuple):
    kind: str
    text: str = ""
    parts: tuple["Node", ...] = ()

    def holding(self, parts: Iterable["Node"]) -> "Node":
        return self._replace(parts=tuple(parts))

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def has(self, kind: str) -> bool:
        return any(node.kind == kind for node in self.walk())


class Sign(NamedTuple):
    latex: str
    typst: str
    plain: str
    width: float


SIGNS = {
    "=": Sign("=", "=", " = ", 1.34),
    "!=": Sign(r"\ne", "≠", " != ", 1.34),
    "<": Sign("<", "<", " < ", 1.34),
    "<=": Sign(r"\le", "≤", " <= ", 1.34),
    ">": Sign(">", ">", " > ", 1.34),
    ">=": Sign(r"\ge", "≥", " >= ", 1.34),
    "about": Sign(r"\approx", "≈", " ~ ", 1.34),
    "to": Sign(r"\to", "→", " -> ", 1.56),
    "times": Sign(r"\times", "×", "*", 1.23),
    "dot": Sign(r"\cdot", "⋅", "*", 0.73),
    "dots": Sign(r"\cdots", "⋯", "...", 1.34),
    ",": Sign(",", r"\,", ", ", 0.45),
    "gap": Sign(r",\qquad", r"\, wide", ", ", 2.45),
    ".": Sign(".", ".", ".", 0.28),
    "/": Sign("/", r"\/", "/", 0.5),
    "-": Sign("-", "-", "-", 0.78),
    "+": Sign("+", "+", "+", 0.78),
    "*": Sign("*", "∗", "*", 0.5),
    "star": Sign(r"\star", "⋆", "*", 0.5),
    "prime": Sign(r"\prime", "prime", "'", 0.3),
    "infty": Sign(r"\infty", "∞", "oo", 1.0),
    "partial": Sign(r"\partial", "∂", "d", 0.57),
    "ell": Sign(r"\ell", "ℓ", "l", 0.42),
    "dagger": Sign(r"\dagger", "†", "+", 0.45),
    "(": Sign(r"\bigl(", r'class("opening", \()', "(", 0.46),
    ")": Sign(r"\bigr)", r'class("closing", \))', ")", 0.46),
}
ACCENTS = {
    "bar": "macron",
    "overline": "overline",
    "hat": "hat",
    "tilde": "tilde",
    "dot": "dot",
    "vec": "arrow",
    "mathcal": "cal",
    "mathbb": "bb",
    "mathbf": "bold",
    "boldsymbol": "bold",
    "mathsf": "sans",
    "mathrm": "upright",
    "mathit": "italic",
}
"""LaTeX's commands, and Typst's for the same."""

NOTHING = Node("row")
ZERO, ONE = Node("number", "0"), Node("number", "1")


def of(kind: str, *parts: Node) -> Node:
    return Node(kind, "", parts)


def sign(text: str) -> Node:
    return Node("sign", text)


def atom(plain: str, shape: Node) -> Node:
    return Node("atom", plain, (shape,))


def script(base: Node, below: Node = NOTHING, above: Node = NOTHING) -> Node:
    return base if below == above == NOTHING else of("script", base, below, above)


def bracket(body: Node, fence: str = "(") -> Node:
    return Node("bracket", fence, (body,))


def relation(left: Node, right: Node, between: str = "=") -> Node:
    return of("row", left, sign(between), right)


def joined(parts: Iterable[Node], between: Node) -> Node:
    return of("row", *[item for part in parts for item in (between, part)][1:])


def vector(parts: Iterable[Node]) -> Node:
    return bracket(joined(parts, sign(",")))


def applied(function: str, body: Node) -> Node:
    """A function such as ``limsup``, which needs no brackets around a single name."""
    if body.kind == "atom":
        return atom(f"{function}({body.text})", of("row", Node("function", function), body))
    return of("row", Node("function", function), bracket(body))


def matrix(rows: Iterable[Iterable[Node]], fence: str = "(") -> Node:
    return Node("matrix", fence, tuple(of("row", *row) for row in rows))


def total(terms: Iterable[tuple[bool, Node]]) -> Node:
    """A sum, from whether each term is negative and its body."""
    signs = ("", "neg"), ("+", "-")
    parts = [Node("term", signs[k > 0][negative], (body,)) for k, (negative, body) in enumerate(terms)]
    return parts[0].parts[0] if len(parts) == 1 and not parts[0].text else of("sum", *parts)


def terms_of(node: Node) -> list[tuple[bool, Node]]:
    """The inverse of :func:`total`."""
    if node.kind != "sum":
        return [(False, node)]
    return [(term.text in ("-", "neg"), term.parts[0]) for term in node.parts]


def product(factors: Iterable[Node]) -> Node:
    parts = tuple(factors)
    return of("product", *parts) if len(parts) > 1 else parts[0] if parts else ONE


def opens_with_digit(node: Node) -> bool:
    """Whether a factor needs a sign before it, to keep it from running into a number."""
    while node.parts and node.kind in ("atom", "power", "script", "row", "product", "mark"):
        node = node.parts[0]
    return node.kind == "number"


def dotted(factors: tuple[Node, ...]) -> Iterator[Node]:
    for k, factor in enumerate(factors):
        yield from (sign("dot"), factor) if k and opens_with_digit(factor) else (factor,)
