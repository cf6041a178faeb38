"""The search for a chain of long-run lemmas. Guesses are kept only if the prover bears them out."""

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import sympy as sp

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, ZERO
from symbolic.kernel.dynamics.lemmas import Ceiling, Invades, Repels, Stays, Trap, Vanishes
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun
from symbolic.kernel.dynamics.routh_hurwitz import is_metzler
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import FALSE, Formula, Obligation, all_of, conjuncts, has_sign
from symbolic.kernel.logic.needs import Need
from symbolic.kernel.logic.steps import Proof
from symbolic.model.validation import STAR
from symbolic.search import oracle
from symbolic.search.known_signs import Known
from symbolic.search.lemmas.attraction import Attraction
from symbolic.search.lemmas.comparison import Ends, OneState
from symbolic.search.lemmas.traps import Traps
from symbolic.search.proofs.proof_search import ProofSearch
from symbolic.search.writer import Writer

_PATIENCE = 3
"""How many guesses may prove neither true nor false before the search ends."""
Goal = Callable[[LongRun], Iterable[Need]]


class Explorer:
    """``rates`` and ``levels`` are formulas that the paper suggests as decay rates and as bounds."""

    def __init__(self, run: LongRun, level: int, rates: Sequence[sp.Expr] = (), levels: Sequence[sp.Expr] = ()) -> None:
        self.start = self.run = run
        self.frame, self.ring, self.level, self.rates = run.frame, run.ring, level, rates
        self.levels = [run.constants.read(formula) for formula in levels]
        sites = [(run.moving, ""), (run.limit, "")] + ([(run.rest, STAR)] if run.rest else [])
        names = {x.variables()[0]: sp.Symbol(s + end) for site, end in sites for s, x in site.coordinates.items() if x}
        self.write = Writer(self.ring, names)
        self.known = Known(self.ring, run.given, thorough=True)
        self.traps = Traps(run, self.write, self.known)
        self.ends: Ends = {}
        self.drafts: dict[str, Proof] = {}
        """The proofs found on the way, by what they are about. They often fit the final obligations as they are."""
        self._patience = _PATIENCE
        self._refused: list[tuple[Lemma, int, int]] = []

    def holds(self, duties: Iterable[Need], level: int = 1) -> bool:
        open_duties = [duty for duty in duties if duty.formula is not FALSE]
        # Most guesses are wrong, and sampling shows that sooner than a failing proof does.
        if open_duties and self._seems_possible(open_duties[-1].formula, quick=True):
            return False
        return all(self._patience > 0 and self._prove(duty, min(level, self.level)) for duty in reversed(open_duties))

    def _seems_possible(self, duty: Formula, quick: bool = False) -> bool:
        given = conjuncts(self.run.given)
        return self.known.cloud.seems_possible(all_of(part for part in conjuncts(duty) if part not in given), quick)

    def _prove(self, duty: Need, level: int) -> bool:
        search = ProofSearch(Obligation(self.ring, duty.formula))
        proof = search.run(0, glance=True)
        if proof is None and self._seems_possible(duty.formula):
            return False
        for effort in range(level + 1) if proof is None else ():
            if oracle.example(self.ring, duty.formula, effort):
                return False
            if (proof := search.run(effort)) is not None:
                break
        self._patience -= proof is None and level == self.level
        if proof:
            self.drafts[duty.about] = proof
        return proof is not None

    def accept(self, lemma: Lemma, level: int = 1) -> bool:
        key = (lemma, level, len(self.run.facts))
        if lemma in self.run.lemmas or key in self._refused:
            return False
        self._refused.append(key)
        with suppress(UnableError, ZeroDivisionError):
            after, duties = self.run.extended(lemma)
            if self.holds(duties, level):
                self.run = after
                return True
        return False

    def make_compact(self) -> bool:
        """Trap every state, and keep each positive."""
        states = self.frame.states
        while self.run.bounded != set(states):
            sums = self.traps.candidates(self.run.bounded, self.rates)
            if not any(map(self.accept, sums)) and not any(map(self.accept, self._centred_traps())):
                return False
        for _ in range(2):
            for state in (state for state in states if state not in self.run.staying):
                if not self.accept(Stays(state)):
                    self.accept(Stays(state, self.traps.floor(state)))
        for lemma in self.run.lemmas:
            if isinstance(lemma, Trap) and lemma.limit is not None:
                limit = self.run.constants.read(lemma.limit)
                for term in (term for term in lemma.terms if term.form == "linear"):
                    self.ends.setdefault((term.state, 1), limit / self.run.constants.read(term.weight))
        return self.run.is_compact

    def _centred_traps(self) -> Iterator[Lemma]:
        """Where no sum of states is bounded, as under mutualism, a Lyapunov function may still hold solutions in."""
        if (
            self.run.rest is None
            and not self.frame.real_states
            and not self.run.falling
            and len(self.frame.states) <= 4
        ):
            yield from islice(Attraction(self.run, self.write).lyapunov(), 3)

    def reach(self, goal: Goal, direct: Sequence[Ceiling] = ()) -> bool:
        """Add facts until the goal follows. ``direct`` are lemmas that would give it at once."""
        if not self.make_compact():
            return False

        def is_reached() -> bool:
            return self.holds(goal(self.run)) or (any(map(self.accept, direct)) and self.holds(goal(self.run)))

        floors = [lemma.function for lemma in direct if (-lemma.function).is_Symbol]
        for state in (name for function in floors if (name := (-function).name) in self.frame.states):
            self.accept(Repels({state: sp.S.One}), 0)
        if is_reached():
            return True
        for _ in range(3):
            before = self.run
            if any(is_reached() for _ in self._discoveries()):
                return True
            if self.run is before:
                break
        return False

    def tighten(self) -> None:
        """Bound each state from above as well as comparison can."""
        for state in self.frame.states * 2:
            list(self._squeeze(state, 1))

    def limits(self) -> dict[sp.Expr, sp.Expr | None]:
        """The functions known to be bounded, each with a long-run bound if a natural one is known."""
        result: dict[sp.Expr, sp.Expr | None] = {}
        for lemma in self.run.lemmas:
            if isinstance(lemma, Trap):
                # The rate 1 is arbitrary, and gives a bound that means nothing to a reader.
                result[lemma.function] = lemma.limit if lemma.rate != 1 else None
            elif isinstance(lemma, Ceiling) and (lemma.function in result or sp.count_ops(lemma.level) <= 4):
                result[lemma.function] = lemma.level
        return result

    def _discoveries(self) -> Iterator[None]:
        """Accept what can be, pausing after each new fact."""
        total = sp.Add(*map(sp.Symbol, self.frame.states))
        yield from (None for side, level in self.traps.total_limits() if self._ceiling(side * total, side * level))
        for state in self.frame.states:
            yield from self._squeeze(state, 1)
        if self.run.rest:
            yield from self._towards_rest()
        for state in self.frame.states if not self.frame.real_states else ():
            if not self._is_positive(state) and self._repel({state: sp.S.One}):
                yield None
            if self.levels and self._is_positive(state):
                yield from self._squeeze(state, -1)
        dying = [state for state in self.frame.states if not self._is_positive(state)]
        if len(dying) > 1 and not self.frame.real_states and self._repel_together(dying):
            yield None
        if self.run.rest and len(self.frame.states) == 2:
            yield from [None] if any(map(self.accept, Attraction(self.run, self.write).planar())) else []

    def _ceiling(self, function: sp.Expr, level: sp.Expr) -> bool:
        return self.accept(Ceiling(function, level))

    def _is_positive(self, state: str) -> bool:
        at_zero = has_sign(self.ring, self.run.limit.coordinates[state], ZERO)
        return oracle.impossible(self.ring, self.run.on_limit("", at_zero).formula)

    def _squeeze(self, state: str, side: int) -> Iterator[None]:
        """Tighten the bound on one side of a state."""
        x = sp.Symbol(state)
        found = {
            repr(level): level
            for crude in (False, True)
            for level in OneState(self.traps, self.ends).levels(state, side, crude)
        }
        # A bound that the paper names is the one that its hypotheses are made for.
        for level in sorted(found.values(), key=lambda level: all(level - named for named in self.levels)):
            current = self.ends.get((state, side), None if side > 0 else Ratio.of(0))
            if current is not None and not all(current - named for named in self.levels):
                return
            is_named = not all(level - named for named in self.levels)
            if current is not None and not is_named and not self._may_improve(side * (current - level)):
                continue
            if self._ceiling(side * x, side * self.write(level)):
                self.ends[state, side] = level
                yield None
                return

    def _may_improve(self, gain: Ratio) -> bool:
        return bool(gain) and len(gain) < 400 and self.known.cloud.seems_possible(has_sign(self.ring, gain, POSITIVE))

    def _towards_rest(self) -> Iterator[None]:
        """States that the equilibrium lacks die out together; the others are squeezed onto it."""
        rest = self.run.rest
        assert rest
        absent = [state for state, x in rest.coordinates.items() if not x]
        indices = [self.frame.states.index(state) for state in absent]
        yield from self._onto_rest()
        for block in matrices.blocks(matrices.submatrix(rest.jacobian, indices)) if not self.frame.real_states else ():
            weights = self._growth_weights([absent[k] for k in block], rest.jacobian)
            if weights and self._extinguish(weights):
                self.ends |= {(state, 1): Ratio.of(0) for state in weights}
                yield None
        yield from self._onto_rest()

    def _onto_rest(self) -> Iterator[None]:
        assert self.run.rest
        for state, x in self.run.rest.coordinates.items():
            for side in (1, -1) if x or self.frame.real_states else ():
                if self._ceiling(side * sp.Symbol(state), side * self.write(x)):
                    self.ends[state, side] = x
                    yield None

    def _extinguish(self, weights: dict[str, sp.Expr]) -> bool:
        """At a threshold itself the weighted sum stalls where one class is empty, but the others then fill it."""
        lemma = Ceiling(sp.Add(*(w * sp.Symbol(s) for s, w in weights.items())), sp.S.Zero)
        if self.accept(lemma, level=int(len(weights) == 1)):
            return True
        stalls = ([Vanishes([sp.Symbol(state)])] for state in reversed(weights))
        return len(weights) > 1 and (
            any(self.accept(replace(lemma, within=within), 0) for within in stalls) or self.accept(lemma)
        )

    def _growth_weights(self, states: list[str], jacobian: matrices.Matrix) -> dict[str, sp.Expr] | None:
        """Weights under which a Metzler block makes every state grow, or fall, at one rate: its adjugate's sums."""
        block = matrices.submatrix(jacobian, [self.frame.states.index(state) for state in states])
        if len(states) == 1:
            return {states[0]: sp.S.One}
        if any(self.known.signs(x) == NEGATIVE for x in matrices.off_diagonal(block)):
            return None
        ones = [Ratio.of(1)] * len(states)
        rows = [[-x for x in row] for row in block]
        return {
            s: self.write(Ratio.of(matrices.determinant([*rows[:k], ones, *rows[k + 1 :]])))
            for k, s in enumerate(states)
        }

    def _within(self, states: Iterable[str]) -> tuple[list[Lemma], Ends]:
        """Bounds on the part of the limit set where these states are zero."""
        inner = copy.copy(self)
        inner.run = self.run.knowing(all_of(has_sign(self.ring, self.run.limit.coordinates[s], ZERO) for s in states))
        inner.ends = self.ends | {(state, 1): Ratio.of(0) for state in states}
        inner._refused = []
        for _ in range(2):
            for state, side in ((s, side) for s in self.frame.states if s not in states for side in (1, -1)):
                list(inner._squeeze(state, side))
        return list(inner.run.lemmas[len(self.run.lemmas) :]), inner.ends

    def _repel(self, weights: dict[str, sp.Expr]) -> bool:
        lemma = Repels(weights)
        (state,) = weights
        if (lemma, 1, len(self.run.facts)) in self._refused:
            return False
        if self.accept(lemma):
            return True
        if not self.run.moving.is_per_capita(state):
            return False
        within, _ = self._within(weights)
        return bool(within) and self.accept(replace(lemma, within=within))

    def _repel_together(self, dying: list[str]) -> bool:
        """Infected classes feed one another, so only together do they have an invariant face."""
        moving = self.run.moving
        free = Site(self.frame, moving.coordinates | dict.fromkeys(dying, Ratio.of(0)))
        indices = [self.frame.states.index(state) for state in dying]
        for block in matrices.blocks(matrices.submatrix(free.raw_jacobian, indices)):
            states = [dying[k] for k in block]
            if len(states) > 1 and is_metzler(
                self.ring, matrices.submatrix(free.raw_jacobian, [indices[k] for k in block]), self.frame.admissible
            ):
                within, ends = self._within(states)
                point = {state: self.write(ends.get((state, 1), Ratio.of(0))) for state in self.frame.states}
                if self.accept(Invades(states, point, within)):
                    return True
        return False

    def by_lyapunov(self, goal: Goal) -> bool:
        """Try Lyapunov functions on the states that matter, then LaSalle, then the states that only follow."""
        for lemma in Attraction(self.start, self.write).lyapunov():
            self.run, self.ends = self.start, {}
            if self.accept(lemma) and self.make_compact() and self._lasalle([term.state for term in lemma.terms]):
                for _ in self.frame.states:
                    if self.holds(goal(self.run)):
                        return True
                    list(self._towards_rest())
        self.run, self.ends = self.start, {}
        return False

    def _lasalle(self, states: list[str]) -> bool:
        assert self.run.rest
        gaps = {state: sp.Symbol(state) - self.write(self.run.rest.coordinates[state]) for state in states}
        left = dict(gaps)
        for _ in states:
            for state, gap in list(left.items()):
                plain = Vanishes([gap])
                if (len(left) < len(gaps) and self.accept(plain, 0)) or self.accept(Vanishes([gap], falling=0), 0):
                    del left[state]
        return len(left) < len(gaps)
