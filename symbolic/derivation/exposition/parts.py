"""What an exposition holds. Once their names are written out, its formulas mean what the derivation's own do."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, TypeAlias

import sympy as sp

from symbolic.kernel.dynamics.limit_sets import Lemma

Names: TypeAlias = dict[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Location:
    """Where an equilibrium is. The states ``roots`` solve ``equations``, and the other coordinates follow in order."""

    coordinates: Names
    exists_if: sp.Basic
    roots: tuple[sp.Symbol, ...] = ()
    equations: tuple[sp.Expr, ...] = ()
    """Each is zero."""
    coefficients: Names = field(default_factory=dict)
    """The names in ``equations``."""
    is_unique: bool = False
    """Whether ``exists_if`` says exactly when the one equation has a positive root, which is then its only one."""
    root: sp.Expr | None = None
    """The formula for the root of a quadratic."""
    sources: dict[sp.Symbol, sp.Symbol] = field(default_factory=dict)
    """For a coordinate that comes straight from one of the model's equations, the state whose equation that is."""


@dataclass(frozen=True)
class Invasion:
    """The reproduction number ``name = value`` of the states ``infected``, from the matrices ``F`` and ``V``."""

    name: sp.Symbol
    infected: tuple[sp.Symbol, ...]
    F: sp.ImmutableMatrix
    V: sp.ImmutableMatrix
    value: sp.Expr


@dataclass(frozen=True)
class Test:
    """That ``quantity``, a formula in the names of coefficients, is positive."""

    quantity: sp.Expr
    holds: sp.Basic
    """``true``, ``false``, or the condition for it."""
    value: sp.Expr | None = None
    """The quantity written out, where that is short."""
    is_evident: bool = False
    """Whether the sign of ``value`` can be seen."""
    is_implied: bool = False
    """Whether its condition follows from those of the other tests."""


@dataclass(frozen=True)
class Part:
    """A part of the spectrum: one ``eigenvalue``, the roots of a polynomial, or the block of an ``invasion``."""

    states: tuple[sp.Symbol, ...]
    tests: tuple[Test, ...]
    multiplicity: int = 1
    eigenvalue: sp.Expr | None = None
    coefficients: dict[sp.Symbol, sp.Expr | None] = field(default_factory=dict)
    """After the leading 1. One that is ``None`` is left as a sum of principal minors."""
    invasion: sp.Symbol | None = None
    by_minors: bool = False
    """Whether the tests are the leading minors of minus a block that has no negative entry off its diagonal."""


@dataclass(frozen=True)
class Account:
    """All that is said of one equilibrium."""

    location: Location
    invasions: tuple[Invasion, ...] = ()
    blocks: dict[tuple[sp.Symbol, ...], sp.ImmutableMatrix] = field(default_factory=dict)
    """The diagonal blocks of the Jacobian that have several states."""
    entries: Names = field(default_factory=dict)
    """The names in ``blocks``."""
    parts: tuple[Part, ...] = ()

    @property
    def tests(self) -> list[Test]:
        return [test for part in self.parts for test in part.tests]

    @property
    def fails_only_by_zeros(self) -> bool:
        """Whether it has the eigenvalue 0, and no other test always fails."""
        failing = [part for part in self.parts if any(test.holds is sp.false for test in part.tests)]
        return bool(failing) and all(part.eigenvalue == 0 for part in failing)

    @property
    def stable_if(self) -> list[sp.Basic]:
        """Together they say that no eigenvalue that can move has left the left half-plane."""
        needed = (test.holds for test in self.tests if not test.is_implied and test.holds not in (sp.true, sp.false))
        return list(dict.fromkeys(part for holds in needed for part in sp.And.make_args(holds)))


class Shape(Enum):
    """What is known of a term of a function, or of its derivative."""

    PLAIN = auto()
    VOLTERRA = auto()
    """It is ``weight * g(body)``, where g(u) = u - 1 - log(u)."""
    MEAN = auto()
    """It is never positive, by the inequality of arithmetic and geometric means."""
    SIGNED = auto()
    """It is never positive, as its factors show."""


@dataclass(frozen=True)
class Bracket:
    """A term ``weight * body``."""

    weight: sp.Expr
    body: sp.Expr
    shape: Shape = Shape.PLAIN


@dataclass(frozen=True)
class Step:
    """One lemma of a long-run proof, with the formulas that show why it holds."""

    lemma: Lemma | None
    """``None`` for a function of the paper's, of which only the derivative is told."""
    shows: tuple[str, ...] = ()
    """The main obligations that were proved for it, in words."""
    shows_within: tuple[str, ...] = ()
    """Those that hold only on the part of the limit set which the lemma supposes, in order to rule it out."""
    function: tuple[Bracket, ...] = ()
    rate: tuple[Bracket, ...] = ()
    """The derivative of ``function``; or for Dulac's, the divergence divided by it."""
    is_estimate: bool = False
    """Whether ``rate`` is only an upper bound."""
    constants: dict[str, sp.Expr] = field(default_factory=dict)
    """Short forms of the lemma's own formulas, by their names in it."""


def is_floor(function: sp.Expr) -> bool:
    """Whether a ceiling on ``function`` is better told as a floor under its negative."""
    return all(term.could_extract_minus_sign() for term in sp.Add.make_args(function))


@dataclass(frozen=True)
class Proof:
    """The steps for one claim, and the names that they use."""

    steps: tuple[Step, ...]
    names: Names


@dataclass(frozen=True)
class Exposition:
    names: Names
    """Each name that is used, with its formula."""
    jacobian: sp.ImmutableMatrix
    accounts: dict[str, Account]
    """By the equilibrium's name, with each after those whose reproduction numbers it may use."""
    restated: dict[str, Any] = field(default_factory=dict)
    """Other attributes of the derivation, such as ``thresholds`` and ``bounds``, with short formulas."""
    proofs: dict[str, tuple[Step, ...]] = field(default_factory=dict)
    """The steps to global stability, by the equilibrium's name; and under the empty name, those to the bounds."""
    lyapunov: dict[int, Step] = field(default_factory=dict)
    """By its place among the derivation's, for each of the paper's own Lyapunov functions."""
