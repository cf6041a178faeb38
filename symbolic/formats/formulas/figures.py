"""A printed figure, in the ways that papers print one."""

import re
from collections.abc import Collection

from symbolic.formats.formula import latex_in
from symbolic.formats.formulas import letters
from symbolic.formats.formulas.latex_source import without_layout
from symbolic.model.formulas import Figure

_RAISED = f"[{''.join(letters.SUPERSCRIPTS)}]+"
_TIMES_TEN = re.compile(rf" ?(?:\*|\\times|\\cdot) ?10(?:\^[{{(]? ?([-+]?[0-9]+) ?[}})]?|({_RAISED}))")


def read_figure(text: str, names: Collection[str]) -> Figure | None:
    """The figure, if ``text`` is a bare number. A power of ten may follow it, and ``i`` may stand for ``j``.

    >>> read_figure("−6.20 × 10⁻⁴", ()).text
    '-6.20e-4'
    """
    latex = latex_in(text)
    text = " ".join(letters.tidy(text if latex is None else without_layout(latex)).split())
    if "i" not in names:
        text = re.sub(r"(?<=[0-9.}]) ?(i|\\mathrm\{i\})$", "j", text)
    return Figure.read(_TIMES_TEN.sub(_exponent, text))


def _exponent(match: re.Match[str]) -> str:
    return "e" + (match[1] or "".join(letters.SUPERSCRIPTS[character] for character in match[2]))
