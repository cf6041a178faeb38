"""Polynomial conditions that the atoms satisfy.

They define roots and absolute values completely. For the other functions they only over-approximate, which is sound
for proofs; a witness never relies on them. An atom outside its function's domain is left free.
"""

from collections.abc import Iterator
from itertools import combinations

from flint import arb, ctx, fmpq

from symbolic.kernel.algebra import functions
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Atom, Ring
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO, Signs
from symbolic.kernel.logic.formulas import Formula, Obligation, both, either, has_sign, some_of
from symbolic.kernel.logic.point import Point

_BOUND_BITS = 48


def axioms(obligation: Obligation) -> Iterator[Formula]:
    ring = obligation.ring
    atoms = [(v, atom) for v in obligation.used if (atom := ring.variables[v].atom)]
    laws = _Laws(ring, obligation.tangents)
    for v, atom in atoms:
        if atom.function not in functions.TESTS:
            yield from laws.unless_undefined(laws.single(ring.generator(v), atom), *atom.arguments)
            if all(ring.variables[u].atom for u in ring.sources([v])) and atom.function not in functions.ALGEBRAIC:
                yield from laws.enclosure(v)
    # Relating every pair among many, as in a sum of Volterra terms, would only bury a proof in cases.
    few = [(v, atom) for v, atom in atoms if sum(other.function == atom.function for _, other in atoms) <= 3]
    for (v, first), (w, second) in combinations(few, 2):
        related = laws.pair(ring.generator(v), first, ring.generator(w), second)
        yield from laws.unless_undefined(related, *first.arguments, *second.arguments)
    for u, value in ring.logarithms.values():
        if set(value.variables()) <= set(obligation.used):
            yield from laws.unless_undefined(laws.logarithm(u, value), u)
            for v, atom in (pair for pair in few if pair[1].function == "exp"):
                inverse = laws.inverses(ring.generator(v), atom.arguments[0], u, value)
                yield from laws.unless_undefined(inverse, u, *atom.arguments)


class _Laws:
    def __init__(self, ring: Ring, tangents: bool) -> None:
        self.ring, self.tangents = ring, tangents

    def sign(self, value: Ratio, signs: Signs) -> Formula:
        return has_sign(self.ring, value, signs)

    def unless_undefined(self, laws: Iterator[Formula], *arguments: Ratio) -> Iterator[Formula]:
        for law in laws:
            yield either(*(self.sign(Ratio(argument.den), ZERO) for argument in arguments), law)

    def same_sign(self, a: Ratio, b: Ratio) -> Formula:
        return some_of(both(self.sign(a, signs), self.sign(b, signs)) for signs in (NEGATIVE, ZERO, POSITIVE))

    def touches(self, gap: Ratio, contact: Ratio, outside: Formula) -> Iterator[Formula]:
        """``gap >= 0``, with equality only where ``contact = 0``."""
        yield either(outside, self.sign(gap, NONNEGATIVE))
        yield either(outside, self.sign(contact, ZERO), self.sign(gap, POSITIVE))

    def single(self, y: Ratio, atom: Atom) -> Iterator[Formula]:
        sign, u = self.sign, atom.arguments[0] if atom.arguments else y
        if atom.function == "abs":
            yield either(both(sign(u, NONNEGATIVE), sign(y - u, ZERO)), both(sign(u, NEGATIVE), sign(y + u, ZERO)))
        elif atom.function == "root":
            yield either(sign(u, NEGATIVE), sign(y**atom.option - u, ZERO))
        elif atom.function == "pow":
            yield either(
                sign(u, NONPOSITIVE), both(sign(y, POSITIVE), self.same_sign(y - 1, (u - 1) * atom.arguments[1]))
            )
            yield either(sign(u, NEGATIVE | POSITIVE), sign(atom.arguments[1], NONPOSITIVE), sign(y, ZERO))
        elif u.constant is not None:
            return
        elif atom.function == "exp" and not self.tangents:
            yield self.same_sign(y - 1, u)
        elif atom.function == "exp":
            yield from self.touches(y - 1 - u, u, either())
            yield from self.touches(1 - y * (1 - u), u, either())
        elif atom.function in ("sin", "tanh"):
            edge = POSITIVE if atom.function == "tanh" else NONNEGATIVE
            yield both(sign(1 - y, edge), sign(1 + y, edge))
            yield self.same_sign(u, u - y)
            yield self.same_sign(u, y if atom.function == "tanh" else u + y)
            if atom.function == "tanh" and self.tangents:
                yield self.same_sign(u, y - u * (1 - y * y))
        elif atom.function == "cos":
            yield both(sign(1 - y, NONNEGATIVE), sign(1 + y, NONNEGATIVE))

    def logarithm(self, u: Ratio, y: Ratio) -> Iterator[Formula]:
        outside = self.sign(u, NONPOSITIVE)
        if not self.tangents:
            yield either(outside, self.same_sign(y, u - 1))
            return
        yield from self.touches(u - 1 - y, u - 1, outside)
        yield from self.touches(u * y - u + 1, u - 1, outside)

    def inverses(self, power: Ratio, exponent: Ratio, u: Ratio, logarithm: Ratio) -> Iterator[Formula]:
        yield either(self.sign(u, NONPOSITIVE), self.same_sign(power - u, exponent - logarithm))

    def pair(self, y: Ratio, first: Atom, z: Ratio, second: Atom) -> Iterator[Formula]:
        """How two atoms are related: by monotonicity, or by Pythagoras."""
        names = {first.function, second.function}
        if not names <= {"exp", "log", "tanh", "pow", "sin", "cos"}:
            return
        u, w = first.arguments[0], second.arguments[0]
        if names == {"sin", "cos"} and not u - w:
            yield self.sign(y**2 + z**2 - 1, ZERO)
        elif len(names) > 1 or (u.constant is not None and w.constant is not None):
            return
        elif names <= {"exp", "tanh"}:
            yield self.same_sign(y - z, u - w)
        elif names == {"log"} or (names == {"pow"} and not first.arguments[1] - second.arguments[1]):
            order = (u - w) * first.arguments[1] if names == {"pow"} else u - w
            yield either(self.sign(u, NONPOSITIVE), self.sign(w, NONPOSITIVE), self.same_sign(y - z, order))

    def enclosure(self, v: int) -> Iterator[Formula]:
        """Rational bounds on a constant such as ``pi`` or ``exp(-1/2)``."""
        with ctx.workprec(4 * _BOUND_BITS):
            value = ball(Point(self.ring, {})[v])
            if value.is_finite() and abs(value) < arb(2) ** 4096:
                unit = fmpq(2) ** (int((abs(value).upper() + arb(2) ** -4096).log().mid().fmpq() * 3 / 2) - _BOUND_BITS)
                low, high = (value.lower().fmpq() / unit).floor(), (value.upper().fmpq() / unit).ceil()
                y = self.ring.generator(v)
                yield both(self.sign(y - (low - 1) * unit, POSITIVE), self.sign((high + 1) * unit - y, POSITIVE))
