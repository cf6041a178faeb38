"""Results that a process keeps, so that the claims of one model share their work."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memory(Generic[T]):
    """The recent results of a pure function, up to about twice ``capacity`` in weight."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self.clear()

    def clear(self) -> None:
        self._weight = 0
        self._recent: dict[Hashable, T] = {}
        self._older: dict[Hashable, T] = {}

    def recall(self, key: Hashable, weight: int, work_out: Callable[[], T]) -> T:
        """``key`` has to determine the result, so that nothing can depend on what was asked before."""
        if key in self._recent:
            return self._recent[key]
        result = self._older[key] if key in self._older else work_out()
        if self._weight > self._capacity:
            self._older, self._recent, self._weight = self._recent, {}, 0
        self._recent[key] = result
        self._weight += weight
        return result
