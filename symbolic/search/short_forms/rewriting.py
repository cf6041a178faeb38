"""Shortening a formula by known relations: definitions, the contents of brackets, an equilibrium's equations."""

import heapq
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from enum import Enum, auto
from itertools import count
from math import inf
from typing import NamedTuple

from symbolic.kernel.algebra.polynomials import Identity, Poly, coefficients, degree, factors
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.signs import ZERO
from symbolic.search.short_forms.alphabet import Alphabet
from symbolic.search.short_forms.sizes import POWER, polynomial_size

LONGEST = 250
"""The most terms in a formula that is worth trying."""
_LONGEST_RELATION = 40
_POLE = 1.5
"""The cost of a denominator whose sign cannot be seen."""
_PATIENCE = 12
"""How many forms in a row are rewritten with no gain before the search ends."""


class Aim(Enum):
    SHORT = auto()
    SIGNED = auto()
    """Short, and with a sign that can be seen, even at some cost in length."""
    CONDITION = auto()
    """Short in the factors whose sign cannot be seen; the others will be dropped."""


class _Rule(NamedTuple):
    value: Ratio
    letters: frozenset[int]
    """Those in ``value``."""
    novelty: float
    """How many of them may be new to the formula. A rule that has little in common with it can only add to it."""


class Rewriter:
    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet, self.ring = alphabet, alphabet.ring
        self._rules: dict[int, list[_Rule]] = {}
        self._related: set[str] = set()

    def vanishing(self, value: Ratio) -> list[Poly]:
        """The factors that can make ``value`` zero."""
        return [p for p, _ in factors(value.num)[1] if self.ring.signs(Ratio(p)) & ZERO]

    def relate(self, zero: Ratio, defined: Ratio | None = None, novelty: int = 2) -> None:
        """Take ``zero`` as zero, and solve that for each letter that it can be solved for with no risk of 0/0.

        ``defined`` is the letter whose definition it is, if any. Only its own definition replaces a bracket.
        """
        found = self.vanishing(zero) if len(zero.num) <= _LONGEST_RELATION else []
        if len(found) != 1 or (key := repr(Ratio(found[0]))) in self._related:
            return
        self._related.add(key)
        for v in Ratio(found[0]).variables():
            parts = [Ratio(part) for part in coefficients(found[0], v)]
            opens = defined is not None and defined.variables() == [v]
            if (
                len(parts) == 2
                and not self.ring.signs(parts[1]) & ZERO
                and (opens or not self.alphabet.parts[v].is_Add)
            ):
                value = -parts[0] / parts[1]
                rule = _Rule(value, frozenset(value.variables()), inf if opens else novelty)
                self._rules.setdefault(v, []).append(rule)

    def shortest(self, starts: Iterable[Ratio], aim: Aim = Aim.SHORT, avoid: Collection[int] = ()) -> Ratio:
        """The best form found from any of ``starts``, which are equal. No letter in ``avoid`` is brought in."""
        order = count()
        waiting = sorted((self.cost(form, aim), next(order), form) for form in starts)
        seen = {_key(form) for *_, form in waiting}
        (least, _, best), idle = waiting[0], 0
        while waiting and idle < _PATIENCE and least > 1:
            idle += 1
            for form in self._neighbours(heapq.heappop(waiting)[2], avoid):
                if (key := _key(form)) not in seen:
                    seen.add(key)
                    heapq.heappush(waiting, (cost := self.cost(form, aim), next(order), form))
                    if cost < least - 0.05:
                        least, best, idle = cost, form, 0
        return best

    def _neighbours(self, value: Ratio, avoid: Collection[int]) -> Iterator[Ratio]:
        """By one rule, applied throughout or within one factor."""
        if len(value) > LONGEST:
            return
        powers = [
            Ratio(p) ** (side * k) for side, half in ((1, value.num), (-1, value.den)) for p, k in factors(half)[1]
        ]
        sums = [power for power in powers if len(power) > 2] if len(powers) > 1 else []
        for part in (value, *sums):
            own = set(part.variables())
            for v in sorted(own):
                for rule in self._rules.get(v, ()):
                    if _suits(rule, own, max(degree(part.num, v), degree(part.den, v))) and rule.letters.isdisjoint(
                        avoid
                    ):
                        with suppress(ZeroDivisionError):
                            form = part.substituted(v, rule.value)
                            if len(form) <= 1.5 * len(part) + 3:
                                yield form if part is value else value / part * form

    def cost(self, value: Ratio, aim: Aim = Aim.SHORT) -> float:
        if len(value) > LONGEST:
            return 10.0 * len(value)
        sizes, above, below = self.alphabet.sizes, factors(value.num)[1], factors(value.den)[1]
        lengths = [polynomial_size(p, sizes) + POWER * (exponent > 1) for p, exponent in (*above, *below)]
        is_signed = [self.alphabet.has_sign(Ratio(p)) for p, _ in (*above, *below)]
        poles = _POLE * is_signed[len(above) :].count(False)
        if aim == Aim.CONDITION:
            return poles + sum(x / 20 if signed else x for x, signed in zip(lengths, is_signed, strict=True))
        total = sum(lengths)
        if len(value.den) == 1 < len(value.num) and not value.den.is_constant():
            total = min(total, polynomial_size(value.num, sizes, value.den.monomial(0)))
        return poles + (2 * total + 4 if aim == Aim.SIGNED and not all(is_signed) else total)


def _suits(rule: _Rule, letters: set[int], power: int) -> bool:
    """To a formula in these letters, with this power of the one to replace. A long definition is not squared."""
    return len(rule.letters - letters) <= rule.novelty and not (rule.novelty == 1 < power and len(rule.letters) > 4)


def _key(value: Ratio) -> tuple[Identity, Identity]:
    return Identity(value.num), Identity(value.den)
