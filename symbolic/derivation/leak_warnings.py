"""The check that solutions keep to a model's own region, as a job for a worker."""

import warnings
from collections.abc import Iterable, Iterator

from symbolic import processes
from symbolic.model.errors import InputWarning
from symbolic.model.odes import Model

SECONDS = 10.0


def jobs(model: Model) -> list[processes.Job]:
    return [(_look, (model,))] if model.region else []


def warn(outcomes: Iterable[processes.Outcome], opening: str = "") -> None:
    for outcome in outcomes:
        if outcome.value:
            warnings.warn(opening + outcome.value, InputWarning, stacklevel=4)


def warn_if_leaking(model: Model) -> None:
    if model.region:
        warn(processes.run(jobs(model), SECONDS))


def _look(model: Model) -> Iterator[str | None]:
    """The searching code is imported only in the worker."""
    from symbolic.derivation.invariant_region import leak_in

    return map(leak_in, [model])
