"""Pseudo-arclength continuation of equilibria in one parameter, in floating point."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy as sp

from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.model.odes import Model
from symbolic.search.numerics.simulation import compiled

_LONGEST_STEP, _SHORTEST_STEP, _MOST_STEPS = 0.012, 1e-8, 3000
_HALVINGS = 24
_LEAST_COSINE = 0.98
"""Between the tangents at the ends of a step. It keeps a step from jumping to another branch."""
_BEND = 0.1
"""The weight of a positive state's logarithm in the length of a step, beside that of the state itself."""
_RANGE = 1e7
"""A branch ends where a positive state is this many times below its usual size, or any state as far above it."""

_INEQUALITIES = (sp.Lt, sp.Le, sp.Gt, sp.Ge)

System: TypeAlias = Callable[[np.ndarray], np.ndarray]


class Sweep:
    """A model compiled for one parameter to move. A *point* is an array of the states, and then that parameter.

    Stability is judged within the subspace that the columns of ``tangents`` span.
    """

    def __init__(self, model: Model, values: Mapping[str, sp.Rational], parameter: str, tangents: np.ndarray) -> None:
        self.model, self.states, self._tangents = model, list(model.field), np.linalg.qr(tangents)[0]
        self._values = np.array([float(values.get(name, 0)) for name in model.domains])
        self._position, self._names = list(model.domains).index(parameter), [*self.states, parameter]
        self._jacobian = self.system(list(model.field.values()), range(len(self.states)))
        parts = (part for condition in model.region for part in sp.And.make_args(model.definitions.expand(condition)))
        sides = [side for part in parts if isinstance(part, _INEQUALITIES) for side in (part.lts, part.gts)]
        self._sides = compiled(model, sides)

    def _arguments(self, point: np.ndarray) -> list[np.float64]:
        self._values[self._position] = point[-1]
        return [*point[:-1], *self._values]

    def system(self, equations: Sequence[sp.Expr], columns: Sequence[int]) -> System:
        """The equations, each followed by its derivatives by some entries of a point."""
        symbols = [sp.Symbol(self._names[k]) for k in columns]
        function = compiled(self.model, [g for f in equations for g in (f, *(differentiate(f, x) for x in symbols))])
        return lambda point: np.array(function(*self._arguments(point)), float).reshape(-1, len(columns) + 1)

    def eigenvalues(self, point: np.ndarray) -> np.ndarray:
        """They are not finite where the field has no derivative."""
        matrix = self._tangents.T @ self._jacobian(point)[:, 1:] @ self._tangents
        return np.linalg.eigvals(matrix) if np.isfinite(matrix).all() else np.full(len(matrix), np.nan)

    def is_inside(self, point: np.ndarray) -> bool:
        """Whether the inequalities of the model's region hold, but for rounding."""
        lower, upper = np.array(self._sides(*self._arguments(point)), float).reshape(-1, 2).T
        return bool((lower <= upper + 1e-7 * (abs(lower) + abs(upper))).all())


class Crossing(NamedTuple):
    """A point near which an eigenvalue crosses the imaginary axis, and that eigenvalue."""

    point: np.ndarray
    eigenvalue: complex


@dataclass
class Follower:
    """Follows the equilibria of one face. ``equations`` are those left on it, and ``free`` its non-zero states.

    Steps are taken in coordinates in which the range of the parameter, and the usual ``sizes`` of the states, are about
    1. A positive state has its logarithm for a coordinate, so that no branch can slip onto the face's boundary.
    """

    sweep: Sweep
    equations: Sequence[sp.Expr]
    free: Sequence[int]
    sizes: np.ndarray
    ends: tuple[float, float]

    def __post_init__(self) -> None:
        self._columns = [*self.free, len(self.sweep.states)]
        self._is_positive = np.array(
            [*(self.sweep.states[k] not in self.sweep.model.real_states for k in self.free), False]
        )
        self._units = np.array([*self.sizes[list(self.free)], self.ends[1] - self.ends[0]])

    @cached_property
    def _system(self) -> System:
        return self.sweep.system(self.equations, self._columns)

    def curve(self, start: np.ndarray) -> np.ndarray:
        """The points of the branch through ``start``, from end to end, or once round if it is closed."""
        here = self._coordinates(start)
        slopes = self._equations(here)[:, 1:]
        if not np.isfinite(slopes).all():
            return start[None]
        tangent = np.linalg.svd(np.vstack([slopes, np.zeros(len(here))]))[2][-1]
        tangent *= np.sign(tangent[-1]) or 1
        ahead = list(self._walk(here, tangent))
        is_closed = bool(ahead) and ahead[-1] is here
        behind = [] if is_closed else list(self._walk(here, -tangent))
        return np.array([self._point(u) for u in (*behind[::-1], here, *ahead)])

    def passes(self, curve: np.ndarray, point: np.ndarray) -> bool:
        """Whether a point lies on a curve that has been followed."""
        return self._is_on(self._coordinates(curve), self._coordinates(point))

    def _is_on(self, chain: np.ndarray, target: np.ndarray) -> bool:
        weights = self._weights(target)
        starts, chords = (chain[:-1] - target) * weights, np.diff(chain, axis=0) * weights
        along = np.clip(-(starts * chords).sum(1) / ((chords**2).sum(1) + 1e-300), 0, 1)
        return bool((np.linalg.norm(starts + along[:, None] * chords, axis=1) < _LONGEST_STEP / 8).any())

    def crossings(self, curve: np.ndarray, unstable: Sequence[int]) -> Iterator[Crossing]:
        """Where the count of ``unstable`` eigenvalues changes along a curve."""
        for (left, before), (right, after) in pairwise(zip(self._coordinates(curve), unstable, strict=True)):
            if before != after:
                yield from self._between(left, right, before, after, _HALVINGS)

    def _between(self, left: np.ndarray, right: np.ndarray, before: int, after: int, depth: int) -> Iterator[Crossing]:
        middle = self._correct((left + right) / 2, (right - left) / np.linalg.norm(right - left))
        point = self._point(left if middle is None else middle)
        eigenvalues = self.sweep.eigenvalues(point)
        if middle is None or not depth:
            yield Crossing(point, complex(eigenvalues[np.argmin(abs(eigenvalues.real))]))
            return
        count = int((eigenvalues.real > 0).sum())
        if count != before:
            yield from self._between(left, middle, before, count, depth - 1)
        if count != after:
            yield from self._between(middle, right, count, after, depth - 1)

    def _coordinates(self, points: np.ndarray) -> np.ndarray:
        scaled = points[..., self._columns] / self._units
        return np.where(self._is_positive, np.log(abs(scaled) + 1e-300), scaled)

    def _point(self, u: np.ndarray) -> np.ndarray:
        point = np.zeros(len(self.sweep.states) + 1)
        point[self._columns] = np.where(self._is_positive, np.exp(u), u) * self._units
        return point

    def _weights(self, u: np.ndarray) -> np.ndarray:
        """The length of a unit step in each coordinate. Far above its usual size, a state counts by ratios."""
        weights = np.where(self._is_positive, np.clip(np.exp(u), _BEND, 1), 1 / np.maximum(abs(u), 1)) / 2
        return np.append(weights[:-1], 1)

    def _equations(self, u: np.ndarray) -> np.ndarray:
        """For each equation its value, and its derivatives by the coordinates, scaled to a largest of 1."""
        point = self._point(u)
        table = self._system(point)
        table[:, 1:] *= np.where(self._is_positive, point[self._columns], self._units)
        return table / (abs(table[:, 1:]).max(axis=1, keepdims=True) + 1e-300)

    def _correct(self, guess: np.ndarray, normal: np.ndarray) -> np.ndarray | None:
        """The point of the branch on the plane through ``guess``, by Newton's method."""
        u = guess
        for _ in range(8):
            table = self._equations(u)
            step = _solve(np.vstack([table[:, 1:], normal]), np.append(table[:, 0], normal @ (u - guess)))
            u = u - step
            if abs(step * self._weights(u)).max() < 1e-8:
                return u
        return None

    def _walk(self, start: np.ndarray, tangent: np.ndarray) -> Iterator[np.ndarray]:
        u, length, last = start, _LONGEST_STEP / 4, np.eye(len(start))[-1]
        low, high = np.array(self.ends) / self._units[-1]
        has_left = False
        for _ in range(_MOST_STEPS):
            weights = self._weights(u)
            tangent = tangent / np.linalg.norm(tangent * weights)
            guess, normal = u + length * tangent, tangent * weights**2
            is_last = not low <= guess[-1] <= high
            if is_last:
                guess, normal = u + tangent * (np.clip(guess[-1], low, high) - u[-1]) / tangent[-1], last
            following = self._correct(guess, normal)
            turned = None if following is None else self._tangent(following, tangent * weights**2)
            if following is None or turned is None or not _is_smooth(following - u, tangent, turned, weights):
                length /= 2
                if length < _SHORTEST_STEP or not abs(guess - u).max() > 0:
                    return
                continue
            if not self.sweep.is_inside(self._point(following)):
                return
            has_left = has_left or bool(np.linalg.norm((u - start) * weights) > _LONGEST_STEP / 4)
            if has_left and self._is_on(np.array([u, following]), start):
                yield start
                return
            u, tangent, length = following, turned, min(1.5 * length, _LONGEST_STEP)
            yield u
            if is_last or self._is_far(u):
                return

    def _tangent(self, u: np.ndarray, beside: np.ndarray) -> np.ndarray:
        return _solve(np.vstack([self._equations(u)[:, 1:], beside]), np.eye(len(u))[-1])

    def _is_far(self, u: np.ndarray) -> bool:
        return bool((abs(u) > np.where(self._is_positive, np.log(_RANGE), _RANGE))[:-1].any())


def _solve(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
    try:
        return np.linalg.solve(matrix, right)
    except np.linalg.LinAlgError:
        return np.full(len(right), np.nan)


def _is_smooth(chord: np.ndarray, before: np.ndarray, after: np.ndarray, weights: np.ndarray) -> bool:
    """Whether the tangents at both ends of a step lie along it."""
    first, *others = (vector * weights / np.linalg.norm(vector * weights) for vector in (before, chord, after))
    return all(first @ other > _LEAST_COSINE for other in others)
