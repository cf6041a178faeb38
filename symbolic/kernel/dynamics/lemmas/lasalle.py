"""What is zero on an invariant set has derivative zero there.

**Theorem.** Let the vector field be continuous on the limit set of a bounded solution, which is then invariant.
A smooth function h that is zero on that set has h' = 0 on it too. And if a function V never grows along the solution,
and V' is continuous on the limit set, then V' = 0 there.

**Source.** LaSalle's invariance principle: Khalil, *Nonlinear Systems*, 3rd edition, theorem 4.4.

**Provisos.**
- Continuity of the field, and of V': "the vector field is continuous on the limit set".
- "The functions are smooth there".
- h = 0 follows from the facts so far or, with ``falling``, from these and V' >= 0: the last need.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONNEGATIVE, NONZERO, ZERO
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun, require_plain
from symbolic.kernel.logic.formulas import both, has_sign, some_of
from symbolic.kernel.logic.needs import Need
from symbolic.kernel.logic.statements import defined


@dataclass(frozen=True)
class Vanishes(Lemma):
    NAME = "vanishes"
    functions: Sequence[sp.Expr]
    falling: int | None = None
    """The position of V among the functions that are known never to grow."""

    def _values_and_rates(self, run: LongRun) -> list[Ratio]:
        return [*map(run.limit.read, self.functions), *map(run.limit.rate, self.functions)]

    def needs(self, run: LongRun) -> Iterator[Need]:
        run.require_invariant(run.states_of(*self.functions))
        require_plain(*self.functions)
        ring, limit = run.ring, run.limit
        smooth = both(defined(ring, *self._values_and_rates(run)), limit.has(Grade.SMOOTH, *self.functions))
        steady = [] if self.falling is None else [limit.lyapunov_rate(run.falling[self.falling])]
        yield run.is_invariant(*steady)
        yield run.throughout("the functions are smooth there", smooth)
        away = some_of(has_sign(ring, limit.read(function), NONZERO) for function in self.functions)
        failure = both(*(has_sign(ring, rate, NONNEGATIVE) for rate in steady), away)
        about = f"on the limit set {' = '.join(map(str, self.functions))} = 0"
        yield run.on_limit(about, failure, every_fact=self.falling is None)

    def conclusion(self, run: LongRun) -> LongRun:
        return run.knowing(*(has_sign(run.ring, value, ZERO) for value in self._values_and_rates(run)))

    def theorems(self) -> tuple[str, ...]:
        return ("LaSalle's invariance principle",)

    def holds_on_invariant_sets(self) -> bool:
        return self.falling is None
