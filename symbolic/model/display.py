"""How models and results show themselves: to ``print`` as the terminal would, and typeset in Jupyter.

Typesetting belongs to ``render/``, which builds on everything that it shows. So that nothing imports upwards, the
renderer is named here, once, and is loaded when something is first shown. No result depends on it.
"""

from importlib import import_module

_RENDERER = "symbolic.render.notebook"


class Shown:
    """A base for what a user may print, or leave as the value of a notebook's cell."""

    def __str__(self) -> str:
        return str(import_module(_RENDERER).as_text(self))

    def _repr_html_(self) -> str:
        return str(import_module(_RENDERER).as_html(self))


class ShownAsFormula(Shown):
    """One that is a single formula, which a notebook exported to LaTeX can hold too."""

    def _repr_latex_(self) -> str:
        return str(import_module(_RENDERER).as_latex(self))
