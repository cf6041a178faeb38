"""A chain of long-run lemmas in the making. A guess is kept only if the prover bears it out."""

import copy
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple, Self, TypeAlias

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.checker import check_proof
from symbolic.kernel.logic.codec import InvalidEvidenceError
from symbolic.kernel.logic.formulas import FALSE, Formula, Obligation, all_of, conjuncts, negation
from symbolic.kernel.logic.needs import Need, Role
from symbolic.kernel.logic.steps import Proof
from symbolic.model.validation import STAR
from symbolic.search import oracle
from symbolic.search.known_signs import Known
from symbolic.search.lemmas.estimates import Estimates
from symbolic.search.lemmas.traps import Traps
from symbolic.search.proofs.proof_search import ProofSearch
from symbolic.search.writer import Writer

_PATIENCE = (12, 3)
"""By level: how many guesses may prove neither true nor false before the rest get only a glance."""
Goal: TypeAlias = Callable[[LongRun], Iterable[Need]]
Point: TypeAlias = Mapping[str, sp.Expr]
Field: TypeAlias = Mapping[str, sp.Expr]


class Advice(NamedTuple):
    """What the paper suggests."""

    rates: tuple[sp.Expr, ...] = ()
    """Decay rates for traps."""
    levels: tuple[sp.Expr, ...] = ()
    """Bounds."""
    ceilings: tuple[tuple[sp.Expr, sp.Expr], ...] = ()
    """Functions, each with a long-run bound."""
    lyapunov: tuple[sp.Expr, ...] = ()
    traps: tuple[sp.Expr, ...] = ()
    dulac: tuple[sp.Expr, ...] = ()


@dataclass
class Record:
    """What the prover has made of the guesses so far. All the branches of a draft share it."""

    patience: int
    proofs: dict[str, Proof] = field(default_factory=dict)
    """By what they are about. They often fit the final obligations as they are."""
    resisted: list[Need] = field(default_factory=list)
    """What was neither proved nor found false."""


class Draft:
    def __init__(self, run: LongRun, level: int, advice: Advice | None = None) -> None:
        self.start = self.run = run
        self.frame, self.ring, self.level, self.advice = run.frame, run.ring, level, advice or Advice()
        sites = [(run.moving, ""), (run.limit, "")] + ([(run.rest, STAR)] if run.rest else [])
        names = {x.variables()[0]: sp.Symbol(s + end) for site, end in sites for s, x in site.coordinates.items() if x}
        self.write = Writer(self.ring, names)
        self.known = Known(self.ring, run.given, thorough=True)
        self.estimates = Estimates(run, self.write, self.known)
        self.traps = Traps(self.estimates)
        self.record = Record(_PATIENCE[level])
        self.ends: dict[tuple[str, int], Ratio] = {}
        """The latest long-run bound on a state from above (side 1) or from below (side -1)."""
        self.settled: dict[sp.Expr, sp.Expr] = {}
        """The states, and sums of states, that are known to be constant on the limit set."""
        self.positive: set[str] = set()
        """The states that are known to be positive on the limit set."""
        self.is_whole = True
        """Whether it speaks of the whole limit set, and not of an invariant part."""
        self._refused: list[tuple[Lemma, int, int]] = []

    def branch(self, fact: Formula | None = None) -> Self:
        """A copy to try something out on. With ``fact``, it speaks of an invariant part on which that holds."""
        other = copy.copy(self)
        other.ends, other.settled, other.positive = dict(self.ends), dict(self.settled), set(self.positive)
        other._refused = []
        if fact is not None:
            other.run, other.is_whole = self.run.knowing(fact), False
        return other

    def adopt(self, other: "Draft") -> None:
        self.run, self.ends, self.settled, self.positive = other.run, other.ends, other.settled, other.positive

    def beyond(self, earlier: "Draft") -> tuple[Lemma, ...]:
        return self.run.lemmas[len(earlier.run.lemmas) :]

    def accept(self, lemma: Lemma, level: int = 1) -> bool:
        key = (lemma, level, len(self.run.lemmas))
        if lemma in self.run.lemmas or key in self._refused or not (self.is_whole or lemma.holds_on_invariant_sets()):
            return False
        self._refused.append(key)
        with suppress(UnableError, ZeroDivisionError):
            after, needs = self.run.extended(lemma)
            if self.holds(needs, level):
                self.run = after
                return True
        return False

    def meets(self, goal: Goal) -> bool:
        with suppress(UnableError):
            return self.holds(goal(self.run))
        return False

    def implies(self, fact: Formula) -> bool:
        """Whether a fact about the limit set follows at a glance from those so far."""
        failure = self.run.on_limit("", negation(fact)).formula
        if failure is FALSE:
            return True
        return not self.seems_possible(failure, quick=True) and self._search(failure).run(0, glance=True) is not None

    def holds(self, needs: Iterable[Need], level: int = 1) -> bool:
        open_needs = [need for need in needs if need.formula is not FALSE]
        # Most guesses are wrong, and sampling shows that sooner than a failing proof does.
        if open_needs and self.seems_possible(open_needs[-1].formula, quick=True):
            return False
        open_needs.sort(key=lambda need: need.role == Role.MAIN)
        return all(self._prove(need, min(level, self.level)) for need in reversed(open_needs))

    def seems_possible(self, formula: Formula, quick: bool = False) -> bool:
        if formula is FALSE:
            return False
        given = conjuncts(self.run.given)
        return self.known.cloud.seems_possible(all_of(part for part in conjuncts(formula) if part not in given), quick)

    def _search(self, formula: Formula) -> ProofSearch:
        return ProofSearch(Obligation(self.ring, formula))

    def _prove(self, need: Need, level: int) -> bool:
        if earlier := self.record.proofs.get(need.about):
            with suppress(InvalidEvidenceError):
                check_proof(Obligation(self.ring, need.formula), earlier)
                return True
        search = self._search(need.formula)
        proof = search.run(0, glance=True)
        if proof is None and (self.record.patience <= 0 or self.seems_possible(need.formula)):
            return False
        for effort in range(level + 1) if proof is None else ():
            if oracle.example(self.ring, need.formula, effort):
                return False
            if (proof := search.run(effort)) is not None:
                break
        if proof:
            self.record.proofs[need.about] = proof
        elif proof is None:
            self.record.resisted.append(need)
            self.record.patience -= level == self.level
        return proof is not None

    # Points and limit systems

    def site(self, point: Point) -> Site:
        """A point that gives every state."""
        coordinates = {state: self.run.constants.read(point[state]) for state in self.frame.states}
        return Site(self.frame, coordinates, anchor=self.run.rest)

    def settle(self, point: Point) -> None:
        for state, value in point.items():
            self.settled[sp.Symbol(state)] = value
            self.ends[state, 1] = self.ends[state, -1] = self.run.constants.read(value)

    def limit_field(self) -> dict[str, sp.Expr]:
        """The equations of the bounded states that have not settled, with the values of all that has."""
        totals = [(total, value) for total, value in self.settled.items() if total.is_Add]
        return {
            state: formula.subs(totals).xreplace(self.settled)
            for state, formula in self.frame.model.field.items()
            if state in self.run.bounded and sp.Symbol(state) not in self.settled
        }
