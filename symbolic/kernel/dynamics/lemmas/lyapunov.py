"""A Lyapunov function keeps a bounded solution off the boundary, and stops falling on its limit set.

**Theorem.** Let V = U - sum of w*log(g), with constants w > 0. Let U and each g be smooth at positive states, with
g > 0 there, and be continuous on the limit set of a bounded solution. If V' <= -D <= 0 along the solution, then V is
bounded above, so each g is positive on the limit set. V is bounded below too, so D has a finite integral. If D and the
vector field are continuous on the limit set, D is uniformly continuous in time, so D = 0 on that set.

**Source.** Barbalat's lemma: Khalil, *Nonlinear Systems*, 3rd edition, lemma 8.2.

**Provisos.**
- "The function is smooth at positive states" has w > 0 and g > 0 too.
- "The function is continuous on the limit set", but for its logarithms.
- Where each g is positive: "the vector field is continuous", and "its derivative is continuous", on the limit set.
- V' <= -D <= 0: the needs of :mod:`.dissipation`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.dynamics.lemmas.dissipation import Dissipation
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun, require_plain
from symbolic.kernel.logic.formulas import all_of, both, has_sign
from symbolic.kernel.logic.needs import Need


@dataclass(frozen=True)
class Falls(Lemma):
    NAME = "falls"
    regular: sp.Expr
    """U."""
    barriers: Sequence[tuple[sp.Expr, sp.Expr]] = ()
    """Each w, with its g."""
    dissipation: Dissipation = field(default_factory=Dissipation)

    @property
    def function(self) -> sp.Expr:
        return self.regular - sp.Add(*(w * sp.log(g) for w, g in self.barriers))

    def _off_barriers(self, run: LongRun) -> LongRun:
        return run.knowing(*(has_sign(run.ring, run.limit.read(g), POSITIVE) for _, g in self.barriers))

    def needs(self, run: LongRun) -> Iterator[Need]:
        weights, parts = [w for w, _ in self.barriers], [self.regular, *(g for _, g in self.barriers)]
        require_plain(*weights, *parts)
        run.require_invariant(run.states_of(*parts))
        moving = run.moving
        positive = [*map(run.constants.read, weights), *map(moving.read, parts[1:])]
        smooth = both(moving.has(Grade.SMOOTH, *parts), all_of(run.sign(value, POSITIVE) for value in positive))
        yield run.routinely("the function is smooth at positive states", smooth)
        yield run.is_continuous("the function", *map(run.limit.read, parts))
        inside = self._off_barriers(run)
        yield inside.is_invariant()
        is_continuous = self.dissipation.is_continuous(run, self.function)
        yield inside.throughout("its derivative is continuous on the limit set", is_continuous)
        yield from self.dissipation.needs(run, moving, self.function, run.along)

    def conclusion(self, run: LongRun) -> LongRun:
        return self._off_barriers(run).knowing(*self.dissipation.vanishes(run, self.function))

    def theorems(self) -> tuple[str, ...]:
        return (*self.dissipation.theorems(), "LaSalle's invariance principle")
