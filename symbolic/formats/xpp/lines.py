"""The statements of an XPPAUT ``.ode`` file, sorted by what they declare. Formulas stay text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from symbolic.formats.formula import MAX_LENGTH
from symbolic.formats.formulas import letters
from symbolic.formats.formulas.syntax import at_line, excerpt
from symbolic.model import limits
from symbolic.model.errors import InputError

_NAME = r"[A-Za-z_]\w*"
# XPPAUT knows a command by its first letters, so any beginning of one will do.
_COMMANDS = {
    "parameters": "parameter",
    "params": "parameter",
    "numbers": "parameter",
    "initial": "initial",
    "auxiliary": "ignored",
    "bdry": "ignored",
    "bndry": "ignored",
    "boundary": "ignored",
    "only": "ignored",
    "options": "ignored",
    "set": "set",
    "wiener": "noise (wiener)",
    "markov": "noise (markov)",
    "global": "an event (global)",
    "table": "a lookup table (table)",
    "volterra": "an integral equation (volterra)",
    "special": "an array (special)",
    "solve": "an algebraic equation (solve)",
    "export": "compiled code (export)",
}
_UNSUPPORTED = {
    r"\bint\s*[\[{]": "an integral equation (int)",
    r"^[^{\[]*\[": "an array ([...])",
    rf"^{_NAME}\s*\(\s*t\s*\+\s*1\s*\)": "a map (x(t+1) = ...)",
    r"^@.*\bmeth\w*\s*=\s*d": "a map (method=discrete)",
    r"^0\s*=": "an algebraic equation (0 = ...)",
}


class Statement(NamedTuple):
    name: str
    """As the file spells it."""
    formula: str
    line: int
    arguments: tuple[str, ...] = ()


Table = dict[str, Statement]
"""Statements by their name in lower case."""


@dataclass
class Declarations:
    equations: Table = field(default_factory=dict)
    parameters: Table = field(default_factory=dict)
    fixed: Table = field(default_factory=dict)
    functions: Table = field(default_factory=dict)
    initial: Table = field(default_factory=dict)
    sets: dict[str, Table] = field(default_factory=dict)

    def declare(self, table: Table, statement: Statement) -> None:
        key = statement.name.lower()
        if key in ("t", "pi"):
            raise InputError(f"{statement.name!r} is a reserved name")
        for other in (self.equations, self.parameters, self.fixed, self.functions):
            if key in other:
                first = other[key]
                raise InputError(f"{statement.name!r} repeats {first.name!r} of line {first.line}; case does not count")
        table[key] = statement


def declarations(text: str) -> Declarations:
    found = Declarations()
    for number, line in _lines(text):
        if line.lower() in ("d", "don", "done"):
            break
        with at_line(number):
            _statement(found, line, number)
    return found


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Each statement, with its continuation lines joined and its comment dropped."""
    parts: list[str] = []
    for number, line in enumerate([*letters.tidy(text).split("\n"), ""], 1):
        if line.lstrip().startswith("#include"):
            raise InputError("an included file (#include) is not supported; paste it in", line=number)
        code = "" if line.lstrip().startswith(('"', "''")) else line.partition("#")[0].strip()
        parts.append(code.removesuffix("\\"))
        if not code.endswith("\\"):
            if statement := " ".join(" ".join(parts).split()):
                yield number - len(parts) + 1, statement
            parts = []


def _statement(found: Declarations, line: str, number: int) -> None:
    if len(line) > MAX_LENGTH:
        raise limits.too_large("the statement has too many characters", MAX_LENGTH)
    for pattern, what in _UNSUPPORTED.items():
        if re.search(pattern, line, re.IGNORECASE):
            raise InputError(f"{what} is not supported")
    if line.startswith(("@", "%")):
        return
    if command := re.fullmatch(r"([A-Za-z]+) ([^='(/].*)", line):
        _command(found, command[1].lower(), command[2], number)
        return
    left, equals, formula = line.partition("=")
    left = left.replace(" ", "")
    if equals and (match := re.fullmatch(rf"({_NAME})'|[dD]({_NAME})/[dD][tT]", left)):
        found.declare(found.equations, Statement(match[1] or match[2], formula, number))
    elif equals and (match := re.fullmatch(rf"({_NAME})\(0\)", left)):
        found.initial[match[1].lower()] = Statement(match[1], formula, number)
    elif equals and (match := re.fullmatch(rf"({_NAME})\(({_NAME}(?:,{_NAME})*)\)", left)):
        found.declare(found.functions, Statement(match[1], formula, number, tuple(match[2].lower().split(","))))
    elif equals and (match := re.fullmatch(rf"!?({_NAME})", left)):
        found.declare(found.fixed, Statement(match[1], formula, number))
    else:
        raise InputError(f"cannot read {excerpt(line)}; expected an equation such as x'=..., or a command such as par")


def _command(found: Declarations, word: str, rest: str, number: int) -> None:
    meaning = next((meaning for command, meaning in _COMMANDS.items() if command.startswith(word)), None)
    if meaning == "parameter":
        for statement in _assignments(rest, number):
            found.declare(found.parameters, statement)
    elif meaning == "initial":
        found.initial.update((statement.name.lower(), statement) for statement in _assignments(rest, number))
    elif meaning == "set" and (match := re.fullmatch(r"(\S+?) ?\{(.*)\}", rest)):
        found.sets[match[1]] = {s.name.lower(): s for s in _assignments(match[2].replace(";", ","), number)}
    elif meaning in (None, "set"):
        raise InputError(f"cannot read the command {excerpt(f'{word} {rest}')}")
    elif meaning != "ignored":
        raise InputError(f"{meaning} is not supported")


def _assignments(text: str, number: int) -> Iterator[Statement]:
    """``a=1, b=2 c``: commas or spaces separate them, and a name alone is zero."""
    for item in re.findall(r"[^, ]+", re.sub(" ?= ?", "=", text)):
        match = re.fullmatch(rf"({_NAME})(?:\(0\))?(?:=(.+))?", item)
        if not match:
            raise InputError(f"expected name=value, not {excerpt(item)} (a decimal takes a point, not a comma)")
        yield Statement(match[1], match[2] or "0", number)
