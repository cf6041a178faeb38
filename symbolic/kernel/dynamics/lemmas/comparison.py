"""A function that is driven by bounded states follows them.

**Theorem.** Let a solution last for all time, and let W' <= a - b*W along it, where a and b are functions of the
bounded states that are continuous on the limit set. If b > 0 and a <= b*L there, then lim sup W <= L. For in the end
(W - L)' <= e - b*(W - L), with e > 0 as small as one likes and b above a positive constant.

With both inequalities reversed, lim inf W >= L. Here W is a function as in :mod:`.trapping`, so an upper bound on it
bounds its states.

**Source.** The comparison lemma: Khalil, *Nonlinear Systems*, 3rd edition, lemma 3.4.

**Provisos.**
- "The weights are positive", and L has a value.
- The inequality along the solution: "the derivative of W is at most", or "at least".
- "The comparison is continuous on the limit set", and there b > 0 and a <= b*L: "in the long run".
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from symbolic.kernel.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE
from symbolic.kernel.dynamics.lemmas.trapping import Term, is_proper, total
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun, require_plain
from symbolic.kernel.logic.formulas import both, either, has_sign, negation
from symbolic.kernel.logic.needs import Need
from symbolic.kernel.logic.statements import defined


@dataclass(frozen=True)
class Follows(Lemma):
    """``gain`` is a, ``decay`` is b and ``level`` is L."""

    NAME = "follows"
    terms: Sequence[Term]
    gain: sp.Expr
    decay: sp.Expr
    level: sp.Expr
    is_floor: bool = False

    @property
    def function(self) -> sp.Expr:
        return total(self.terms)

    @property
    def side(self) -> int:
        return -1 if self.is_floor else 1

    def needs(self, run: LongRun) -> Iterator[Need]:
        require_plain(self.gain, self.decay, self.level)
        run.require_bounded(run.states_of(self.gain, self.decay))
        ring, moving, function, level = run.ring, run.moving, self.function, run.constants.read(self.level)
        words, relation = ("at least", ">=") if self.is_floor else ("at most", "<=")
        yield run.routinely("the weights are positive", both(is_proper(run, self.terms), defined(ring, level)))

        linear = moving.read(self.gain) - moving.read(self.decay) * moving.read(function)
        margin = self.side * (linear - moving.rate(function))
        about = f"the derivative of {function} is {words} {self.gain - self.decay * function}"
        yield run.never(about, negation(run.sign(margin, NONNEGATIVE)))

        gain, decay = run.limit.read(self.gain), run.limit.read(self.decay)
        yield run.is_continuous("the comparison", gain, decay)
        fails = either(has_sign(ring, decay, NONPOSITIVE), has_sign(ring, self.side * (gain - decay * level), POSITIVE))
        yield run.on_limit(f"in the long run {function} {relation} {self.level}", fails)

    def conclusion(self, run: LongRun) -> LongRun:
        after = run.but(ceilings=(*run.ceilings, (self.side * self.function, self.side * self.level)))
        if not self.is_floor:
            after = after.bounding(term.state for term in self.terms)
        if not all(term.state in after.bounded and not term.is_logarithmic for term in self.terms):
            return after
        room = run.constants.read(self.level) - run.limit.read(self.function)
        return after.knowing(has_sign(run.ring, self.side * room, NONNEGATIVE))

    def theorems(self) -> tuple[str, ...]:
        return ("the comparison principle",)
