"""The region that authors call feasible, and whether solutions leave the one that a model states."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp

from symbolic.derivation.results import Bound
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.translation import sympy_number
from symbolic.kernel.dynamics.regions.leaks import leaks
from symbolic.kernel.dynamics.regions.walls import Wall, faces, site_within, walls_of
from symbolic.kernel.dynamics.state_space import Frame, Site
from symbolic.kernel.logic.formulas import Formula, both
from symbolic.kernel.logic.point import Point
from symbolic.model.formulas import names_in
from symbolic.model.odes import Model
from symbolic.search import oracle
from symbolic.search.regions.invariance import proof_of


def invariant_region(frame: Frame, bounds: Sequence[Bound]) -> tuple[sp.Basic, ...]:
    """Those of the long-run bounds that together cut out a part of the state space which no solution leaves."""
    kept = [bound for bound in bounds if bound.limit is not None and not _goes_without_saying(bound, bounds)]
    margins = [frame.definitions.expand(bound.limit - bound.function) for bound in kept]
    with suppress(UnableError):
        frame, given, margins = _without_minima(frame, margins)
        stated = (sp.Le(bound.function, bound.limit, evaluate=False) for bound in kept)
        conditions = dict(zip(map(Wall, margins), stated, strict=True))
        while conditions:
            walls = [*faces(frame), *conditions]
            if proof_of(frame, given, walls) is not None:
                return tuple(conditions.values())
            leaky = [wall for wall, _ in _leaks(frame, given, walls, list(conditions))]
            del conditions[(leaky or list(conditions))[-1]]
    return ()


def _without_minima(frame: Frame, margins: Sequence[sp.Expr]) -> tuple[Frame, Formula, list[sp.Expr]]:
    """The least of some positive rates becomes any positive number below them all. That proves more, with no cases."""
    constants = Site(frame, {})
    minima = sorted({part for margin in margins for part in margin.atoms(sp.Min)}, key=str)
    names = {
        least: sp.Symbol(f"least rate {k}")
        for k, least in enumerate(minima)
        if names_in(least).isdisjoint(frame.states)
        and all(frame.ring.is_positive(constants.read(rate)) for rate in least.args)
    }
    wider = Frame(frame.model, frame.fixed, {name.name: "positive" for name in names.values()}, frame.definitions)
    below = [sp.Le(name, rate, evaluate=False) for least, name in names.items() for rate in least.args]
    given = both(wider.admissible, Site(wider, {}).all(below).holds)
    return wider, given, [margin.xreplace(names) for margin in margins]


def _goes_without_saying(bound: Bound, bounds: Sequence[Bound]) -> bool:
    """Whether it bounds part of a sum that has the same bound."""
    terms = set(sp.Add.make_args(bound.function))
    return any(terms < set(sp.Add.make_args(other.function)) and other.limit == bound.limit for other in bounds)


def _leaks(
    frame: Frame, given: Formula, walls: Sequence[Wall], suspects: Sequence[Wall]
) -> Iterator[tuple[Wall, Point]]:
    exits = leaks(site_within(frame, walls), walls)
    for wall in suspects:
        if point := oracle.example(frame.ring, both(given, exits[wall]), 1, tidy=True):
            yield wall, point


def leak_in(model: Model) -> str | None:
    """A warning, if a solution is certified to leave the model's own region."""
    frame = Frame(model)
    with suppress(UnableError):
        own = walls_of(frame, model.region)
        walls = list(dict.fromkeys([*faces(frame), *own]))
        for wall, point in _leaks(frame, frame.admissible, walls, own):
            values = site_within(frame, walls).coordinates | frame.parameters
            place = ", ".join(f"{name} = {sympy_number(point.at(x))}" for name, x in values.items())
            return f"solutions can leave the model's region through {wall}, as at {place}; they are still followed"
    return None
