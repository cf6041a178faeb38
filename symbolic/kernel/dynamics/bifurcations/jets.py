"""The derivatives of a vector field at an equilibrium, which are all that a test for a bifurcation looks at."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Any, TypeAlias

from symbolic.kernel.dynamics.bifurcations.arithmetic import Vector, may_count

Key: TypeAlias = tuple[int, tuple[int, ...]]
"""An equation, and the variables that it is differentiated by, in increasing order."""


@dataclass(frozen=True)
class Jet:
    """The partial derivatives that are not zero. Variables below ``size`` are states, and ``size`` is the parameter."""

    size: int
    entries: Mapping[Key, Any]

    @cached_property
    def jacobian(self) -> list[list[Any]]:
        return [[self.entries.get((i, (j,)), 0) for j in range(self.size)] for i in range(self.size)]

    @property
    def push(self) -> list[Any]:
        """The derivative by the parameter."""
        return [self.entries.get((i, (self.size,)), 0) for i in range(self.size)]

    def form(self, row: int, *vectors: Vector) -> Any:
        """The derivative of one equation in these directions. A direction may go on to a step of the parameter."""
        total: Any = 0
        for (i, variables), entry in self.entries.items():
            if i != row or len(variables) != len(vectors):
                continue
            for order in sorted(set(permutations(variables))):
                steps = [vector[k] if k < len(vector) else 0 for vector, k in zip(vectors, order, strict=True)]
                if all(map(may_count, steps)):
                    term = entry
                    for step in steps:
                        term = step * term
                    total = term + total
        return total

    def along(self, weights: Vector, *vectors: Vector) -> Any:
        """The sum of the equations' :meth:`form`, with these weights."""
        return sum(weight * self.form(i, *vectors) for i, weight in enumerate(weights) if may_count(weight))


@dataclass(frozen=True)
class Deferred:
    """``quantity(jet, *options)`` as a function of the jet's entries, to be worked out only at a point."""

    quantity: Callable[..., Any]
    options: tuple[Any, ...]
    size: int
    keys: tuple[Key, ...]

    def __call__(self, entries: Sequence[Any]) -> Any:
        return self.quantity(Jet(self.size, dict(zip(self.keys, entries, strict=True))), *self.options)

    def __repr__(self) -> str:
        return f"{self.quantity.__module__}.{self.quantity.__name__}{self.options}{self.keys}"
