"""What lets an equilibrium that was derived stand where a paper would name one."""

from typing import Any, Protocol, runtime_checkable


@runtime_checkable
class Located(Protocol):
    """An equilibrium, known by its ``nonzero`` states and, among several with those, by the conditions ``where``."""

    @property
    def name(self) -> str: ...

    @property
    def nonzero(self) -> tuple[Any, ...]: ...

    @property
    def where(self) -> tuple[Any, ...]: ...
