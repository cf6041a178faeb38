"""Finding the branches and their special points: first by continuation, and then, where it can be done, exactly."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from symbolic.derivation.branches.results import Bifurcation, Branch, Diagram
from symbolic.derivation.branches.special_points import SpecialPoints
from symbolic.derivation.outline import named
from symbolic.derivation.results import Equilibrium
from symbolic.derivation.steady_states import SteadyStates
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.translation import rational, sympy_rational
from symbolic.kernel.dynamics.conservation import conservation_laws
from symbolic.kernel.dynamics.faces import candidate_faces
from symbolic.kernel.dynamics.level_sets import LevelSet
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.kernel.logic.point import Point
from symbolic.kernel.logic.root_isolation import simplest_between
from symbolic.model.paper import Paper
from symbolic.search import oracle
from symbolic.search.continuation import Follower, Sweep

Face = tuple[str, ...]
Curve = tuple[Face, np.ndarray, list[int]]
"""With the number of unstable eigenvalues at each point."""

_SHARES = ((0, 50), (150, 200), (450, 500), (950, 1000))
"""The stretches of the range, in thousandths, in each of which all equilibria are sought to start from."""
_GRID = 200
_QUICK = 600
"""The most terms in an elimination for starting points. Past it they are sought numerically."""


@dataclass
class Survey:
    """``values`` fixes every parameter but ``parameter``, which runs between the ``ends``."""

    paper: Paper
    values: Mapping[str, sp.Rational]
    parameter: str
    ends: tuple[sp.Rational, sp.Rational]
    start: Mapping[str, sp.Rational] | None = None

    def __post_init__(self) -> None:
        self.model = self.paper.model
        self.states = list(self.model.field)
        self._parameters = self._frame()
        self._samples: list[sp.Rational] = []
        self._sizes: np.ndarray | None = None
        self._curves: list[Curve] = []
        self._followers: dict[Face, tuple[Follower, SpecialPoints]] = {}
        self._points: list[tuple[Face, Bifurcation]] = []
        self._crossings: list[tuple[Face, float]] = []

    def stages(self) -> Iterator[Diagram]:
        """Ever more complete diagrams."""
        if obstacle := self.obstacle():
            yield replace(self._diagram(False), notes=(obstacle,))
            return
        yield self.followed()
        complete = True
        for face in candidate_faces(self._frame()):
            try:
                for point in SpecialPoints(self._frame(), self._region, face, self.parameter, closed=False).all():
                    self._points = [*(p for p in self._points if not _is_same(p[1], point)), (face, point)]
            except UnableError:
                complete = False
            yield self._diagram(False)
        self._fill_gaps()
        yield self._diagram(complete)

    def followed(self) -> Diagram:
        """By continuation alone. Each point that it lists is certified, but there may be others."""
        low, high = self._admissible or self.ends
        stretches = ([low + (high - low) * share / 1000 for share in shares] for shares in _SHARES)
        self._start_from([_between(*stretch) for stretch in stretches])
        self._fill_gaps()
        return self._diagram(False)

    def _frame(self) -> Frame:
        return Frame(self.model, self.values)

    def obstacle(self) -> str | None:
        """Why there are no branches to follow, if that is so."""
        if not self._admissible:
            return f"The model's assumptions allow no value of {self.parameter} in the range."
        frame = self._frame()
        level_set = LevelSet(frame, self._region)
        if any(constraint.equation is None for constraint in level_set.constraints.values()):
            return (
                "The model conserves a sum, so its equilibria are not isolated. Fix the total by a start or a region."
            )
        if not all(oracle.impossible(frame.ring, need.formula) for need in level_set.needs(frame.admissible)):
            return "The equations of the region were not proved to be invariant."
        return None

    @cached_property
    def _region(self) -> list[sp.Basic]:
        """The model's region, the conserved totals that the start fixes, and the range of the parameter."""
        conditions = [*map(self.model.definitions.write_out, self.model.region)]
        frame = self._frame()
        for law in conservation_laws(frame.site(frame.interior)).values() if self.start else ():
            total = sp.Add(*(sympy_rational(weight) * sp.Symbol(state) for state, weight in law.items()))
            conditions.append(
                sp.Eq(total, total.xreplace({sp.Symbol(s): x for s, x in (self.start or {}).items()}), evaluate=False)
            )
        return [*conditions, sp.Symbol(self.parameter) >= self.ends[0], sp.Symbol(self.parameter) <= self.ends[1]]

    @cached_property
    def sweep(self) -> Sweep:
        level_set = LevelSet(self._frame(), self._region)
        moves = [level_set.direction(state) for state in level_set.states]
        speeds: list[list[Any]] = [
            [move[state].constant if state in move else 0 for move in moves] for state in self.states
        ]
        if any(speed is None for row in speeds for speed in row):
            raise UnableError(f"the weights of a constant sum depend on {self.parameter}")
        return Sweep(self.model, self.values, self.parameter, np.array([[*map(float, row)] for row in speeds]))

    def _is_admissible(self, value: sp.Rational) -> bool:
        return Point(self._parameters.ring, {0: rational(value)}).satisfies(self._parameters.admissible)

    @cached_property
    def _admissible(self) -> tuple[sp.Rational, ...]:
        """The ends, nearly, of the part of the range that the model's assumptions allow; none if there is none."""
        low, high = self.ends
        grid = [low + (high - low) * k / _GRID for k in range(_GRID + 1)]
        allowed = list(filter(self._is_admissible, [low, low + (high - low) / _GRID**2, *grid[1:]]))
        return (allowed[0], allowed[-1]) if len(allowed) > 1 else ()

    def changes_stability(self, value: sp.Rational, equilibria: Sequence[Equilibrium]) -> bool:
        """Whether stability seems to change along a branch through one of these, which are at that value."""
        seeds = [_seed(equilibrium, value) for equilibrium in equilibria]
        return any(any(unstable) and not all(unstable) for _, _, unstable in self._new_curves(seeds))

    def _fill_gaps(self) -> None:
        """Branches are born at special points, so each stretch between two of them needs a start of its own."""
        for _ in range(4):
            marks = sorted({*self._admissible, *(sp.Rational(point.value.evalf(12)) for _, point in self._points)})
            gaps = [(a, b) for a, b in pairwise(marks) if not any(a < x < b for x in self._samples)]
            self._start_from([_between((2 * a + b) / 3, (a + 2 * b) / 3) for a, b in gaps])

    def _start_from(self, samples: list[sp.Rational]) -> None:
        self._samples += samples
        seeds = [
            _seed(equilibrium, value)
            for value in filter(self._is_admissible, samples)
            for equilibrium in SteadyStates(
                self.model, {**self.values, self.parameter: value}, self.start, _QUICK
            ).all()
        ]
        for face, curve, unstable in self._new_curves(seeds):
            follower, special = self._followers[face]
            with np.errstate(all="ignore"):
                crossings = list(follower.crossings(curve, unstable))
            for crossing in crossings:
                self._crossings.append((face, float(crossing.point[-1])))
                found = special.near(crossing)
                if found and not any(_is_same(found, other) for _, other in self._points):
                    self._points.append((face, found))

    def _new_curves(self, seeds: list[tuple[Face, np.ndarray]]) -> Iterator[Curve]:
        """Those through the seeds that have not been followed yet."""
        if self._sizes is None and seeds:
            columns = np.array([abs(point[:-1]) for _, point in seeds]).T
            self._sizes = np.array([np.quantile(x[x > 0], 0.75) if x.any() else 1.0 for x in columns])
        for face, point in seeds:
            if not self.sweep.is_inside(point) or not (face in self._followers or self._prepare(face)):
                continue
            follower = self._followers[face][0]
            with np.errstate(all="ignore"):
                if any(other == face and follower.passes(curve, point) for other, curve, _ in self._curves):
                    continue
                curve = follower.curve(point)
                unstable = [int((~(self.sweep.eigenvalues(x).real <= 0)).sum()) for x in curve]
            self._curves.append((face, curve, unstable))
            yield self._curves[-1]

    def _prepare(self, face: Face) -> bool:
        """False for a face with more equations than unknowns, which a branch of another face merely passes."""
        special = SpecialPoints(self._frame(), self._region, face, self.parameter, closed=True)
        if len(special.equations) != len(face) or self._sizes is None:
            return False
        low, high = map(float, self._admissible or self.ends)
        free = [self.states.index(state) for state in face]
        self._followers[face] = Follower(self.sweep, special.equations, free, self._sizes, (low, high)), special
        return True

    def _diagram(self, complete: bool) -> Diagram:
        met = {curve[0] for curve in self._curves} | {face for face, _ in self._points}
        faces = sorted(met, key=lambda face: (len(face), face))
        blanks = tuple(Equilibrium("", tuple(map(sp.Symbol, face)), {}) for face in faces)
        names = {face: found.name for face, found in zip(faces, named(self.paper, blanks), strict=True)}
        branches = tuple(
            Branch(
                names[face],
                tuple(map(sp.Symbol, face)),
                tuple(curve[:, -1].tolist()),
                {sp.Symbol(state): tuple(curve[:, k].tolist()) for k, state in enumerate(self.states)},
                tuple(count == 0 for count in unstable),
            )
            for face, curve, unstable in sorted(self._curves, key=lambda item: faces.index(item[0]))
        )
        points = [replace(point, equilibrium=names[face]) for face, point in self._points]
        slack = float(self.ends[1] - self.ends[0]) / 10**5
        notes = (
            f"An eigenvalue of {names[face]} seems to cross the imaginary axis near {self.parameter} = {value:.6g}, "
            "but that could not be certified."
            for face, value in self._crossings
            if not complete and all(abs(point.value - value) > slack for point in points)
        )
        return Diagram(
            sp.Symbol(self.parameter),
            self.ends,
            {sp.Symbol(name): value for name, value in self.values.items()},
            branches,
            tuple(sorted(points, key=lambda point: [float(x) for x in (point.value, *point.state.values())])),
            complete,
            tuple(dict.fromkeys(notes)),
        )


def _seed(equilibrium: Equilibrium, value: sp.Rational) -> tuple[Face, np.ndarray]:
    return tuple(state.name for state in equilibrium.nonzero), np.array([*equilibrium.state.values(), value], float)


def _between(low: sp.Rational, high: sp.Rational) -> sp.Rational:
    return sympy_rational(simplest_between(rational(low), rational(high)))


def _is_same(first: Bifurcation, second: Bifurcation) -> bool:
    ones, others = (np.array([point.value, *point.state.values()], float) for point in (first, second))
    return (first.frequency is None) == (second.frequency is None) and np.allclose(ones, others, 1e-13, 1e-30)
