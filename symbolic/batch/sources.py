"""The papers that paths stand for, and the names that their results are written under."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from symbolic.model.errors import InputError

SUFFIXES = (".toml", ".ode", ".sbml", ".xml")
"""Not ``.py``: reading such a file runs it, so it has to be named."""


class Source(NamedTuple):
    path: str
    name: str
    """Where its results go within the output folder, less their suffix."""


def find(paths: Sequence[str]) -> list[Source]:
    """Each named file, and the papers in each folder. Results mirror the tree that they come from."""
    several_folders = sum(map(os.path.isdir, paths)) > 1
    found: list[tuple[str, Path]] = []
    for path in paths:
        if not os.path.isdir(path):
            found.append((path, Path(Path(path).name)))
            continue
        files, top = sorted(_within(path)), Path(os.path.abspath(path)).name * several_folders
        if not files:
            raise InputError(f"the folder holds no paper ({', '.join(SUFFIXES)})", file=path)
        found += [(file, Path(top, os.path.relpath(file, path))) for file in files]
    suffixes = Counter(_stem(place).casefold() for place in {place for _, place in found})
    return [
        Source(path, place.as_posix() if suffixes[_stem(place).casefold()] > 1 else _stem(place))
        for path, place in found
    ]


def sparing(sources: Sequence[Source], folder: Path | None) -> list[Source]:
    """The sources, with another name for any whose report in ``folder`` would replace a manuscript."""
    inputs = {os.path.realpath(source.path).casefold() for source in sources}

    def would_replace(source: Source) -> bool:
        return folder is not None and os.path.realpath(folder / f"{source.name}.tex").casefold() in inputs

    return [source._replace(name=f"{source.name}-audit") if would_replace(source) else source for source in sources]


def require_distinct(sources: Sequence[Source]) -> None:
    """Case does not tell names apart, because on many file systems it does not."""
    owners: dict[str, Source] = {}
    for source in sources:
        if (owner := owners.setdefault(source.name.casefold(), source)) is not source:
            cause = f"this and {owner.path} would both be written as {source.name}; audit them one by one"
            raise InputError(cause, file=source.path)


def _stem(place: Path) -> str:
    return (place.parent / place.stem).as_posix()


def _within(folder: str) -> Iterator[str]:
    """A folder that cannot be listed is given as a paper, so that it is reported like any other bad file."""
    failures: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=failures.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths = (os.path.join(parent, name) for name in names if _is_paper(name.lower()))
        yield from (path for path in paths if os.path.isfile(path) or not os.path.exists(path))  # a pipe would block
    yield from (failure.filename for failure in failures)


def _is_paper(name: str) -> bool:
    return name.endswith(SUFFIXES) and not name.endswith(".key.toml") and not name.startswith(".")
