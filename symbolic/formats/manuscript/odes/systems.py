"""The differential equations of a manuscript, gathered into systems."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from symbolic.formats.manuscript.maths.brackets import cut, unclosed
from symbolic.formats.manuscript.maths.definitions import applied, definitions_in
from symbolic.formats.manuscript.maths.notation import LETTER, VARIANTS
from symbolic.formats.manuscript.maths.symbols import Lexicon, Symbol
from symbolic.formats.manuscript.text.document import Clause, Document
from symbolic.model import limits

NEAR = 6
"""The most words between two rows that are set together."""
FAR = 1500
"""The most words between two rows of a system that is built up one equation at a time."""

_D = r"(?:d|«d»|\{ ?d ?\}) ?"
_TIME = r"(?P<time>[tτTs])(?:⟨\w+⟩)?"
_STATE = r"(?P<state>[^=,+/]{1,60}?)"
_ARGUMENT = r"(?: ?[(\[] ?[tτTs](?:⟨\w+⟩)? ?[)\]])?"
_SCALE = r"(?P<scale>[^=+-]{0,40}?) ?·? ?"
_SCRIPTS = r"(?:_\S{1,20}?|[0-9]+)?(?:⟨\w+⟩)*?"
_LETTER = rf"(?P<state>(?:«\w+»|{LETTER}){_SCRIPTS})"
_SYMBOL = rf"(?P<state>(?:«\w+»|{LETTER}{{1,4}}){_SCRIPTS})"
_DERIVATIVES = [
    re.compile(form)
    for form in (
        rf"{_SCALE}\\frac ?\{{ ?{_D}{_STATE}{_ARGUMENT} ?\}} ?\{{ ?{_D}{_TIME} ?\}}{_ARGUMENT}",
        rf"{_SCALE}\\frac ?(?:\{{ ?{_D}\}}|d) ?\{{ ?{_D}{_TIME} ?\}} ?{_STATE}{_ARGUMENT}",
        rf"{_SCALE}\{{ ?{_D}{_STATE}{_ARGUMENT} ?\\over {_D}{_TIME} ?\}}",
        rf"{_SCALE}\(?{_D}{_STATE}{_ARGUMENT} ?/ ?{_D}{_TIME}\)?",
        rf"(?P<scale>)\(?d ?/ ?d{_TIME}\)? ?{_STATE}{_ARGUMENT}",
        rf"{_SCALE}\{{?{_LETTER}⟨dot⟩\}}?(?P<rest>\S*?){_ARGUMENT}",
        rf"(?P<scale>){_SYMBOL}⟨prime⟩(?P<rest>(?:_\S+?)?(?:⟨star⟩)*)(?: ?\( ?[tτ] ?\))?",
    )
]
_UNSUPPORTED = re.compile(
    r"⟨ddot⟩|⟨accent⟩|⟨prime⟩⟨prime⟩|⟨prime2⟩|∂|\{ ?d\^|D(?:_\S+)?\^|⟨dot⟩|\{ ?d ?t ?\}|/ ?dt|^d[A-Za-z]\S{0,12}$"
)


class Derivative(NamedTuple):
    head: str
    """What is differentiated."""
    time: str
    scale: str
    """A factor before the derivative."""


@dataclass(frozen=True)
class Row:
    head: str
    time: str
    scale: str
    right: tuple[str, ...]
    clause: Clause
    offset: int
    """How many words of the manuscript come before it."""


@dataclass(frozen=True, eq=False)
class System:
    rows: tuple[Row, ...]
    general: Lexicon

    @cached_property
    def lexicon(self) -> Lexicon:
        return self.general.with_states((row.head, row.clause.is_loose) for row in self.rows)

    @cached_property
    def states(self) -> list[Symbol]:
        return [self.lexicon.symbol(row.head, row.clause.is_loose) or Symbol(row.head) for row in self.rows]

    @cached_property
    def symbols(self) -> set[Symbol]:
        """Those of the right sides."""
        return {s for row in self.rows for s in self.lexicon.symbols(self.formula(row), row.clause.is_loose)}

    @property
    def first(self) -> Clause:
        return self.rows[0].clause

    @property
    def last(self) -> Clause:
        return self.rows[-1].clause

    @property
    def numbers(self) -> set[str]:
        """What cites it: ``2`` does, if its rows are ``2a`` and ``2b``."""
        own = {number for row in self.rows for number in row.clause.numbers}
        return own | {re.sub(r"(?<=[0-9])[a-z]$", "", number) for number in own}

    def formula(self, row: Row) -> str:
        """The right side, passing over one that only names it, such as ``f(x, y)``."""
        spelt = [side for side in row.right if not applied(side, row.clause.is_loose, self.lexicon)]
        return (spelt or list(row.right))[0]

    def __add__(self, other: "System") -> "System":
        return System(self.rows + other.rows, self.general)


def lexicon_of(document: Document) -> Lexicon:
    equations = " ".join(clause.text for clause in document.clauses if derivative(clause.sides[0]))
    ordinary = dict(zip(VARIANTS.values(), "εθφρσκπ", strict=True))
    lexicon = Lexicon(
        distinct={letter for letter, plain in ordinary.items() if letter in equations and plain in equations}
    )
    for clause in document.clauses:
        lexicon.learn(clause.text, clause.is_loose, clause.sides)
    for clause in document.clauses:
        name = re.fullmatch(r"([A-Za-z]{2,6})[0-9]*", clause.sides[0])
        has_value = (
            clause.relations[:1] == ["="]
            and re.fullmatch(r"[0-9.]*[1-9][0-9.]*", clause.sides[1])
            and clause.sides[1] != "1"
        )
        heads_row = (
            clause.sentence.block.kind == "table" and clause.sentence.words[:2] == ["#0", "|"] and clause.word == 0
        )
        if name and (has_value or heads_row) and name[1][1:] not in lexicon.subscripts.get(name[1][0], ()):
            lexicon.words.add(name[1])
    return lexicon


def derivative(text: str) -> Derivative | None:
    """The first derivative that ``text`` is, if it is one."""
    found = next(filter(None, (form.fullmatch(text) for form in _DERIVATIVES)), None) if len(text) < 120 else None
    if not found or unclosed(found["scale"]) or "⟨dot⟩" in found["scale"]:
        return None
    parts = found.groupdict()
    head = re.sub(r"^[({](.*?)(?:\([tτ]\))?[)}]$", r"\1", (found["state"] + (parts.get("rest") or "")).strip())
    head = re.sub(r"^\[(\w+)\]", r"«\1»", head.strip())
    if unclosed(head) or not re.fullmatch(
        rf"(?:«\w+»|{LETTER}{{1,8}})(?:[0-9]+|⟨\w+⟩|[_^](?:\{{.*\}}|«\w+»|\w+))*", head
    ):
        return None
    return Derivative(head, parts.get("time") or "t", found["scale"].strip())


def is_unsupported(clause: Clause) -> bool:
    """Whether this is a differential equation, but no ordinary one of first order with the derivative by itself."""
    return (
        clause.relations[:1] == ["="] and bool(_UNSUPPORTED.search(clause.sides[0])) and not derivative(clause.sides[0])
    )


def systems(document: Document, lexicon: Lexicon) -> list[System]:
    """Rows that are set together make a run, and runs that complete one another make a system."""
    runs: list[System] = []
    for row in _rows(document):
        run = System((row,), lexicon)
        if runs and _are_compatible(runs[-1], run) and _are_together(runs[-1], run, document):
            runs[-1] += run
        else:
            runs.append(run)
    found: list[System] = []
    for run in runs:
        open_ones = [k for k in range(max(len(found) - 3, 0), len(found)) if _completes(found[k], run, document)]
        is_second = open_ones and any(set(run.states) <= set(other.states) for other in found[: open_ones[-1]])
        if open_ones and not (is_second and len(run.rows) > 1):
            found[open_ones[-1]] += run
        else:
            found.append(run)
    return found


def _rows(document: Document) -> Iterator[Row]:
    offset = count = 0
    for sentence in document.sentences:
        for word in sentence.words:
            offset += word[0].isalpha()
            clause = sentence.clauses[int(word[1:])] if word[0] == "#" else None
            if clause and set(clause.relations) == {"="} and (found := derivative(clause.sides[0])):
                if (count := count + 1) > 5 * limits.STATES:
                    raise limits.too_large("the manuscript has too many differential equations", 5 * limits.STATES)
                if clause.sides[-1] != "0":
                    yield Row(*found, tuple(clause.sides[1:]), clause, offset)


def _are_compatible(system: System, run: System) -> bool:
    heads = {re.sub(r"[_{} ]", "", row.head) for row in system.rows}
    is_repeated = any(re.sub(r"[_{} ]", "", row.head) in heads for row in run.rows)
    is_one_kind = (system.last.sentence.block.kind == "proof") == (run.first.sentence.block.kind == "proof")
    return not is_repeated and is_one_kind and system.rows[0].time == run.rows[0].time and len(heads) < limits.STATES


def _are_together(system: System, run: System, document: Document) -> bool:
    gap, whole = run.rows[0].offset - system.rows[-1].offset, system + run
    if gap <= 1 or gap > NEAR:
        return gap <= 1
    if _is_derived(whole, run, set(whole.states[:-1]), document):
        return False
    uses = set(whole.lexicon.symbols(whole.formula(run.rows[0]), run.first.is_loose))
    return whole.states[-1] in system.symbols or not uses.isdisjoint(whole.states[:-1])


def _completes(system: System, run: System, document: Document) -> bool:
    if not _are_compatible(system, run) or run.rows[0].offset - system.rows[-1].offset > FAR:
        return False
    whole = system + run
    old, new = set(whole.states[: len(system.rows)]), set(whole.states[len(system.rows) :])
    uses = [set(whole.lexicon.symbols(whole.formula(row), row.clause.is_loose)) for row in whole.rows]
    if _is_derived(whole, run, old, document):
        return False
    if new & set().union(*uses[: len(system.rows)]):
        return True
    is_piecemeal = len(system.rows) == 1 or system.rows[-1].offset - system.rows[-2].offset > NEAR
    is_beside = run.rows[0].offset - system.rows[-1].offset <= FAR // 4 and run.first.sentence.block.kind == "prose"
    is_in_section = run.first.sentence.section == system.last.sentence.section
    is_compartment = is_in_section and all(s in used for s, used in zip(whole.states, uses, strict=True) if s in new)
    return (is_piecemeal or is_compartment) and is_beside and bool(old & set().union(*uses[len(system.rows) :]))


def _is_derived(whole: System, run: System, states: set[Symbol], document: Document) -> bool:
    """Whether a lone equation is that of a total, or of another function of the states."""
    if len(run.rows) > 1:
        return False
    position = run.first.sentence.position
    nearby = document.sentences[max(whole.first.sentence.position - 15, 0) : position + 2]
    start = run.rows[0].head[0]
    clauses = [c for sentence in nearby for c in sentence.clauses if any(side[:1] == start for side in c.sides)]
    found = definitions_in(clauses, whole.lexicon).get(whole.states[-1], [])
    is_sum = len(cut(run.first.sides[1], "⟨dot⟩|⟨prime⟩|/ ?dt")[0]) > 1 or "{dt}" in run.first.sides[1]
    return is_sum or any(len(definition.symbols(whole.lexicon) & states) > 1 for definition in found)
