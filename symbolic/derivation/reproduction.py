"""Reproduction numbers, with no claim to say which terms are new infections."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress

import sympy as sp

from symbolic.derivation.results import Equilibrium, Reproduction
from symbolic.kernel.algebra import matrices
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import POSITIVE, ZERO
from symbolic.kernel.dynamics.next_generation import NextGeneration
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import Formula, all_of, both, negation
from symbolic.model.formulas import names_in
from symbolic.search.known_signs import Known
from symbolic.search.lemmas.field_terms import Terms
from symbolic.search.writer import Writer, writer_for

_MOST_WORK = 80
"""Equilibria times states."""


def all_reproduction_numbers(
    new_frame: Callable[[], Frame], equilibria: Sequence[Equilibrium]
) -> tuple[Reproduction, ...]:
    """At the equilibria with the fewest states first. The edge of a continuum adds nothing to the continuum itself."""
    smallest = sorted(equilibria, key=lambda e: len(e.nonzero))
    kept = [e.name for k, e in enumerate(smallest) if k * len(e.state) < _MOST_WORK]
    found = [(e, number) for e in equilibria if e.name in kept for number in reproduction_numbers(new_frame(), e)]
    continua = [(set(e.nonzero), number.infected) for e, number in found if e.free]
    return tuple(
        number
        for e, number in found
        if not any(set(e.nonzero) < face and number.infected == infected for face, infected in continua)
    )


def reproduction_numbers(frame: Frame, equilibrium: Equilibrium) -> Iterator[Reproduction]:
    """One for each group of absent states that feed one another, where the method is proved to apply."""
    present = [state.name for state in equilibrium.nonzero]
    absent = [state for state in frame.states if state not in present]
    if not absent or not set(absent).isdisjoint(frame.real_states):
        return
    site, standing = site_of(frame, equilibrium)
    if site.is_singular or not _is_invariant(frame, present):
        return
    known = Known(frame.ring, both(frame.admissible, _described(site, equilibrium)))
    gains, write = new_infections(frame, present, lambda c: known.signs(c) == POSITIVE), writer_for(frame)

    def written(value: Ratio) -> sp.Expr:
        return write(value).xreplace(standing)

    for block in matrices.blocks(matrices.submatrix(site.raw_jacobian, [frame.states.index(s) for s in absent])):
        with suppress(UnableError):
            generations = NextGeneration(site, {absent[k]: gains[absent[k]] for k in block})
            radius = radius_formula(generations, written)
            if known.excludes(negation(generations.assumptions)):
                F, V = (sp.ImmutableMatrix([[*map(written, row)] for row in m]) for m in (generations.F, generations.V))
                infected = tuple(map(sp.Symbol, generations.infected))
                yield Reproduction(equilibrium.name, infected, F, V, radius)


def radius_formula(generations: NextGeneration, write: Callable[[Ratio], sp.Expr]) -> sp.Expr:
    first, *rest = (-c for c in generations.polynomial)
    if len(rest) > 1 or not (first or rest):
        raise UnableError("the spectral radius is zero, or has no formula")
    if not rest:
        return write(first)
    return write(first / 2) + sp.sqrt(write(first**2 / 4 + rest[0]))


def site_of(frame: Frame, equilibrium: Equilibrium) -> tuple[Site, dict[sp.Symbol, sp.Expr]]:
    """The equilibrium, with each irrational coordinate kept as a symbol; and what those symbols stand for."""
    face = frame.face([state.name for state in equilibrium.nonzero])
    standing = {state: x for state, x in equilibrium.state.items() if x.has(sp.Float) or _has_roots(x)}
    coordinates = {state.name: face.read(state if state in standing else x) for state, x in equilibrium.state.items()}
    return Site(frame, coordinates), standing


def _has_roots(formula: sp.Expr) -> bool:
    return any(not power.exp.is_Integer for power in formula.atoms(sp.Pow))


def _described(site: Site, equilibrium: Equilibrium) -> Formula:
    roots = all_of(site.compare(site.read(p), "==").holds for p in equilibrium.eliminants.values())
    return both(site.stationary, roots, site.statement(equilibrium.exists_if).holds)


def _is_invariant(frame: Frame, present: Collection[str]) -> bool:
    """Whether the absent states stay absent. If not, infection arrives from outside, and there is no threshold."""
    site = frame.sample({state: frame.interior[state] if state in present else ZERO for state in frame.states})
    return not any(rate for state, rate in site.field.items() if state not in present)


def new_infections(frame: Frame, present: Collection[str], is_positive: Callable[[Ratio], bool]) -> dict[str, sp.Expr]:
    """For each absent state, its gains that need susceptibles: a present state, or what is left of a whole."""
    absent = {state: rate for state, rate in frame.model.field.items() if state not in present}
    sums = sorted({part for rate in absent.values() for part in rate.atoms(sp.Add)} - {*absent.values()}, key=str)
    pools = {part: sp.Symbol(f"pool#{k}") for k, part in enumerate(sums) if _is_remainder(part, frame.states)}
    site = frame.site(frame.interior)
    coordinates = site.coordinates | {pool.name: frame.coordinate(pool.name, POSITIVE) for pool in pools.values()}
    meanings = {pool.name: part for part, pool in pools.items()}
    names = {x.variables()[0]: meanings.get(name, sp.Symbol(name)) for name, x in coordinates.items()}
    terms, write, susceptible = Terms(Site(frame, coordinates)), Writer(frame.ring, names), {*present, *meanings}

    def gains(state: str, rate: sp.Expr) -> Iterator[sp.Expr]:
        for key, coefficient in terms.of(rate.xreplace(pools)).items():
            moved = terms.moves(terms.shapes[key])
            is_logistic_growth = bool(present) and moved <= {state, *meanings}
            if moved & susceptible and not is_logistic_growth and is_positive(coefficient):
                yield write(coefficient * terms.shapes[key])

    return {state: sp.Add(*gains(state, rate)) for state, rate in absent.items()}


def _is_remainder(total: sp.Expr, states: Collection[str]) -> bool:
    """Whether it is like ``1 - I`` or ``N - E - I - R``: the susceptibles of a population of constant size."""
    whole, parts = total.as_independent(*map(sp.Symbol, states), as_Add=True)
    are_states = all((-part).is_Symbol and names_in(part) <= set(states) for part in sp.Add.make_args(parts))
    return are_states and (whole.is_Symbol or bool(whole.is_positive))
