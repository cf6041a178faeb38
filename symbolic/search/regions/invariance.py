"""The search for a proof that no solution leaves a region."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.kernel.algebra.polynomials import factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import NONNEGATIVE, ZERO
from symbolic.kernel.dynamics.regions.invariance import Floor, Invariance, Region
from symbolic.kernel.dynamics.regions.walls import Wall, inside, site_within
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.formulas import Formula, Sign, both, leaves
from symbolic.search import oracle
from symbolic.search.needs import are_met
from symbolic.search.regions.floors import cofactors, writer_at
from symbolic.search.regions.points import Place


def guesses(frame: Frame, given: Formula, walls: Sequence[Wall], level: int) -> Iterator[Invariance]:
    """Proofs of which all is shown but, in the first ones, that the field is tangent to the walls that are left."""
    poles = _poles(frame, given, walls)
    search = _Floors(Region(frame, given, walls, poles), level)
    if not all(map(search.add, search.region.strict)):
        return
    weak = [wall for wall in walls if not wall.is_strict]
    curved = [wall for wall in weak if not wall.is_affine(frame.states)]
    left = [wall for wall in curved if not search.add(wall)]
    if all(wall.relation != "==" for wall in left):
        proof = Invariance(poles, tuple(search.floors))
        yield from (replace(proof, direction=direction) for direction in _directions(frame, left))
    # Without unique solutions, every wall needs a floor.
    while (left := [wall for wall in weak if wall not in search.held]) and any([*map(search.add, left)]):
        if all(wall in search.held for wall in weak):
            yield Invariance(poles, tuple(search.floors))


def proof_of(frame: Frame, given: Formula, walls: Sequence[Wall], level: int = 0) -> Invariance | None:
    for proof in guesses(frame, given, walls, level):
        if are_met(frame.ring, partial(proof.needs, frame, given, walls), level):
            return proof
    return None


def _poles(frame: Frame, given: Formula, walls: Sequence[Wall]) -> tuple[sp.Expr, ...]:
    """The factors of the field's denominators and logarithms that can vanish at the region's edge."""
    site = site_within(frame, walls)
    write, found = writer_at(site), []
    for guard in (leaf for leaf in leaves(site.regular) if not leaf.signs & ZERO):
        for factor, _ in factors(guard.poly)[1]:
            vanishes = both(given, inside(walls, site), Sign(factor, ZERO))
            if frame.ring.signs(Ratio(factor)) == NONNEGATIVE and not oracle.impossible(frame.ring, vanishes):
                found.append(write(Ratio(factor)))
    return tuple(dict.fromkeys(found))


def _directions(frame: Frame, curved: Sequence[Wall]) -> Iterator[Place]:
    """None at all, up the gradient, and up the gradient without leaving a face of the state space."""
    yield {}
    if curved:
        total = sp.Add(*(wall.function for wall in curved))
        gradient = {state: differentiate(total, sp.Symbol(state)) for state in frame.states}
        yield gradient
        yield {s: slope if s in frame.real_states else sp.Symbol(s) * slope for s, slope in gradient.items()}


class _Floors:
    def __init__(self, region: Region, level: int) -> None:
        self.region, self.level = region, level
        self.floors: list[Floor] = []
        self.held: list[Wall] = []

    def add(self, wall: Wall) -> bool:
        """Whether an argument for this wall alone was found, and kept."""
        for cofactor in (None, *cofactors(self.region.site, wall.function)):
            if self._serves(wall, cofactor):
                self.floors.append(Floor(self.region.walls.index(wall), cofactor))
                self.held += [] if wall.is_strict else [wall]
                return True
        return False

    def _serves(self, wall: Wall, cofactor: sp.Expr | None) -> bool:
        region = self.region
        if wall.is_strict:
            return are_met(region.ring, lambda: region.not_reached(wall, cofactor), self.level)
        return are_met(region.ring, lambda: region.not_crossed(wall, cofactor, self.held), self.level)
