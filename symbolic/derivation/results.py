"""What is derived from a model. Every formula is sympy's, and a state's symbol stands for its coordinate."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symbolic.derivation.exposition.parts import Exposition
from symbolic.derivation.real_spectra import all_real_if
from symbolic.kernel.dynamics.limit_sets import Lemma
from symbolic.model.display import Shown
from symbolic.model.errors import unknown
from symbolic.model.formulas import items, name_of
from symbolic.model.paper import Paper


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
    is_transverse: bool = False
    """Whether its roots belong to directions across the level set, and so do not count for stability."""


@dataclass(frozen=True)
class Equilibrium(Shown):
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
    """Wherever it exists: ``stable``, ``unstable``, ``nonhyperbolic``, ``never stable`` (unstable, though not
    always for one reason) or ``unstable or nonhyperbolic``; else ``conditional``, or ``undecided``."""
    stable_if: sp.Basic | None = None
    """Where it exists, it is stable exactly when this holds. ``None`` if that was not worked out."""
    where: tuple[sp.Basic, ...] = ()
    """Conditions that tell it from the others with the same non-zero states."""
    follows: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    """Where stability is judged within a level set: each state that this fixes, less a constant, in the others."""

    @property
    def hurwitz(self) -> tuple[sp.Basic, ...]:
        """The Routh-Hurwitz conditions of each factor of the characteristic polynomial, which together say that the
        equilibrium is stable. There are none at given values, where ``eigenvalues`` has the answer."""
        criteria = (criterion for factor in self.factors for criterion in factor.criteria)
        return tuple(sp.Gt(criterion.value, 0, evaluate=False) for criterion in criteria)

    @property
    def node_if(self) -> sp.Basic | None:
        """The condition for all eigenvalues to be real; else it is a focus. ``None`` if they were not worked out."""
        if self.factors:
            return sp.And(*(all_real_if(factor.coefficients) for factor in self.factors))
        return sp.sympify(all(value.is_real for value in self.eigenvalues)) if self.eigenvalues else None

    def charpoly(self, variable: sp.Symbol) -> sp.Expr:
        """The factored characteristic polynomial."""
        return sp.Mul(
            *(
                sp.Add(*(c * variable**k for k, c in enumerate([*f.coefficients[::-1], 1]))) ** f.multiplicity
                for f in self.factors
            )
        )


@dataclass(frozen=True)
class LyapunovDerivative(Shown):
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
    """Where an equilibrium bifurcates. That it does is proved: in general, or else at an ``example``."""

    equilibrium: str
    kind: str
    """``transcritical``, ``fold`` or ``hopf``; or ``degenerate`` if a coefficient is always zero, as at a pitchfork."""
    condition: sp.Basic
    parameter: sp.Symbol | None = None
    """The one that is moved."""
    nondegenerate_if: sp.Basic | None = None
    """Where ``condition`` and this hold, the bifurcation is one of its kind. ``None`` if that was not worked out."""
    directions: dict[str, sp.Basic] = field(default_factory=dict, hash=False)
    """There, each direction is proved to be the one where its condition holds."""
    example: dict[sp.Symbol, sp.Number] = field(default_factory=dict, hash=False)
    """Without ``nondegenerate_if``, parameters at which the bifurcation is certified."""


@dataclass(frozen=True)
class Sensitivities:
    """For each parameter p that matters, ``diff(value, p)*p/value``, with the equilibrium moving along."""

    value: sp.Expr
    """The reproduction number, by the paper's own split into new infections if it has one."""
    indices: dict[sp.Symbol, sp.Expr]

    @property
    def are_numbers(self) -> bool:
        return bool(self.indices) and all(x.is_number for x in (self.value, *self.indices.values()))


@dataclass(frozen=True)
class Reproduction:
    """The spectral radius ``value`` of the next-generation matrix ``F * V**-1``, at a state free of ``infected``."""

    equilibrium: str
    infected: tuple[sp.Symbol, ...]
    F: sp.ImmutableMatrix
    V: sp.ImmutableMatrix
    value: sp.Expr
    sensitivities: Sensitivities | None = None


@dataclass(frozen=True)
class Derivation(Shown):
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
    invariant_region: tuple[sp.Basic, ...] = ()
    """Some of the bounds as conditions, which cut out a part of the state space that no solution leaves."""
    persistent_if: sp.Basic | None = None
    """A condition under which no state is proved to die out."""
    global_stability: tuple[GlobalStability, ...] = ()
    thresholds: tuple[Threshold, ...] = ()
    reproduction: tuple[Reproduction, ...] = ()
    notes: tuple[str, ...] = ()
    """What was left out, and why."""
    rest: "Derivation | None" = None
    """At given values, where some states only accumulate: the analysis of the others."""
    paper: Paper | None = field(default=None, repr=False, compare=False)
    """What it was derived from."""
    exposition: Exposition | None = field(default=None, repr=False, compare=False)
    """The same results in short forms, with the names that those use."""

    def __getitem__(self, key: str | Collection[Any]) -> Equilibrium:
        """An equilibrium by its name, or by a list of its non-zero states, which does not shift with the values."""
        if isinstance(key, str):
            named = {equilibrium.name: equilibrium for equilibrium in self.equilibria}
            if key not in named:
                raise KeyError(unknown("equilibrium", key, named).cause)
            return named[key]
        states = {name_of(state) for state in items(key)}
        found = [e for e in self.equilibria if {*map(name_of, e.nonzero)} == states]
        if len(found) != 1:
            subject = " and ".join(e.name for e in found) + " have" if found else "no equilibrium that was found has"
            raise KeyError(f"{subject} exactly the non-zero states [{', '.join(sorted(states))}]")
        return found[0]
