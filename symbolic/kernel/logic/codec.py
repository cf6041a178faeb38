"""Polynomials and numbers as evidence holds them: numbers as text, and variables by name."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from flint import fmpq

from symbolic.kernel.algebra.polynomials import Monomial, Poly, context, terms
from symbolic.kernel.algebra.ring import Ring

Powers: TypeAlias = Mapping[str, int]
Terms: TypeAlias = Sequence[tuple[str, Powers]]


class InvalidEvidenceError(Exception):
    """Evidence does not show what it is said to show."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise InvalidEvidenceError(cause)


def read_number(text: str) -> fmpq:
    require(isinstance(text, str), "a number must be written as text")
    return fmpq(text)


def write_monomial(ring: Ring, monomial: Monomial) -> dict[str, int]:
    return {ring.variables[v].name: exponent for v, exponent in enumerate(monomial) if exponent}


def read_monomial(ring: Ring, data: Powers) -> Monomial:
    require(all(isinstance(e, int) and 0 < e < 10_000 for e in data.values()), "an exponent is out of range")
    exponents = {ring.indices[name]: exponent for name, exponent in data.items()}
    return tuple(exponents.get(v, 0) for v in range(len(ring)))


def write_poly(ring: Ring, p: Poly) -> Terms:
    return [(str(coefficient), write_monomial(ring, monomial)) for monomial, coefficient in terms(p)]


def read_poly(ring: Ring, data: Terms) -> Poly:
    return context(len(ring)).from_dict({read_monomial(ring, m): read_number(c) for c, m in data})
