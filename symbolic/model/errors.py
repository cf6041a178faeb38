"""The one error that bad input raises."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches

Place = tuple[str | int, ...]

MAX_ERRORS = 100


class InputError(ValueError):
    """Input that cannot be read, with its place and its cause.

    ``place`` is the path of keys in the paper file's layout, such as ``("claim", "theorem-2", "if", 0)``.
    A reader that knows the file and the line fills them in. ``others`` are the further errors of the same input.
    """

    def __init__(
        self,
        cause: str,
        place: Place = (),
        file: str | None = None,
        line: int | None = None,
        others: Sequence["InputError"] = (),
    ) -> None:
        super().__init__(cause, place, file, line, tuple(others))
        self.cause, self.place, self.file, self.line, self.others = cause, place, file, line, tuple(others)

    def each(self) -> list["InputError"]:
        """This error by itself, and the others."""
        return [InputError(self.cause, self.place, self.file, self.line), *self.others]

    def __str__(self) -> str:
        """One line for each error."""
        source = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        first = ": ".join(part for part in (source, _describe(self.place), self.cause) if part)
        return "\n".join([first.replace("\n", " "), *map(str, self.others)])


class InputWarning(UserWarning):
    """Input that was read, but perhaps not as its author meant."""


def together(errors: Iterable[InputError]) -> InputError:
    """One error that holds all of these, each once."""
    first, *others = {str(error): error for group in errors for error in group.each()}.values()
    return InputError(first.cause, first.place, first.file, first.line, others)


class Errors:
    """Gathers the errors of parts that can be read apart, and raises them together as its block ends."""

    def __init__(self) -> None:
        self.found: list[InputError] = []

    def __enter__(self) -> "Errors":
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self.found and (error is None or isinstance(error, InputError)):
            raise together([*self.found, *([error] if error else [])]) from None

    @contextmanager
    def at(self, *place: str | int) -> Iterator[None]:
        """Like :func:`within`, but an error only ends this block, until there are too many to read."""
        try:
            with within(*place):
                yield
        except InputError as error:
            if len(self.found) >= MAX_ERRORS:
                raise
            self.found += error.each()


def _describe(place: Place) -> str:
    path = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in place).removeprefix(".")
    if len(place) > 1 and place[0] == "claim":
        claim = f"claim {place[1] + 1}" if isinstance(place[1], int) else f"claim {place[1]!r}"
        return ", ".join(filter(None, [claim, _describe(place[2:])]))
    return path


@contextmanager
def within(*place: str | int) -> Iterator[None]:
    """Prefix the place of any :class:`InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise together(InputError(e.cause, (*place, *e.place), e.file, e.line) for e in error.each()) from None


def time_limit(seconds: object) -> float:
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not seconds > 0:
        raise InputError(f"expected a positive number of seconds, not {seconds!r}", ("timeout",))
    return float(seconds)


def require_exactly(given: Collection[str], names: Collection[str], what: str) -> None:
    """Refuse values for other names than ``names``, or for only some of them."""
    for name in given:
        if name not in names:
            raise unknown(what, name, names)
    for name in names:
        if name not in given:
            raise InputError(f"the {what} {name!r} has no value")


def unknown(what: str, name: object, valid: Iterable[str], place: Place = ()) -> InputError:
    """An error for a name that is not among ``valid``, with the nearest one that is."""
    names = sorted(valid)
    nearest = [n for n in names if n.lower() == str(name).lower()] or get_close_matches(str(name), names, 1, 0.5)
    if nearest:
        hint = f"did you mean {nearest[0]!r}?"
    elif names:
        hint = f"expected one of {', '.join(names[:24])}{', ...' if len(names) > 24 else ''}"
    else:
        hint = "none is defined"
    return InputError(f"unknown {what} {name!r}; {hint}", place)
