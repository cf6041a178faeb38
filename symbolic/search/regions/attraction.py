"""The search for a proof that every solution approaches a region."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symbolic.kernel.dynamics.lemmas import Ceiling, Term, Trap
from symbolic.kernel.dynamics.limit_sets import Lemma
from symbolic.kernel.dynamics.regions import attraction
from symbolic.kernel.dynamics.regions.walls import Wall, inside
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import Formula, both, negation
from symbolic.model.formulas import names_in
from symbolic.search import oracle
from symbolic.search.lemmas.exploring import Explorer
from symbolic.search.needs import are_met
from symbolic.search.regions.floors import decay_rates
from symbolic.search.regions.invariance import proof_of
from symbolic.search.regions.points import Place, middle, vertices


class Approach:
    """``explorer`` works on positive solutions, in a ring of its own. What it finds is tried again on all of them."""

    def __init__(self, frame: Frame, given: Formula, outer: Sequence[Wall], explorer: Explorer) -> None:
        self.frame, self.given, self.outer = frame, given, outer
        self.explorer, self.level = explorer, explorer.level
        self.run = attraction.begin(frame, given, outer)

    def proof(self, inner: Sequence[Wall]) -> attraction.Attraction | None:
        stays = proof_of(self.frame, self.given, self.outer, self.level)
        if stays is None or not self._bound(inner):
            return None
        if not self._arrive(inner):
            self.explorer.make_compact()
            self.explorer.tighten()
            for lemma in self.explorer.run.lemmas:
                self._accept(lemma)
            if not self._arrive(inner):
                return None
        entries = (entry for entry in self._entries(inner) if self._enters(inner, entry))
        entry = next(entries, None)
        return None if entry is None else attraction.Attraction(stays, self.run.lemmas, entry)

    def _accept(self, lemma: Lemma) -> bool:
        run = self.run
        if lemma in run.lemmas or not attraction.holds_on_the_boundary(lemma):
            return False
        if are_met(run.ring, lambda: lemma.needs(run), self.level):
            self.run = run.extended(lemma)[0]
        return self.run is not run

    def _bound(self, inner: Sequence[Wall]) -> bool:
        for wall in inner:
            any(map(self._accept, _traps(self.frame, wall)))
        if not self.run.is_compact:
            self.explorer.make_compact()
            for lemma in self.explorer.run.lemmas:
                self._accept(lemma)
        return self.run.is_compact

    def _arrive(self, inner: Sequence[Wall]) -> bool:
        sides = [(wall, side) for wall in inner for side in ((-1, 1) if wall.relation == "==" else (-1,))]
        ceilings = [Ceiling(side * wall.function, sp.S.Zero) for wall, side in sides if not self._is_known(wall)]
        while any([*map(self._accept, ceilings)]):
            pass
        return are_met(self.run.ring, lambda: attraction.arrival(self.run, inner), self.level)

    def _is_known(self, wall: Wall) -> bool:
        return wall in self.outer or (wall.function.is_Symbol and wall.function.name not in self.frame.real_states)

    def _entries(self, inner: Sequence[Wall]) -> Iterator[Place]:
        """No direction, towards the origin, and towards the middle of the region."""
        states, nowhere = self.frame.states, Site(self.frame, {})
        yield {}
        yield {state: -sp.Symbol(state) for state in states}
        closure = [Wall(wall.function, "==" if wall.relation == "==" else ">=") for wall in inner]
        corners = []
        for corner in vertices(states, closure):
            site = Site(self.frame, {state: nowhere.read(x) for state, x in corner.items()})
            if corner not in corners and oracle.impossible(
                site.ring, both(self.given, negation(inside(closure, site)))
            ):
                corners.append(corner)
        if corners:
            yield {state: x - sp.Symbol(state) for state, x in middle(corners).items()}

    def _enters(self, inner: Sequence[Wall], entry: Place) -> bool:
        return are_met(self.run.ring, lambda: attraction.entry(self.run, inner, entry), self.level)


def _traps(frame: Frame, wall: Wall) -> Iterator[Trap]:
    """A wall that bounds a sum of states, or of squares, as the claim that this sum does not grow beyond it."""
    total, terms = -wall.function, []
    for state in (state for state in frame.states if state in names_in(total)):
        x = sp.Symbol(state)
        if not total.is_polynomial(x) or sp.degree(total, x) > 2:
            return
        *square, slope, _ = sp.Poly(total, x).all_coeffs()
        if not names_in(*square, slope).isdisjoint(frame.states):
            return
        terms.append(
            Term(state, "square", square[0], -slope / (2 * square[0])) if square else Term(state, "linear", slope)
        )
    level = sp.factor(sp.Add(*(term.function for term in terms)) - total)
    if terms and not wall.function.is_Symbol:
        yield from (Trap(terms, rate, rate * level) for rate in decay_rates(frame, total))
        yield Trap(terms, level=level)
