"""Reproduction numbers, with no claim to say which terms are new infections."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from symbolic.derivation.results import Equilibrium, Reproduction
from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.dynamics.next_generation import NextGeneration
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import both, negation
from symbolic.search.known_signs import Known
from symbolic.search.lemmas.field_terms import Terms
from symbolic.search.writer import writer_for


def reproduction_numbers(frame: Frame, equilibrium: Equilibrium) -> Iterator[Reproduction]:
    """With the gains that need a state present at the equilibrium counted as new infections."""
    if equilibrium.eliminants or len(equilibrium.nonzero) in (0, len(frame.states)) or frame.real_states:
        return
    site = Site(frame, {state.name: Site(frame, {}).read(x) for state, x in equilibrium.state.items()})
    terms, write = Terms(frame.site(POSITIVE)), writer_for(frame)
    present = {state.name for state in equilibrium.nonzero}
    absent = [state for state in frame.states if state not in present]
    known = Known(frame.ring, both(frame.admissible, site.statement(equilibrium.exists_if).holds))
    gains = {
        state: sum(
            (
                c * terms.shapes[key]
                for key, c in terms.of(frame.model.field[state]).items()
                if known.signs(c) == POSITIVE and terms.moves(terms.shapes[key]) & present
            ),
            Ratio.of(0),
        )
        for state in absent
    }
    for block in matrices.blocks(matrices.submatrix(site.raw_jacobian, [frame.states.index(s) for s in absent])):
        infected = [absent[k] for k in block]
        with suppress(UnableError):
            generations = NextGeneration(site, {state: write(gains[state]) for state in infected})
            radius = generations.radius()
            if radius and known.excludes(negation(generations.assumptions)):
                F, V = (sp.ImmutableMatrix([[*map(write, row)] for row in m]) for m in (generations.F, generations.V))
                yield Reproduction(equilibrium.name, tuple(map(sp.Symbol, infected)), F, V, write(radius))
