"""Two states that move on their own, within a flat subspace that holds a periodic orbit."""

from collections.abc import Sequence

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Site


class Plane:
    """The subspace is that of the conserved sums, of the equations of ``region``, and on which ``flat`` are zero.

    ``pair`` are two of its coordinates. Whoever uses it has to add the needs of ``level_set``.
    """

    def __init__(self, site: Site, region: Sequence[sp.Basic], flat: Sequence[sp.Expr], pair: Sequence[str]) -> None:
        self.site, self.pair = site, pair
        self.equations = [sp.Eq(function, 0, evaluate=False) for function in flat]
        others = [state for state in site.frame.states if state not in pair]
        self.level_set = LevelSet(site.frame, [*region, *self.equations], others)
        if len(pair) != 2 or len(set(pair) & set(self.level_set.states)) != 2:
            raise UnableError("the two states are not coordinates of the subspace")

    def slope(self, formula: sp.Expr, state: str) -> Ratio:
        """The derivative by one coordinate of the subspace."""
        direction = self.level_set.direction(state)
        return sum((self.site.partial(formula, other) * speed for other, speed in direction.items()), Ratio.of(0))

    def jacobian(self) -> list[list[Ratio]]:
        return [[self.slope(self.site.frame.field[row], column) for column in self.pair] for row in self.pair]

    def determinant(self) -> Ratio:
        (a, b), (c, d) = self.jacobian()
        return a * d - b * c

    def divergence(self, weight: sp.Expr) -> Ratio:
        """The divergence of the pair's field times ``exp(weight)``, over ``exp(weight)``."""
        field = self.site.frame.field
        terms = (self.slope(field[x], x) + self.slope(weight, x) * self.site.field[x] for x in self.pair)
        return sum(terms, Ratio.of(0))

    def inputs(self, *formulas: sp.Expr) -> list[str]:
        """The other coordinates on which the pair's rates, or these formulas, depend."""
        parts = [*(self.site.frame.field[state] for state in self.pair), *formulas]
        others = (state for state in self.level_set.states if state not in self.pair)
        return [state for state in others if any(self.slope(part, state) for part in parts)]
