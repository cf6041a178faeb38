"""Signs that a model may not have been read as its author meant."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from symbolic.formats.manuscript.maths.definitions import Definition
from symbolic.formats.manuscript.maths.notation import SHORT_WORDS, shown
from symbolic.formats.manuscript.maths.symbols import Symbol
from symbolic.formats.manuscript.odes.choice import competes, is_rival
from symbolic.formats.manuscript.odes.reading import Reading
from symbolic.formats.manuscript.odes.systems import NEAR, derivative, is_unsupported
from symbolic.formats.manuscript.text.document import Clause

_LOOKALIKES = ("vνυ", "aα", "pρ", "lI", "wω", "uμ", "kκ", "yγ", "xχ", "Bβ", "nη")
_FOLLOWS_FORMULA = {*SHORT_WORDS, "where", "with", "which", "here", "when", "then", "subject", "while"} - {"is", "are"}


def describe(reading: Reading) -> str:
    states = ", ".join(state.name for state in reading.system.states)
    return f"{reading.document.project.place(reading.system.first.line)} ({states})"


def about_choice(chosen: Reading, readings: Sequence[Reading]) -> Iterator[str]:
    """For a system that no one has asked for."""
    others = [
        f"{number} at {describe(other)}{', which cannot be read' * bool(other.error)}"
        for number, other in enumerate(readings, 1)
        if other is not chosen and (competes(other, chosen) or not is_rival(chosen))
    ]
    if others:
        taken = f"the model is taken to be system {readings.index(chosen) + 1}, at {describe(chosen)}"
        yield f"{taken}; --system chooses another: {'; '.join(others[:12])}"
    if (kind := chosen.system.first.sentence.block.kind) != "prose":
        yield f"the system at {describe(chosen)} stands in a {kind}, and may not be the model"
    if len(chosen.system.rows) == 1 and len(chosen.document.sentences) > 20:
        yield f"only one equation, at {describe(chosen)}, is taken to be the model"
    if not chosen.parameters and len(chosen.document.sentences) > 20:
        yield f"the system at {describe(chosen)} has no parameter, and may be a numerical example"


def about_reading(reading: Reading) -> list[str]:
    doubts = _Doubts(reading)
    checks = (
        *(
            doubts.cut_rows,
            doubts.stray_terms,
            doubts.unread_derivatives,
            doubts.reworked_rows,
            doubts.lost_layout,
            doubts.other_equations,
        ),
        *(doubts.unused_definitions, doubts.used_definitions, doubts.moving_parameters),
        *(doubts.lookalikes, doubts.long_names, doubts.labels, doubts.strangers),
    )
    return list(dict.fromkeys(doubt for check in checks for doubt in check()))


class _Doubts:
    def __init__(self, reading: Reading) -> None:
        self.reading, self.system, self.document = reading, reading.system, reading.document
        self.lexicon = reading.system.lexicon
        self.rows = list(zip(self.system.rows, self.system.states, strict=True))
        self.own = {row.clause for row in self.system.rows} | {d.clause for d in reading.adopted.values()}
        self.parameters = {s: c for s, c in reading.parameters.items() if s.name not in reading.settled.constants}

    def place(self, clause: Clause) -> str:
        return self.document.project.place(clause.line)

    def cut_rows(self) -> Iterator[str]:
        for row, state in self.rows:
            clause, equation = row.clause, f"the equation for {state.name} at {self.place(row.clause)}"
            after = [*clause.sentence.words[clause.word + 1 :], "."][0]
            following = clause.sentence.clauses[int(after[1:])] if after[0] == "#" else None
            if following and not following.relations:
                yield f"{shown(following.text, 30)} follows {equation}, and is not read as part of it"
            is_odd = clause.is_loose and after[0].isalpha() and after not in _FOLLOWS_FORMULA
            if is_odd and after in self.document.project.visible[clause.last].lower().partition("=")[2]:
                yield f"{equation} is taken to end before the word {after!r}"
            if after in ("if", "when", "otherwise"):
                yield f"{equation} is followed by {after!r}, and may hold in some cases only"

    def stray_terms(self) -> Iterator[str]:
        """Lines that start with a sign may go on from a row, across a page's head or a figure."""
        first, last = self.system.first, self.system.last
        for clause in self.document.clauses:
            is_near = first.order < clause.order and clause.sentence.position <= last.sentence.position + 2
            is_whole_line = clause.word == 0 or clause.line > clause.sentence.line
            source = self.document.project.visible[clause.line]
            if (
                is_near
                and is_whole_line
                and not clause.relations
                and re.match(r"[\s$&]*[-+−]", source)
                and clause.text[0] in "+-"
                and self._has_states(clause)
            ):
                yield f"{shown(clause.text)} at {self.place(clause)} may be the rest of an equation, and is not read"

    def unread_derivatives(self) -> Iterator[str]:
        """An earlier system that a converter has broken up may be the model."""
        lines = self.document.project.visible[: self.system.first.line]
        read = {c.line for c in self.document.clauses if derivative(c.sides[0])}
        broken = [
            k for k, line in enumerate(lines) if re.match(r"\s*d[tτ]\b", line) and read.isdisjoint(range(k - 2, k))
        ]
        if len(broken) > 1:
            yield f"there seem to be equations at {self.document.project.place(broken[0])} that could not be read"

    def reworked_rows(self) -> Iterator[str]:
        for row, state in self.rows:
            equation = f"the equation for {state.name} at {self.place(row.clause)}"
            if sum(bool(re.search("[-+]", side)) for side in row.right) > 1:
                yield f"{equation} has several right sides; the first is read"
            if row.scale:
                yield f"{equation} is divided by the factor before its derivative"
        if any(later.offset - row.offset > 5 * NEAR for row, later in pairwise(self.system.rows)):
            first, last = self.place(self.system.first), self.place(self.system.last)
            yield f"the equations are gathered from several places, from {first} to {last}"

    def lost_layout(self) -> Iterator[str]:
        """What a converter loses when it writes a formula as running text."""
        start = f"the equations from {self.place(self.system.first)}"
        for row, state in self.rows:
            text, written = row.clause.text, self.reading.equations[state.name]
            if "⟨raised⟩" in text:
                yield f"{start} have a raised 'a', which may stand for a or for alpha; check the exponents"
            if not row.clause.is_loose:
                continue
            if re.search(r"[^\W\d_]{2}", row.head):
                yield f"{start} have lost their subscripts; check the names"
            if Symbol("e") in self.parameters and re.search(r"e(?:-\S|\(-)", text):
                yield f"{start} may have lost an exponent; e is read as a parameter"
            for found in re.finditer(r"/(\w+) \+ (\w+)(?= [-+]|$)", written):
                if found[2] in self.reading.equations:
                    yield f"{start} may have lost the brackets round {found[1]} + {found[2]}"

    def other_equations(self) -> Iterator[str]:
        """Rows that may belong to the system."""
        start, end = self.system.first.sentence.position, self.system.last.sentence.position
        known = {*self.system.states, *self.reading.adopted, *self.reading.nearby}
        for clause in (clause for clause in self.document.clauses if clause not in self.own):
            found, position = derivative(clause.sides[0]) if clause.relations else None, clause.sentence.position
            if not found:
                if start <= position <= end and self._is_beside(clause) and self._may_be_row(clause):
                    yield f"{shown(clause.text)} at {self.place(clause)} stands among the equations, unread"
                continue
            symbol = self.lexicon.with_states([(found.head, clause.is_loose)]).symbol(found.head, clause.is_loose)
            if symbol and symbol in self.parameters:
                yield f"{symbol.name} is read as a parameter, but {self.place(clause)} gives its derivative"
            elif symbol and symbol not in known and start - 1 <= position <= end + 3 and self._has_states(clause):
                yield f"the equation for {symbol.name} at {self.place(clause)} is left out of the model"

    def _is_beside(self, clause: Clause) -> bool:
        first, last = self.system.first, self.system.last
        between = clause.sentence.words[min(clause.word, last.word) : max(clause.word, first.word)]
        return first.order < clause.order < last.order or sum(word.isalpha() for word in between) <= NEAR

    def _may_be_row(self, clause: Clause) -> bool:
        is_sum = clause.relations[:1] == ["="] and re.search("[-+]", clause.text) and "(0)" not in clause.sides[0]
        is_set_apart = not re.search(r"[a-z]{2}[ ,:]*$", clause.words_before) or clause.order < self.system.first.order
        return (
            is_unsupported(clause) or "dt" in clause.text or bool(is_sum and is_set_apart and self._has_states(clause))
        )

    def _has_states(self, clause: Clause) -> bool:
        return not self.reading.states.isdisjoint(self.lexicon.symbols(clause.text, clause.is_loose))

    def unused_definitions(self) -> Iterator[str]:
        for symbol in self.parameters:
            for definition in list(filter(self._may_define, self.reading.everywhere.get(symbol, [])))[:1]:
                place, text = self.place(definition.clause), shown(definition.clause.text)
                yield f"{symbol.name} is read as a parameter, but {place} has {text}; is it a definition?"

    def _may_define(self, definition: Definition) -> bool:
        sentence, varies = definition.clause.sentence, self.reading.varies(definition)
        if definition.arguments and sentence.position < self.system.first.sentence.position - 8:
            return False  # another author's function, in a review of earlier work
        if not varies and re.search("dimension|scal|substitut", sentence.text):
            return False
        is_near = abs(sentence.position - self.system.last.sentence.position) <= 8
        return is_near or (varies and sentence.block.kind != "proof")

    def used_definitions(self) -> Iterator[str]:
        reading = self.reading
        for symbol, definition in reading.adopted.items():
            rivals = {d.formulas[-1].replace(" ", "") for d in reading.nearby.get(symbol, []) if reading.varies(d)}
            is_plain = reading.varies(definition) or definition.symbols(self.lexicon) <= self.system.symbols
            is_clear = symbol in reading.nearby and len(rivals) < 2 and (is_plain or definition.arguments)
            if symbol not in reading.given and not is_clear:
                yield f"{symbol.name} is read as defined at {self.place(definition.clause)}, and not as a parameter"

    def moving_parameters(self) -> Iterator[str]:
        """A parameter that is written like a state may be one whose row was lost."""
        seen: set[Symbol] = set()
        for clause in self.document.clauses:
            timed = re.fullmatch(r"(.{1,30}?) ?\([t0]\)", clause.sides[0])
            symbol = self.lexicon.symbol(timed[1], clause.is_loose) if timed else None
            if symbol and symbol in self.parameters and symbol not in seen:
                seen.add(symbol)
                yield f"{symbol.name} is read as a constant, but {self.place(clause)} has {shown(clause.sides[0])}"

    def lookalikes(self) -> Iterator[str]:
        for symbol, clause in self.parameters.items():
            for other in (*self.system.states, *self.parameters):
                if other != symbol and self._is_slip(symbol, other, clause):
                    yield f"{symbol.name} at {self.place(clause)} is read as a parameter apart from {other.name}"

    def _is_slip(self, symbol: Symbol, other: Symbol, clause: Clause) -> bool:
        is_state = other in self.reading.states
        if is_state and other.bare == symbol.bare:
            return True
        if is_state and f"{other.stem}{symbol.subscript}" in clause.text and symbol.stem == other.stem:
            return symbol.subscript in ("2", "3") and not other.subscript  # x2 for a square
        if self.document.project.is_latex:
            return False
        is_similar = any(symbol.stem in group and other.stem in group for group in _LOOKALIKES)
        if is_similar and symbol[1:] == other[1:] and symbol.stem.isascii():
            return bool(symbol.subscript) or symbol.stem == "l"
        return is_state and symbol.name.lower() == other.name.lower() and symbol.stem in "cpsuvwxz"

    def long_names(self) -> Iterator[str]:
        """Letters side by side may be one name, or a product."""
        for row in self.system.rows:
            text = re.sub(r"\\[a-z]+|[_^]\{[^{}]*\}|⟨\w+⟩|«\w+»|_\w", " ", self.system.formula(row))
            for word in re.findall("[A-Za-z]{2,}", text):
                factors = [s for s in self.lexicon.symbols(word, row.clause.is_loose) if s in self.parameters]
                is_mixed = len(factors) > 1 and factors[0].stem.isupper() and factors[1].stem.islower()
                if len(factors) > 2 or is_mixed:
                    yield f"{word!r} at {self.place(row.clause)} is read as a product, and not as one name"
                if any(factor.stem == word for factor in factors) and self.reading.states & set(map(Symbol, word)):
                    yield f"{word!r} at {self.place(row.clause)} is read as one name, and not as a product"

    def labels(self) -> Iterator[str]:
        """A superscript on a parameter is a label more often than a power, unless a state has the same one."""
        text = " ".join([*self.reading.equations.values(), *self.reading.definitions.values()])
        powers = re.findall(r"(\w*\)?)\^([A-Za-z]\w*|\([A-Za-z*]+\))", text)
        parameters = {symbol.name for symbol in self.parameters}
        for base, exponent in powers:
            if base in parameters and not any(other not in parameters and exponent == same for other, same in powers):
                yield f"{base}^{exponent} is read as a power, though the superscript may be a label"

    def strangers(self) -> Iterator[str]:
        """A parameter that the text never mentions, where it mentions most, may be a slip."""
        others = [clause for clause in self.document.clauses if clause not in self.own]
        mentioned = {symbol for clause in others for symbol in self.lexicon.symbols(clause.text, clause.is_loose)}
        strangers = [symbol.name for symbol in self.parameters if symbol not in mentioned]
        if strangers and len(others) > (10 if len(strangers) * 2 <= len(self.parameters) else 50):
            yield f"only the equations mention {', '.join(strangers)}; check that each is meant as a parameter"
