"""A vector field term by term, which is how bounds and weights are found by hand."""

from collections.abc import Iterator, Mapping
from itertools import product
from math import prod

import sympy as sp

from symbolic.kernel.algebra.polynomials import factors, variables
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.dynamics.state_space import Site

_MOST_TERMS = 200


class Terms:
    """A sum of shapes, which depend on the states, each with a coefficient that does not."""

    def __init__(self, site: Site) -> None:
        self.site, self.ring = site, site.ring
        self.states = {x.variables()[0]: state for state, x in site.coordinates.items()}
        self.shapes: dict[str, Ratio] = {}

    def of(self, formula: sp.Expr) -> dict[str, Ratio]:
        """The coefficient of each shape, by its key in ``shapes``."""
        result: dict[str, Ratio] = {}
        for term in filter(None, map(self.site.read, distributed(formula))):
            key, coefficient = self.split(term)
            result[key] = coefficient + result.get(key, 0)
        return {key: coefficient for key, coefficient in result.items() if coefficient}

    def split(self, term: Ratio) -> tuple[str, Ratio]:
        """The key of a product's shape, and its coefficient."""
        shape = self._shape(term)
        self.shapes.setdefault(repr(shape), shape)
        return repr(shape), term / shape

    def _shape(self, term: Ratio) -> Ratio:
        parts = [(f, e * side) for p, side in ((term.num, 1), (term.den, -1)) for f, e in factors(p)[1]]
        return prod((Ratio(f) ** e for f, e in parts if self.moves(Ratio(f))), start=Ratio.of(1))

    def moves(self, value: Ratio) -> set[str]:
        """The states that ``value`` depends on."""
        return {self.states[v] for v in self.ring.sources(value.variables()) if v in self.states}

    def exponents(self, shape: Ratio) -> dict[str, int] | None:
        """The power of each state, if the shape is a product of powers of states."""
        if len(shape) != 2 or not set(shape.variables()) <= self.states.keys():
            return None
        top, bottom = shape.num.degrees(), shape.den.degrees()
        return {self.states[v]: int(top[v] - bottom[v]) for v in shape.variables()}

    def degree(self, shape: Ratio) -> int:
        """The degree of the numerator in the states."""
        return sum(
            int(shape.num.degrees()[v]) if v in self.states else 1
            for v in variables(shape.num)
            if self.moves(self.ring.generator(v))
        )


def weighted_sum(rows: Mapping[str, Mapping[str, Ratio]], weights: Mapping[str, Ratio]) -> dict[str, Ratio]:
    result: dict[str, Ratio] = {}
    for name, weight in weights.items():
        for key, coefficient in rows[name].items():
            result[key] = weight * coefficient + result.get(key, 0)
    return {key: coefficient for key, coefficient in result.items() if coefficient}


def distributed(formula: sp.Expr) -> Iterator[sp.Expr]:
    """The terms, with products multiplied out and denominators left alone."""
    if formula.is_Add:
        for part in formula.args:
            yield from distributed(part)
    elif formula.is_Mul or (formula.is_Pow and formula.exp in (2, 3)):
        choices = [
            list(distributed(part)) for part in (formula.args if formula.is_Mul else [formula.base] * formula.exp)
        ]
        yield from (
            (sp.Mul(*parts) for parts in product(*choices)) if prod(map(len, choices)) <= _MOST_TERMS else [formula]
        )
    else:
        yield formula
