"""The values of atoms: exact where that is simple, and otherwise as balls."""

from collections.abc import Sequence
from math import isqrt
from typing import Any

from flint import arb, fmpq

from symbolic.kernel.algebra import spectrum
from symbolic.kernel.algebra.elementary import exact_root
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.polynomials import UnableError
from symbolic.kernel.algebra.ring import Atom
from symbolic.kernel.algebra.signs import NEGATIVE, NONPOSITIVE, POSITIVE, ZERO, sign_of

ALGEBRAIC = ("root", "abs", "kink")
"""Functions that polynomial conditions define completely. ``kink(u, s)`` is s for u > 0, -s for u < 0, else abs(s)."""
OPEN = ("whole", "unknown")
"""Numbers that stand for what is left open. ``whole(p)`` is negative unless p is whole, and then it is unknown."""
TESTS = ("abscissa", "matches", "deferred")
"""Functions of whose value only the sign has a meaning. The first two are of a matrix, given row by row.

``abscissa`` has the sign of the largest real part of an eigenvalue. ``matches`` is positive if each of the boxes
``(real, imaginary, real radius, imaginary radius, closed)`` in its option holds an eigenvalue of its own.
``deferred`` is a rational function that is too large to expand; its option works it out for any kind of number.
"""
UNKNOWN = arb("nan")
_AT_ZERO = {"exp": 1, "cos": 1, "sin": 0, "tanh": 0, "atan": 0}


def value(atom: Atom, arguments: Sequence[Any]) -> Any:
    """The atom's value; :data:`UNKNOWN` where it has none."""
    if atom.function == "pi":
        return arb.pi()
    if atom.function == "deferred":
        return _deferred(atom, arguments)
    if atom.function in TESTS:
        return _test(atom, square(arguments))
    if atom.function == "unknown":
        return UNKNOWN
    u = arguments[0]
    signs = sign_of(u)
    if atom.function == "whole":
        return UNKNOWN if _may_be_whole(u) else fmpq(-1)
    if atom.function == "kink":
        slope = arguments[1]
        return {POSITIVE: slope, NEGATIVE: -slope, ZERO: _absolute(slope)}.get(signs, UNKNOWN)
    if atom.function == "abs":
        return _absolute(u)
    if atom.function in ("root", "pow"):
        exponent = arguments[1] if atom.function == "pow" else fmpq(1, atom.option)
        if signs == ZERO:
            return {POSITIVE: fmpq(0), ZERO: fmpq(1)}.get(sign_of(exponent), UNKNOWN)
        return _power(u, exponent) if signs == POSITIVE else UNKNOWN
    if atom.function == "log":
        return fmpq(0) if sign_of(u - 1) == ZERO else ball(u).log()
    return fmpq(_AT_ZERO[atom.function]) if signs == ZERO else getattr(ball(u), atom.function)()


def _may_be_whole(u: Any) -> bool:
    return u.q == 1 if isinstance(u, fmpq) else not ball(u).is_finite() or ball(u).contains_integer()


def _absolute(u: Any) -> Any:
    if isinstance(u, arb):
        return abs(u)
    return -u if sign_of(u) == NEGATIVE else u


def _power(base: Any, exponent: Any) -> Any:
    if sign_of(base - 1) == ZERO or sign_of(exponent) == ZERO:
        return fmpq(1)
    if isinstance(base, fmpq) and isinstance(exponent, fmpq) and exponent.height_bits() <= 7:
        root = exact_root(base, int(exponent.q))
        if root is not None:
            return root ** int(exponent.p)
    return ball(base) ** ball(exponent)


def slopes(atom: Atom, arguments: Sequence[arb], result: arb) -> list[arb]:
    """Enclosures of the atom's partial derivatives; not finite unless it is smooth on the balls."""
    u = arguments[0] if arguments else UNKNOWN
    match atom.function:
        case "root":
            return [result / (atom.option * u)]
        case "abs":
            return [u / result]
        case "exp":
            return [result]
        case "log":
            return [1 / u]
        case "pow":
            return [arguments[1] * result / u, result * u.log()]
        case "sin":
            return [u.cos()]
        case "cos":
            return [-u.sin()]
        case "atan":
            return [1 / (1 + u * u)]
        case "tanh":
            return [1 - result * result]
    return [UNKNOWN] * len(arguments)


def square(entries: Sequence[Any]) -> list[Sequence[Any]]:
    size = isqrt(len(entries))
    return [entries[k * size : (k + 1) * size] for k in range(size)]


def _deferred(atom: Atom, arguments: Sequence[Any]) -> Any:
    """In balls, and exactly only if they leave the sign open."""
    try:
        found = atom.option([ball(x) for x in arguments])
        if sign_of(found) & ZERO and not any(isinstance(x, arb) for x in arguments):
            found = atom.option(arguments)
    except ZeroDivisionError:
        return UNKNOWN
    return fmpq(found) if isinstance(found, int) else found


def _test(atom: Atom, matrix: list[Sequence[Any]]) -> Any:
    try:
        values = spectrum.eigenvalues(matrix)
    except UnableError:
        return UNKNOWN
    if atom.function == "abscissa":
        return {NEGATIVE: fmpq(-1), ZERO: fmpq(0), POSITIVE: fmpq(1)}.get(spectrum.abscissa_sign(values), UNKNOWN)
    inside = [[_in_box(eigenvalue, box) for eigenvalue in values] for box in atom.option]
    if _can_match([{k for k, answer in enumerate(row) if answer} for row in inside]):
        return fmpq(1)
    possible = [{k for k, answer in enumerate(row) if answer is not False} for row in inside]
    return UNKNOWN if _can_match(possible) else fmpq(-1)


def _in_box(eigenvalue: spectrum.Eigenvalue, box: tuple[fmpq, fmpq, fmpq, fmpq, bool]) -> bool | None:
    is_certain = True
    for part, centre, radius in zip(eigenvalue, box[:2], box[2:4], strict=True):
        allowed = NONPOSITIVE if box[4] or radius == 0 else NEGATIVE
        for side in (1, -1):
            excess = sign_of((part - centre) * side - radius)
            if not excess & allowed:
                return False
            is_certain &= not excess & ~allowed
    return True if is_certain else None


def _can_match(choices: list[set[int]]) -> bool:
    """Whether each set can be given a member of its own, by augmenting paths."""
    owner: dict[int, int] = {}

    def place(row: int, seen: set[int]) -> bool:
        for member in sorted(choices[row]):
            if member not in seen:
                seen.add(member)
                if member not in owner or place(owner[member], seen):
                    owner[member] = row
                    return True
        return False

    return all(place(row, set()) for row in range(len(choices)))
