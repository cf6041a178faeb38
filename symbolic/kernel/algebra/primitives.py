"""Where each primitive function has a value, and how regular it is there. This is the one table of such conditions.

A formula has a grade at a point if each primitive in it has that grade at its own arguments, since sums, products and
compositions keep every grade. ``exp``, ``sin``, ``cos``, ``tanh`` and ``atan`` are smooth everywhere. ``Min`` and
``Max`` are written with ``abs``, and ``tan`` with a reciprocal.

| primitive              | defined                  | continuous        | Lipschitz          | smooth |
| ---------------------- | ------------------------ | ----------------- | ------------------ | ------ |
| 1/u, u**-k             | u != 0                   | u != 0            | u != 0             | u != 0 |
| log(u), u**-r          | u > 0                    | u > 0             | u > 0              | u > 0  |
| abs(u)                 | always                   | always            | always             | u != 0 |
| u**r                   | u >= 0                   | u >= 0            | u > 0, or r >= 1   | u > 0  |
| u**p                   | u > 0, or u = 0 <= p     | u > 0, or p > 0   | u > 0, or p >= 1   | u > 0  |

Here k is a whole number, r a positive rational that is not, and p any formula that is no number. So ``0**0`` is 1.
Whether ``u**p`` has a value for u < 0 and a whole p is a matter of convention, and is left open: see ``whole``.

The first column is exact. The others are sufficient, and speak of the function on its own domain. Smooth means
infinitely differentiable on a neighbourhood.
"""

from collections.abc import Sequence
from enum import IntEnum

from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Clause, Ring
from symbolic.kernel.algebra.signs import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE


class Grade(IntEnum):
    DEFINED = 0
    CONTINUOUS = 1
    LIPSCHITZ = 2
    SMOOTH = 3


def conditions(ring: Ring, primitive: str, arguments: Sequence[Ratio], grade: Grade) -> list[Clause]:
    """Clauses that together give the primitive this grade. In each, one alternative has to hold."""
    u = arguments[0]
    if primitive == "reciprocal":
        return [((Ratio(u.num, guards=u.guards), NONZERO),)]
    if primitive == "log":
        return [((u, POSITIVE),)]
    if primitive == "abs":
        return [((u, NONZERO),)] if grade == Grade.SMOOTH else []
    if primitive == "pow":
        return _of_power(ring, u, arguments[1], grade)
    raise ValueError(f"{primitive} is not in the table")


def _of_power(ring: Ring, base: Ratio, exponent: Ratio, grade: Grade) -> list[Clause]:
    number = exponent.constant
    if number is not None and number.q == 1:
        return conditions(ring, "reciprocal", [base], grade) if number < 0 else []
    if grade == Grade.SMOOTH or (number is not None and number < 0):
        return [((base, POSITIVE),)]
    if grade == Grade.LIPSCHITZ:
        return [((base, NONNEGATIVE),), ((base, NONZERO), (exponent - 1, NONNEGATIVE))]
    if grade == Grade.CONTINUOUS or number is not None:
        return [((base, NONNEGATIVE),), ((base, NONZERO), (exponent, POSITIVE))]
    at_zero: Clause = ((base, NONZERO), (exponent, NONNEGATIVE))
    if not ring.signs(base) & NEGATIVE:
        return [at_zero]
    return [((base, NONNEGATIVE), (ring.apply("whole", [exponent]), POSITIVE)), at_zero]


def domain(ring: Ring, primitive: str, *arguments: Ratio) -> frozenset[int]:
    """The guards of the primitive's value: those of its arguments, and its own."""
    own = (ring.guard(clause) for clause in conditions(ring, primitive, arguments, Grade.DEFINED))
    return frozenset[int]().union(*(argument.guards for argument in arguments), *own)
