"""The systems of ODEs in a LaTeX manuscript."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from symbolic.formats.formula import MAX_LENGTH, parse_name
from symbolic.formats.formulas import letters
from symbolic.formats.formulas.latex_matrix import ROW_END
from symbolic.formats.formulas.latex_source import without_layout
from symbolic.formats.formulas.syntax import at_line, excerpt
from symbolic.formats.manuscript.macros import Macro, expanded, macros_in, uncommented
from symbolic.model import limits
from symbolic.model.errors import InputError

_DISPLAYS = r"(?:align|alignat|flalign|equation|eqnarray|gather|multline|displaymath|dmath|IEEEeqnarray)\*?"
_BLOCK = re.compile(
    rf"\\begin\{{({_DISPLAYS})\}}(?P<a>.*?)(?:\\end\{{\1\}}|\Z)|(?<!\\)\\\[(?P<b>.*?)(?:\\\]|\Z)|\$\$(?P<c>.*?)(?:\$\$|\Z)",
    re.DOTALL,
)
_WRAPPERS = re.compile(
    r"\\begin\{(?:array|alignedat)\}\s*\{[^{}]*\}|\\(?:begin|end)\{(?:[dr]?cases|array|alignedat)\}"
    r"|\\left\s*\\\{(?=\s*\\begin)|(?<=\\end\{array\})\s*\\right\s*\\\}|\A\{[0-9rclRCL]+\}"
)
_D = r"(?:d|\\(?:mathrm|text|operatorname) ?\{ ?d ?\}|\{ ?d ?\})"
_TIME = r"(?P<time>[A-Za-z]|\\[a-z]+)"
_STATE = r"(?P<state>[^=,&]{1,80}?)"
_DERIVATIVES = [
    re.compile(rf"(?:^|(?<=[,;])) ?{form} ?(?:\( ?(?:t|\\tau) ?\))? ?=")
    for form in (
        rf"\\[dt]?frac ?\{{ ?{_D} ?{_STATE} ?\}} ?\{{ ?{_D} ?{_TIME} ?\}}",
        rf"\\[dt]?frac ?\{{ ?{_D} ?\}} ?\{{ ?{_D} ?{_TIME} ?\}} ?{_STATE}",
        rf"{_D} ?{_STATE} ?/ ?{_D} ?{_TIME}",
        rf"\\dot(?![a-z]) ?{_STATE}",
        r"(?P<state>\\?[A-Za-z]+(?:_\S{1,20}?)?) ?(?:'|\^ ?\{? ?\\prime ?\}?)(?P<rest>_(?:\w|\{\w+\}))?",
    )
]
_SYMBOL = re.compile(r"(?:\\[A-Za-z]+|[A-Za-z])(?: ?_ ?(?:\{[^{}]*\}|\\[A-Za-z]+|\w))?")
_EQUALITY = re.compile(rf"(?:^|[$,]) ?({_SYMBOL.pattern})(?:\(t\))?[ &:]{{0,4}}=(?=[^$,]{{0,80}}[A-Za-z])[^$,]{{1,80}}")
_OTHER_DERIVATIVE = re.compile(r"[^=]*(\\ddot|''|\\partial|\\frac ?\{ ?d\^|D\^|\\dot|\{ ?d ?t ?\})[^=]*=")


class Equation(NamedTuple):
    state: str
    latex: str
    """The right side."""
    line: int
    time: str


def systems(text: str) -> list[list[Equation]]:
    """Each run of equations that belong together: those of one display, and of displays that follow it closely."""
    text = uncommented(letters.tidy(text))
    macros = macros_in(text)
    found: list[list[Equation]] = []
    end, line = 0, 1
    for start, stop, body in _blocks(text):
        between, line, end = text[end:start], line + text.count("\n", end, start), stop
        equations = list(_equations(body, line, macros))
        if equations and found and _continues(found[-1], equations, between):
            found[-1] += equations
        elif equations:
            found.append(equations)
        line += text.count("\n", start, stop)
    return found


def equalities(text: str) -> Iterator[tuple[str, int, str]]:
    """Where the manuscript sets a symbol equal to a formula in symbols: its name, the line and the words."""
    for number, line in enumerate(uncommented(text).split("\n"), 1):
        for match in _EQUALITY.finditer(line):
            yield re.sub(r"[\\\s_{}]", "", match[1]), number, match[0].strip("$, ")


def _blocks(text: str) -> list[tuple[int, int, str]]:
    blocks = [
        (match.start(), match.end(), match["a"] or match["b"] or match["c"] or "") for match in _BLOCK.finditer(text)
    ]
    return blocks or [(0, len(text), text)]


def _continues(system: list[Equation], equations: list[Equation], between: str) -> bool:
    if {e.state for e in system} & {e.state for e in equations} or system[0].time != equations[0].time:
        return False
    words = re.findall(r"(?<![\\{\w])[A-Za-z]+", between)
    symbols = {re.sub(r"[\\\s_{}]", "", symbol) for e in system for symbol in _SYMBOL.findall(e.latex)}
    return len(words) < 2 or any(letters.skeleton(e.state) in symbols for e in equations)


def _equations(body: str, line: int, macros: dict[str, Macro]) -> Iterator[Equation]:
    with at_line(line):
        if len(body) > MAX_LENGTH:
            raise limits.too_large("a display has too many characters", MAX_LENGTH)
    rows = _rows(body, line, macros)
    if not any(pattern.search(row) for _, row in rows for pattern in _DERIVATIVES):
        return
    for number, row in rows:
        with at_line(number):
            heads = sorted((m for pattern in _DERIVATIVES for m in pattern.finditer(row)), key=re.Match.start)
            if not heads and _OTHER_DERIVATIVE.match(row):
                raise InputError(f"{excerpt(row)} is not of the form dx/dt = ..., an ordinary equation of first order")
            if not heads and re.match(r"[^=()<>]+=(?! ?[0-9.]+$)", row):
                raise InputError(f"{excerpt(row)} defines a name among the equations; move it to a display of its own")
            for head, stop in zip(heads, [*(head.start() for head in heads[1:]), len(row)], strict=False):
                yield _equation(head, row[head.end() : stop], number)


def _equation(head: re.Match[str], right: str, line: int) -> Equation:
    parts = head.groupdict()
    state = re.sub(r"\( ?(?:t|\\tau) ?\)", "", parts["state"]) + (parts.get("rest") or "")
    time = (parts.get("time") or "t").lstrip("\\")
    if time != "t":
        right = re.sub(rf"\( ?\\?{time} ?\)", "(t)", right)
    # What follows a second equals sign only names the right side; what follows a comma is initial data.
    right = re.sub(r"(?:=|\\equiv|:=) ?[A-Za-z](?:_\S+?)? ?(?:\([^()]*\))?[ ,.;]*$", "", right)
    right = re.sub(r"[,;] ?\\?[A-Za-z]+(?:_\S+?)? ?\( ?0 ?\).*", "", right)
    return Equation(parse_name(f"${state}$", re.findall("[A-Za-z]+", state)), without_layout(right), line, time)


def _rows(body: str, line: int, macros: dict[str, Macro]) -> list[tuple[int, str]]:
    """Each row and its line. A row with no equals sign goes on from the one before."""
    rows: list[tuple[int, str]] = []
    for raw in re.split(ROW_END, body):
        start = re.match(r"(?:\s|\\label\{[^{}]*\}|\\begin\{\w+\}|\\left\\\{)*", raw)
        number = line + (start[0] if start else "").count("\n")
        line += raw.count("\n")
        with at_line(number):
            bare = _WRAPPERS.sub(" ", expanded(raw, macros))
        columns = re.sub(r"(=[^&=]*[^&=\s])\s*&(?=[^&=]+&\s*=)", r"\1;", " ".join(bare.split()).replace("=&", "="))
        row = " ".join(without_layout(re.sub(r"(?<!\\)&", " ", columns)).split())
        if rows and row and ("=" not in row or re.match(r"[-+]", row)) and not re.search(r"[<>]|\\[lg]eq?\b", row):
            rows[-1] = rows[-1][0], re.sub(r"(\\times|\\cdot) \1", r"\1", f"{rows[-1][1]} {row}")
        elif row:
            rows.append((number, row))
    return rows
