"""Named real variables, and the further variables that stand for functions of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from symbolic.kernel.algebra.polynomials import Poly, factors, generators, widen
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ANY, NONZERO, POSITIVE, Signs, evident, sign_of, squared, times


class Atom(NamedTuple):
    """A function (see :mod:`symbolic.kernel.algebra.functions`) of rational functions of earlier variables."""

    function: str
    arguments: tuple[Ratio, ...]
    option: Any = None


class Guard(NamedTuple):
    """A sign that a formula needs in order to have a value: for a pole to be avoided, or for a root to be real."""

    value: Ratio
    signs: Signs
    is_pole: bool
    is_removable: bool = False
    """Whether the formula may have a value at the pole after all, as ``x**(n - 1)``, read as ``x**n/x``, may."""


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

    def guard(self, value: Ratio, signs: Signs, is_pole: bool = False, is_removable: bool = False) -> frozenset[int]:
        """The guards of ``value``, with one on its sign unless that is evident."""
        if not self.signs(value) & ~signs:
            return value.guards
        guard = Guard(value, signs, is_pole, is_removable)
        index = self._guards.setdefault(repr(guard), len(self.guards))
        if index == len(self.guards):
            self.guards.append(guard)
        return value.guards | {index}

    def reciprocal(self, value: Ratio) -> Ratio:
        """``1/value``, guarded. The reciprocal of zero is zero under a guard that never holds."""
        return (value**-1 if value else value).guarded(self.guard(Ratio(value.num), NONZERO, True) | value.guards)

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
        return result
