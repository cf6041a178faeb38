"""The statements of an XPPAUT ``.ode`` file, sorted by what they declare. Formulas stay text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from symbolic.formats.formula import MAX_LENGTH
from symbolic.formats.formulas.syntax import at_line, excerpt
from symbolic.formats.xpp.source import statements, warn
from symbolic.model import limits
from symbolic.model.errors import InputError

_NAME = r"[A-Za-z_]\w*"
# XPPAUT knows a command by its first letter or two, and passes over a line that it cannot place.
_IGNORED = re.compile(r"au|b|o")
_NAMED_OBSTACLES = {
    "w": "noise (wiener)",
    "ma": "noise (markov)",
    "ta": "a lookup table (table)",
    "sp": "an array operation (special)",
    "sol": "an algebraic equation (solve)",
}
_UNSUPPORTED = {
    r"^v\w* [^='(/].*=": "an integral equation (volterra)",
    r"^ex\w* \{": "compiled code (export)",
    rf"^{_NAME} ?\( ?t ?\) ?=.*\bint ?[\[{{]": "an integral equation (int)",
    rf"^{_NAME} ?\( ?t ?\+ ?1 ?\)": "a map (x(t+1) = ...)",
    r"^@.*\bmeth\w* ?= ?d": "a map (method=discrete)",
    r"^0 ?=": "an algebraic equation (0 = ...)",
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
    derived: set[str] = field(default_factory=set)
    """The names among ``fixed`` that XPPAUT works out once, before the start."""
    obstacles: dict[str, str] = field(default_factory=dict)
    """Names for noise and the like, with what each is."""
    events: list[tuple[int, Statement, list[Statement]]] = field(default_factory=list)
    """The direction in which a formula crosses zero, that formula, and what is then assigned."""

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
    for number, line in statements(text):
        if re.fullmatch(r"d[a-z]*( [^='(/][^=]*)?", line, re.IGNORECASE):
            if line.lower() not in ("d", "don", "done"):
                warn(number, f"as in XPPAUT, {excerpt(line)} is taken for 'done', and the rest is not read")
            break
        if not line.startswith("%"):
            with at_line(number):
                _statement(found, line, number)
    return found


def _statement(found: Declarations, line: str, number: int) -> None:
    if len(line) > MAX_LENGTH:
        raise limits.too_large("the statement has too many characters", MAX_LENGTH)
    for pattern, what in _UNSUPPORTED.items():
        if re.search(pattern, line, re.IGNORECASE):
            raise InputError(f"{what} is not supported")
    if line.startswith(("@", "{")):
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
        found.derived.update([match[1].lower()] if left.startswith("!") else [])
    elif not equals:
        warn(number, f"as in XPPAUT, {excerpt(line)} is passed over")
    else:
        raise InputError(f"cannot read {excerpt(line)}; expected an equation such as x'=..., or a command such as par")


def _command(found: Declarations, word: str, rest: str, number: int) -> None:
    obstacle = next((what for start, what in _NAMED_OBSTACLES.items() if word.startswith(start)), None)
    is_list = "=" in rest or any(full.startswith(word) for full in ("parameters", "params", "numbers", "initial"))
    if word[0] in "pn" and is_list:
        for statement in _assignments(rest, number):
            found.declare(found.parameters, statement)
    elif word[0] == "i" and is_list:
        found.initial.update((statement.name.lower(), statement) for statement in _assignments(rest, number))
    elif word[0] == "s" and (match := re.fullmatch(r"(\S+?) ?\{(.*)\}", rest)):
        found.sets[match[1]] = {s.name.lower(): s for s in _assignments(match[2].replace(";", ","), number)}
    elif word[0] == "g" and (match := re.fullmatch(r"([-+]?[01]) \{?([^{}]+)\}? ?\{(.*)\}", rest)):
        pairs = (item.partition("=") for item in match[3].split(";") if item.strip())
        actions = [Statement(name.strip(), formula, number) for name, _, formula in pairs]
        found.events.append((int(match[1]), Statement("global", match[2], number), actions))
    elif word.startswith("gl"):
        raise InputError(f"cannot read the event {excerpt(f'{word} {rest}')}")
    elif obstacle:
        names = re.findall(_NAME, rest.lower())
        found.obstacles |= dict.fromkeys(names if word[0] == "w" else names[:1], obstacle)
    elif not _IGNORED.match(word):
        warn(number, f"as in XPPAUT, {excerpt(f'{word} {rest}')} is passed over")


def _assignments(text: str, number: int) -> Iterator[Statement]:
    """``a=1, b=2 c``: commas or spaces separate them, and a name alone is zero."""
    for item in re.findall(r"[^, ]+", re.sub(" ?= ?", "=", text)):
        match = re.fullmatch(rf"({_NAME})(?:\(0\))?(?:=(.+))?", item)
        if not match:
            raise InputError(f"expected name=value, not {excerpt(item)} (a decimal takes a point, not a comma)")
        yield Statement(match[1], match[2] or "0", number)
