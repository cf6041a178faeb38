"""Guesses at the functions that show an equilibrium to attract: Lyapunov's, and in the plane Dulac's."""

from collections.abc import Iterator

import sympy as sp

from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.lemmas import Planar, Term, Trap
from symbolic.kernel.dynamics.lemmas.trapping import FORMS, Form
from symbolic.kernel.dynamics.limit_sets import LongRun
from symbolic.kernel.dynamics.state_space import Site
from symbolic.model.validation import STAR
from symbolic.search.equilibria.solving import FaceSolver
from symbolic.search.lemmas.weights import weightings
from symbolic.search.writer import Writer


class Attraction:
    def __init__(self, run: LongRun, write: Writer) -> None:
        self.run, self.frame, self.write = run, run.frame, write

    def planar(self) -> Iterator[Planar]:
        moving, rest = self.run.moving, self.run.rest
        assert rest
        x, y = map(sp.Symbol, self.frame.states)
        if self.frame.real_states:
            yield Planar(sp.S.Zero)
            return
        if not all(rest.coordinates.values()):
            yield Planar()
            return
        yield from (Planar(-sp.log(part)) for part in (x * y, x, y, sp.S.One))
        # Undo the saturation of the interaction, and add the power of one state that is best at the equilibrium.
        below = Ratio(moving.field[x.name].den)
        for first, second in ((x, y), (y, x)):
            base = sp.log(self.write(below)) - sp.log(x * y)
            divergence = (moving.raw_jacobian[0][0] + moving.raw_jacobian[1][1] + moving.rate(base)) * below
            growth, v = moving.rate(sp.log(second)) * below, moving.coordinates[first.name].variables()[0]
            if growth.derivative(v):
                power = self.write(-divergence.derivative(v) / growth.derivative(v))
                yield Planar(base + power.xreplace({s: sp.Symbol(s.name + STAR) for s in (x, y)}) * sp.log(second))

    def lyapunov(self) -> Iterator[Trap]:
        """Traps centred on the equilibrium at hand or, with none, on an interior one that has a formula."""
        if self.run.rest:
            return self._centred_on(self.run.rest)
        try:
            branches = FaceSolver(self.frame.face(self.frame.states), limit=200).branches()
        except UnableError:
            branches = []
        explicit = [branch.coordinates for branch in branches if branch.is_explicit]
        return (lemma for point in explicit[:1] for lemma in self._centred_on(Site(self.frame, point)))

    def _centred_on(self, rest: Site) -> Iterator[Trap]:
        states = self._leading_states()
        natural: dict[str, Form] = {
            s: "square" if s in self.frame.real_states else "volterra" if rest.coordinates[s] else "linear"
            for s in states
        }
        others: tuple[Form, ...] = ("inverse", "square")
        variants = [natural | {s: form} for form in others for s in states if natural[s] == "volterra"]
        for forms in [natural, *(variants if len(states) <= 2 else ())]:
            centres = {state: self.write(rest.coordinates[state]) for state in states}
            parts = {state: FORMS[forms[state]](sp.Symbol(state), centres[state]) for state in states}
            for weights in weightings(self.run.moving, rest, parts):
                yield Trap([Term(s, forms[s], self.write(weights[s]), centres[s]) for s in states])

    def _leading_states(self) -> list[str]:
        """The states left once those that nothing else depends on are peeled off."""
        states, field = list(self.frame.states), self.frame.model.field
        while len(states) > 1:
            follower = next(
                (s for s in reversed(states) if not any(field[o].has(sp.Symbol(s)) for o in states if o != s)), None
            )
            if follower is None:
                break
            states.remove(follower)
        return states
