"""Changes that may make a refuted bifurcation true. Each is only a guess until the changed claim has been proved."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from symbolic.audit.results import Repair
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import NONZERO, POSITIVE
from symbolic.kernel.case import Case
from symbolic.kernel.dynamics.bifurcations import axis
from symbolic.kernel.dynamics.bifurcations.branch_point import BranchPoint, Method
from symbolic.kernel.kinds.bifurcations import placement
from symbolic.kernel.kinds.bifurcations.reading import criterion
from symbolic.kernel.logic.formulas import TRUE, Sign, both
from symbolic.model.claim import CHOICES
from symbolic.model.formulas import H, diff
from symbolic.model.joining import conjunction
from symbolic.search.critical_points import critical_values, may_be_critical
from symbolic.search.critical_surface import CriticalSurface
from symbolic.search.equilibria.solving import Branch, FaceSolver
from symbolic.search.known_signs import written
from symbolic.search.writer import writer_for

_MOST_STATES = {"transcritical": 12, "fold": 3, "hopf": 3}
"""The largest model for which coefficients are expanded."""
_LONGEST = 200
"""The most terms in a condition that is still of use to a reader."""


def bifurcation_repairs(case: Case) -> Iterator[Repair]:
    claim = case.claim
    for word in CHOICES[claim.kind, "direction"] if "direction" in claim else ():
        if word != claim["direction"]:
            yield Repair(f"The bifurcation is {word}.", sp.true, claim.changed(direction=word))
    if len(case.free_symbols) > 1 and len(case.frame.states) <= _MOST_STATES[claim.kind]:
        for surface, point in _surfaces(case):
            with suppress(UnableError):
                yield from _by_coefficients(case, surface, point)
    if claim.kind == "hopf" and len(case.frame.states) > 1 and not case.level_set.is_proper:
        crossing = diff(H[len(case.frame.states) - 1], sp.Symbol(claim["parameter"]))
        yield from _thin(case, [sp.Ne(crossing, 0, evaluate=False)])
    if placement.is_exact(case):
        for value in critical_values(case):
            place = sp.Eq(sp.Symbol(claim["parameter"]), value, evaluate=False)
            yield Repair("The bifurcation is here.", place, claim.changed("when", value=value))


def _thin(case: Case, provisos: list[sp.Basic]) -> Iterator[Repair]:
    """A proviso on the coordinates would also excuse an absent equilibrium, which is no degenerate case."""
    may_be_absent = placement.promises_existence(case) and not placement.stands_still(case, case.equilibrium()[0])
    if len(case.free_symbols) > 1 and not (may_be_absent and case.uses_states(provisos)):
        changed = case.claim.changed(**{"if": [*case.claim.get("if", ()), *provisos]})
        words = "The claim fails only in a degenerate case, and is true with this proviso."
        yield Repair(words, conjunction(provisos), changed, is_thin=True)


def _surfaces(case: Case) -> Iterator[tuple[CriticalSurface, BranchPoint]]:
    """One for each block that can be critical."""
    claim, (site, is_equilibrium) = case.claim, case.equilibrium()
    point = criterion(case, site, Method()).point
    given = both(is_equilibrium, case.given(site))
    others = [name for name in case.free_symbols if name != claim["parameter"]]
    for block in (block for block in point.blocks if may_be_critical(point, block, claim.kind)):
        for parameters in ([claim["parameter"]], others):
            with suppress(UnableError, ZeroDivisionError):
                surface = CriticalSurface(point, claim.kind, block, given, _branch(case, point), parameters)
                yield surface, point
                break


def _branch(case: Case, point: BranchPoint) -> Branch | None:
    solved = placement.solved(case, point.site)
    if not solved.unknowns:
        return Branch(solved.coordinates, {})
    if case.claim.kind == "fold" or len(solved.unknowns) > 2:
        return None
    branches = FaceSolver(point.site, limit=500).branches()
    return branches[0] if len(branches) == 1 and branches[0].is_explicit else None


def _by_coefficients(case: Case, surface: CriticalSurface, point: BranchPoint) -> Iterator[Repair]:
    """The proviso that no coefficient vanishes, and the condition for the claim's direction."""
    claim, known = case.claim, surface.known(TRUE)
    write = writer_for(case.frame, case.frame.definitions.formulas)
    provisos = surface.criterion(claim.get("direction"), claim["parameter"]).provisos.get(surface.block, [])
    rivals = [axis.determinant(point, block) for block in point.blocks if block != surface.block]
    values = [*surface.put(rivals), *(x for proviso in provisos for x in surface.put(proviso.coefficient))]
    zeros = list(surface.zeros(known, values))
    if zeros and all(values) and sum(map(len, zeros)) <= _LONGEST:
        yield from _thin(case, [written(write, Sign(p, NONZERO)) for p in zeros])
    side = surface.side(known, provisos[-1]) if provisos and "direction" in claim else None
    if side is not None and not side.is_constant() and len(side) <= _LONGEST:
        condition = written(write, Sign(side, POSITIVE))
        changed = claim.changed("only_if", iff=[condition])
        yield Repair(f"The bifurcation is {claim['direction']} exactly when this holds.", condition, changed)
