"""Papers from files, and back."""

import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from symbolic.formats.files import PathLike, read_text, write_atomic
from symbolic.formats.formula import shallow
from symbolic.formats.paper import toml_reader, toml_writer
from symbolic.formats.paper.doubts import doubts
from symbolic.formats.paper.python_file import run_file
from symbolic.formats.paper.table_reader import declared, from_table
from symbolic.formats.paper.table_writer import to_table
from symbolic.formats.xpp.reader import read_xpp
from symbolic.model.errors import InputError, InputWarning, together
from symbolic.model.paper import Paper

__all__ = ["InputWarning", "from_table", "is_manuscript", "load", "reading", "save", "to_table", "warn"]

MANUSCRIPTS = (".tex", ".ltx", ".md", ".markdown", ".mmd", ".rmd", ".qmd")

_CONVERSIONS = {
    ".pdf": "a PDF is not read directly; convert it to Markdown with LaTeX for its formulas, as Marker, Docling, "
    "Nougat or Mathpix do, or use its LaTeX source",
    ".docx": "a Word file is not read directly; convert it with 'pandoc FILE.docx -o FILE.md'",
}


def load(path: PathLike, *, run_python: bool = False, system: int | None = None, after_switches: bool = False) -> Paper:
    """Read a paper file, a manuscript (``.tex``, ``.md``), an SBML file (``.xml``, ``.sbml``) or an ``.ode`` file.

    With ``run_python``, a ``.py`` file is run, and the paper that it defines is given. No other file runs code.
    ``system`` picks one of a manuscript's systems of equations, counted from 1.
    With ``after_switches``, a model file is read as it is after its last switch that depends on time alone.
    Bad input raises :class:`InputError`, and doubtful input gives an :class:`InputWarning`.
    """
    with reading(path):
        suffix = Path(path).suffix.lower()
        if suffix in _CONVERSIONS:
            raise InputError(_CONVERSIONS[suffix])
        if is_manuscript(path):
            return _manuscript(path, system)
        text = read_text(path, is_ascii=suffix == ".ode")
        if suffix == ".py":
            return run_file(path, run_python)
        if suffix in (".xml", ".sbml") or text.lstrip().startswith("<"):
            return _sbml(text, after_switches)
        if suffix == ".ode":
            return read_xpp(text, after_switches)
        return _paper_file(text, path)


def is_manuscript(path: PathLike) -> bool:
    return Path(path).suffix.lower() in MANUSCRIPTS


def warn(path: PathLike, found: Iterable[str]) -> None:
    for doubt in found:
        warnings.warn(f"{os.fspath(path)}: {doubt}", InputWarning, stacklevel=4)


def save(paper: Paper, path: PathLike) -> None:
    """Write ``paper`` as a paper file. A failure leaves any earlier file at ``path`` as it was."""
    write_atomic(path, toml_writer.dumps(to_table(paper)))


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Name the file in any :class:`InputError` raised inside."""
    try:
        with shallow():
            yield
    except InputError as error:
        raise together(InputError(e.cause, e.place, e.file or os.fspath(path), e.line) for e in error.each()) from None


def _sbml(text: str, after_switches: bool) -> Paper:
    if find_spec("libsbml") is None:
        raise InputError("reading SBML needs python-libsbml: pip install 'symbolic-stability[sbml]'")
    from symbolic.formats.sbml.reader import read_sbml

    return read_sbml(text, after_switches)


def _manuscript(path: PathLike, system: int | None) -> Paper:
    from symbolic.formats.manuscript.drafting import draft  # it takes long to import

    drafted = draft(path, system)
    warn(path, drafted.doubts)
    return from_table(drafted.content)


def _paper_file(text: str, path: PathLike) -> Paper:
    content = toml_reader.loads(text)
    try:
        paper = from_table(content)
    except InputError as error:
        lines = toml_reader.lines_of([found.place for found in error.each()], text, content)
        placed = [InputError(e.cause, e.place, line=line) for e, line in zip(error.each(), lines, strict=True)]
        raise together(sorted(placed, key=lambda found: found.line or 0)) from None
    warn(path, doubts(paper, declared(content).names))
    return paper
