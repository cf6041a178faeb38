"""A Lyapunov function for the limit system: it need only fall on the limit set, where the facts so far hold.

**Theorem.** Let V be smooth on a compact invariant set, with V' <= -D <= 0 there. Suppose that on each compact
invariant part of it with D = 0, the states of V have the values of one point. Then they have them on the whole set.

For V is constant on the alpha-limit set of a point where it is largest, and on the omega-limit set of one where it is
least. Both have D = 0, so both extremes are V's value at that point. Then V is constant, and D = 0, on the whole set.

**Source.** LaSalle's invariance principle; for limit systems, Thieme, *J. Math. Biol.* 30 (1992).

**Provisos.**
- The set is invariant: "the vector field is continuous on the limit set".
- "The function is smooth on the limit set". It uses no state that ``point`` lacks, which is refused.
- V' <= -D <= 0: the needs of :mod:`.dissipation`.
- The lemmas ``within``, and the last need, leave only the point for an invariant part with D = 0.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.dynamics.lemmas.dissipation import Dissipation
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun, require_plain, theorems_of
from symbolic.kernel.logic.formulas import all_of, negation
from symbolic.kernel.logic.needs import Need


@dataclass(frozen=True)
class Attracts(Lemma):
    NAME = "attracts"
    function: sp.Expr
    point: Mapping[str, sp.Expr]
    dissipation: Dissipation = field(default_factory=Dissipation)
    within: Sequence[Lemma] = ()

    def falls(self, run: LongRun) -> Iterator[Need]:
        """The needs that do not depend on ``within``."""
        require_plain(self.function)
        run.require_invariant(self.point)
        if not run.states_of(self.function) <= self.point.keys():
            raise UnableError("the function uses a state that the point lacks")
        yield run.is_invariant()
        yield run.throughout("the function is smooth on the limit set", run.limit.has(Grade.SMOOTH, self.function))
        yield from self.dissipation.needs(run, run.limit, self.function, all_of(run.facts))

    def needs(self, run: LongRun) -> Iterator[Need]:
        yield from self.falls(run)
        part, needs = run.within(all_of(self.dissipation.vanishes(run, self.function)), self.within)
        yield from needs
        about = f"where the function is constant, {', '.join(self.point)} rest at their equilibrium"
        yield part.on_limit(about, negation(run.at_point(self.point)), every_fact=True)

    def conclusion(self, run: LongRun) -> LongRun:
        return run.knowing(*(run.at_point({state: value}) for state, value in self.point.items()))

    def theorems(self) -> tuple[str, ...]:
        return (*self.dissipation.theorems(), *theorems_of(self.within), "LaSalle's invariance principle")

    def holds_on_invariant_sets(self) -> bool:
        return True
