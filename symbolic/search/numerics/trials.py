"""A claim at one set of parameter values, ready for floating point."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import sympy as sp
from sympy.core.relational import Relational

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import ANY
from symbolic.kernel.algebra.translation import sympy_number
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.logic.formulas import Formula, Sign, both
from symbolic.model.formulas import Linearised, names_in
from symbolic.search import oracle
from symbolic.search.numerics.corners import Values
from symbolic.search.numerics.simulation import Flow, compiled

_MARGIN = 1e-3
"""By how much, in proportion, a simulated value must miss a condition before that counts."""
_SIZES = ((0, 0.5), (-2, 1), (0, 3), (2.5, 1))
"""The middle and the half width, in powers of ten, of the ranges from which starts are drawn."""


class Trial:
    """``values`` are those of the symbols that the claim leaves free."""

    def __init__(self, case: Case, values: Values) -> None:
        self.values, self.case = values, case.fresh(values)
        self.model, fixed = case.paper.model, self.case.frame.fixed
        self.flow = Flow(self.model, {name: fixed[name] for name in self.model.domains})
        self.signed = np.array([state in self.model.real_states for state in self.flow.names])
        self._numbers = {sp.Symbol(name): x for name, x in fixed.items() if name not in self.model.domains}

    def at(self, formula: sp.Expr, points: np.ndarray) -> np.ndarray:
        """The formula's value at each row of states."""
        formula = self.case.frame.definitions.expand(formula).xreplace(self._numbers)
        if not names_in(formula) <= {*self.model.field, *self.model.domains} or formula.has(Linearised):
            raise UnableError(f"{formula} cannot be simulated")
        with np.errstate(all="ignore"):
            (value,) = compiled(self.model, [formula])(*points.T, *self.flow.parameters)
            return np.zeros(len(points)) + value

    def breaks(self, conditions: Iterable[sp.Basic], points: np.ndarray) -> np.ndarray:
        """At which rows of states one of the conditions clearly fails."""
        expanded = map(self.case.frame.definitions.expand, conditions)
        return self._breaks(sp.to_nnf(sp.And(*expanded), simplify=False), points)

    def _breaks(self, condition: sp.Basic, points: np.ndarray) -> np.ndarray:
        if isinstance(condition, sp.And | sp.Or):
            join = np.any if isinstance(condition, sp.And) else np.all
            return join([self._breaks(part, points) for part in condition.args], axis=0)
        if not isinstance(condition, Relational) or condition.rel_op == "!=":
            return np.full(len(points), condition is sp.false)
        gap = self.at(condition.lhs - condition.rhs, points)
        terms = (term for side in condition.args for term in sp.Add.make_args(side))
        margin = _MARGIN * sum(abs(self.at(term, points)) for term in terms) + 1e-12
        return {">": -gap, "<": gap, "=": abs(gap)}[condition.rel_op[0]] > margin

    def describe(self, start: np.ndarray | None = None) -> str:
        """As in "with r = 2, from x = 1.5"."""
        values = ", ".join(f"{name} = {x}" for name, x in self.values.items())
        parts = [f"with {values}"] if values else []
        if start is not None:
            parts.append(
                "from " + ", ".join(f"{name} = {x:.6g}" for name, x in zip(self.flow.names, start, strict=True))
            )
        return ", ".join(parts)

    def is_named(self, name: str, equilibrium: np.ndarray) -> bool:
        """Whether a simulated equilibrium is one of those that the paper calls by this name."""
        face = self.case.paper.equilibria[name]
        nonzero = tuple(state for state, x in zip(self.flow.names, equilibrium, strict=True) if x)
        signs = [sp.Symbol(state) >= 0 for state in nonzero if state not in self.model.real_states]
        where = [condition for condition in face.where if not self._is_linearised(condition)]
        return nonzero == face.nonzero and not self.breaks([*signs, *where], equilibrium[None, :])[0]

    def _is_linearised(self, part: sp.Basic) -> bool:
        return bool(self.case.frame.definitions.expand(part).has(Linearised))

    def starts(self, region: Sequence[sp.Basic], seed: int) -> Iterator[np.ndarray]:
        """A few states in ``region``, of very different sizes, with those positive that cannot be negative."""
        random, frame = np.random.default_rng(seed), self.case.frame
        size = len(frame.states)
        site = frame.site(frame.interior)
        inside = both(site.regular, site.all(region).holds)
        for k, (middle, spread) in enumerate(_SIZES):
            start = 10 ** random.uniform(middle - spread, middle + spread, size)
            start *= np.where(self.signed, random.choice([-1, 1], size), 1)
            if not region:
                yield start
            elif (found := self.example(site, inside, seed * len(_SIZES) + k)) is not None:
                yield found

    def example(self, site: Site, formula: Formula, seed: int = 0) -> np.ndarray | None:
        """The coordinates of ``site`` at a point where the formula is true."""
        coordinates = site.coordinates.values()
        point = oracle.example(site.ring, both(formula, *(Sign(x.num, ANY) for x in coordinates)), seed=seed)
        return None if point is None else np.array([float(sympy_number(point.at(x))) for x in coordinates])
