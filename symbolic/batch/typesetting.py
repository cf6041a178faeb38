"""A worker's job: one audit as files. They are handed back, so a cluster needs no shared disk."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from symbolic.audit.results import Audit
from symbolic.model.errors import InputError

SUFFIXES = (".pdf", ".tex")


def typeset(audit: Audit, name: str, style: Mapping[str, Any]) -> Iterator[dict[str, bytes] | InputError]:
    """The files by their paths within the output folder, or what was wrong with ``style``."""
    from symbolic.render.publishing import report

    with tempfile.TemporaryDirectory() as folder:
        try:
            report(audit, *(Path(folder, name + suffix) for suffix in SUFFIXES), **style)
        except InputError as error:
            yield error
            return
        paths = filter(Path.is_file, Path(folder).rglob("*"))
        files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    yield files
