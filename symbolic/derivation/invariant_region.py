"""The region that authors call feasible, and whether solutions leave the one that a model states."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy as sp

from symbolic.derivation.results import Bound
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.translation import sympy_number
from symbolic.kernel.dynamics.regions.leaks import leaks
from symbolic.kernel.dynamics.regions.walls import Wall, faces, site_within, walls_of
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.formulas import both
from symbolic.kernel.logic.point import Point
from symbolic.model.odes import Model
from symbolic.search import oracle
from symbolic.search.regions.invariance import proof_of


def invariant_region(frame: Frame, bounds: Sequence[Bound]) -> tuple[sp.Basic, ...]:
    """Those of the long-run bounds that together cut out a part of the state space which no solution leaves."""
    conditions = {
        Wall(frame.definitions.expand(bound.limit - bound.function)): sp.Le(bound.function, bound.limit, evaluate=False)
        for bound in bounds
        if bound.limit is not None and not _goes_without_saying(bound, bounds)
    }
    with suppress(UnableError):
        while conditions:
            walls = [*faces(frame), *conditions]
            if proof_of(frame, frame.admissible, walls) is not None:
                return tuple(conditions.values())
            leaky = [wall for wall, _ in _leaks(frame, walls, list(conditions))]
            del conditions[(leaky or list(conditions))[-1]]
    return ()


def _goes_without_saying(bound: Bound, bounds: Sequence[Bound]) -> bool:
    """Whether it bounds part of a sum that has the same bound."""
    terms = set(sp.Add.make_args(bound.function))
    return any(terms < set(sp.Add.make_args(other.function)) and other.limit == bound.limit for other in bounds)


def _leaks(frame: Frame, walls: Sequence[Wall], suspects: Sequence[Wall]) -> Iterator[tuple[Wall, Point]]:
    exits = leaks(site_within(frame, walls), walls)
    for wall in suspects:
        if point := oracle.example(frame.ring, both(frame.admissible, exits[wall]), 1, tidy=True):
            yield wall, point


def leak_in(model: Model) -> str | None:
    """A warning, if a solution is certified to leave the model's own region."""
    frame = Frame(model)
    with suppress(UnableError):
        own = walls_of(frame, model.region)
        walls = list(dict.fromkeys([*faces(frame), *own]))
        for wall, point in _leaks(frame, walls, own):
            values = site_within(frame, walls).coordinates | frame.parameters
            place = ", ".join(f"{name} = {sympy_number(point.at(x))}" for name, x in values.items())
            return f"solutions can leave the model's region through {wall}, as at {place}; they are still followed"
    return None
