"""Exact, or certified, evaluation at one point."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any

from flint import arb, ctx, fmpq

from symbolic.kernel.algebra import functions, spectrum
from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.numbers import Algebraic, ball
from symbolic.kernel.algebra.polynomials import Poly, UnableError, evaluate, generators, text, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, ZERO, Signs, sign_of
from symbolic.kernel.logic.formulas import Formula, truth

PRECISION = 256


def value_of(p: Poly, values: Mapping[int, Any]) -> Any:
    """``p`` at values that may be rationals, numbers of one field, and balls."""
    used = {v: values[v] for v in variables(p)}
    if any(isinstance(value, arb) for value in used.values()):
        used = {v: ball(value) if hasattr(value, "field") else value for v, value in used.items()}
    return evaluate(p, used)


def quotient_of(value: Ratio, values: Mapping[int, Any]) -> Any:
    top, bottom = value_of(value.num, values), value_of(value.den, values)
    if sign_of(bottom) & ZERO:
        return functions.UNKNOWN
    return ball(top) / ball(bottom) if isinstance(top, arb) or isinstance(bottom, arb) else top / bottom


class Point(dict[int, Any]):
    """Values of a ring's variables. Those of atoms are worked out when first needed.

    ``zeros`` holds polynomials, as text, that are known to vanish although their enclosures cannot show it.
    """

    def __init__(self, ring: Ring, values: Mapping[int, Any], zeros: Collection[str] = ()) -> None:
        super().__init__({v: value for v, value in values.items() if ring.variables[v].atom is None})
        self.ring, self.zeros = ring, zeros
        self._offered = {v: value for v, value in values.items() if v not in self}

    def __bool__(self) -> bool:
        return True

    def __missing__(self, v: int) -> Any:
        atom = self.ring.variables[v].atom
        if atom is None:
            raise KeyError(v)
        if atom.function == "deferred" and self._enclosure and not sign_of(self._enclosure[v]) & ZERO:
            return self._enclosure[v]
        arguments = [self._argument(argument) for argument in atom.arguments]
        offered = self._offered.get(v)
        if offered is not None and atom.function == "root" and _is_root(offered, atom.option, arguments[0]):
            self[v] = offered
        else:
            self[v] = functions.value(atom, arguments)
        return self[v]

    def _argument(self, value: Ratio) -> Any:
        found = quotient_of(value, self)
        is_zero = (
            isinstance(found, arb) and found.is_finite() and found.contains(0) and self._logarithms_cancel(value.num)
        )
        return fmpq(0) if is_zero else found

    def _logarithms_cancel(self, p: Poly) -> bool:
        """Whether ``p`` is zero here once each logarithm of a rational is written in the logarithms of primes."""
        used = variables(p)
        atoms = {v: atom for v in used if (atom := self.ring.variables[v].atom) and atom.function == "log"}
        numbers = {v: quotient_of(atom.arguments[0], self) for v, atom in atoms.items()}
        if not numbers or not all(isinstance(x, fmpq) and x > 0 and x.height_bits() < 100 for x in numbers.values()):
            return False
        if not all(isinstance(self[v], fmpq) for v in used if v not in atoms):
            return False
        powers = {v: [*x.p.factor(), *((prime, -k) for prime, k in x.q.factor())] for v, x in numbers.items()}
        primes = sorted({prime for pairs in powers.values() for prime, _ in pairs})
        logarithm = dict(zip(primes, generators(len(primes) + 1), strict=False))
        sums = {v: sum((k * logarithm[prime] for prime, k in pairs), fmpq(0)) for v, pairs in powers.items()}
        return not evaluate(p, {v: sums[v] if v in sums else self[v] for v in used})

    def at(self, value: Ratio) -> Any:
        if (constant := value.constant) is not None:
            return constant
        with ctx.workprec(PRECISION):
            return quotient_of(value, self)

    def closely(self, value: Ratio) -> Any:
        """The value, for which a tight ball may stand."""
        if self._enclosure:
            with ctx.workprec(2 * PRECISION):
                found = quotient_of(value, self._enclosure)
            if not isinstance(found, arb) or found.rel_accuracy_bits() >= PRECISION:
                return found
        return self.at(value)

    @cached_property
    def _enclosure(self) -> "Point | None":
        """The point with balls for its numbers, if their field is so large that dividing in it is dear."""
        if not any(isinstance(x, Algebraic) and x.field.modulus.degree() > 4 for x in self.values()):
            return None
        with ctx.workprec(2 * PRECISION):
            return Point(self.ring, {v: ball(x) if isinstance(x, Algebraic) else x for v, x in self.items()})

    def eigenvalues(self, matrix: Matrix) -> list[spectrum.Eigenvalue]:
        """The eigenvalues here, largest real part first; none if they cannot be certified."""
        with ctx.workprec(2 * PRECISION):
            found = self._enclosure and spectrum.clear_eigenvalues([[*map(self.closely, row)] for row in matrix])
        with ctx.workprec(PRECISION):
            try:
                found = found or spectrum.eigenvalues([[*map(self.at, row)] for row in matrix])
            except UnableError:
                return []
            return sorted(found, key=lambda parts: [-float(ball(part)) for part in parts])

    def sign(self, p: Poly) -> Signs:
        if self.zeros and text(p) in self.zeros:
            return ZERO
        signs = sign_of(value_of(p, self))
        return ZERO if signs == ANY and self._logarithms_cancel(p) else signs

    def satisfies(self, formula: Formula) -> bool:
        """Whether the point certainly lies within the variables' domains and makes the formula true."""
        with ctx.workprec(PRECISION):
            free = (v for v in list(self) if self.ring.variables[v].atom is None)
            inside = all(not sign_of(self[v]) & ~self.ring.domains[v] for v in free)
            return inside and truth(formula, self.sign) is True


def _is_root(offered: Any, order: int, radicand: Any) -> bool:
    """Whether an exact value offered for a root is that root; it lets equations between radicals be checked exactly."""
    if isinstance(offered, arb) or isinstance(radicand, arb) or sign_of(offered) == NEGATIVE:
        return False
    power = offered
    for _ in range(order - 1):
        power = power * offered
    return not power - radicand
