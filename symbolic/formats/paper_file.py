"""Papers from files, and back."""

import os
import warnings
from collections.abc import Iterator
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
from symbolic.model.errors import InputError, InputWarning
from symbolic.model.paper import Paper

__all__ = ["InputWarning", "from_table", "load", "reading", "save", "to_table"]


def load(path: PathLike, *, run_python: bool = False) -> Paper:
    """Read a paper file, an SBML file (``.xml``, ``.sbml``) or an XPPAUT file (``.ode``).

    With ``run_python``, a ``.py`` file is run, and the paper that it defines is given. No other file runs code.
    Bad input raises :class:`InputError`, and doubtful input gives an :class:`InputWarning`.
    """
    with reading(path):
        text, suffix = read_text(path), Path(path).suffix.lower()
        if suffix == ".py":
            return run_file(path, run_python)
        if suffix in (".xml", ".sbml") or text.lstrip().startswith("<"):
            return _sbml(text)
        if suffix == ".ode":
            return read_xpp(text)
        if suffix == ".tex":
            raise InputError("a .tex file is not read directly; 'symbolic init' writes a paper file from it")
        return _paper_file(text, path)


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
        raise InputError(error.cause, error.place, os.fspath(path), error.line) from None


def _sbml(text: str) -> Paper:
    if find_spec("libsbml") is None:
        raise InputError("reading SBML needs python-libsbml: pip install 'symbolic-stability[sbml]'")
    from symbolic.formats.sbml.reader import read_sbml

    return read_sbml(text)


def _paper_file(text: str, path: PathLike) -> Paper:
    content = toml_reader.loads(text)
    try:
        paper = from_table(content)
    except InputError as error:
        raise InputError(error.cause, error.place, line=toml_reader.line_of(error.place, text, content)) from None
    for doubt in doubts(paper, declared(content).names):
        warnings.warn(f"{os.fspath(path)}: {doubt}", InputWarning, stacklevel=3)
    return paper
