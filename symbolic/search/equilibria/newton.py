"""Newton's method for equilibria: from many starts in floating point, and then to a box that can be certified."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from flint import arb, ctx, fmpq

from symbolic.kernel.dynamics.fixed_field import FixedField, Laws
from symbolic.kernel.dynamics.rest_points import Equations
from symbolic.search.equilibria.floating import FloatField

_ROUNDS, _POLISHES = 40, 14
_STRIDE = 30.0
"""In one round, a state that must not be negative falls by at most this factor."""
_CLOSE, _ROUGH, _SMALL, _GONE = 1e-9, 1e-4, 1e-10, 1e-24


class Guess(NamedTuple):
    point: np.ndarray
    vanishing: np.ndarray
    """Which states seem to tend to zero."""


def guesses(field: FloatField, starts: np.ndarray, sizes: np.ndarray, signed: bool = False) -> Iterator[Guess]:
    """Where each row of ``starts`` leads. ``sizes`` are typical of the states; with ``signed``, all may be negative.

    Every second start solves for growth rates, that is, rates over states, which keeps the boundary from attracting.
    """
    x, per_capita = starts, np.arange(len(starts)) % 2 == 1
    is_free = field.is_real | signed
    implied, diagonal = field.implied_rates(np.median(abs(starts), 0) + _SMALL * sizes), np.arange(field.size)
    for rounds_left in reversed(range(_ROUNDS)):
        rates, slopes = field.linearised(x)
        slopes[:, diagonal, diagonal] -= np.where(per_capita[:, None] & (x != 0) & ~field.is_real, rates / x, 0)
        slopes[:, implied], rates[:, implied] = field.weights, x @ field.weights.T - field.totals
        step = _solved(slopes, -rates, abs(x) + _SMALL * sizes)
        close, small = (_CLOSE, _GONE) if rounds_left else (_ROUGH, _SMALL)
        is_steady, is_small = abs(step) < close * abs(x), abs(x) + abs(step) < small * sizes
        arrived = (is_steady | is_small).all(1)
        yield from map(Guess, x[arrived], ~is_steady[arrived])
        step[(x == 0) & (abs(step) < _GONE * sizes)] = 0
        going = ~arrived & np.isfinite(step).all(1) & (abs(x) < 1e30 * sizes).all(1)
        x, per_capita = np.where(is_free, x + step, np.maximum(x + step, x / _STRIDE))[going], per_capita[going]
        if not len(x):
            return


def _solved(matrices: np.ndarray, right: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """With columns and rows brought to one size, and a nudge that lets a singular matrix through."""
    scaled = matrices * sizes[:, None, :]
    heights = abs(scaled).max(-1, keepdims=True) + 1e-300
    scaled = np.nan_to_num(scaled / heights) - 1e-15 * np.eye(sizes.shape[1])
    try:
        return sizes * np.linalg.solve(scaled, right[..., None] / heights)[..., 0]
    except np.linalg.LinAlgError:
        return sizes * (np.linalg.pinv(scaled) @ (right[..., None] / heights))[..., 0]


def zero_sets(field: FixedField, guess: Guess, sizes: np.ndarray) -> Iterator[frozenset[int]]:
    """Sets of states that may be exactly zero at the equilibrium, the likeliest first."""
    vanishing = frozenset(np.flatnonzero(guess.vanishing).tolist())
    yield vanishing
    # A state that is fed by others is only very small.
    unfed = vanishing
    while unfed:
        values = field.circuit.values(
            _around(with_zeros(guess.point, sizes, unfed), 20, [0] * len(sizes)), field.written
        )
        fed = {k for k in unfed if not values[field.rates[k]].is_zero()}
        if not fed:
            break
        unfed -= fed
    yield unfed
    yield frozenset(np.flatnonzero(abs(guess.point) < _SMALL * sizes).tolist())


def polished(
    field: FixedField, laws: Laws, totals: Mapping[str, fmpq], point: Sequence[arb], floors: Sequence[float]
) -> list[arb] | None:
    """A narrow box about the equilibrium that is near ``point`` and has its zeros, if Newton's method converges.

    Each side is narrow beside its coordinate or, if that is larger, its entry of ``floors``.
    """
    x, bits = _around([coordinate.mid() for coordinate in point], 20, floors), ctx.prec * 2 // 3
    free = [k for k, coordinate in enumerate(x) if not coordinate.is_zero()]
    equations = Equations(field, laws, totals, free, field.circuit.values(x, field.written))
    x = [coordinate.mid() for coordinate in x]
    if not equations.is_square:
        return None
    for _ in range(_POLISHES if free else 0):
        values = field.circuit.values(x)
        try:
            step = equations.slopes(values).mid().solve(equations.residuals(x, values).mid(), algorithm="approx")
        except ZeroDivisionError:
            return None
        for row, k in enumerate(free):
            x[k] = (x[k] - step[row, 0]).mid()
        if not all(x[k].is_finite() for k in free):
            return None
        tolerance = arb(2) ** (-bits * 2 // 3)
        if all(abs(step[row, 0].mid()) < (abs(x[k]) + floors[k]) * tolerance for row, k in enumerate(free)):
            return _around(x, bits, floors)
    return None if free else x


def with_zeros(point: np.ndarray, sizes: np.ndarray, zeros: frozenset[int]) -> list[arb]:
    return [arb(0 if k in zeros else float(x or _GONE * sizes[k])) for k, x in enumerate(point)]


def _around(point: Sequence[arb], bits: int, floors: Sequence[float]) -> list[arb]:
    return [arb(x, ((abs(x) + floor) * arb(2) ** -bits).upper()) for x, floor in zip(point, floors, strict=True)]
