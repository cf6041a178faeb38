"""The kernel's word on each identity and inequality that is to be displayed."""

from cmath import isclose
from collections.abc import Mapping
from contextlib import suppress
from random import Random

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONZERO, POSITIVE, ZERO, Signs
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.checker import check_proof
from symbolic.kernel.logic.formulas import FALSE, Formula, Obligation, both, has_sign
from symbolic.search.proofs.proof_search import ProofSearch
from symbolic.search.witnesses.clouds import Cloud

_LARGEST = 600
"""The most terms in a formula whose sign is sought."""


class Checker:
    """Reads formulas at ``site``, where ``given`` holds. ``meanings`` has the formulas that names stand for."""

    def __init__(self, site: Site, given: Formula, meanings: Mapping[sp.Symbol, sp.Expr]) -> None:
        self.site, self.ring, self.given, self.meanings = site, site.ring, given, meanings
        self.solved: Checker | None = None
        """The same point with formulas for its coordinates, where most identities need no search."""
        self._cloud: tuple[Formula, Cloud] | None = None
        self._samples: dict[sp.Basic, sp.Basic] = {}

    def expanded(self, part: sp.Basic) -> sp.Basic:
        while names := part.free_symbols & self.meanings.keys():
            part = part.xreplace({name: self.meanings[name] for name in names})
        return part

    def read(self, formula: sp.Expr) -> Ratio:
        return self.site.read(self.expanded(formula))

    def assume(self, condition: sp.Basic) -> None:
        self.given = both(self.given, self.site.statement(self.expanded(condition)).holds)

    def excludes(self, formula: Formula, effort: int = 0) -> bool:
        """Whether the kernel accepts a proof that ``formula`` is true nowhere."""
        if formula is FALSE:
            return True
        obligation = Obligation(self.ring, both(self.given, formula))
        search = ProofSearch(obligation)
        for level in range(effort + 1):
            if (proof := search.run(level, glance=True)) is not None:
                check_proof(obligation, proof)
                return True
        return False

    def is_zero(self, value: Ratio, effort: int = 0) -> bool:
        return self.excludes(has_sign(self.ring, value, NONZERO), effort)

    def equal(self, left: sp.Expr, right: sp.Expr) -> bool:
        """Wherever both have values."""
        with suppress(UnableError, ZeroDivisionError):
            gap = self.read(left) - self.read(right)
            if gap and self.solved:
                return self.solved.equal(left, right)
            return self.is_zero(gap, 1)
        return False

    def seem_equal(self, left: sp.Expr, right: sp.Expr) -> bool:
        """At one arbitrary point. This proves nothing, and only spares a search."""
        with suppress(TypeError, ValueError):
            return isclose(complex(self._sample(left)), complex(self._sample(right)))
        return False

    def _sample(self, part: sp.Basic) -> sp.Basic:
        for symbol in part.free_symbols - self._samples.keys():
            meaning = self.meanings.get(symbol)
            arbitrary = sp.Float(Random(symbol.name).uniform(0.3, 0.9))
            self._samples[symbol] = arbitrary if meaning is None else self._sample(meaning)
        return part.xreplace(self._samples)

    def signs(self, formula: sp.Expr) -> Signs:
        """The signs that it may have."""
        try:
            value = self.read(formula)
        except UnableError:
            return ANY
        signs = self.ring.signs(value)
        if signs in (NEGATIVE, ZERO, POSITIVE) or len(value) > _LARGEST:
            return signs
        if self._cloud is None or self._cloud[0] is not self.given:
            self._cloud = self.given, Cloud(self.ring, self.given)
        for side in (POSITIVE, NEGATIVE):
            contrary = has_sign(self.ring, value, ANY & ~side)
            if not self._cloud[1].seems_possible(contrary) and self.excludes(contrary):
                return side
        return signs

    def equivalent(self, first: sp.Basic, second: sp.Basic) -> bool:
        one, other = (self.site.statement(self.expanded(condition)) for condition in (first, second))
        return self.excludes(both(one.holds, other.may_fail), 1) and self.excludes(both(other.holds, one.may_fail), 1)
