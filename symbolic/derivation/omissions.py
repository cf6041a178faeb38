"""Sentences that say what a list of equilibria at given values leaves out, and why."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from symbolic.derivation.results import Derivation
from symbolic.derivation.steady_states import SteadyStates
from symbolic.model.formulas import name_of

_MOST_STATES, _MOST_POINTS = 12, 3


def omissions(search: SteadyStates) -> Iterator[str]:
    if search.periods:
        repeats = ", ".join(f"{period} in {state}" for state, period in search.periods.items())
        yield f"The equilibria repeat every {repeats}; only those from 0 up to one period are listed."
    for point in search.locator.undefined[:_MOST_POINTS]:
        place = _point(dict(zip(search.field.states, point, strict=True)))
        yield f"The rates tend to 0 near {place}, which is left out only because a term is 0/0 or the like there."
    if not search.complete and not search.is_unique and not search.periods:
        yield (
            "Exact methods did not reach all of the state space. Each listed equilibrium is certified, "
            "but numerical search may have missed others."
        )
        if search.locator.uncertified:
            yield "The rates also seem to vanish at points that could not be certified, as on a continuum."


def outside_the_orthant(search: SteadyStates) -> Iterator[str]:
    """For a small model whose author did not say that its states are non-negative."""
    if search.model.has_assumed_signs and len(search.field.states) <= _MOST_STATES:
        found = [search.described(rest) for rest in islice(search.locator.outside(), _MOST_POINTS)]
        for equilibrium in sorted(found, key=lambda e: e.stability != "stable")[:1]:
            yield (
                f"States were taken as non-negative, which leaves out {_point(equilibrium.state)} "
                f'({equilibrium.stability}) and any like it. To include them, set the model\'s states to "real".'
            )


def accumulation(states: Sequence[str], rest: Derivation) -> Iterator[str]:
    names = ", ".join(states)
    subject = "it only accumulates" if len(states) == 1 else "they only accumulate"
    yield f"No rate depends on {names}, so {subject}, and the model has no isolated equilibrium."
    for equilibrium in rest.equilibria:
        yield f"Without {names}, there is an equilibrium at {_point(equilibrium.state)} ({equilibrium.stability})."
    if not rest.equilibria and not rest.notes:
        yield f"Without {names}, there is no isolated equilibrium either."
    yield from rest.notes


def _point(state: Mapping[Any, Any]) -> str:
    shown = [f"{name_of(name)} = {float(x):.6g}" for name, x in islice(state.items(), _MOST_STATES)]
    return ", ".join(shown + ["..."] * (len(state) > _MOST_STATES))
