"""The derivative of a Lyapunov function, grouped into brackets whose signs can be seen.

As by hand, the equilibrium's equations are solved for parameters. What is left has coefficients that are free of one
another, so the terms with the same coefficient belong together.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import sympy as sp

from symbolic.kernel.algebra.polynomials import Poly, coefficients, degree, factors, terms, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.search.short_forms.alphabet import Alphabet
from symbolic.search.short_forms.rewriting import LONGEST
from symbolic.search.short_forms.sizes import size

_MOST_WAYS = 16


class Grouping:
    """``centres`` has the symbol for each state's coordinate at the equilibrium, or 0. ``alphabet`` is a new one."""

    def __init__(self, alphabet: Alphabet, centres: Mapping[sp.Symbol, sp.Expr]) -> None:
        self.alphabet = alphabet
        self._index = {x: alphabet.letter(x).variables()[0] for pair in centres.items() for x in pair if x != 0}
        self._ratios = {x: alphabet.letter(x / centre) for x, centre in centres.items() if centre != 0}
        self._centres, self._absent = centres, {self._index[x] for x, centre in centres.items() if centre == 0}
        self._moving = {u.variables()[0] for u in self._ratios.values()} | self._absent

    def best(self, rate: sp.Expr, equations: Sequence[sp.Expr]) -> list[tuple[sp.Expr, sp.Expr, bool]]:
        """Weights and bodies whose products add up to ``rate``, each with whether the inequality of the means applies.

        There are none if the rate has a denominator that is more than a product of states.
        """
        value = self.alphabet.read(rate)
        for state, u in self._ratios.items():
            value = value.substituted(self._index[state], u * self.alphabet.letter(self._centres[state]))
        ways = islice(self._solved(value, [*map(self.alphabet.read, equations)]), _MOST_WAYS)
        found = [groups for way in ways if (groups := self._groups(way)) is not None]
        return min(found, key=lambda pair: (pair[0], sum(size(w) + size(x) for w, x, _ in pair[1])))[1] if found else []

    def _solved(self, value: Ratio, equations: list[Ratio]) -> Iterator[Ratio]:
        """``value`` with a parameter gone for each equation. Those that stand in the fewest others go first."""
        if not equations or len(value) > LONGEST:
            yield from [value] * (not equations)
            return
        p, rest = equations[0].num, equations[1:]
        parameters = [v for v in variables(p) if degree(p, v) == 1 and v not in self._index.values()]
        solutions = {v: Ratio(-(parts := coefficients(p, v))[0], parts[1]) for v in parameters}
        simple = [v for v, x in solutions.items() if x and self.alphabet.parts[v].is_Symbol]
        if not simple:
            yield from self._solved(value, rest)

        def awkwardness(v: int) -> tuple[int, int, bool]:
            others, x = sum(v in other.variables() for other in rest), solutions[v]
            return len(x.den), others, not self.alphabet.ring.is_positive(x)

        for v in sorted(simple, key=awkwardness)[:2]:
            yield from self._solved(value.substituted(v, solutions[v]), [x.substituted(v, solutions[v]) for x in rest])

    def _groups(self, value: Ratio) -> tuple[int, list[tuple[sp.Expr, sp.Expr, bool]]] | None:
        """With the number of brackets that show no sign. Terms with an absent state go by that state instead."""
        if any(len(p) > 1 and self._moving & set(variables(p)) for p, _ in factors(value.den)[1]):
            return None
        divisor = _part(value.den, self._moving)
        scale, constants = divisor / Ratio(value.den), set(value.variables()) - self._moving
        absent, present = _Sums(), _Sums()
        for powers, coefficient in terms(value.num):
            term = Ratio(value.num.context().term(coefficient, powers))
            is_absent = bool(self._absent & set(term.variables()))
            common = _part(term.num, self._absent if is_absent else constants)
            (absent if is_absent else present).add(common, term / common / divisor)
        brackets = _Sums()
        for weight, body in present.pairs():
            unit = Ratio.of(factors(body.num)[0])
            unit = -unit if self._is_mean(-body / unit) else unit
            brackets.add(body / unit, weight * unit * scale)
        found = [self._written(weight, body) for body, weight in brackets.pairs()]
        found += [(self._in_states(weight * scale), self._in_states(body), False) for body, weight in absent.pairs()]
        return sum(not self._shows_sign(weight, body) for body, weight in brackets.pairs()), found

    def _is_mean(self, body: Ratio) -> bool:
        """Whether it is n less fractions whose weights add up to n, and whose product is 1."""
        if len(body.den) > 1 or len(body.num) < 3:
            return False
        below = body.den.monomial(0)
        fractions = [([k - j for k, j in zip(powers, below, strict=True)], c) for powers, c in body.num.terms()]
        are_balanced = not any(sum(c * powers[v] for powers, c in fractions) for v in body.variables())
        return are_balanced and not sum(c for _, c in fractions) and all((c < 0) == any(k) for k, c in fractions)

    def _shows_sign(self, weight: Ratio, body: Ratio) -> bool:
        ring = self.alphabet.ring
        return ring.is_positive(weight) if self._is_mean(body) else not ring.signs(weight * body) & POSITIVE

    def _written(self, weight: Ratio, body: Ratio) -> tuple[sp.Expr, sp.Expr, bool]:
        if self._is_mean(body):
            return self.alphabet.write(weight), self.alphabet.spread(body), True
        return sp.S.One, self._in_states(weight * body), False

    def _in_states(self, value: Ratio) -> sp.Expr:
        for state, u in self._ratios.items():
            ratio = self.alphabet.letter(state) / self.alphabet.letter(self._centres[state])
            value = value.substituted(u.variables()[0], ratio)
        return self.alphabet.write(value)


class _Sums:
    """A sum for each of some common factors."""

    def __init__(self) -> None:
        self._sums: dict[str, tuple[Ratio, Ratio]] = {}

    def add(self, common: Ratio, term: Ratio) -> None:
        _, total = self._sums.get(repr(common), (common, Ratio.of(0)))
        self._sums[repr(common)] = common, total + term

    def pairs(self) -> list[tuple[Ratio, Ratio]]:
        return [(common, total) for common, total in self._sums.values() if total]


def _part(term: Poly, letters: set[int]) -> Ratio:
    """The powers of these letters in a term."""
    return Ratio(term.context().term(1, tuple(k * (v in letters) for v, k in enumerate(term.monomial(0)))))
