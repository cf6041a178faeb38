"""The limit of one simulated solution, as a certified equilibrium where there is one. This is no proof."""

from collections.abc import Mapping

import numpy as np
import sympy as sp

from symbolic.derivation.steady_states import SteadyStates
from symbolic.model.odes import Model
from symbolic.search.numerics.fates import ACCURACY


def certified_limit(model: Model, values: Mapping[str, sp.Rational], limit: np.ndarray) -> dict[str, sp.Number] | None:
    """The isolated equilibrium at which a simulation came to rest, with all its digits."""
    for equilibrium in SteadyStates(model, {name: values[name] for name in model.domains}).all():
        if np.allclose([float(x) for x in equilibrium.state.values()], limit, rtol=ACCURACY, atol=0):
            return {state.name: x for state, x in equilibrium.state.items()}
    return None
