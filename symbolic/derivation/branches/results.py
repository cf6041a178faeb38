"""What following the equilibria along a parameter finds."""

from dataclasses import dataclass

import sympy as sp

from symbolic.model.display import Shown


@dataclass(frozen=True)
class Bifurcation:
    """A certified point with an eigenvalue on the imaginary axis. Numbers are exact, or have 20 correct digits."""

    kind: str
    """``fold``, ``transcritical`` or ``hopf``; ``degenerate`` if it is proved to be none, or else ``unclassified``."""
    value: sp.Number
    equilibrium: str
    state: dict[sp.Symbol, sp.Number]
    direction: str | None = None
    """``forward`` or ``backward``; ``supercritical`` or ``subcritical``; ``None`` if it has none that was certified."""
    frequency: sp.Number | None = None
    """The imaginary part of the pair on the axis."""
    remark: str = ""
    """What makes the point, or its direction, degenerate."""


@dataclass(frozen=True)
class Branch:
    """A curve of equilibria, followed in floating point. The sequences have one entry for each of its points."""

    equilibrium: str
    nonzero: tuple[sp.Symbol, ...]
    values: tuple[float, ...]
    states: dict[sp.Symbol, tuple[float, ...]]
    stable: tuple[bool, ...]


@dataclass(frozen=True)
class Diagram(Shown):
    """The equilibria as ``parameter`` runs through ``range``, with the other parameters as in ``values``."""

    parameter: sp.Symbol
    range: tuple[sp.Rational, sp.Rational]
    values: dict[sp.Symbol, sp.Rational]
    branches: tuple[Branch, ...] = ()
    points: tuple[Bifurcation, ...] = ()
    """In the order of the parameter."""
    complete: bool = False
    """Whether it is proved that no other equilibrium in the range has an eigenvalue on the imaginary axis."""
    notes: tuple[str, ...] = ()
