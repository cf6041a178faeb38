"""Every solution approaches a region, those that start on the boundary of the state space too.

**Theorem.** Let solutions keep to an outer region, and be bounded. If the limit set of each lies in the closure of an
inner region, then each approaches that.

Bounds come from the traps and comparisons of :mod:`symbolic.kernel.dynamics.limit_sets`. Their proofs use the
positivity of a solution only to know where it is, so here they are asked to hold throughout the outer region. Lemmas
that do rest on positivity are refused.

A point at which every wall holds weakly is in the closure if it is on no strict wall. It is also if some direction
enters each strict or curved wall on which it lies, and leaves no flat one.

**Provisos.** The needs of ``outer``, those of the lemmas, "the walls are smooth on the limit set", and the last two.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.primitives import Grade
from symbolic.kernel.dynamics.lemmas import Ceiling, Follows, Lasts, Trap
from symbolic.kernel.dynamics.limit_sets import Lemma, LongRun, theorems_of
from symbolic.kernel.dynamics.regions.invariance import Invariance
from symbolic.kernel.dynamics.regions.walls import Wall, inside
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.formulas import FALSE, Formula, all_of, both, negation, some_of
from symbolic.kernel.logic.needs import Need, proviso


@dataclass(frozen=True)
class Attraction:
    outer: Invariance
    """For the outer region."""
    lemmas: Sequence[Lemma]
    entry: Mapping[str, sp.Expr] = field(default_factory=dict)
    """The direction."""

    def needs(self, frame: Frame, given: Formula, outer: Sequence[Wall], inner: Sequence[Wall]) -> list[Need]:
        """``outer`` has to take in the walls of the state space."""
        if not all(map(holds_on_the_boundary, self.lemmas)):
            raise UnableError("that lemma speaks only of positive solutions")
        run, needs = begin(frame, given, outer).following(self.lemmas)
        return [*self.outer.needs(frame, given, outer), *needs, *arrival(run, inner), *entry(run, inner, self.entry)]

    def theorems(self, outer: Sequence[Wall]) -> tuple[str, ...]:
        return (*self.outer.theorems(outer), *theorems_of(self.lemmas))


def holds_on_the_boundary(lemma: Lemma) -> bool:
    if isinstance(lemma, Trap | Follows | Lasts):
        return not any(term.is_logarithmic for term in lemma.terms)
    return isinstance(lemma, Ceiling) and lemma.within is None


def begin(frame: Frame, given: Formula, outer: Sequence[Wall]) -> LongRun:
    """A chain about any solution that keeps to the outer region, where the field has a value."""
    run = LongRun(frame, given)
    moving = frame.site(frame.state_space)
    run = run.but(moving=moving, given=both(given, inside(outer, moving), moving.regular))
    return run.but(staying=frozenset(frame.states)).knowing(*(wall.nearly_holds(run.limit) for wall in outer))


def arrival(run: LongRun, inner: Sequence[Wall]) -> Iterator[Need]:
    run.require_compact()
    yield run.throughout("the walls are smooth on the limit set", run.limit.has(Grade.SMOOTH, *_functions(inner)))
    for wall in inner:
        yield run.on_limit(f"the limit set is not beyond {wall}", negation(wall.nearly_holds(run.limit)), True)


def entry(run: LongRun, inner: Sequence[Wall], direction: Mapping[str, sp.Expr]) -> Iterator[Need]:
    site = run.limit
    vector = {state: site.read(formula) for state, formula in direction.items()}
    is_near = both(run.given, all_of(wall.nearly_holds(site) for wall in inner))
    on_strict_wall = some_of(wall.is_touched(site) for wall in inner if wall.is_strict)
    for wall in inner:
        is_flat = wall.is_affine(run.frame.states)
        enters = site.compare(wall.slope(site, vector), wall.relation if is_flat else ">").holds
        if wall.relation == "==" and not is_flat:
            enters = FALSE
        about = f"the region can be entered from the wall {wall}"
        yield proviso(about, both(is_near, on_strict_wall, wall.is_touched(site), negation(enters)))


def _functions(walls: Sequence[Wall]) -> list[sp.Expr]:
    return [wall.function for wall in walls]
