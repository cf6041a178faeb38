"""What the parsers of formulas share: the tree that they give, and the names that settle a reading."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

from symbolic.model.errors import InputError
from symbolic.model.errors import InputWarning as InputWarning


class Node(NamedTuple):
    """A piece of a formula as it was written. By ``kind``, the ``parts`` and ``text`` are:

    - ``number``, ``imaginary``, ``name``, ``constant``, ``truth``: no parts, and the spelling;
    - ``sum``, ``product``, ``and``, ``or``: the operands;
    - ``negative``, ``inverse``, ``group`` (in brackets), ``not``: one operand;
    - ``power``: base and exponent;
    - ``call``, ``index``: the arguments, and the function's name or the letter of ``J[i,j]``;
    - ``compare``: the two sides, and the sign.
    """

    kind: str
    parts: tuple["Node", ...] = ()
    text: str = ""

    def walk(self) -> Iterator["Node"]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += node.parts


class Scope(NamedTuple):
    """What is known where a formula stands."""

    names: Collection[str] = ()
    states: Collection[str] | None = None
    """Which of the names are states; None where any may be."""
    definitions: Collection[str] = ()
    at_equilibrium: bool = True
    """Whether a marked state, such as ``x^*``, may stand for its coordinate."""
    unglues: Literal["never", "with a state", "always"] = "never"
    """When a word that is none of the names, and is spelt by them in one way only, is their product."""

    def is_state(self, name: str) -> bool:
        return name in (self.names if self.states is None else self.states)


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Give this line to any :class:`InputError` raised inside that has none."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.place, error.file, error.line or line) from None


def joined(kind: str, parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Node(kind, tuple(parts))


def chain(sides: list[Node], signs: list[str]) -> Node:
    """``a < b < c`` as ``a < b and b < c``."""
    return joined("and", [Node("compare", (a, b), sign) for a, b, sign in zip(sides, sides[1:], signs, strict=False)])


def excerpt(value: Any, length: int = 60) -> str:
    """``value`` quoted for a message, and cut short."""
    text = " ".join(str(value).split())
    return f"'{text if len(text) <= length else text[: length - 3] + '...'}'"


def ambiguous(what: str, remedy: str) -> InputError:
    return InputError(f"{what} is ambiguous; {remedy}")
