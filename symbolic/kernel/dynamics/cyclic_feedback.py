"""The stability of one loop of feedback, of any length.

Theorem (the secant condition; Tyson and Othmer 1978, Thron 1991). Let b_1, ..., b_n be positive, with product B, and
n >= 3. If ``-B < K < B*sec(pi/n)**n``, all roots of ``(z + b_1)...(z + b_n) + K`` have negative real parts.

That is the characteristic polynomial of a matrix with the diagonal -b whose other entries form one cycle, with product
-K. The condition is only sufficient. The provisos on signs are part of it, and a rational stands in for the secant.
"""

from math import prod

from flint import arb, ctx, fmpq

from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.logic.formulas import FALSE, Formula, all_of, has_sign

THEOREM = "the secant condition"
_RATIONAL = {3: fmpq(8), 4: fmpq(4), 6: fmpq(64, 27)}


def is_cycle(block: Matrix) -> bool:
    """For an irreducible matrix: whether each row has just one entry off the diagonal."""
    return len(block) > 2 and all(sum(map(bool, row)) - bool(row[i]) == 1 for i, row in enumerate(block))


def secant_condition(ring: Ring, block: Matrix) -> Formula:
    """What makes an irreducible matrix stable, if it is a cycle."""
    if not is_cycle(block):
        return FALSE
    rates = [-row[i] for i, row in enumerate(block)]
    links = [entry for i, row in enumerate(block) for j, entry in enumerate(row) if entry and i != j]
    decay, gain = prod(rates, start=Ratio.of(1)), -prod(links, start=Ratio.of(1))
    margins = [*rates, decay + gain, decay * _secant_power(len(block)) - gain]
    return all_of(has_sign(ring, margin, POSITIVE) for margin in margins)


def _secant_power(n: int) -> fmpq:
    """``sec(pi/n)**n``, or a rational just below it."""
    with ctx.workprec(64):
        below = ((arb.pi() / n).cos() ** -n).lower().fmpq()
    return _RATIONAL.get(n, fmpq((below * 10**6).floor(), 10**6))
