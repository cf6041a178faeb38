"""A manuscript with its author's macros, and those of common packages, written out. Every line stays where it was."""

import re
from itertools import accumulate
from typing import NamedTuple

from symbolic.formats.files import MAX_BYTES
from symbolic.model import limits
from symbolic.model.errors import InputError

MAX_EXPANSIONS = 200_000
MAX_ARGUMENT = 50_000

_DEFINITION = re.compile(
    r"\\(?:(?:(?:re)?new|provide)command|DeclareRobustCommand|DeclareMathOperator)\*?\s*\{?\s*(?P<name>\\[A-Za-z]+)\s*\}?"
    r"\s*(?:\[(?P<count>[0-9])\]\s*(?:\[(?P<default>[^][]*)\])?)?\s*(?=[{\\])"
    r"|\\(?:[gex]?def|let)\s*(?P<plain>\\[A-Za-z]+)\s*(?P<slots>(?:#[0-9])*)=?\s*(?=[{\\])"
)
_COMMAND = re.compile(r"\\[A-Za-z]+|\\.")
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S")
_OPTION = re.compile(r"\*?[ \t]*(?:\[([^][]{0,200})\])?")
_SECOND_ARGUMENT = re.compile(r"[ \t]*\{")
_STRUCTURE = (r"\section", r"\subsection", r"\caption", r"\label", r"\item", r"\begin", r"\end", r"\ref", r"\eqref")


class Macro(NamedTuple):
    arguments: int
    body: str
    default: str | None = None
    """That of its first argument, if it is optional."""


_DERIVATIVES = {r"\dv": "d", r"\diff": "d", r"\od": "d", r"\odv": "d", r"\pdv": r"\partial ", r"\diffp": r"\partial "}
_PACKAGES = {
    r"\dd": Macro(0, "d"),
    r"\dif": Macro(0, "d"),
    r"\abs": Macro(1, r"\left|#1\right|"),
    r"\nicefrac": Macro(2, r"\frac{#1}{#2}"),
    r"\sfrac": Macro(2, r"\frac{#1}{#2}"),
    r"\num": Macro(2, "#2", ""),
    r"\SI": Macro(3, "#2", ""),
    r"\textcolor": Macro(3, "#3", ""),
    r"\color": Macro(2, "", ""),
    r"\texorpdfstring": Macro(2, "#1"),
    r"\multicolumn": Macro(3, "#3"),
    r"\xspace": Macro(0, ""),
    **dict.fromkeys((r"\st", r"\sout", r"\deleted", r"\todo", r"\footnote"), Macro(2, "", "")),
}


def expanded(text: str) -> str:
    """Errors name their line, counted from 0."""
    depths = accumulate(1 if brace == "{" else -1 for brace in re.findall(r"(?<!\\)[{}]", text))
    if max(depths, default=0) > limits.DEPTH:
        raise limits.too_large("braces are nested too deeply, or never closed", limits.DEPTH)
    macros = dict(_PACKAGES)
    return _Expander(macros).expand(_without_definitions(text, macros), 0)


def argument(text: str, start: int) -> tuple[str, int]:
    """The argument at ``start``, without its braces, and where it ends. One that is never closed is empty."""
    depth, first = 0, None
    for token in _TOKEN.finditer(text, start, start + MAX_ARGUMENT):
        first = first or token
        depth += (token[0] == "{") - (token[0] == "}")
        if depth < 0:
            break
        if depth == 0:
            return token[0] if token is first else text[first.end() : token.start()], token.end()
    return "", start


def _without_definitions(text: str, macros: dict[str, Macro]) -> str:
    kept, position = [], 0
    while match := _DEFINITION.search(text, position):
        body, end = argument(text, match.end())
        if end == match.end():
            raise InputError("a brace of this macro is never closed", line=text.count("\n", 0, end))
        name, count = match["name"] or match["plain"], int(match["count"] or len(match["slots"] or "") // 2)
        body = rf"\operatorname{{{body}}}" if "MathOperator" in match[0] else body
        if name not in _STRUCTURE and not (match[0].startswith(r"\let") and _is_saved(body, text, end)):
            macros[name] = Macro(count, " ".join(body.split()), match["default"])
        kept += [text[position : match.start()], "\n" * text.count("\n", match.start(), end)]
        position = end
    return "".join([*kept, text[position:]])


def _is_saved(command: str, text: str, start: int) -> bool:
    """Whether ``\\let`` keeps a command's old meaning before it gets a new one, which would make a circle here."""
    return any(command in (match["name"], match["plain"]) for match in _DEFINITION.finditer(text, start, start + 2000))


class _Expander:
    def __init__(self, macros: dict[str, Macro]) -> None:
        self.macros = macros
        self.count = self.size = 0

    def expand(self, text: str, depth: int) -> str:
        done, position = [], 0
        while match := _COMMAND.search(text, position):
            done.append(text[position : match.start()])
            try:
                body, position = self._call(match[0], text, match.end())
                done.append(match[0] if body is None else self._inner(match[0], body, depth))
            except InputError as error:
                raise InputError(error.cause, line=text.count("\n", 0, match.start())) from None
            done.append("\n" * (text.count("\n", match.start(), position) - done[-1].count("\n")))
        return "".join([*done, text[position:]])

    def _inner(self, name: str, body: str, depth: int) -> str:
        self.count, self.size = self.count + 1, self.size + len(body)
        if depth > limits.DEPTH:
            raise limits.too_large(f"the macro {name} is nested too deeply", limits.DEPTH)
        if self.count > MAX_EXPANSIONS or self.size > MAX_BYTES:
            raise limits.too_large(f"the macro {name} expands too often or too far", MAX_EXPANSIONS)
        return f" {self.expand(body, depth + 1)} "

    def _call(self, name: str, text: str, position: int) -> tuple[str | None, int]:
        """What the command stands for, if it is a macro, and where its arguments end."""
        if name in self.macros:
            macro = self.macros[name]
            arguments, end = _arguments(text, position, macro.arguments, macro.default)
            return _filled(macro.body, arguments), end
        if name in _DERIVATIVES:
            return _derivative(_DERIVATIVES[name], text, position)
        if name == r"\ifthenelse":
            (test, then, otherwise), end = _arguments(text, position, 3, None)
            pairs = re.findall(r"\\equal\s*\{([^{}]*)\}\s*\{([^{}]*)\}|\\isempty\s*\{([^{}]*)\}", test)
            holds = any(left.strip() == right.strip() and not only.strip() for left, right, only in pairs)
            return then if holds else otherwise, end
        return None, position


def _arguments(text: str, position: int, count: int, default: str | None) -> tuple[list[str], int]:
    arguments = []
    if default is not None and (option := _OPTION.match(text, position)):
        arguments.append(default if option[1] is None else option[1])
        position = option.end()
    while len(arguments) < count:
        found, position = argument(text, position)
        arguments.append(found)
    return arguments, position


def _filled(body: str, arguments: list[str]) -> str:
    """Only the first use of an argument keeps its line ends."""
    for index, text in enumerate(arguments, 1):
        if body.count(f"#{index}") * len(text) > MAX_BYTES:
            raise limits.too_large("a macro expands to too many characters", MAX_BYTES)
        body = body.replace(f"#{index}", f" {text} ", 1).replace(f"#{index}", f" {' '.join(text.split())} ")
    return body


def _derivative(d: str, text: str, position: int) -> tuple[str, int]:
    """``\\dv[order]{x}{t}``, or ``\\dv{t}`` before its operand."""
    (order, top), end = _arguments(text, position, 2, "")
    if _SECOND_ARGUMENT.match(text, end):
        bottom, end = argument(text, end)
    else:
        top, bottom = "", top
    power = f"^{{{order}}}" if order.strip() else ""
    return rf"\frac{{{d}{power} {top}}}{{{d} {bottom}{power}}}", end
