"""Bifurcation diagrams, as data and as a picture."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from symbolic.derivation.branches.following import SECONDS, follow
from symbolic.derivation.branches.results import Diagram
from symbolic.formats.files import PathLike, write_atomic
from symbolic.model.errors import InputError
from symbolic.model.odes import Model
from symbolic.model.paper import Paper, model_of

_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
"""The kinds of picture, each with the metadata that keeps the time out of its file."""


def branches(
    source: Model | Paper,
    values: str | Mapping[Any, Any],
    parameter: Any,
    range: Sequence[Any] | None = None,
    *,
    output: PathLike | None = None,
    timeout: float = SECONDS,
) -> Diagram:
    """Follow every branch of equilibria along ``parameter``, and certify its folds, transcritical and Hopf points.

    ``values`` fixes the other parameters; for a paper it may be the name of a parameter set. ``range`` is the lowest
    and the highest value; by default it reaches three times the parameter's own. ``output`` is a ``.pdf``, ``.svg`` or
    ``.png`` file to draw the diagram in. What ``timeout`` seconds do not suffice for is left out,
    and ``notes`` says so.
    """
    kind = Path(output).suffix.lower()[1:] if output is not None else None
    if output is not None and kind not in _UNDATED:
        raise InputError("a diagram is written as .pdf, .svg or .png", file=str(output))
    diagram = follow(source, values, parameter, range, timeout)
    if output is not None and kind:
        write_atomic(output, _picture(diagram, model_of(source), kind))
    return diagram


def _picture(diagram: Diagram, model: Model, kind: str) -> bytes:
    from symbolic.render.figures import bifurcations, canvas  # matplotlib is slow to import

    buffer = io.BytesIO()
    with canvas.styled():
        bifurcations.whole(diagram, list(model.states)).savefig(buffer, format=kind, dpi=200, metadata=_UNDATED[kind])
    return buffer.getvalue()
