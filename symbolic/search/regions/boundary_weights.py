"""Weights under which the product of the states falls at each boundary equilibrium of a Lotka-Volterra system."""

from contextlib import suppress
from itertools import combinations

import numpy as np
import sympy as sp

from symbolic.kernel.dynamics.regions.attracting_boundary import AttractingBoundary, per_capita_rates
from symbolic.search.numerics.trials import Trial

_MOST_STATES = 10


def attracting_boundary(trial: Trial) -> AttractingBoundary | None:
    from scipy.optimize import linprog

    states, size = trial.flow.names, len(trial.flow.names)
    if size > _MOST_STATES:
        return None
    probes = np.vstack([np.zeros(size), np.eye(size)])
    table = np.array([trial.at(rate, probes) for rate in per_capita_rates(trial.case.frame)])
    growth, effects = table[:, 0], table[:, 1:] - table[:, :1]
    equilibria = []
    for face in (list(face) for count in range(1, size) for face in combinations(range(size), count)):
        with suppress(np.linalg.LinAlgError):
            point = np.zeros(size)
            point[face] = np.linalg.solve(effects[np.ix_(face, face)], -growth[face])
            equilibria += [point] if (point[face] > 0).all() else []
    if not equilibria:
        return None
    rates = np.array([growth + effects @ point for point in equilibria])
    found = linprog(np.ones(size), A_ub=rates, b_ub=-np.ones(len(rates)), bounds=(1, None))
    if not found.success:
        return None
    weights = {state: sp.Rational(f"{weight:.4e}") for state, weight in zip(states, found.x, strict=True)}
    totals = [point.sum() for point in equilibria]
    return AttractingBoundary(weights, sp.Rational(f"{min(totals) / 1e3:.0e}"), sp.Rational(f"{max(totals) * 1e3:.0e}"))
