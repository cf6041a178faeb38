"""The isolated equilibria at given parameter values, certified, with their eigenvalues.

Simulation and Newton's method find most of them at once, in models of any size. Exact algebra then goes through the
faces of the state space, to prove that the list is complete; on a face that it solves, its results take over.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain
from typing import Any

import sympy as sp
from flint import arb, ctx

from symbolic.derivation.exact_states import STABILITY, ExactStates
from symbolic.derivation.periods import periods
from symbolic.derivation.results import Equilibrium
from symbolic.derivation.totals import fixed_totals
from symbolic.kernel.algebra.signs import RELATIONS, sign_of
from symbolic.kernel.algebra.spectrum import abscissa_sign
from symbolic.kernel.algebra.translation import sympy_number
from symbolic.kernel.dynamics.faces import candidate_faces
from symbolic.kernel.dynamics.fixed_field import FixedField
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.point import PRECISION
from symbolic.model.odes import Model
from symbolic.search.equilibria.locating import Locator, Rest

Face = tuple[str, ...]
MODEST = 600
"""A limit on the terms of a polynomial, for a first round of exact algebra."""
HOPELESS = 30
"""Past so many states, exact algebra is not tried."""


class SteadyStates:
    """Each search yields whenever it has found more.

    With ``start``, conserved totals are those of that state. Exact algebra gives up past ``limit`` terms.
    """

    def __init__(
        self,
        model: Model,
        values: Mapping[str, sp.Rational],
        start: Mapping[str, sp.Rational] | None = None,
        limit: int = 20_000,
    ) -> None:
        self.model, self.values, self.start, self.limit = model, values, start, limit
        self.field = FixedField(model, values)
        self.totals = fixed_totals(model, values, self.field, start)
        self.periods = periods(model, values)
        self.continua: list[Face] = []
        self.open_faces: list[Face] | None = None
        """Those that exact algebra has yet to solve; ``None`` until it has listed them."""
        self.is_unique = False
        """Whether the field is affine with an invertible Jacobian, so that the equilibrium found is the only one."""
        self._by_face: dict[Face, list[Equilibrium]] = {}

    @property
    def complete(self) -> bool:
        return self.open_faces == []

    @property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        """By the number of non-zero states, then by which they are, and then by the coordinates."""
        faces = sorted(self._by_face, key=lambda face: (len(face), [*map(self.field.states.index, face)]))
        return tuple(e for face in faces for e in sorted(self._by_face[face], key=lambda e: [*e.state.values()]))

    def all(self) -> Iterator[Equilibrium]:
        """All that can be found, for a caller that has no use for early results."""
        if len(self.field.states) <= HOPELESS:
            list(self.exactly(self.limit))
        if not self.complete:
            list(chain(self.numerically(), self.on_open_faces()))
        return iter(self.equilibria)

    @cached_property
    def locator(self) -> Locator:
        states = self.field.states
        start = [float(self.start[state]) for state in states] if self.start else None
        turns = {states.index(state): float(period) for state, period in self.periods.items()}
        return Locator(self.field, self.totals.laws, self.totals.values, start, turns)

    def numerically(self) -> Iterator[None]:
        yield from self._take(self.locator.from_start())
        self.is_unique = self.field.is_affine and any(e.stability == "stable" for e in self.equilibria)
        if not self.is_unique:
            yield from self._take(self.locator.widely())

    def on_open_faces(self) -> Iterator[None]:
        for face in self.open_faces or ():
            yield from self._take(self.locator.on_face(face))

    def exactly(self, limit: int) -> Iterator[bool]:
        """For each face that is still open, whether it could be solved."""
        if self.open_faces is None:
            self.open_faces = candidate_faces(Frame(self.model, self.values))
        solver = ExactStates(self.model, self.values, self.totals, limit)
        for face in list(self.open_faces):
            found = solver.on(face)
            if found is not None:
                self.open_faces.remove(face)
                self.continua += [face] * (face in solver.continua)
                earlier = self._by_face.get(face, [])
                is_judged = all(equilibrium.stable_if is not None for equilibrium in found)
                self._by_face[face] = found if is_judged or len(found) != len(earlier) else earlier
            yield found is not None

    def _take(self, rests: Iterable[Rest]) -> Iterator[None]:
        for rest in rests:
            face = tuple(state for state, x in zip(self.field.states, rest.box, strict=True) if not x.contains(0))
            is_open = self.open_faces is None or face in self.open_faces
            if is_open and all(self._truth(condition, rest) for condition in self.totals.region):
                self._by_face.setdefault(face, []).append(self.described(rest))
                yield

    def _truth(self, condition: sp.Basic, rest: Rest) -> bool:
        """Whether the condition certainly holds there."""
        if isinstance(condition, sp.Not):
            return self._truth(sp.to_nnf(~condition.args[0], simplify=False), rest)
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(self._truth(part, rest) for part in condition.args)
        if not condition.is_Relational:
            return bool(condition)
        left, right = (self.field.circuit.read(side, dict(self.field.symbols)) for side in condition.args)
        with ctx.workprec(PRECISION):
            values = self.field.circuit.values(rest.box)
            gap = values[left] - values[right]
        return bool(gap.is_finite()) and not sign_of(gap) & ~RELATIONS[condition.rel_op]

    def described(self, rest: Rest) -> Equilibrium:
        state = {sp.Symbol(name): _rounded(x) for name, x in zip(self.field.states, rest.box, strict=True)}
        stability = None if rest.eigenvalues is None else STABILITY.get(abscissa_sign(rest.eigenvalues))
        has_slopes = all(entry.is_finite() for row in rest.jacobian for entry in row)
        return Equilibrium(
            name="",
            nonzero=tuple(symbol for symbol, x in state.items() if x),
            state=state,
            jacobian=sp.ImmutableMatrix([[*map(_rounded, row)] for row in rest.jacobian]) if has_slopes else None,
            eigenvalues=tuple(_rounded(re) + sp.I * _rounded(im) for re, im in rest.eigenvalues or ()),
            stability=stability or "undecided",
            stable_if=None if stability is None else sp.sympify(stability == "stable"),
        )


def _rounded(number: Any) -> sp.Number:
    """To twenty digits, or to as many as are certain. A ball about zero has none."""
    if not isinstance(number, arb):
        return sympy_number(number)
    if number.contains(0):
        return sp.S.Zero
    digits = min(max(number.rel_accuracy_bits() * 3 // 10, 1), 20)
    return sp.Float(number.mid().str(digits, radius=False), digits)
