"""Guesses at a long-run bound on one state, by comparison with an equation in that state alone."""

from collections.abc import Iterator

from symbolic.kernel.algebra.polynomials import coefficients, degree, factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, ZERO
from symbolic.search.lemmas.traps import Traps

Ends = dict[tuple[str, int], Ratio]
"""The latest long-run bound on a state from above (side 1) or from below (side -1)."""


class OneState:
    def __init__(self, traps: Traps, ends: Ends) -> None:
        self.traps, self.ends = traps, ends
        self.frame, self.ring, self.known = traps.frame, traps.ring, traps.known

    def levels(self, state: str, side: int, crude: bool) -> Iterator[Ratio]:
        """Where the state's rate is zero with the others at their worst; if ``crude``, in each denominator apart."""
        terms, site, total = self.traps.terms, self.traps.site, Ratio.of(0)
        v = site.coordinates[state].variables()[0]
        for key, c in self.traps.rows[state].items():
            helps = self.known.signs(side * c) == NEGATIVE
            shape, worst = terms.shapes[key], -1 if helps else 1
            bound = self._at_worst(Ratio(shape.num) if crude else shape, state, worst)
            if crude and bound is not None:
                below = self._at_worst(Ratio(shape.den), state, -worst)
                bound = bound / below if below else None
            if bound is None and not helps:
                return
            term = c * (bound or 0)
            # A loss that saturates in the state itself is at its worst, per capita, at zero.
            saturating = v in Ratio(term.den).variables() and not helps and side < 0
            total = total + (
                Ratio(term.num) / Ratio(term.den).substituted(v, Ratio.of(0))
                if saturating and Ratio(term.den).substituted(v, Ratio.of(0))
                else term
            )
        for factor, _ in factors(self.ring.widen(total.num))[1] if total else ():
            if degree(factor, v) == 1 and not terms.moves(Ratio(factor).derivative(v)):
                b, a = coefficients(factor, v)
                if not terms.moves(Ratio(b)):
                    yield Ratio(-b, a)

    def _at_worst(self, shape: Ratio, own: str, side: int) -> Ratio | None:
        """The shape's largest (side 1) or smallest value over the known ranges of the other states."""
        site = self.traps.site
        for other in sorted(self.traps.terms.moves(shape) - {own}):
            v = site.coordinates[other].variables()[0]
            trend = self.ring.signs(shape.derivative(v))
            if v in self.ring.sources(set(shape.variables()) - {v}) or trend not in (POSITIVE, NEGATIVE, ZERO):
                return self._saturated(shape, own) if side > 0 else None
            end = side if trend == POSITIVE else -side
            value = self.ends.get(
                (other, end), Ratio.of(0) if end < 0 and other not in self.frame.real_states else None
            )
            if value is None or not Ratio(shape.den).substituted(v, value):
                return None
            shape = shape.substituted(v, value)
        return shape

    def _saturated(self, shape: Ratio, own: str) -> Ratio | None:
        found = self.traps.majorant(shape, frozenset())
        if found is None or found[1].keys() - {own}:
            return None
        return found[0] * self.traps.site.coordinates[own] ** found[1].get(own, 0)
