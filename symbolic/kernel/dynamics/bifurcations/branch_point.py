"""An equilibrium as one parameter moves: its jet, and statements about quantities that are made from the jet."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, Signs, times
from symbolic.kernel.dynamics.bifurcations.jets import Deferred, Jet, Key
from symbolic.kernel.dynamics.bifurcations.reduction import derivatives_at, within
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import FALSE, TRUE, Formula, both, has_sign, some_of
from symbolic.kernel.logic.statements import Statement, defined

Block = tuple[int, ...]
"""The positions of the states in a diagonal block of the Jacobian."""

UNKNOWN = Statement(FALSE, FALSE, TRUE, TRUE)


class Proviso(NamedTuple):
    """One hypothesis of a bifurcation theorem, and the words for its holding and its failing."""

    statement: Statement
    holding: str
    failing: str
    coefficient: Sequence[Ratio] = ()
    """The factors of what must not vanish; or, for a direction, of what must be positive."""


@dataclass(frozen=True)
class Method(Hints):
    """Choices that change how a criterion is put, and never what it means."""

    pivots: Sequence[str] = ()
    """The states at which eigenvectors are scaled to 1. A test that needs them says nothing of a block without one."""
    deferred: bool = False
    """Whether quantities are left unexpanded, so that they have signs only at given points."""


@dataclass
class BranchPoint:
    """``site`` is an equilibrium on a face, and ``order`` the highest derivative that is wanted.

    All is said of the flow within ``level_set``, whose needs the caller has to meet.
    """

    site: Site
    level_set: LevelSet
    parameter: str
    order: int
    method: Method

    def __post_init__(self) -> None:
        self.ring, self.states = self.site.ring, self.level_set.states

    @cached_property
    def _whole(self) -> Jet:
        """By all the states. An entry may be zero, and still have guards."""
        return derivatives_at(self.site, self.states, self.parameter, self.order)

    @cached_property
    def jet(self) -> Jet:
        jet = within(self._whole, self.level_set, self.parameter, self.order)
        rows = self.level_set.jacobian(self.site)
        jacobian: dict[Key, Ratio] = {(i, (j,)): x for i, row in enumerate(rows) for j, x in enumerate(row)}
        return Jet(jet.size, {key: x for key, x in {**jet.entries, **jacobian}.items() if x})

    @cached_property
    def smooth(self) -> Formula:
        """That the field is smooth in the states and the parameter here, and that the jet is its derivatives."""
        is_smooth = self.site.field_is(Grade.SMOOTH, moving=[*self.site.frame.states, self.parameter])
        return both(is_smooth, self.site.differentiable, defined(self.ring, *self._whole.entries.values()))

    @cached_property
    def keeps_to_face(self) -> bool:
        """Whether no more equations than unknowns are left on the face, so that its equilibria form branches there."""
        equations = len(self.level_set.constraints) + sum(bool(self.site.field[state]) for state in self.states)
        return equations <= sum(bool(x) for x in self.site.coordinates.values())

    @cached_property
    def blocks(self) -> list[Block]:
        """The Jacobian's diagonal blocks. Off the face its zeros need not last, and then it is taken whole."""
        if not self.keeps_to_face:
            return [tuple(range(self.jet.size))]
        return [tuple(block) for block in matrices.blocks(self.jet.jacobian)]

    @property
    def jacobian(self) -> list[list[Ratio]]:
        return self.matrix(tuple(range(self.jet.size)))

    def matrix(self, block: Block) -> list[list[Ratio]]:
        return [[Ratio.of(entry) for entry in row] for row in matrices.submatrix(self.jet.jacobian, block)]

    @property
    def squared_frequency(self) -> Ratio:
        """A positive variable of the ring, the same for every point."""
        name = "frequency^2"
        if name not in self.ring.indices:
            self.site.frame.coordinate(name, POSITIVE)
        return self.ring.generator(self.ring.indices[name])

    def pivot_in(self, block: Block) -> int | None:
        return next((k for k in block if self.states[k] in self.method.pivots), None)

    def measure(self, quantity: Callable[..., Any], *options: Any) -> Ratio:
        """``quantity(jet, *options)``. It means nothing where it divides by zero."""
        if not self.method.deferred:
            return Ratio.of(quantity(self.jet, *options))
        entries = self.jet.entries
        return self.ring.apply(
            "deferred", entries.values(), option=Deferred(quantity, options, self.jet.size, (*entries,))
        )

    def product_has(self, values: Sequence[Ratio], sign: Signs) -> Formula:
        """That the product is positive, or negative, without multiplying it out."""
        if not values:
            return TRUE if sign == POSITIVE else FALSE
        first, *rest = values
        return some_of(
            both(has_sign(self.ring, first, side), self.product_has(rest, times(side, sign)))
            for side in (POSITIVE, NEGATIVE)
        )

    def has(self, value: Ratio, signs: Signs) -> Statement:
        return Statement.exactly(has_sign(self.ring, value, signs))


def each_of(provisos: Iterable[Proviso]) -> Statement:
    return Statement.all(proviso.statement for proviso in provisos)
