"""Named real variables, and the further variables that stand for functions of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from symbolic.kernel.algebra.polynomials import Poly, factors, generators, widen
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NONZERO, POSITIVE, Signs, evident, sign_of, squared, times


class Atom(NamedTuple):
    """A function (see :mod:`symbolic.kernel.algebra.functions`) of rational functions of earlier variables."""

    function: str
    arguments: tuple[Ratio, ...]
    option: Any = None


Clause: TypeAlias = tuple[tuple[Ratio, Signs], ...]
"""That one of these values, at least, has one of the signs beside it."""


class Guard(NamedTuple):
    """A condition for a value to be there."""

    clause: Clause
    is_ours: bool = False
    """Where the author's guard fails, the formula as written has no value. Where ours fails, only a formula that we
    made by differentiating has none: the derivative may exist all the same, and nothing is known of it."""

    @property
    def value(self) -> Ratio:
        return self.clause[0][0]

    @property
    def is_pole(self) -> bool:
        return len(self.clause) == 1 and self.clause[0][1] == NONZERO

    def variables(self) -> list[int]:
        return [v for value, _ in self.clause for v in value.variables()]


@dataclass(frozen=True)
class Variable:
    name: str
    domain: Signs
    atom: Atom | None = None


class Ring:
    """A growing list of variables. What was built before it grew stays valid."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.domains: list[Signs] = []
        self.indices: dict[str, int] = {}
        self.guards: list[Guard] = []
        # The variables that equations are meant to determine. An example keeps the others rational if it can.
        self.dependent: set[int] = set()
        # For some variables, a positive one that it is natural to measure them by.
        self.units: dict[int, int] = {}
        # Each logarithm as it was written, with its value in the logarithms of its factors.
        self.logarithms: dict[str, tuple[Ratio, Ratio]] = {}
        # For the atom of a power whose base may not be positive: its value, in simpler powers, where the base is.
        self.powers: dict[int, Ratio] = {}
        self.signature = ""
        """Equal for two rings only if their variables are."""
        self._atoms: dict[str, int] = {}
        self._guards: dict[str, int] = {}

    def __len__(self) -> int:
        return max(len(self.variables), 1)

    def add(self, name: str, domain: Signs, atom: Atom | None = None) -> Ratio:
        if name in self.indices:
            raise ValueError(f"the name {name!r} is taken")
        self.indices[name] = len(self.variables)
        self.variables.append(Variable(name, domain, atom))
        self.domains.append(domain)
        self.signature += f"{name!r} {domain} {atom!r};"
        return self.generator(len(self.variables) - 1)

    def generator(self, v: int) -> Ratio:
        return Ratio(generators(len(self))[v])

    def apply(self, function: str, arguments: Iterable[Ratio], domain: Signs = ANY, option: Any = None) -> Ratio:
        """The variable for a function of ``arguments``; equal applications share one."""
        atom = Atom(function, tuple(arguments), option)
        key = repr(atom)
        if key not in self._atoms:
            self._atoms[key] = len(self.variables)
            self.add(f"{function}#{len(self._atoms)}", domain, atom)
        guards = frozenset(guard for argument in atom.arguments for guard in argument.guards)
        return self.generator(self._atoms[key]).guarded(guards)

    def guard(self, clause: Clause, is_ours: bool = False) -> frozenset[int]:
        """A guard for the clause; none if it evidently holds."""
        if any(not self.signs(value) & ~signs for value, signs in clause):
            return frozenset()
        key = f"{clause!r} {is_ours} {sorted(self.ours(*(value for value, _ in clause)))}"
        if key not in self._guards:
            self._guards[key] = len(self.guards)
            self.guards.append(Guard(clause, is_ours))
        return frozenset([self._guards[key]])

    def ours(self, *values: Ratio) -> frozenset[int]:
        """Those of the values' guards that are ours."""
        return frozenset(g for value in values for g in value.guards if self.guards[g].is_ours)

    def derived(self, value: Ratio, written: frozenset[int]) -> Ratio:
        """``value``, which we derived from a formula with the guards ``written``. Any further guard of it is ours."""
        added = (self.guard(self.guards[g].clause, is_ours=True) for g in sorted(value.guards - written))
        return value.unguarded().guarded(written.union(*added))

    def unknown(self) -> Ratio:
        """A new number of which nothing is known. A proof has to cover each of its signs, and no witness can use it."""
        return self.apply("unknown", [], ANY, len(self.variables))

    def signs(self, value: Ratio) -> Signs:
        """The signs of ``value`` that are evident from its factors, where it is defined."""
        return times(self._signs(value.num), self._signs(value.den) & NONZERO)

    def _signs(self, p: Poly) -> Signs:
        result = evident(p, self.domains)
        if result == ANY and len(p) < 200:
            content, found = factors(p)
            result = sign_of(content)
            for factor, exponent in found:
                signs = evident(factor, self.domains)
                result = times(result, signs if exponent % 2 else squared(signs))
        return result

    def is_positive(self, value: Ratio) -> bool:
        return self.signs(value) == POSITIVE

    def widen(self, p: Poly) -> Poly:
        return widen(p, len(self))

    def sources(self, used: Iterable[int]) -> set[int]:
        """The given variables, with all those that their atoms are functions of."""
        result = set(used)
        for v in range(max(result, default=0), 0, -1):
            if v in result and (atom := self.variables[v].atom):
                result.update(u for argument in atom.arguments for u in argument.variables())
                result.update(self.powers[v].variables() if v in self.powers else ())
        return result
