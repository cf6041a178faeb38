"""A LaTeX matrix, cut into the formulas of its entries."""

import re

from symbolic.formats.formulas.latex_source import without_layout
from symbolic.model.errors import InputError

ROW_END = r"\\\\\*?(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?"
_MATRIX = re.compile(
    r"(?:[^=&]*=)?\s*[(\[]?\s*\\begin\{(?P<kind>[pbB]?matrix|smallmatrix|array)\}(?:\{[lcr| ]+\})?"
    r"(?P<body>.*)\\end\{(?P=kind)\}\s*[)\]]?",
    re.DOTALL,
)


def matrix_entries(latex: str) -> list[list[str]]:
    """The rows of a ``pmatrix``, ``bmatrix`` or ``array``, each entry between dollar signs. ``J =`` may lead."""
    match = _MATRIX.fullmatch(" ".join(without_layout(latex).split()))
    if not match:
        raise InputError("expected a list of rows, or one matrix such as \\begin{pmatrix} ... \\end{pmatrix}")
    rows = [row for row in re.split(ROW_END, match["body"]) if row.strip()]
    return [[f"${entry.strip()}$" for entry in row.split("&")] for row in rows]
