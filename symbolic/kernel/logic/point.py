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
_SCALES = [fmpq(side, k) for side in (1, -1) for k in (1, 2, 4)]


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


def prime_exponents(number: fmpq) -> dict[int, int]:
    return {int(prime): side * int(k) for part, side in ((number.p, 1), (number.q, -1)) for prime, k in part.factor()}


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
        elif atom.function in ("cos", "sin") and (turns := self._quarter_turns(atom.arguments[0])) is not None:
            self[v] = fmpq((1, 0, -1, 0)[(turns - (atom.function == "sin")) % 4])
        else:
            self[v] = functions.value(atom, arguments)
        return self[v]

    def _quarter_turns(self, angle: Ratio) -> int | None:
        """The whole number k, if ``angle = k*pi/2`` is among the equations that are known to hold."""
        ring, found = self.ring, quotient_of(angle, self)
        pi = next((v for v, x in enumerate(ring.variables) if x.atom and x.atom.function == "pi"), None)
        if pi is None or not self.zeros or not isinstance(found, arb) or not found.is_finite():
            return None
        turns = int((found * 2 / arb.pi() + arb(0.5)).mid().fmpq().floor())
        gap = (angle * 2 - ring.generator(pi) * turns).num
        return turns if any(text(gap * scale) in self.zeros for scale in _SCALES) else None

    def _argument(self, value: Ratio) -> Any:
        found = quotient_of(value, self)
        is_zero = isinstance(found, arb) and found.is_finite() and found.contains(0) and self._cancels(value.num)
        return fmpq(0) if is_zero else found

    def _cancels(self, p: Poly) -> bool:
        """Whether ``p`` is zero here whatever the logarithms of primes are, and any other function of a rational."""
        exact: dict[int, Any] = {}
        sums: dict[int, dict[object, int]] = {}
        for v in variables(p):
            if isinstance(self[v], fmpq):
                exact[v] = self[v]
            elif (parts := self._as_sum(v)) is not None:
                sums[v] = parts
            else:
                return False
        keys = list({key: None for parts in sums.values() for key in parts})
        unknowns = dict(zip(keys, generators(len(keys) + 1), strict=False))
        values = {v: sum((k * unknowns[key] for key, k in parts.items()), fmpq(0)) for v, parts in sums.items()}
        return not evaluate(p, exact | values)

    def _as_sum(self, v: int) -> dict[object, int] | None:
        """An atom at rational arguments, as whole multiples of numbers that each have one name."""
        atom = self.ring.variables[v].atom
        if atom is None or atom.function not in ("log", "exp", "sin", "cos", "tanh", "atan", "pow"):
            return None
        numbers = [quotient_of(argument, self) for argument in atom.arguments]
        if not all(isinstance(x, fmpq) for x in numbers) or not self[v].is_finite():
            return None
        if atom.function == "log" and numbers[0].height_bits() < 100:
            return {("log", prime): k for prime, k in prime_exponents(numbers[0]).items()}
        return {(atom.function, *numbers): 1}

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
        return ZERO if signs == ANY and self._cancels(p) else signs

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
