"""The real points of a chain as certified balls, where a field that held them exactly would be too large."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flint import arb, ctx, fmpq, fmpq_poly

from symbolic.kernel.algebra import spectrum
from symbolic.kernel.algebra.elimination import Chain
from symbolic.kernel.algebra.polynomials import UnableError, coefficients, evaluate
from symbolic.kernel.algebra.roots import fields
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, ZERO, Signs, sign_of


def enclosures(chain: Chain, domains: Sequence[Signs], bits: int) -> list[dict[int, Any]] | None:
    """Every point within ``domains``, to so many bits; ``None`` if that takes telling whether a ball is zero."""
    for precision in (4 * bits, 32 * bits):
        with ctx.workprec(precision), suppress(UnableError):
            found = _points(chain, domains)
            if all(x.rel_accuracy_bits() >= bits for point in found for x in point.values() if isinstance(x, arb)):
                return found
    return None


def _points(chain: Chain, domains: Sequence[Signs]) -> list[dict[int, Any]]:
    found: list[dict[int, Any]] = [{}]
    for v, p in reversed(chain.steps):
        parts = coefficients(p, v)
        extended = ({**old, v: x} for old in found for x in _real_roots([evaluate(part, old) for part in parts]))
        found = [point for point in extended if _sign(point[v]) & domains[v]]
    return [point for point in found if all(_sign(evaluate(p, point)) != ZERO for p in chain.nonzero)]


def _real_roots(p: list[Any]) -> list[Any]:
    if _sign(p[-1]) == ZERO:
        return []  # a vanishing leading coefficient belongs to another chain
    if len(p) == 2:
        return [-p[0] / p[1]]
    if all(isinstance(c, fmpq) for c in p):
        return [field.ball() if field.modulus.degree() > 1 else field.root for field in fields(fmpq_poly(p))]
    roots = spectrum.roots([*(c / p[-1] for c in p[:-1]), fmpq(1)])
    return [x for x, imaginary in roots if _sign(imaginary) == ZERO]


def _sign(number: Any) -> Signs:
    if (signs := sign_of(number)) not in (NEGATIVE, ZERO, POSITIVE):
        raise UnableError("a ball is too wide to have a sign")
    return signs
