"""Certified facts about the eigenvalues of a matrix of exact numbers or of balls."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeAlias

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from symbolic.kernel.algebra import numbers
from symbolic.kernel.algebra.matrices import Matrix, blocks, charpoly, submatrix
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, POSITIVE, ZERO, Signs, sign_of

Eigenvalue: TypeAlias = tuple[Any, Any]
"""The real and the imaginary part, each exact where that is simple and otherwise a ball."""


def eigenvalues(matrix: Matrix) -> list[Eigenvalue]:
    """All eigenvalues, with multiplicity. For an exact matrix, a real part that is zero is given as exactly zero."""
    result = []
    for block in blocks(matrix):
        entries = submatrix(matrix, block)
        if any(isinstance(entry, arb) for row in entries for entry in row):
            entries = [[numbers.ball(entry) for entry in row] for row in entries]
        elif len(block) > 2 and any(isinstance(entry, numbers.Algebraic) for row in entries for entry in row):
            with ctx.workprec(2 * ctx.prec):
                found = clear_eigenvalues(
                    [[numbers.ball(entry) if entry else entry for entry in row] for row in entries]
                )
            if found:
                result += found
                continue
        result += roots([*charpoly(entries)[::-1], fmpq(1)])
    return result


def clear_eigenvalues(enclosure: Matrix) -> list[Eigenvalue] | None:
    """The eigenvalues, if balls set them apart from one another and from the axis, so that no exact work is needed."""
    with suppress(UnableError):
        found = eigenvalues(enclosure)
        if all(not isinstance(real, arb) or real.rel_accuracy_bits() >= ctx.prec // 2 for real, _ in found):
            return found
    return None


def roots(p: Sequence[Any]) -> list[Eigenvalue]:
    """The complex roots, with multiplicity, of a monic polynomial given from its constant coefficient up."""
    if any(isinstance(c, arb) for c in p):
        return _isolate(p)
    if len(p) == 2:
        return [(-p[0], fmpq(0))]
    if all(isinstance(c, fmpq) for c in p):
        found = fmpq_poly(list(p)).factor()[1]
        return [root for f, times in found for root in _simple((f / f.leading_coefficient()).coeffs()) * times]
    repeated = numbers.repeated_part(p)
    return _simple(numbers.divide(p, repeated)[0]) + (roots(repeated) if len(repeated) > 1 else [])


def _simple(p: Sequence[Any]) -> list[Eigenvalue]:
    """The roots of an exact, monic, squarefree polynomial."""
    if len(p) == 2:
        return roots(p)
    if not p[0]:
        return [(fmpq(0), fmpq(0)), *_simple(p[1:])]
    if len(p) == 3 and sign_of(gap := p[0] - p[1] * p[1] / 4) == POSITIVE:
        square = isinstance(gap, fmpq) and (gap.p * gap.q).is_square()
        height = gap.sqrt() if square else numbers.ball(gap).sqrt()
        return [(-p[1] / 2, height), (-p[1] / 2, -height)]
    # The roots on the imaginary axis are among those shared with p(-x), an even factor.
    even = numbers.gcd(p, [-c if k % 2 else c for k, c in enumerate(p)])
    if len(even) == 1:
        return _off_axis(p)
    rest = numbers.divide(p, even)[0]
    result = _simple(rest) if len(rest) > 1 else []
    for real, imaginary in _simple(even[::2]):
        if sign_of(imaginary) == ZERO and sign_of(real) == NEGATIVE:
            half = fmpq(0), (-numbers.ball(real)).sqrt()
        else:
            root = acb(numbers.ball(real), numbers.ball(imaginary)).sqrt()
            half = root.real, root.imag
        result += [half, (-half[0], -half[1])]
    return result


def _off_axis(p: Sequence[Any]) -> list[Eigenvalue]:
    wanted = ctx.prec
    for doubling in range(1, 8):
        with ctx.workprec(wanted << doubling):
            try:
                found = _isolate(p)
            except UnableError:
                continue
        if all(real.rel_accuracy_bits() >= wanted for real, _ in found):
            return found
    raise UnableError("the eigenvalues could not be separated")


def _isolate(p: Sequence[Any]) -> list[Eigenvalue]:
    balls = [numbers.ball(c) for c in p]
    if not all(c.is_finite() for c in balls):
        raise UnableError("an entry of the matrix has no value")
    bits = min(ctx.prec, *(c.rel_one_accuracy_bits() for c in balls)) * 3 // 4
    if all(isinstance(c, fmpq) for c in p):
        return [(z.real, fmpq(0) if z.imag == 0 else z.imag) for z, _ in fmpq_poly(list(p)).numer().complex_roots()]
    found = _complex_roots(acb_poly(balls), bits)
    # The coefficients are real, so a ball whose mirror image meets no other ball holds a real root.
    is_real = [sum(z.conjugate(exact=True).overlaps(w) for w in found) == 1 and z.imag.contains(0) for z in found]
    return [(z.real, fmpq(0) if real else z.imag) for z, real in zip(found, is_real, strict=True)]


def _complex_roots(p: acb_poly, bits: int) -> list[acb]:
    """The iteration can stall on clustered roots, and is then started again from beside their mean."""
    mean = -p[p.degree() - 1].real.mid() / p.degree()
    for shift in (acb(0), acb(mean, abs(mean) / 7 + 0.01).mid(), acb(0.3, 1.1)):
        with suppress(ValueError):
            return [z + shift for z in p(acb_poly([shift, 1])).roots(tol=arb(2) ** -bits, maxprec=4 * ctx.prec)]
    raise UnableError("the eigenvalues could not be separated")


def abscissa_sign(values: Sequence[Eigenvalue]) -> Signs:
    """The possible signs of the largest real part."""
    signs = [sign_of(real) for real, _ in values]
    if POSITIVE in signs:
        return POSITIVE
    if all(sign in (NEGATIVE, ZERO) for sign in signs):
        return ZERO if ZERO in signs else NEGATIVE
    return ANY
