"""What grows at most exponentially does not blow up.

**Theorem.** Let W be a function as in :mod:`.trapping`. If W' <= c*(1 + W) on a finite interval, for a constant c, then
W is bounded on it, and so are its states. The constant may depend on a bound, on that interval, for the states that
were shown to last before.

**Source.** Gronwall's inequality: Teschl, *Ordinary Differential Equations and Dynamical Systems*, theorem 2.17.

**Provisos.** "The weights are positive", and c has a value; "W grows at most exponentially".
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.dynamics.lemmas.trapping import Term, is_proper, total
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun
from symbolic.kernel.logic.formulas import both, has_sign
from symbolic.kernel.logic.needs import Need
from symbolic.kernel.logic.statements import defined


@dataclass(frozen=True)
class Lasts(Lemma):
    NAME = "lasts"
    terms: Sequence[Term]
    rate: sp.Expr

    def needs(self, run: LongRun) -> Iterator[Need]:
        function, rate = total(self.terms), run.constants.read(self.rate)
        yield run.routinely("the weights are positive", both(is_proper(run, self.terms), defined(run.ring, rate)))
        growth = run.moving.rate(function)
        is_faster = has_sign(run.ring, growth - rate * (1 + run.moving.read(function)), POSITIVE)
        about = f"{function} grows at most exponentially"
        yield run.never(about, both(run.below_ceiling(run.lasting, growth), is_faster))

    def conclusion(self, run: LongRun) -> LongRun:
        return run.but(lasting=run.lasting.union(term.state for term in self.terms))

    def theorems(self) -> tuple[str, ...]:
        return ("Gronwall's inequality",)
