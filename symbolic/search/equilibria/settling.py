"""Where a solution comes to rest, roughly.

This is the Rosenbrock method of Shampine and Reichelt (1997) at a loose tolerance. Its steps grow without bound near a
rest, where it turns into Newton's method; it holds conserved totals, and states that must not be negative. A general
solver does none of that, and takes longer to import than this takes to run.
"""

import numpy as np

from symbolic.search.equilibria.floating import FloatField

_GAMMA, _E32 = 1 / (2 + 2**0.5), 6 + 2**0.5
_FOR_EVER, _ESCAPE = 1e18, 1e40


def settle(field: FloatField, start: np.ndarray, floor: np.ndarray, tolerance: float, steps: int) -> np.ndarray:
    """The points of the solution, as rows. Errors count relative to a state, or to its ``floor`` if that is larger."""
    lowest = np.where(field.is_real, -np.inf, 0)
    implied = field.implied_rates(abs(start) + floor)
    x, points = start, [start]
    rates, slopes = field.linearised(x)
    step = 1e-3 / (abs(slopes).max() + 1e-9)
    shortest = 1e-30 * step
    for _ in range(steps):
        if not (shortest < step < _FOR_EVER and np.isfinite(rates).all() and abs(x).max() < _ESCAPE):
            break
        sizes = abs(x) + floor
        matrix = np.eye(field.size) - step * _GAMMA * slopes
        matrix[implied] = field.weights
        try:
            solve = _inverse(matrix, sizes)
        except np.linalg.LinAlgError:
            step /= 3
            continue
        solve[:, implied] = 0
        k1 = solve @ rates
        midway = field.rates(np.maximum(x + step / 2 * k1, lowest))
        k2 = solve @ (midway - k1) + k1
        end = np.maximum(x + step * k2, lowest)
        k3 = solve @ (field.rates(end) - _E32 * (k2 - midway) - 2 * (k1 - rates))
        error = np.max(abs(step / 6 * (k1 - 2 * k2 + k3)) / np.maximum(sizes, abs(end))) / tolerance
        if error <= 1:
            x = end
            points.append(x)
            rates, slopes = field.linearised(x)
        step *= min(max(0.8 * (error + 1e-9) ** (-1 / 3), 0.1), 8) if np.isfinite(error) else 0.1
    return np.array(points)


def _inverse(matrix: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """With columns and rows brought to one size first, since states may differ by many orders of magnitude."""
    scaled = matrix * sizes
    heights = abs(scaled).max(1)
    return sizes[:, None] * np.linalg.inv(scaled / heights[:, None]) / heights
