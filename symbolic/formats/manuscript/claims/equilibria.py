"""The equilibria that a manuscript names, by a tuple of coordinates or by their role."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from symbolic.formats.manuscript.maths.brackets import listed
from symbolic.formats.manuscript.maths.symbols import Lexicon, Symbol
from symbolic.formats.manuscript.text.document import Clause, Sentence

NOUN = (
    r"(?:equilibri\w+|steady[ -]states?|(?:fixed|stationary|critical|rest) points?)(?: points?| states?| solutions?)?"
)
_ROLES = {
    "disease_free": r"(?:disease|infection|virus|viral|pathogen|parasite|malaria|hiv|rumou?r)d?[ -]free|uninfected",
    "endemic": r"endemic|chronic(?:[ -]infection)?|infected",
    "interior": r"interior|positive|co-?exist\w+|internal",
    "trivial": r"trivial|zero",
}
ROLE = "|".join(_ROLES.values())
EPITHET = r"[a-z]+-(?:free|only|extinction)|axial|boundary|planar|extinction"
"""Words that name an equilibrium only once the text has set them beside its symbol."""
_APPOSITION = re.compile(
    rf"(?<![\w-])({ROLE}|{EPITHET}) {NOUN}(?: ,| \(| denoted by| given by| is| namely)*((?: (?:and |, )?#\d+)+)"
)
_NO_EQUILIBRIUM = re.compile(r"initial|eigenvector|start|vector\b(?! field)|\bnormal\b")


@dataclass(eq=False)
class Equilibrium:
    name: str
    nonzero: tuple[Symbol, ...]
    position: int = 0
    coordinates: dict[Symbol, Symbol] = field(default_factory=dict)
    """The state that each symbol in its tuples stands for."""


@dataclass(frozen=True)
class Point:
    """A tuple as it is printed once."""

    equilibrium: Equilibrium
    entries: dict[Symbol, str]
    names: dict[Symbol, str]
    """The entries of a tuple that it is set equal to, as in ``(S_0, 0) = (A/d, 0)``."""
    clause: Clause


class Equilibria:
    def __init__(
        self, sentences: Sequence[Sentence], states: Sequence[Symbol], lexicon: Lexicon, faces: list[tuple[Symbol, ...]]
    ) -> None:
        """``faces`` are the sets of states that may be the non-zero ones at an equilibrium."""
        self.states, self.lexicon, self.faces = tuple(states), lexicon, faces
        self.order = self.states
        self.all: list[Equilibrium] = []
        self.by_symbol: dict[Symbol, list[Equilibrium]] = defaultdict(list)
        self.by_role: dict[str, Equilibrium] = {}
        self.shared: set[str] = set()
        """Roles that several equilibria have."""
        self.by_clause: dict[Clause, Equilibrium] = {}
        self.points: list[Point] = []
        for before, sentence in zip([*sentences[:1], *sentences], sentences, strict=False):
            for clause in sentence.clauses:
                self._tuple(clause, before)
            self._coordinates(sentence, before)
        for sentence in sentences:
            self._appositions(sentence, by_tuple=True)
        for sentence in sentences:
            self._appositions(sentence, by_tuple=False)

    def named(self, text: str, clause: Clause) -> Equilibrium | None:
        """What the symbol ``text`` names at this place: the latest of that name, or else the first."""
        found = self.by_symbol.get(self.lexicon.symbol(text, True) or Symbol(""), [])
        earlier = [equilibrium for equilibrium in found if equilibrium.position <= clause.sentence.position]
        return earlier[-1] if earlier else next(iter(found), None)

    def of(self, clause: Clause) -> Equilibrium | None:
        """The equilibrium that a clause is the name or the tuple of."""
        if clause in self.by_clause or clause.relations:
            return self.by_clause.get(clause)
        is_model_name = self.lexicon.symbol(clause.text, clause.is_loose) in self.states
        return None if is_model_name else self.named(clause.text, clause)

    def with_role(self, words: str) -> Equilibrium | None:
        role = _role(words)
        if role and role not in self.by_role and (face := self._face_of(role)) is not None:
            named = [equilibrium for equilibrium in self.all if equilibrium.nonzero == face]
            self.by_role[role] = named[0] if len(named) == 1 else self.add(role, face, 0)
        role = role or words.strip()
        return None if role in self.shared else self.by_role.get(role)

    def owners(self, symbol: Symbol) -> list[Equilibrium]:
        """The equilibria that have this symbol in a tuple."""
        return [equilibrium for equilibrium in self.all if symbol in equilibrium.coordinates]

    def state_of(self, symbol: Symbol) -> Symbol | None:
        """The state that a marked symbol, such as ``I_1^*``, is a coordinate of."""
        fitting = [s for s in self.states if s.stem == symbol.stem and symbol.subscript.startswith(s.subscript)]
        fitting = [state for state in fitting if set(state.marks) <= set(symbol.marks) and state != symbol]
        return max(fitting, key=lambda state: (len(state.subscript), len(state.marks)), default=None)

    def add(self, name: str, face: tuple[Symbol, ...], position: int) -> Equilibrium:
        taken = {equilibrium.name for equilibrium in self.all}
        free = next(n for n in (name, *(f"{name}_{k}" for k in range(2, len(taken) + 3))) if n not in taken)
        self.all.append(Equilibrium(free, face, position))
        return self.all[-1]

    def _face_of(self, role: str) -> tuple[Symbol, ...] | None:
        inhabited = [face for face in self.faces if face]
        if role not in _ROLES:
            return None
        if role == "trivial" and () in self.faces:
            return ()
        if role in ("disease_free", "trivial"):
            least = [face for face in inhabited if not any(set(other) < set(face) for other in inhabited)]
            return least[0] if len(least) == 1 and least[0] != self.states else None
        return self.states if role == "interior" or (self.states in self.faces and len(inhabited) <= 2) else None

    def _tuple(self, clause: Clause, before: Sentence) -> None:
        if set(clause.relations) - {"=", "≈", "∈"} or "(" not in clause.text:
            return
        sides = clause.sides[: clause.relations.index("∈") + 1] if "∈" in clause.relations else clause.sides
        head, bracket, rest = sides[0].partition("(")
        symbol = self.lexicon.symbol(head.strip(" :"), True)
        tuples = [
            listed(re.sub(r"(?<=\)) ?\(\w ?=.*", "", side)) for side in [bracket + rest] * bool(bracket) + sides[1:]
        ]
        is_round = all(side[:1] == "(" for side in sides[1:]) and not (symbol and symbol.stem in "λξζR")
        if not tuples or not is_round or (head and not symbol) or any(len(t or ()) != len(self.states) for t in tuples):
            return
        rows = [row for row in tuples if row and self._learn_order(row, clause)]
        words = f"{before.text} {clause.sentence.text}"
        is_meant = (
            re.search(NOUN, words) or symbol in self.by_symbol or (symbol and symbol.stem in "EP" and clause.relations)
        )
        if not rows or not is_meant or _NO_EQUILIBRIUM.search(clause.words_before[-40:]) or "(0)" in clause.text:
            return
        entries, names = (dict(zip(self.order, row, strict=True)) for row in (rows[-1], rows[0]))
        face = tuple(state for state in self.states if not re.fullmatch(r"0(\.0*)?", entries[state]))
        equilibrium = self._equilibrium(symbol, face, clause.sentence.position)
        for state in face:
            coordinate = self.lexicon.symbol(names[state], True)
            if coordinate and coordinate.stem == state.stem and coordinate != state:
                equilibrium.coordinates[coordinate] = state
        self.by_clause[clause] = equilibrium
        self.points.append(Point(equilibrium, entries, names, clause))

    def _coordinates(self, sentence: Sentence, before: Sentence) -> None:
        """A point that is given as ``x* = 0, y* = K``, with no tuple, after any name such as ``E_2``."""
        given = [(self.lexicon.symbol(c.sides[0], True), c) for c in sentence.clauses if c.relations == ["="]]
        marked = [(self.state_of(symbol), symbol, clause) for symbol, clause in given if symbol and symbol.marks]
        entries = {state: clause.sides[1] for state, _, clause in marked if state}
        clauses = [*before.clauses, *sentence.clauses]
        if (
            len(marked) != len(self.states)
            or len(entries) != len(self.states)
            or any(c in self.by_clause for c in clauses)
        ):
            return
        names = [self.lexicon.symbol(c.text.rstrip(":"), True) for c in clauses if c.order < marked[0][2].order]
        names = [name for name in names if name and name.stem in "EP" and name not in self.states]
        face = tuple(state for state in self.states if entries[state] != "0")
        if len(names) == 1 and sentence.block.kind != "proof":
            equilibrium = self._equilibrium(names[0], face, sentence.position)
            equilibrium.coordinates |= {symbol: state for state, symbol, _ in marked if state in face and state}
            self.points.append(Point(equilibrium, entries, entries, marked[0][2]))

    def _learn_order(self, row: list[str], clause: Clause) -> bool:
        """Follow the order of a tuple that names every state. False if it is only a list of the states."""
        symbols = [self.lexicon.symbol(entry, clause.is_loose) or Symbol("") for entry in row]
        states = [symbol if symbol in self.states else self.state_of(symbol) for symbol in symbols]
        if set(states) == set(self.states):
            self.order = tuple(filter(None, states))
        return set(symbols) != set(self.states)

    def _equilibrium(self, symbol: Symbol | None, face: tuple[Symbol, ...], position: int) -> Equilibrium:
        known = self.by_symbol[symbol] if symbol else self.all
        same = [equilibrium for equilibrium in known if equilibrium.nonzero == face]
        if same:
            return same[0]
        equilibrium = self.add(symbol.name if symbol else "_".join(["E", *(s.name for s in face)]), face, position)
        known += [equilibrium] if symbol else []
        return equilibrium

    def _appositions(self, sentence: Sentence, by_tuple: bool) -> None:
        """In "the endemic equilibrium P", a known name tells the role, and else the role tells the name."""
        for role, clause in _apposed(sentence):
            known, symbol = self.of(clause), self.lexicon.symbol(clause.text, True)
            if (
                known
                and by_tuple
                and role != "interior"
                and self.by_role.setdefault(role, known).nonzero != known.nonzero
            ):
                self.shared.add(role)
            if known or by_tuple or not symbol or symbol in self.states or symbol.stem in "Rt":
                continue
            face = (
                self.by_role[role].nonzero
                if role in self.by_role.keys() & _ROLES.keys() - self.shared
                else self._face_of(role)
            )
            if face is not None:
                self.by_role.setdefault(role, self._equilibrium(symbol, face, sentence.position))


def _role(words: str) -> str:
    return next((role for role, form in _ROLES.items() if re.search(rf"(?<![\w-])(?:{form})(?![\w-])", words)), "")


def _apposed(sentence: Sentence) -> Iterator[tuple[str, Clause]]:
    for found in _APPOSITION.finditer(sentence.text):
        is_plural = re.search(r"equilibria|states|points", found[0])
        for index in re.findall(r"#(\d+)", found[2])[: None if is_plural else 1]:
            yield _role(found[1]) or found[1], sentence.clauses[int(index)]
