"""What is derived from a model. Every formula is sympy's, and a state's symbol stands for its coordinate."""

from dataclasses import dataclass, field

import sympy as sp

from symbolic.kernel.dynamics.limit_sets import Lemma
from symbolic.model.errors import unknown


@dataclass(frozen=True)
class Criterion:
    """A quantity that has to be positive for stability."""

    name: str
    """``C[k]`` or ``H[k]`` of its factor, or ``M[k]``, a principal minor of minus a Metzler block."""
    value: sp.Expr
    holds: sp.Basic
    """``true`` if it always is, ``false`` if it never is, and otherwise the condition for it."""


@dataclass(frozen=True)
class Factor:
    """A monic factor of a characteristic polynomial."""

    coefficients: tuple[sp.Expr, ...]
    """After the leading 1, from the highest power down."""
    multiplicity: int = 1
    roots: tuple[sp.Expr, ...] = ()
    """Its roots, where they are simple to write."""
    criteria: tuple[Criterion, ...] = ()
    states: tuple[sp.Symbol, ...] = ()
    """The states of the Jacobian's diagonal block that it comes from."""


@dataclass(frozen=True)
class Equilibrium:
    """An equilibrium, or a family of them, with its linearisation.

    A state that stands for itself in ``state`` is a root of its entry in ``eliminants``, or else ``free``.
    """

    name: str
    nonzero: tuple[sp.Symbol, ...]
    state: dict[sp.Symbol, sp.Expr]
    eliminants: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    free: tuple[sp.Symbol, ...] = ()
    exists_if: sp.Basic = sp.true
    """The condition for it to lie in the state space, with exactly these states non-zero."""
    jacobian: sp.ImmutableMatrix | None = None
    factors: tuple[Factor, ...] = ()
    eigenvalues: tuple[sp.Expr, ...] = ()
    """With multiplicity: those that are simple to write or, at given values, all."""
    stability: str = "undecided"
    """Wherever it exists: ``stable``, ``unstable``, ``nonhyperbolic``, ``never stable``; else ``conditional``, or
    ``undecided``."""
    stable_if: sp.Basic | None = None
    """Where it exists, it is stable exactly when this holds. ``None`` if that was not worked out."""

    def _repr_html_(self) -> str:
        from symbolic.render.notebook import equilibrium_html

        return equilibrium_html(self)

    def charpoly(self, variable: sp.Symbol) -> sp.Expr:
        """The factored characteristic polynomial."""
        return sp.Mul(
            *(
                sp.Add(*(c * variable**k for k, c in enumerate([*f.coefficients[::-1], 1]))) ** f.multiplicity
                for f in self.factors
            )
        )


@dataclass(frozen=True)
class LyapunovDerivative:
    """The derivative of ``function`` along solutions, where ``x_star`` is a coordinate of the equilibrium."""

    nonzero: tuple[sp.Symbol, ...]
    function: sp.Expr
    derivative: sp.Expr
    """Reduced by the equilibrium's equations."""
    sign: str
    """Away from the equilibrium: ``negative``, ``nonpositive``, ``sometimes positive`` or ``undecided``."""


@dataclass(frozen=True)
class Bound:
    """Along every solution that starts positive, ``function`` is bounded, and in the long run at most ``limit``."""

    function: sp.Expr
    limit: sp.Expr | None
    lemmas: tuple[Lemma, ...] = field(default=(), repr=False, compare=False)
    """The chain that proves it, which ends in the lemma that gives this bound."""


@dataclass(frozen=True)
class GlobalStability:
    """Where the equilibrium exists and ``condition`` holds, it is proved to attract all positive solutions."""

    equilibrium: str
    condition: sp.Basic
    function: sp.Expr | None
    """The Lyapunov function, if the proof has one; ``x_star`` is a coordinate of the equilibrium."""
    theorems: tuple[str, ...]
    lemmas: tuple[Lemma, ...] = field(default=(), repr=False, compare=False)
    """The chain that proves it."""


@dataclass(frozen=True)
class Threshold:
    """Where an equilibrium can bifurcate. Non-degeneracy is not checked."""

    equilibrium: str
    kind: str
    """``transcritical``, ``fold`` or ``hopf``."""
    condition: sp.Basic


@dataclass(frozen=True)
class Reproduction:
    """The spectral radius ``value`` of the next-generation matrix ``F * V**-1``, at a state free of ``infected``."""

    equilibrium: str
    infected: tuple[sp.Symbol, ...]
    F: sp.ImmutableMatrix
    V: sp.ImmutableMatrix
    value: sp.Expr


@dataclass(frozen=True)
class Derivation:
    """The analysis of a model, with the parameters in ``values`` fixed."""

    values: dict[sp.Symbol, sp.Rational]
    jacobian: sp.ImmutableMatrix
    equilibria: tuple[Equilibrium, ...] = ()
    complete: bool = False
    """Whether no equilibrium in the state space is missing, provided that nothing in ``assumed_nonzero`` vanishes."""
    assumed_nonzero: tuple[sp.Expr, ...] = ()
    conserved: tuple[sp.Expr, ...] = ()
    """Linear functions of the states that are constant along solutions."""
    totals: tuple[sp.Rational, ...] = ()
    """Their values, where a starting state fixes them. Equilibria and eigenvalues are then within that class."""
    continua: tuple[tuple[sp.Symbol, ...], ...] = ()
    """The non-zero states of each continuum of equilibria."""
    lyapunov: tuple[LyapunovDerivative, ...] = ()
    bounds: tuple[Bound, ...] = ()
    """Proved bounds that together cover every state; none if boundedness was not proved."""
    persistent_if: sp.Basic | None = None
    """A condition under which no state is proved to die out."""
    global_stability: tuple[GlobalStability, ...] = ()
    thresholds: tuple[Threshold, ...] = ()
    reproduction: tuple[Reproduction, ...] = ()
    notes: tuple[str, ...] = ()
    """What was left out, and why."""

    def _repr_html_(self) -> str:
        from symbolic.render.notebook import derivation_html

        return derivation_html(self)

    def __getitem__(self, name: str) -> Equilibrium:
        named = {equilibrium.name: equilibrium for equilibrium in self.equilibria}
        if name not in named:
            raise KeyError(unknown("equilibrium", name, named).cause)
        return named[name]
