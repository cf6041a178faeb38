"""Contradictions as sums: multiples of facts, and instances of AM-GM, found by linear programming and made exact.

One fact is the target. Its positive terms are cancelled by other terms that are not negative, until the sum has no
positive coefficient left. Multipliers may have negative exponents in positive variables, and are cleared at the end.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations_with_replacement, product
from math import inf, prod
from operator import sub
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat

from symbolic.kernel.algebra.polynomials import Monomial, Poly, variables
from symbolic.kernel.algebra.signs import NEGATIVE, NONZERO, POSITIVE, ZERO, Signs
from symbolic.kernel.logic.codec import write_monomial
from symbolic.kernel.logic.formulas import Sign, oriented
from symbolic.kernel.logic.state import State
from symbolic.kernel.logic.steps import Combine, Mean, Multiple
from symbolic.search.proofs.moves import likely_goals

_MOST_PAIRS = 12_000
_MOST_ITERATIONS = 400
"""A program that has a solution is nearly always settled by its presolve."""
_WIDEST_RANGE = 1e4
"""Where coefficients differ by more, large programs are slow and their floating-point solutions of no use."""
_BITS = 24


class _Packing:
    """Monomials as integers, with a field of bits for each exponent, so that multiplying them is adding."""

    def __init__(self, domains: Sequence[Signs]) -> None:
        self._size = len(domains)
        vanishing = self.pack([domain != POSITIVE for domain in domains])
        self._bias = self.pack([1 << (_BITS - 1)] * self._size)
        self._odd = self.pack([domain & NEGATIVE != 0 for domain in domains])
        self._vanishing, self._tops = vanishing * ((1 << _BITS) - 1), vanishing << (_BITS - 1)

    def pack(self, exponents: Iterable[int]) -> int:
        return sum(int(exponent) << (_BITS * v) for v, exponent in enumerate(exponents) if exponent)

    def unpack(self, packed: int) -> Monomial:
        fields = ((packed + self._bias) >> (_BITS * v) for v in range(self._size))
        return tuple(field % (1 << _BITS) - (1 << (_BITS - 1)) for field in fields)

    def is_indefinite(self, packed: int) -> bool:
        return bool((packed + self._bias) & self._odd)

    def is_positive(self, packed: int) -> bool:
        return (packed + self._bias) & self._vanishing == self._tops

    def is_finite(self, packed: int) -> bool:
        """Whether no variable that can vanish has a negative exponent."""
        return (packed + self._bias) & self._tops == self._tops


class _Column(NamedTuple):
    """A quantity that is not negative, by its coefficient in each of ``rows``. A row is mostly a packed monomial."""

    rows: Sequence[Any]
    exact: Sequence[fmpq]
    floats: Sequence[float]
    strict: bool = False
    facts: tuple[int, ...] = ()
    multiplier: int = 0
    side: int = 1
    mean: tuple[int, int] | None = None


def combinations(state: State, spend: Callable[[int], None], size: int) -> Iterator[Combine]:
    """``combine`` steps that contradict a fact, or force it to hold with equality.

    ``size`` bounds the non-zero entries of a linear program; at 0 only AM-GM is tried.
    """
    facts = {k: oriented(fact) for k, fact in enumerate(state.facts) if fact.signs != NONZERO and len(fact.poly) < 1500}
    targets = sorted((k for k in facts if facts[k].signs != ZERO), key=lambda k: -len(facts[k].poly))
    small = [k for k in targets if len(facts[k].poly) <= 8][-5:]
    products: list[tuple[int, ...]] = [*((k,) for k in facts), *combinations_with_replacement(small, 2)]
    packing, bases = _Packing(state.domains), {}
    for indices in products if size else [(k,) for k in targets[:1]]:
        p: Poly = prod(facts[k].poly for k in indices)
        rows = [*map(packing.pack, p.monoms())]
        for side in (1, -1) if facts[indices[0]].signs == ZERO else (1,):
            exact, strict = (p * side).coeffs(), not any(facts[k].signs & ZERO for k in indices)
            bases[indices, side] = _Column(rows, exact, [*map(_float, exact)], strict, indices, 0, side)
    sizes = [[*map(abs, base.floats)] for base in bases.values() if len(base.facts) == 1]
    is_wide = any(max(own) > _WIDEST_RANGE * min(own) for own in sizes)
    for target in likely_goals(state, targets) if size else targets[:1]:
        program = _Program(state, packing, target, bases)
        for columns in chain([program.means()], program.multiples(size // 8 if is_wide else size)):
            if columns:
                spend(200 + sum(len(column.rows) for column in columns) * (4 if is_wide else 1) // 2)
                step = program.solve(columns)
                if step:
                    yield step
                    return


def _float(number: fmpq) -> float:
    return float(number) if abs(number) < 10**300 else inf if number > 0 else -inf


def looks_like_means(fact: Sign) -> bool:
    """The mark of AM-GM, which is worth a try at any effort: a double zero where every variable is 1."""
    p = fact.poly
    return fact.signs != ZERO and len(p) > 3 and not any(sum(q.coeffs()) for q in (p, *map(p.derivative, variables(p))))


class _Program:
    def __init__(
        self, state: State, packing: _Packing, target: int, bases: dict[tuple[tuple[int, ...], int], _Column]
    ) -> None:
        self.state, self.packing, self.bases, self.target = state, packing, bases, bases[(target,), 1]

    def _unwanted(self, column: _Column) -> list[tuple[int, bool]]:
        """Monomials, each with whether its coefficient is positive."""
        pairs = zip(column.rows, column.floats, strict=True)
        return [(monomial, c > 0) for monomial, c in pairs if c > 0 or self.packing.is_indefinite(monomial)]

    def multiples(self, size: int) -> Iterator[list[_Column]]:
        """Multiples of facts that cancel an unwanted term; then with those that cancel what these bring; and again."""
        columns: dict[object, _Column] = {}
        frontier, seen = self._unwanted(self.target), set()
        for depth in range(3):
            new, before = [], len(columns)
            for term in frontier:
                if size > 0 and term not in seen:
                    seen.add(term)
                    for base, by in self._cancelling(*term, singles_only=depth > 0):
                        if (key := (base.facts, base.side, by)) not in columns:
                            strict = base.strict and self.packing.is_positive(by)
                            rows = [row + by for row in base.rows]
                            columns[key] = _Column(rows, base.exact, base.floats, strict, base.facts, by, base.side)
                            new.append(columns[key])
                            size -= len(rows)
            if len(columns) > before:
                yield list(columns.values())
            frontier = [term for column in new if size > 0 for term in self._unwanted(column)]

    def _cancelling(self, monomial: int, is_positive: bool, singles_only: bool) -> Iterator[tuple[_Column, int]]:
        for base in self.bases.values():
            if (singles_only and len(base.facts) > 1) or (base is self.target and len(base.rows) > 12):
                continue
            is_equation = self.state.facts[base.facts[0]].signs == ZERO
            for term, c in zip(base.rows, base.floats, strict=True):
                is_allowed = (c > 0) != is_positive and self.packing.is_finite(by := monomial - term)
                if is_allowed and (is_equation or not self.packing.is_indefinite(by)):
                    yield base, by

    def means(self) -> list[_Column]:
        """For each unwanted term and each term that could pay for it, a weight in an AM-GM inequality."""
        target, packing = self.target, self.packing
        bad, good = ([m for m, c in zip(target.rows, target.floats, strict=True) if c * side > 0] for side in (1, -1))
        if len(bad) * len(good) > _MOST_PAIRS or sum(target.exact) > 0 or any(map(packing.is_indefinite, target.rows)):
            return []
        exponents, columns = {row: packing.unpack(row) for row in target.rows}, []
        for middle, end in product(bad, good):
            gap = {v: e for v, e in enumerate(map(sub, exponents[end], exponents[middle])) if e}
            if not any(self.state.domains[v] & NEGATIVE for v in gap):
                rows, numbers = [middle, end, *((middle, v) for v in gap)], [-1, 1, *gap.values()]
                columns.append(_Column(rows, numbers, numbers, mean=(middle, end)))
        return columns

    def solve(self, columns: list[_Column]) -> Combine | None:
        listed = dict.fromkeys(chain.from_iterable(column.rows for column in (self.target, *columns)))
        rows, packing = {row: k for k, row in enumerate(listed)}, self.packing
        definite = (row for row in rows if isinstance(row, int) and not packing.is_indefinite(row))
        everything = columns + [_Column((row,), (1,), (1,), packing.is_positive(row)) for row in definite]
        weights = self._weights(everything, rows, strictly=not self.target.strict) or (
            None if self.target.strict else self._weights(everything, rows, strictly=False)
        )
        if weights is None:
            return None
        return self._step(
            [(fmpq(1), self.target), *((w, columns[k]) for k, w in weights.items() if w and k < len(columns))]
        )

    def _weights(self, columns: list[_Column], rows: dict[Any, int], strictly: bool) -> dict[int, fmpq] | None:
        """Exact weights that make the target and the columns sum to zero."""
        from scipy.optimize import linprog  # slow to import
        from scipy.sparse import csc_array

        data = np.array([*chain.from_iterable(column.floats for column in columns)], dtype=float)
        places = [rows[row] for column in columns for row in column.rows]
        starts = np.cumsum([0, *(len(column.rows) for column in columns)])
        matrix, right = csc_array((data, places, starts), shape=(len(rows), len(columns))), np.zeros(len(rows))
        right[: len(self.target.rows)] -= self.target.floats
        if not (np.isfinite(data).all() and np.isfinite(right).all()):
            return None
        strictness = {"A_ub": [[-float(column.strict) for column in columns]], "b_ub": [-1e-3]} if strictly else {}
        costs = [1.0 if column.facts or column.mean else 0.0 for column in columns]
        # AM-GM has small whole coefficients, and its programs do need their iterations.
        options = {"maxiter": 20_000 if columns[0].mean else _MOST_ITERATIONS}
        result = linprog(costs, A_eq=matrix, b_eq=right, method="highs-ds", options=options, **strictness)
        if result.status != 0:
            return None
        support = [int(k) for k in np.flatnonzero(result.x > 1e-11)]
        return self._exact([columns[k] for k in support], support, result.x[support])

    def _exact(self, columns: list[_Column], support: list[int], near: np.ndarray) -> dict[int, fmpq] | None:
        entries = [dict(zip(column.rows, column.exact, strict=True)) for column in (*columns, self.target)]
        rows = list(dict.fromkeys(chain.from_iterable(entries)))
        if len(rows) * len(columns) > 1_000_000:
            return None
        echelon, rank = fmpq_mat([[column.get(row, 0) for column in entries] for row in rows]).rref()
        weights = [fmpq(*Fraction(x).limit_denominator(10**6).as_integer_ratio()) for x in near] + [fmpq(1)]
        for row in echelon.tolist()[:rank]:
            pivot = next(k for k, entry in enumerate(row) if entry)
            if pivot == len(columns):
                return None
            weights[pivot] = -sum((row[k] * weights[k] for k in range(pivot + 1, len(row)) if row[k]), fmpq(0))
        return None if min(weights) < 0 else dict(zip(support, weights, strict=False))

    def _step(self, used: list[tuple[fmpq, _Column]]) -> Combine:
        exponents = (self.packing.unpack(column.multiplier) for _, column in used if column.facts)
        lowest = self.packing.pack(map(min, zip(*exponents, strict=True)))

        def written(monomial: int) -> dict[str, int]:
            return write_monomial(self.state.ring, self.packing.unpack(monomial - lowest))

        multipliers: dict[tuple[int, ...], dict[int, fmpq]] = {}
        means: dict[int, list[Any]] = {}
        for weight, column in used:
            if column.mean:
                means.setdefault(column.mean[0], []).append((str(weight), written(column.mean[1])))
            else:
                sums = multipliers.setdefault(column.facts, {})
                sums[column.multiplier] = sums.get(column.multiplier, 0) + weight * column.side
        products = [
            Multiple([(str(c), written(m)) for m, c in sums.items() if c], list(facts))
            for facts, sums in multipliers.items()
        ]
        return Combine([*products, *(Mean(written(m), of) for m, of in means.items())])
