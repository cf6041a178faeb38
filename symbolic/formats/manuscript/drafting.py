"""From a manuscript to the content of a paper file, with a note of all that is doubtful or was not read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from symbolic.formats.files import PathLike
from symbolic.formats.manuscript.claims.assumptions import assumptions, fractions
from symbolic.formats.manuscript.claims.bifurcations import bifurcations
from symbolic.formats.manuscript.claims.context import Context, Draft
from symbolic.formats.manuscript.claims.linearisation import linearisations
from symbolic.formats.manuscript.claims.long_run import long_run
from symbolic.formats.manuscript.claims.lyapunov import functions
from symbolic.formats.manuscript.claims.points import points
from symbolic.formats.manuscript.claims.reproduction import reproduction_numbers
from symbolic.formats.manuscript.claims.statements import statements
from symbolic.formats.manuscript.claims.tables import Tables
from symbolic.formats.manuscript.directives import Directives
from symbolic.formats.manuscript.odes import choice, doubts
from symbolic.formats.manuscript.odes.reading import Reading
from symbolic.formats.manuscript.odes.systems import is_unsupported, lexicon_of, systems
from symbolic.formats.manuscript.text.document import Clause, Document, Sentence, read_document
from symbolic.formats.manuscript.text.project import read_project
from symbolic.formats.paper.table_reader import FORMAT, from_table
from symbolic.kernel.dynamics.faces import possible_faces
from symbolic.model.errors import InputError
from symbolic.model.odes import Model

MAX_STATES_TO_NAME = 12


@dataclass
class Drafted:
    content: dict[str, Any]
    doubts: list[str]
    notes: list[str] = field(default_factory=list)
    """Where each equation came from, and which formulas gave no claim."""


def draft(path: PathLike, system: int | None = None) -> Drafted:
    """``system`` picks one of the manuscript's systems of equations, counted from 1."""
    document = read_document(read_project(path))
    directives, project = Directives(document), document.project
    ignored = directives.ignored()
    found = [s for s in systems(document, lexicon_of(document)) if s.first.sentence not in ignored]
    readings = choice.candidates(found, document, directives.settled())
    reading, unsure = _choose(readings, system, directives)
    content, model = _model(reading, directives)
    faces = possible_faces(model) if len(model.field) <= MAX_STATES_TO_NAME else []
    context = Context(reading, model, list(_about(reading, readings)), faces)
    directives.name_equilibria(context)
    unsure = [*project.doubts, *unsure, *doubts.about_reading(reading), *_assume(content, context, directives)]
    tables = Tables(context, content, directives.apply(context, _claims(context)))
    sources = [*(row.clause for row in reading.system.rows), *(d.clause for d in reading.adopted.values())]
    notes = [f"From {project.place(c.line)}: {project.quote(c.line, c.last)[:300]}" for c in sources]
    return Drafted(tables.content, unsure, [*dict.fromkeys(notes), *tables.notes])


def _choose(readings: list[Reading], number: int | None, directives: Directives) -> tuple[Reading, list[str]]:
    document = directives.document
    if not readings:
        raise _no_system(document)
    listing = "; ".join(f"{k} at {doubts.describe(reading)}" for k, reading in enumerate(readings[:20], 1))
    if number is not None and not 1 <= number <= len(readings):
        raise InputError(f"choose one of the file's systems of equations with --system: {listing}")
    chosen, unsure = readings[number - 1] if number else None, list[str]()
    for directive, _ in directives.given("model")[:1] if not chosen else ():
        later = [reading for reading in readings if reading.system.last.last >= directive.line]
        if not later:
            raise document.project.error("no system of equations follows the comment 'symbolic: model'", directive.line)
        chosen = min(later, key=lambda reading: reading.system.first.line)
    if not chosen:
        chosen = choice.preferred(readings, document)
        unsure = list(doubts.about_choice(chosen, readings))
        if not any(map(choice.is_rival, readings)) and "⟨prime⟩" in chosen.system.first.sides[0] and _steps(document):
            raise _no_system(document)  # among maps, a prime marks the next generation
    if chosen.error:
        others = f" (--system chooses another system: {listing})" if any(not r.error for r in readings) else ""
        raise document.project.error(chosen.error.cause + others, chosen.error.line or 0)
    return chosen, unsure


def _steps(document: Document) -> list[Clause]:
    """The equations for ``x(t + 1)`` or ``x_{n+1}``."""
    return [c for c in document.clauses if c.relations and re.search(r"[({] ?[tn] ?\+ ?1 ?[)}]$", c.sides[0])]


def _no_system(document: Document) -> InputError:
    cause = "found no equation such as \\frac{dx}{dt} = ..., \\dot{x} = ... or x' = ..."
    for clause in _steps(document):
        return document.project.error("this is a difference equation; only ODEs are supported", clause.line)
    for clause in filter(is_unsupported, document.clauses):
        return document.project.error(f"{cause}; the one here is no ordinary equation of first order", clause.line)
    return InputError("; ".join([cause, *document.project.doubts[:3]]))


def _model(reading: Reading, directives: Directives) -> tuple[dict[str, Any], Model]:
    real = directives.names("real")
    options = {
        "parameters": [symbol.name for symbol in reading.parameters],
        "states": [name for name in real if name in reading.equations],
        "real": [name for name in real if name not in reading.equations],
        "nonnegative": directives.names("nonnegative"),
    }
    content = {
        "format": FORMAT,
        "model": {**{key: names for key, names in options.items() if names}, "equations": reading.equations},
        "definitions": dict(reading.definitions),
    }
    try:
        return content, from_table(content).model
    except InputError as error:
        lines = [d.line for d, _ in directives.given("real", "nonnegative") if "equations" not in error.place]
        raise reading.document.project.error(error.cause, [*lines, reading.system.first.line][0]) from None


def _about(reading: Reading, readings: Sequence[Reading]) -> Iterator[Sentence]:
    """The sentences from the model on, but for those after another system, until the model is cited again."""
    system = reading.system
    rivals = [r.system for r in readings if r is not reading and choice.competes(r, reading)]
    starts = {rival.first.sentence for rival in rivals if rival.first.order > system.last.order}
    theirs = {number for rival in rivals for number in rival.numbers} - system.numbers
    is_ours = True
    for sentence in reading.document.sentences[system.first.sentence.position :]:
        cites_ours = bool(system.numbers.intersection(sentence.citations))
        is_ours = sentence is system.first.sentence or ((is_ours or cites_ours) and sentence not in starts)
        if is_ours and (cites_ours or not theirs.intersection(sentence.citations) or sentence is system.first.sentence):
            yield sentence


def _assume(content: dict[str, Any], context: Context, directives: Directives) -> Iterator[str]:
    """Put the standing assumptions in, and give a doubt for any that the text does not state."""
    assumed = list(dict.fromkeys([*assumptions(context), *directives.assumptions(context)]))
    guessed = [f"{name} < 1" for name in fractions(context, assumed)]
    if assumed or guessed:
        content["model"] = {"assume": assumed + guessed, **content["model"]}
    if guessed:
        yield f"{' and '.join(guessed)} is assumed, since the equations use 1 minus it as a factor"


def _claims(context: Context) -> list[Draft]:
    numbers = list(reproduction_numbers(context))  # first, since they settle what R0 means elsewhere
    stated = list(statements(context))
    others = [*points(context), *linearisations(context), *bifurcations(context), *long_run(context)]
    return [*stated, *numbers, *others, *functions(context, stated)]
