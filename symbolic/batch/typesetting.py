"""A worker's job: one audit as files. They are handed back, so a cluster needs no shared disk."""

import tempfile
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from symbolic.audit.results import Audit
from symbolic.model.errors import InputError, InputWarning

SUFFIXES = (".pdf", ".tex")
Files: TypeAlias = dict[str, bytes]


def typeset(audit: Audit, name: str, style: Mapping[str, Any]) -> Iterator[tuple[Files, list[str]] | InputError]:
    """The files by their paths within the output folder, with any warnings; or what was wrong with ``style``."""
    from symbolic.render.publishing import report

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            report(audit, *(Path(folder, name + suffix) for suffix in SUFFIXES), **style)
        except InputError as error:
            yield error
            return
        paths = filter(Path.is_file, Path(folder).rglob("*"))
        files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    yield files, [str(warning.message) for warning in caught if warning.category is InputWarning]
