"""That an equilibrium bifurcates: the hypotheses of one theorem hold for some block of its Jacobian."""

from collections.abc import Sequence
from functools import cached_property

from symbolic.kernel.algebra.signs import NONZERO
from symbolic.kernel.dynamics.bifurcations import first_lyapunov, fold, hopf, simple_zero, transcritical
from symbolic.kernel.dynamics.bifurcations.branch_point import UNKNOWN, Block, BranchPoint, Proviso, each_of
from symbolic.kernel.logic.formulas import FALSE, Formula, all_of, both, either
from symbolic.kernel.logic.statements import Statement

_UNJUDGED = Proviso(UNKNOWN, "the coefficients are not zero", "the coefficients are not known")


def order_for(kind: str, direction: str | None) -> int:
    """The highest derivative of the field that a theorem uses."""
    return 3 if kind == "hopf" and direction else 2


class Criterion:
    """For the ``kind`` fold, transcritical or hopf. With ``blocks``, the critical eigenvalue is in one of them."""

    def __init__(
        self, point: BranchPoint, kind: str, direction: str | None = None, blocks: Sequence[Block] = ()
    ) -> None:
        if point.order < order_for(kind, direction):
            raise ValueError("the criterion needs higher derivatives")
        self.point, self.kind, self.direction = point, kind, direction
        self._blocks = blocks or point.blocks

    @cached_property
    def provisos(self) -> dict[Block, list[Proviso]]:
        """For each block that may have the critical eigenvalue. The first says that it has; a direction comes last."""
        found = {}
        for block in self._blocks:
            spectral = (hopf if self.kind == "hopf" else simple_zero).spectral_provisos(self.point, block)
            if spectral[0].statement.may_hold is not FALSE:
                is_open = each_of(spectral).may_hold is not FALSE
                found[block] = spectral + self._on_coefficients(block) if is_open else spectral
        return found

    def _on_coefficients(self, block: Block) -> list[Proviso]:
        point, pivot, found = self.point, self.point.pivot_in(block), []
        try:
            if self.kind == "hopf":
                found.append(hopf.crossing(point, block))
                if not self.direction:
                    return found
            if pivot is None:
                return [*found, _UNJUDGED]
            if self.kind == "hopf" and self.direction:
                return [*found, first_lyapunov.direction_proviso(point, block, pivot, self.direction)]
            return (fold if self.kind == "fold" else transcritical).provisos(point, block, pivot, self.direction)
        except ZeroDivisionError:
            return [*found, _UNJUDGED]

    @cached_property
    def statement(self) -> Statement:
        return Statement.some(map(each_of, self.provisos.values())).provided(self.point.smooth)

    @property
    def no_coefficient_vanishes(self) -> Formula:
        values = (x for provisos in self.provisos.values() for proviso in provisos for x in proviso.coefficient)
        return all_of(self.point.has(value, NONZERO).holds for value in values)

    @property
    def failings(self) -> list[tuple[Formula, str]]:
        """Why there is no bifurcation, each with a formula for where that is the reason."""
        is_clear = {block: provisos[0].statement.fails for block, provisos in self.provisos.items()}
        nothing = (
            "no pair of eigenvalues lies on the imaginary axis" if self.kind == "hopf" else "no eigenvalue is zero"
        )
        found = [(all_of(is_clear.values()), nothing)]
        for block, provisos in self.provisos.items():
            others = all_of(formula for other, formula in is_clear.items() if other != block)
            is_critical = either(others, provisos[0].statement.holds)
            found += [(both(is_critical, proviso.statement.fails), proviso.failing) for proviso in provisos[1:]]
        return found

    @property
    def theorems(self) -> tuple[str, ...]:
        if self.kind == "hopf":
            by_direction = ("the normal form of the Hopf bifurcation",) if self.direction else ()
            return ("Orlando's formula", "the implicit function theorem", *by_direction)
        own = "Sotomayor's theorem" if self.kind == "fold" else "the Crandall-Rabinowitz theorem"
        return ("the centre manifold theorem", own)
