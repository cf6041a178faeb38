"""A model as the functions that scipy's solvers take."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from symbolic.model.odes import Model
from symbolic.model.paper import Paper, model_of
from symbolic.search.numerics.simulation import Flow


class Functions(NamedTuple):
    """Each takes the time, which it ignores, and the states in the model's order."""

    rates: Callable[[float, Any], np.ndarray]
    jacobian: Callable[[float, Any], np.ndarray]


def for_scipy(model: Model | Paper, parameters: Mapping[Any, Any]) -> Functions:
    """The ``fun`` and the ``jac`` of ``scipy.integrate.solve_ivp``, at these parameter values."""
    flow = Flow(model_of(model), parameters)
    return Functions(lambda _, x: flow.field(np.asarray(x, float)), lambda _, x: flow.jacobian(np.asarray(x, float)))
