"""Equilibria and their stability at many parameter values at once, in floating point."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp

from symbolic.kernel.algebra.derivatives import differentiate
from symbolic.model.odes import Model
from symbolic.search.numerics.simulation import compiled

_STARTS, _STEPS, _ROUNDS, _MOST_ROOTS = 5, 24, 5, 4


class Equilibria(NamedTuple):
    """Each array is by root, and then by parameter point. Where there are fewer roots it holds NaN."""

    states: np.ndarray
    abscissa: np.ndarray
    """The largest real part of an eigenvalue."""
    least: np.ndarray
    """The smallest."""


class Batch:
    """A model compiled for arrays. Parameters are by name, and each is one number or an array of them."""

    def __init__(self, model: Model) -> None:
        self.model, self.states = model, list(model.field)
        field = list(model.field.values())
        self._field = self._compiled(field)
        self._is_real = model.is_real
        self._entries = self._compiled([differentiate(f, sp.Symbol(x)) for f in field for x in self.states])

    def _compiled(self, formulas: Sequence[sp.Basic]) -> Callable[[np.ndarray, Mapping[str, np.ndarray]], np.ndarray]:
        function = compiled(self.model, formulas)

        def evaluate(states: np.ndarray, parameters: Mapping[str, np.ndarray]) -> np.ndarray:
            arguments = (*np.moveaxis(states, -1, 0), *(parameters[name] for name in self.model.domains))
            values = function(*np.broadcast_arrays(*arguments))  # an "and" cannot mix numbers with arrays
            return np.stack([np.broadcast_to(value, states.shape[:-1]) for value in values], -1).astype(float)

        return evaluate

    def holds(
        self, conditions: Sequence[sp.Basic], states: np.ndarray, parameters: Mapping[str, np.ndarray]
    ) -> np.ndarray:
        """Where ``conditions`` and the model's standing assumptions all hold."""
        assumed = map(self.model.definitions.expand, self.model.assumptions)
        return np.asarray(self._compiled([sp.true, *assumed, *conditions])(states, parameters).all(-1))

    def equilibria(
        self, face: Sequence[str], parameters: Mapping[str, np.ndarray], near: np.ndarray, block: Sequence[str] = ()
    ) -> Equilibria:
        """Those with the states of ``face`` not zero, over a line or a plane of parameter points.

        Newton's method starts from ``near`` and from scattered states, and then from what was found at neighbouring
        points. Eigenvalues are those of the Jacobian's ``block``, if one is given.
        """
        shape = np.broadcast_shapes(*(values.shape for values in parameters.values()))
        free, scale = np.array([state in face for state in self.states]), np.where(near != 0, near, 1.0)
        spread = (
            np.random.default_rng(0).normal(size=(*shape, _STARTS, len(free))) * np.linspace(0, 3, _STARTS)[:, None]
        )
        starts = near + spread * np.maximum(abs(scale), 1) if self._is_real else scale * np.exp(spread)
        x = _distinct(self._roots(np.moveaxis(starts * free, -2, 0), parameters, free, scale, _STEPS), scale)
        for _ in range(_ROUNDS if free.any() else 0):
            beside = [np.roll(x, shift, axis + 1) for axis in range(len(shape)) for shift in (1, -1)]
            seeds = np.concatenate([np.where(_count(other) > _count(x), other, np.nan) for other in beside])
            x = _distinct(np.concatenate([x, self._roots(seeds, parameters, free, scale, _STEPS // 3)]), scale)
        jacobian = self._jacobian(x, parameters)
        found = np.isfinite(jacobian).all((-1, -2)) & np.isfinite(x).all(-1)
        kept = [k for k, state in enumerate(self.states) if state in (block or self.states)]
        parts = np.full((*found.shape, len(kept)), np.nan)
        parts[found] = np.linalg.eigvals(jacobian[found][:, kept][:, :, kept]).real
        return Equilibria(x, parts.max(-1), parts.min(-1))

    def _jacobian(self, states: np.ndarray, parameters: Mapping[str, np.ndarray]) -> np.ndarray:
        return self._entries(states, parameters).reshape(*states.shape, len(self.states))

    def _roots(
        self, starts: np.ndarray, parameters: Mapping[str, np.ndarray], free: np.ndarray, scale: np.ndarray, steps: int
    ) -> np.ndarray:
        """Where each start leads. Only those that are still on their way are worked on."""
        roots = np.full(starts.shape, np.nan)
        places = np.argwhere(np.isfinite(starts).all(-1))
        x = starts[tuple(places.T)]
        spread = {name: np.broadcast_to(values, starts.shape[:-1]) for name, values in parameters.items()}
        for _ in range(steps):
            here = {
                name: values[tuple(places.T)] if parameters[name].ndim else parameters[name]
                for name, values in spread.items()
            }
            rates, slopes = self._field(x, here), self._jacobian(x, here)
            arrived = (abs(rates) <= 1e-10 * (abs(slopes) * abs(x)[:, None, :]).sum(-1)).all(-1)
            sizes = abs(x[:, free] / scale[free])
            inside = ((sizes > 1e-7) & (sizes < 1e7)).all(-1)
            roots[tuple(places[arrived & inside].T)] = x[arrived & inside]
            going = inside & ~arrived
            places, x = places[going], self._step(x[going], rates[going], slopes[going], free)
            if not len(x):
                break
        return roots

    def _step(self, x: np.ndarray, rates: np.ndarray, slopes: np.ndarray, free: np.ndarray) -> np.ndarray:
        """For positive states it solves for growth rates in logarithms, which keeps the boundary from attracting."""
        rates, slopes, identity = rates[:, free, None], slopes[:, free][:, :, free], np.eye(free.sum())
        if not self._is_real:
            slopes = slopes * x[:, None, free] - identity * rates
        is_sound = np.isfinite(slopes).all((-1, -2)) & (np.linalg.det(slopes) != 0)
        step = -np.linalg.solve(np.where(is_sound[:, None, None], slopes, identity), rates)[..., 0]
        if self._is_real:
            x[:, free] += step
        else:
            x[:, free] *= np.exp(step / np.maximum(abs(step).max(-1, initial=0, keepdims=True) / 1.5, 1))
        return x


def _count(roots: np.ndarray) -> np.ndarray:
    return np.isfinite(roots[..., :1]).sum(0)


def _distinct(roots: np.ndarray, scale: np.ndarray) -> np.ndarray:
    """The first few different roots at each point."""
    kept = []
    for _ in range(_MOST_ROOTS):
        first = np.isfinite(roots[..., :1]).argmax(0)
        kept.append(np.take_along_axis(roots, first[None], 0)[0])
        is_same = (abs(roots - kept[-1]) <= 1e-5 * abs(roots) + 1e-9 * abs(scale)).all(-1, keepdims=True)
        roots = np.where(is_same, np.nan, roots)
    return np.array(kept)
