"""Proofs about the long run of every solution that starts positive, as chains of lemmas.

A chain speaks of one solution, which is arbitrary but for starting in the region with all states positive (a real state
may start anywhere). First, lemmas show that in finite time no state reaches zero or infinity, so that the solution
lasts for all time, and that some states are bounded. *The limit set* is the set of limit points of the bounded states.
It is compact and not empty. If their equations use no other state, and are continuous on it, it is invariant too
(Teschl, *Ordinary Differential Equations and Dynamical Systems*, section 6.3). Each further lemma adds a *fact* that
holds throughout the limit set, or bounds more states. A fact names bounded states only, so it outlasts the bounding of
more.

Each lemma is a file in :mod:`symbolic.kernel.dynamics.lemmas`. The one thing to check of it: **if all that a**
:class:`LongRun` **says is true, and the lemma's needs are met, then all that its conclusion says is true**, whatever
the lemma's fields hold.
"""

import copy
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONNEGATIVE, POSITIVE, ZERO, Signs
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import TRUE, Formula, all_of, both, has_sign, leaves, negation, some_of
from symbolic.kernel.logic.needs import Need, proviso
from symbolic.kernel.logic.statements import continuous, defined
from symbolic.model.formulas import Linearised, Sensitivity, names_in

CEILING = sp.Symbol("the bound so far")
"""In a lemma that bounds states, any number that bounds those that were dealt with before."""


@dataclass(frozen=True)
class Lemma:
    TAG: ClassVar[str] = "lemma"
    NAME: ClassVar[str]

    def needs(self, run: "LongRun") -> Iterator[Need]:
        """What has to be proved. Raises ``UnableError`` where the theorem does not apply."""
        raise NotImplementedError

    def conclusion(self, run: "LongRun") -> "LongRun":
        """What is known afterwards."""
        raise NotImplementedError

    def theorems(self) -> tuple[str, ...]:
        """The named theorems that it takes on trust."""
        return ()

    def holds_on_invariant_sets(self) -> bool:
        """Whether its proof is good for any compact invariant part of the limit set, in place of the whole."""
        return False


def theorems_of(lemmas: Iterable[Lemma]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(theorem for lemma in lemmas for theorem in lemma.theorems()))


def require_plain(*parts: sp.Expr) -> None:
    if any(part.has(CEILING) for part in parts):
        raise UnableError("only a trap may use the bound so far")


class LongRun:
    """What is known so far, for all parameters that meet ``given``. These make ``rest`` an equilibrium.

    Formulas are read at three sites: ``constants`` has no states, ``moving`` is any point of the solution, and
    ``limit`` is any point of the closed state space, such as one of the limit set.
    """

    def __init__(self, frame: Frame, given: Formula, rest: Site | None = None, region: Sequence[sp.Basic] = ()) -> None:
        self.frame, self.ring, self.given, self.rest, self.region = frame, frame.ring, given, rest, region
        if CEILING.name not in self.ring.indices:  # An argument by cases has several chains in one ring.
            self.ring.add(CEILING.name, POSITIVE)
        self._names = {CEILING.name: self.ring.generator(self.ring.indices[CEILING.name])}
        self.constants = Site(frame, {}, anchor=rest, names=self._names)
        self.moving, self.limit = self._site(frame.interior), self._site(frame.state_space)
        self.along: Formula = TRUE
        """What holds, at ``moving``, for as long as the solution lasts and is positive."""
        self.lasting: frozenset[str] = frozenset()
        """States that are bounded on each finite interval on which the solution is positive."""
        self.bounded: frozenset[str] = frozenset()
        """States that are bounded for as long as the solution lasts and is positive."""
        self.staying = frozenset(frame.real_states)
        """States that do not reach zero in finite time, or are real."""
        self.staying_sums: tuple[Sequence[str], ...] = ()
        """Sets of states whose sum does not reach zero in finite time."""
        self.facts: tuple[Formula, ...] = ()
        """What holds, at ``limit``, throughout the limit set."""
        self.falling: tuple[sp.Expr, ...] = ()
        """Functions that never grow along the solution."""
        self.ceilings: tuple[tuple[sp.Expr, sp.Expr], ...] = ()
        """Functions, perhaps of unbounded states, each with a bound on its upper limit."""
        self.lemmas: tuple[Lemma, ...] = ()

    def _site(self, domain: Mapping[str, Signs]) -> Site:
        return Site(self.frame, self.frame.site(domain).coordinates, anchor=self.rest, names=self._names)

    # The chain

    def opening(self) -> list[Need]:
        """What every chain needs."""
        is_continuous = self.moving.field_is(Grade.CONTINUOUS)
        return [self.routinely("the vector field has a value at every positive state", is_continuous)]

    def extended(self, lemma: Lemma) -> tuple["LongRun", list[Need]]:
        """What is known after a lemma, and what has to be proved for it."""
        needs = list(lemma.needs(self))
        return lemma.conclusion(self).but(lemmas=(*self.lemmas, lemma)), needs

    def following(self, lemmas: Iterable[Lemma]) -> tuple["LongRun", list[Need]]:
        run, needs = self, []
        for lemma in lemmas:
            run, more = run.extended(lemma)
            needs += more
        return run, needs

    def within(self, fact: Formula, lemmas: Sequence[Lemma]) -> tuple["LongRun", list[Need]]:
        """What lemmas show of a compact invariant part of the limit set on which ``fact`` holds."""
        if not all(lemma.holds_on_invariant_sets() for lemma in lemmas):
            raise UnableError("that lemma does not apply within a part of the limit set")
        return self.knowing(fact).following(lemmas)

    def but(self, **changes: Any) -> "LongRun":
        changed = copy.copy(self)
        vars(changed).update(changes)
        return changed

    def knowing(self, *facts: Formula) -> "LongRun":
        return self.but(facts=self.facts + facts)

    def bounding(self, states: Iterable[str]) -> "LongRun":
        bounded = self.bounded.union(states)
        return self.but(bounded=bounded, lasting=self.lasting | bounded)

    @property
    def theorems(self) -> tuple[str, ...]:
        return theorems_of(self.lemmas)

    # When a lemma applies

    @property
    def lasts(self) -> bool:
        """Whether the solution exists, and is positive, for all time."""
        return self.lasting == self.staying == set(self.frame.states)

    @property
    def is_compact(self) -> bool:
        return self.lasts and self.bounded == self.lasting

    def states_of(self, *formulas: sp.Expr) -> set[str]:
        """The states that the formulas name. ``J``, ``C`` and ``H`` count as naming all."""
        expanded = [self.frame.definitions.expand(formula) for formula in formulas]
        if any(formula.has(Linearised, Sensitivity) for formula in expanded):
            return set(self.frame.states)
        return set(self.frame.states) & names_in(*expanded)

    def states_in(self, *values: Ratio) -> set[str]:
        """The states that values at ``limit`` depend on, as they stand after cancelling."""
        used = self.ring.sources(v for value in values for v in value.variables())
        return {state for state, x in self.limit.coordinates.items() if x.variables()[0] in used}

    def require_bounded(self, states: Iterable[str]) -> None:
        if not (self.lasts and self.bounded.issuperset(states)):
            raise UnableError("solutions are not yet known to stay positive and bounded")

    def require_compact(self) -> None:
        self.require_bounded(self.frame.states)

    def require_invariant(self, states: Iterable[str]) -> None:
        """That these states are bounded, and that the bounded states form a system of their own."""
        self.require_bounded(states)
        self.require_bounded(self.states_of(*(self.frame.model.field[state] for state in self.bounded)))

    # Formulas that lemmas share

    def sign(self, value: Ratio, signs: Signs) -> Formula:
        """That ``value`` has a value, and one of these signs."""
        return both(defined(self.ring, value), has_sign(self.ring, value, signs))

    def on_face(self, states: Iterable[str]) -> Formula:
        return all_of(has_sign(self.ring, self.limit.coordinates[state], ZERO) for state in states)

    def at_point(self, point: Mapping[str, sp.Expr]) -> Formula:
        """That, at ``limit``, some states have these constant values."""
        require_plain(*point.values())
        gaps = [self.limit.coordinates[state] - self.constants.read(value) for state, value in point.items()]
        return all_of(self.sign(gap, ZERO) for gap in gaps)

    def below_ceiling(self, states: Collection[str], value: Ratio) -> Formula:
        """That, at ``moving``, those of the states on which ``value`` depends are in size at most the bound so far."""
        ceiling, used = self._names[CEILING.name], self.ring.sources(value.variables())
        earlier = [x for state, x in self.moving.coordinates.items() if state in states and x.variables()[0] in used]
        sides = (1, -1) if self.frame.real_states else (1,)
        return all_of(has_sign(self.ring, ceiling - side * x, NONNEGATIVE) for x in earlier for side in sides)

    def _states_in(self, formula: Formula) -> set[int]:
        used = self.ring.sources(v for leaf in leaves(formula) for v in leaf.variables)
        return used & {x.variables()[0] for x in self.limit.coordinates.values()}

    # Needs that lemmas share

    def always(self, about: str, formula: Formula, provided: Formula = TRUE) -> Need:
        return Need(about, both(self.given, provided, negation(formula)))

    def routinely(self, about: str, formula: Formula, provided: Formula = TRUE) -> Need:
        return proviso(*self.always(about, formula, provided)[:2])

    def never(self, about: str, failure: Formula) -> Need:
        """That no point of the solution has ``failure``, which is read at ``moving``."""
        return Need(about, both(self.given, self.along, failure))

    def on_limit(self, about: str, failure: Formula, every_fact: bool = False) -> Need:
        """That no point of the limit set has ``failure``. Facts about other states than its own are left out."""
        own = self._states_in(failure)
        facts = (fact for fact in self.facts if every_fact or self._states_in(fact) & own)
        return Need(about, both(self.given, *facts, failure))

    def throughout(self, about: str, formula: Formula) -> Need:
        """A routine condition on the limit set."""
        return proviso(about, both(self.given, *self.facts, negation(formula)))

    def is_continuous(self, about: str, *values: Ratio) -> Need:
        return self.throughout(f"{about} is continuous on the limit set", continuous(self.ring, *values))

    def is_invariant(self, *more: Ratio) -> Need:
        """What the limit set needs, beside ``require_invariant``, to be invariant. ``more`` is continuous too."""
        field = [rate for state, rate in self.limit.field.items() if state in self.bounded]
        return self.is_continuous("the vector field", *field, *more)

    def field_is(self, grade: Grade) -> Need:
        """That the equations of the bounded states have this grade on the limit set."""
        field = [formula for state, formula in self.frame.field.items() if state in self.bounded]
        word = "smooth" if grade == Grade.SMOOTH else "Lipschitz"
        return self.throughout(f"the vector field is {word} on the limit set", self.limit.has(grade, *field))

    def points_inwards(self, states: Sequence[str], rate: Ratio) -> Need:
        """That ``rate`` is not negative on the face where these states are zero."""
        verb = "vanishes" if len(states) == 1 else "vanish"
        about = f"the flow does not point outwards where {' and '.join(states)} {verb}"
        return proviso(about, both(self.given, self.on_face(states), self.sign(-rate, POSITIVE)))

    # What a chain may end in

    def arrival(self) -> list[Need]:
        """That every positive solution tends to ``rest``."""
        self.require_compact()
        assert self.rest
        return [self.on_limit("the limit set is the equilibrium", self.limit.same_as(self.rest).fails, True)]

    def survival(self) -> list[Need]:
        """That no state of a positive solution comes arbitrarily near to zero."""
        self.require_compact()
        dead = some_of(self.on_face([state]) for state in self.frame.states if state not in self.frame.real_states)
        return [self.on_limit("no state is zero on the limit set", dead, True)]
