"""Sign conditions as a reader wants them: without the factors, and the conditions, that are settled already."""

from collections.abc import Sequence
from functools import cached_property
from math import prod

import sympy as sp

from symbolic.kernel.algebra.polynomials import Poly, factors, text
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, ZERO, Signs, is_mixed
from symbolic.kernel.logic.formulas import FALSE, Formula, Obligation, Sign, both, has_sign, negation
from symbolic.search.proofs.proof_search import ProofSearch
from symbolic.search.witnesses.clouds import Cloud
from symbolic.search.writer import Writer

_LARGEST_TO_PROVE = 3000


class Known:
    """What is proved to follow from ``given``."""

    def __init__(self, ring: Ring, given: Formula, thorough: bool = False) -> None:
        """``thorough`` is for hypotheses that few points meet."""
        self.ring, self.given, self._thorough = ring, given, thorough
        self._signs: dict[str, Signs] = {}

    @cached_property
    def cloud(self) -> Cloud:
        return Cloud(self.ring, self.given, self._thorough)

    def excludes(self, formula: Formula) -> bool:
        """Whether ``formula`` is proved false, with little effort."""
        if formula is FALSE:
            return True
        search = (
            None
            if self.cloud.seems_possible(formula)
            else ProofSearch(Obligation(self.ring, both(self.given, formula)))
        )
        return search is not None and search.run(0, glance=True) is not None

    def is_empty(self) -> bool:
        """Whether it is proved that nothing meets ``given``."""
        obligation = Obligation(self.ring, self.given)
        return not self.cloud and ProofSearch(obligation).run(0) is not None

    def signs(self, value: Ratio) -> Signs:
        """The signs that ``value`` may have, telling zero apart only where that is evident."""
        signs = self.ring.signs(value)
        if signs in (NEGATIVE, ZERO, POSITIVE) or len(value) > _LARGEST_TO_PROVE:
            return signs
        if repr(value) not in self._signs:
            sides = ((POSITIVE, NONPOSITIVE), (NEGATIVE, NONNEGATIVE))
            proved = (side for side, rest in sides if self.excludes(has_sign(self.ring, value, rest)))
            self._signs[repr(value)] = next(proved, signs)
        return self._signs[repr(value)]

    def essential(self, value: Ratio) -> Poly:
        """A polynomial with the sign of ``value``, for generic parameters: the product of its unsettled factors."""
        content, found = factors(self.ring.widen(value.num) * self.ring.widen(value.den))
        result = self.ring.widen(value.num) ** 0 * (1 if content > 0 else -1 if content else 0)
        signs = [(factor, self.signs(Ratio(factor)) & NONZERO) for factor, exponent in found if exponent % 2]
        return result * prod(-1 if side == NEGATIVE else 1 if side == POSITIVE else factor for factor, side in signs)

    def hidden_zeros(self, value: Ratio) -> list[Sign]:
        """That the factors of ``value`` which may vanish without changing sign, and so are not essential, do not."""
        found = factors(self.ring.widen(value.num))[1]
        touching = (f for f, exponent in found if not exponent % 2 or self.signs(Ratio(f)) & NONZERO != NONZERO)
        doubtful = (f for f in touching if self.signs(Ratio(f)) & ZERO)
        return [Sign(f, NONZERO) for f in doubtful if not self.excludes(Sign(f, ZERO))]

    @staticmethod
    def are_short(conditions: Sequence[Sign]) -> bool:
        """Whether there are several conditions, all short enough to be weighed against one another."""
        return len(conditions) > 1 and all(len(condition.poly) < 200 for condition in conditions)

    def independent(self, conditions: Sequence[Sign]) -> list[Sign]:
        """The conditions, without those that the rest imply."""
        kept = list({(text(condition.poly), condition.signs): condition for condition in conditions}.values())
        for condition in sorted(kept, key=lambda c: -len(c.poly)) if self.are_short(kept) else []:
            rest = [other for other in kept if other is not condition]
            if rest and self.excludes(both(*rest, negation(condition))):
                kept = rest
        return kept


def is_unwieldy(value: Ratio) -> bool:
    """Whether it has long factors of open sign both above and below, whose product nothing could be proved about."""
    longest = (max((len(f) for f, _ in factors(p)[1] if is_mixed(f)), default=0) for p in (value.num, value.den))
    return prod(longest) > _LARGEST_TO_PROVE // 6


def written(write: Writer, condition: Sign) -> sp.Basic:
    """A condition that a polynomial is positive or not zero, keeping its factors apart."""
    relation = "!=" if condition.signs == NONZERO else ">"
    if len(factors(condition.poly)[1]) > 1:
        return sp.Rel(write(Ratio(condition.poly)), 0, relation, evaluate=False)
    return write.relation(condition.poly, relation)
