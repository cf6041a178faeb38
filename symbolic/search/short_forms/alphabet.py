"""Rational functions of letters, where a name, a bracket or a function's value is one letter and so stays whole."""

from collections.abc import Callable, Collection, Iterator
from functools import reduce
from itertools import compress, count

import sympy as sp

from symbolic.kernel.algebra.polynomials import Identity, Poly, coefficients, factors, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, Signs, is_mixed
from symbolic.kernel.algebra.translation import rational, sympy_rational
from symbolic.search.short_forms.sizes import size

_DEEPEST = 2
"""How many brackets may stand inside one another."""


class Alphabet:
    """``signs`` gives the proved signs of a letter."""

    def __init__(self, signs: Callable[[sp.Expr], Signs]) -> None:
        self.ring, self._signs = Ring(), signs
        self.parts: list[sp.Expr] = []
        """What each variable of the ring is written as."""
        self.sizes: list[float] = []
        self._letters: dict[sp.Expr, Ratio] = {}
        self._grouped: dict[tuple[Identity, int], sp.Expr] = {}

    def letter(self, part: sp.Expr, signs: Signs | None = None) -> Ratio:
        """The letter for ``part``, with these signs if any are given."""
        if part not in self._letters:
            self.parts.append(part)
            self.sizes.append(size(part))
            self._letters[part] = self.ring.add(str(len(self.parts)), signs or self._signs(part))
        if signs:
            self.ring.domains[self._letters[part].variables()[0]] = signs
        return self._letters[part]

    def read(self, part: sp.Expr) -> Ratio:
        """A sum that has a letter is read as that letter."""
        if part.is_Add and (part in self._letters or -part in self._letters):
            return self._letters.get(part) or -self._letters[-part]
        return self.read_open(part)

    def read_open(self, part: sp.Expr) -> Ratio:
        """As :meth:`read`, but that the outermost sum is taken apart."""
        if part.is_Rational:
            return Ratio.of(rational(part))
        if part.is_Add or part.is_Mul:
            return reduce(Ratio.__add__ if part.is_Add else Ratio.__mul__, map(self.read, part.args))
        if part.is_Pow or isinstance(part, sp.exp):
            base, exponent = part.as_base_exp()
            return reduce(Ratio.__mul__, (self._power(base, term) for term in sp.Add.make_args(exponent)))
        return self.letter(part)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Ratio:
        number, rest = exponent.as_coeff_Mul(rational=True)
        root = rest / number.q
        if root == 1:
            return self.read(base) ** int(number.p)
        return self.letter(min(base, self.write(self.read(base)), key=size) ** root) ** int(number.p)

    def has_sign(self, value: Ratio) -> bool:
        """Whether its factors show that it is positive, or that it is negative."""
        return self.ring.signs(value) in (POSITIVE, NEGATIVE)

    def holding(self, symbols: Collection[sp.Symbol]) -> set[int]:
        """The letters in which one of these symbols is written."""
        return {v for v, part in enumerate(self.parts) if not part.free_symbols.isdisjoint(symbols)}

    def write(self, value: Ratio) -> sp.Expr:
        """Factored with like terms gathered or, if that is shorter, as a sum of fractions."""
        forms = [self._factored(value, 0)]
        if len(value.den) == 1 < len(value.num) and not value.den.is_constant():
            below = self._flat(value.den)
            forms.append(sp.Add(*(term / below for term in sp.Add.make_args(self._group(value.num, 0)))))
            forms.append(self.spread(value))
        return min(forms, key=size)

    def spread(self, value: Ratio) -> sp.Expr:
        """With each term of the numerator over the denominator."""
        return sp.Add(*(term / self._flat(value.den) for term in self._terms(value.num)))

    def _factored(self, value: Ratio, depth: int) -> sp.Expr:
        """With no minus sign in front that a difference could absorb."""
        if not value:
            return sp.S.Zero
        (top, above), (bottom, below) = factors(value.num), factors(value.den)
        number, found = top / bottom, [*above, *((factor, -exponent) for factor, exponent in below)]
        for k, (factor, exponent) in enumerate(found):
            if 2 * sum(c < 0 for c in factor.coeffs()) > len(factor):
                number, found[k] = number * (-1) ** abs(exponent), (-factor, exponent)
        flexible = [k for k, (factor, exponent) in enumerate(found) if exponent % 2 and is_mixed(factor)]
        if number < 0 and flexible:
            number, found[flexible[0]] = -number, (-found[flexible[0]][0], found[flexible[0]][1])
        return sp.Mul(sympy_rational(number), *(self._group(factor, depth) ** exponent for factor, exponent in found))

    def _group(self, p: Poly, depth: int) -> sp.Expr:
        """A sum, with its commonest letters taken out of the terms that have them."""
        if len(p) < 3 or depth == _DEEPEST:
            return self._flat(p)
        if (key := (Identity(p), depth)) not in self._grouped:
            without = {v: coefficients(p, v)[0] for v in variables(p)}
            common = sorted(
                (v for v, rest in without.items() if 0 < len(rest) < len(p) - 1), key=lambda v: len(without[v])
            )
            forms = [self._flat(p)]
            for v in common[: 3 if len(p) <= 12 else 1]:
                rest = min(self._group(without[v], depth), self._factored(Ratio(without[v]), depth + 1), key=size)
                forms.append(self._factored(Ratio(p - without[v]), depth + 1) + rest)
            self._grouped[key] = min(forms, key=size)
        return self._grouped[key]

    def _flat(self, p: Poly) -> sp.Expr:
        return sp.Add(*self._terms(p))

    def _terms(self, p: Poly) -> Iterator[sp.Expr]:
        for powers, c in p.terms():
            yield sp.Mul(sympy_rational(c), *(self.parts[v] ** int(powers[v]) for v in compress(count(), powers)))
