"""An equilibrium as one parameter moves: its jet, and statements about quantities that are made from the jet."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import POSITIVE, Signs
from symbolic.kernel.dynamics.bifurcations.jets import Deferred, Jet, Key
from symbolic.kernel.dynamics.state_space import Site
from symbolic.kernel.evidence import Hints
from symbolic.kernel.logic.formulas import FALSE, TRUE, Formula, both, has_sign
from symbolic.kernel.logic.statements import Statement, defined

Block = tuple[int, ...]
"""The positions of the states in a diagonal block of the Jacobian."""

UNKNOWN = Statement(FALSE, FALSE, TRUE, TRUE)


class Proviso(NamedTuple):
    """One hypothesis of a bifurcation theorem, and the words for its failing."""

    statement: Statement
    failing: str
    coefficient: Ratio | None = None
    """The quantity whose sign it is about, if it is one of non-degeneracy or direction."""


@dataclass(frozen=True)
class Method(Hints):
    """Choices that change how a criterion is put, and never what it means."""

    pivots: Sequence[str] = ()
    """The states at which eigenvectors are scaled to 1. A test that needs them says nothing of a block without one."""
    deferred: bool = False
    """Whether quantities are left unexpanded, so that they have signs only at given points."""
    shortened: bool = False
    """Whether the Jacobian is in the form that the equilibrium's equations make shortest."""


@dataclass
class BranchPoint:
    """``site`` is an equilibrium on a face, and ``order`` the highest derivative that is wanted."""

    site: Site
    parameter: str
    order: int
    method: Method

    def __post_init__(self) -> None:
        self.ring, self.states = self.site.ring, self.site.frame.states

    @cached_property
    def _derivatives(self) -> dict[Key, Ratio]:
        frame = self.site.frame
        # With its exponent put in, x**n has the second derivative that it has at 0, and not a pole times zero.
        exponents = {x for f in frame.model.field.values() for power in f.atoms(sp.Pow) for x in power.exp.free_symbols}
        known = {x: frame.fixed[x.name] for x in exponents if x.name in frame.fixed}
        return {
            (i, variables): self.site.read(formula)
            for i, state in enumerate(self.states)
            for variables, formula in self._differentiated(frame.model.field[state].xreplace(known), ())
        }

    def _differentiated(
        self, formula: sp.Expr, variables: tuple[int, ...]
    ) -> Iterator[tuple[tuple[int, ...], sp.Expr]]:
        """The derivatives that go on from this one. Those of the third order are by states alone."""
        names = [*self.states, self.parameter] if len(variables) < 2 else self.states
        for k in range(max(variables, default=0), len(names)) if len(variables) < self.order else ():
            derivative = differentiate(formula, sp.Symbol(names[k]))
            if derivative != 0:
                yield (*variables, k), derivative
                yield from self._differentiated(derivative, (*variables, k))

    @cached_property
    def jet(self) -> Jet:
        rows = self.site.jacobian if self.method.shortened else self.site.raw_jacobian
        jacobian = {(i, (j,)): x for i, row in enumerate(rows) for j, x in enumerate(row)}
        return Jet(len(self.states), {key: x for key, x in (self._derivatives | jacobian).items() if x})

    @cached_property
    def smooth(self) -> Formula:
        """That the field has continuous derivatives up to ``order`` here."""
        return both(self.site.regular, defined(self.ring, *self._derivatives.values()))

    @cached_property
    def keeps_to_face(self) -> bool:
        """Whether no more equations than unknowns are left on the face, so that its equilibria form branches there."""
        equations = sum(bool(rate) for rate in self.site.field.values())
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

    def has(self, value: Ratio, signs: Signs) -> Statement:
        return Statement.exactly(has_sign(self.ring, value, signs))


def each_of(provisos: Iterable[Proviso]) -> Statement:
    return Statement.all(proviso.statement for proviso in provisos)
