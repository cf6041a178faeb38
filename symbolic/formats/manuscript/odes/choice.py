"""Which of a manuscript's systems is its model: the one that the text goes on to analyse."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from symbolic.formats.manuscript.maths.symbols import Symbol
from symbolic.formats.manuscript.odes.reading import Reading, Settled
from symbolic.formats.manuscript.odes.systems import System
from symbolic.formats.manuscript.text.document import Document

MAX_CANDIDATES = 40

_ANALYSIS = re.compile(r"equilibri|steady|stab|jacobian|fixed point|eigenvalue|bifurcat")
_ASIDE = re.compile(
    r"adjoint|co-?state|hamiltonian|linear[ia][sz]|comparison|auxiliary|optimal|control|sub-?(?:system|model)"
)
_REDUCED = re.compile(r"dimension|rescal|reduce|becomes|simplif|throughout|rest of")


def candidates(found: Sequence[System], document: Document, settled: Settled) -> list[Reading]:
    """The different systems, in the order that ``--system`` counts them: those likely to be a model first."""
    largest = sorted(found, key=lambda system: -len(system.rows))[:MAX_CANDIDATES]
    readings: list[Reading] = []
    for reading in (Reading(system, document, settled) for system in found if system in largest):
        if reading.error or not any(_are_same(reading, other) for other in readings):
            readings.append(reading)
    return sorted(readings, key=lambda reading: (not is_rival(reading), reading.error is not None))


def _are_same(first: Reading, second: Reading) -> bool:
    return not second.error and (first.field, first.definitions) == (second.field, second.definitions)


def is_rival(reading: Reading) -> bool:
    """Whether a system could be the model of a paper, and is not a step of a proof or a general form."""
    system = reading.system
    return len(system.rows) > 1 and system.first.sentence.block.kind != "proof" and not _is_generic(system)


def competes(other: Reading, model: Reading) -> bool:
    """Whether ``other`` is a model of its own: not ``model`` with numbers put in, nor counters that it drives."""
    constants = other.system.symbols - set(other.system.states)
    is_smaller = len(constants) * 2 < len(model.parameters) and len(other.system.rows) <= len(model.system.rows)
    is_driven = constants & model.states and not model.states & other.states
    return is_rival(other) and not (is_smaller and _has_decimals(other.system)) and not is_driven


def preferred(readings: Sequence[Reading], document: Document) -> Reading:
    votes = _votes(readings, document)
    return max(readings, key=lambda reading: _weight(reading, readings) * (3 + votes[reading.system]))


def _is_generic(system: System) -> bool:
    """Whether every right side is only a name, such as ``f(x, y)``."""
    return all(re.fullmatch(r"[^-+(]{1,12}\([^-+]*\)", system.formula(row)) for row in system.rows)


def _has_decimals(system: System) -> bool:
    return any(re.search(r"[0-9]\.[0-9]", system.formula(row)) for row in system.rows)


def _weight(reading: Reading, readings: Sequence[Reading]) -> float:
    """How likely a system is to be the model, before anything that is said of it later."""
    system, sentence = reading.system, reading.system.first.sentence
    before = " ".join(sentence.words[: system.first.word]) or reading.document.sentences[sentence.position - 1].text
    constants = system.symbols - set(system.states) - {Symbol("e"), Symbol("t")}
    is_fragment = any(other.states & constants for other in readings if is_rival(other))
    signs = [
        (len(system.rows) == 1, 0.1),
        (_is_generic(system) and reading.error, 0.02),
        (sentence.block.kind != "prose", 0.05),
        (len(constants) < 2 and _has_decimals(system), 0.03),
        (_ASIDE.search(before), 0.3),
        (_REDUCED.search(before), 1.3),
        (reading.error, 0.4),
        (is_fragment, 0.3),
    ]
    return math.sqrt(len(system.rows)) * math.prod(factor for is_seen, factor in signs if is_seen)


def _votes(readings: Sequence[Reading], document: Document) -> Counter[System]:
    """Each later sentence with maths votes for the system whose symbols it uses most, or which it cites."""
    votes: Counter[System] = Counter()
    rivals = [reading.system for reading in readings if is_rival(reading)] or [r.system for r in readings]
    lexicon = max(rivals, key=lambda system: len(system.rows)).lexicon
    names = {system: {symbol.bare for symbol in (*system.symbols, *system.states)} for system in rivals}
    for sentence in document.sentences:
        earlier = [system for system in rivals if system.last.sentence.position < sentence.position]
        used = {s.bare for clause in sentence.clauses for s in lexicon.symbols(clause.text[:500], clause.is_loose)}
        worth = 3 if _ANALYSIS.search(sentence.text) or sentence.block.kind == "theorem" else 1
        for system in earlier:
            votes[system] += 2 * worth * bool(system.numbers.intersection(sentence.citations))
        best = max(reversed(earlier), key=lambda system: len(names[system] & used), default=None)
        if best and len(names[best] & used) > 1:
            votes[best] += worth
    return votes
