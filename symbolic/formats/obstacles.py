"""What a model file holds that the engine cannot take. It is refused only if the equations turn out to need it."""

from collections.abc import Iterator
from contextlib import contextmanager

import sympy as sp

from symbolic.model.errors import InputError
from symbolic.model.formulas import names_in

TIME = sp.Symbol("!t")
"""No file can spell this name, or those of the other stand-ins."""


class Obstacles:
    """A symbol stands in for each, and remembers the refusal with its place."""

    def __init__(self) -> None:
        self._refusals: dict[str, InputError] = {}
        self._places: list[tuple[int | None, str]] = [(None, "")]
        self.times: dict[sp.Symbol, sp.Symbol] = {}
        """``TIME``, by each stand-in for it."""

    @contextmanager
    def at(self, line: int | None, description: str = "") -> Iterator[None]:
        """Say where a refusal is, unless a place further in has said so."""
        self._places.append((line, description))
        try:
            yield
        except InputError as error:
            raise error if error.line is not None else self._placed(error.cause) from None
        finally:
            self._places.pop()

    def _placed(self, cause: str) -> InputError:
        line, description = self._places[-1]
        return InputError(f"in {description}: {cause}" if description else cause, line=line)

    def stand_in(self, cause: str) -> sp.Symbol:
        name = f"!{len(self._refusals)}"
        self._refusals[name] = self._placed(cause)
        return sp.Symbol(name)

    def time(self) -> sp.Symbol:
        symbol = self.stand_in("explicit time is not supported; the model must be autonomous")
        self.times[symbol] = TIME
        return symbol

    def refuse_any_in(self, *formulas: sp.Basic) -> None:
        names = names_in(*formulas)
        for name, refusal in self._refusals.items():
            if name in names:
                raise refusal

    def __contains__(self, name: str) -> bool:
        return name in self._refusals
