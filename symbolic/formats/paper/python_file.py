"""The paper that a Python file defines. Unlike every other reader, this one runs the file."""

import os
import runpy
import sys
import traceback
from typing import Any

from symbolic.formats.files import PathLike
from symbolic.model.errors import InputError
from symbolic.model.odes import Model
from symbolic.model.paper import Paper


def run_file(path: PathLike, allowed: bool) -> Paper:
    """The file's one paper, or the one named ``paper``; failing that its one model, or the one named ``model``."""
    if not allowed:
        raise InputError("reading a Python file runs it; if you trust the file, pass run_python=True")
    names = _run(os.path.abspath(path))
    for kind, usual in ((Paper, "paper"), (Model, "model")):
        found = {name: value for name, value in names.items() if isinstance(value, kind)}
        if usual in found or len(set(found.values())) == 1:
            chosen = found.get(usual) or next(iter(found.values()))
            return chosen if isinstance(chosen, Paper) else Paper(chosen)
        if found:
            raise InputError(f"the file defines several {usual}s ({', '.join(found)}); name one of them {usual!r}")
    raise InputError("the file defines no symbolic.Paper at its top level")


def _run(file: str) -> dict[str, Any]:
    """Run the file as if it were imported from its own folder."""
    search_path = list(sys.path)
    sys.path.insert(0, os.path.dirname(file))
    try:
        return runpy.run_path(file)
    except (Exception, SystemExit) as error:
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        raise InputError(cause, line=_line(error, file)) from None
    finally:
        sys.path[:] = search_path


def _line(error: BaseException, file: str) -> int | None:
    if isinstance(error, SyntaxError) and error.filename == file:
        return error.lineno
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return lines[-1] if lines else None
