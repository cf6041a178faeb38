"""Roots, absolute values, powers, exponentials, logarithms and sines of rational functions.

Each is written in as few atoms as its laws allow, so that ``exp(a + b) = exp(a)*exp(b)`` and its like become
identities between rational functions.
"""

from flint import fmpq

from symbolic.kernel.algebra.polynomials import Poly, factors
from symbolic.kernel.algebra.primitives import domain
from symbolic.kernel.algebra.ratio import Ratio
from symbolic.kernel.algebra.ring import Atom, Ring
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO

ONE = Ratio.of(1)
_LARGEST_POWER = 64
_LONGEST_SPLIT = 40
"""The root of a longer quotient, such as a reproduction number, stays one variable."""
_SQUARED_SINES = {fmpq(1, 6): fmpq(1, 4), fmpq(1, 4): fmpq(1, 2), fmpq(1, 3): fmpq(3, 4)}
"""By the multiple of pi."""


def absolute(ring: Ring, u: Ratio) -> Ratio:
    signs = ring.signs(u)
    if not signs & NEGATIVE or not signs & POSITIVE:
        return -u if signs & NEGATIVE else u
    return ring.apply("abs", [u if _leads_positive(u) else -u], NONNEGATIVE)


def slope_of_absolute(ring: Ring, u: Ratio, slope: Ratio) -> Ratio:
    """The right-hand derivative of ``abs(u)``, where that of ``u`` is ``slope``. At u = 0 it is ``abs(slope)``."""
    side = {POSITIVE: 1, NEGATIVE: -1, NONNEGATIVE: 1, NONPOSITIVE: -1}.get(ring.signs(u))
    return (slope * side).guarded(u.guards) if side else ring.apply("kink", [u, slope])


def _atom_of(ring: Ring, u: Ratio) -> Atom | None:
    """The atom that ``u`` is, if it is one."""
    return next((ring.variables[v].atom for v in u.variables() if not u - ring.generator(v)), None)


def _leads_positive(u: Ratio) -> bool:
    return bool(u.num.leading_coefficient() > 0)


def reciprocal(ring: Ring, u: Ratio) -> Ratio:
    """The reciprocal of zero is zero, under a guard that never holds."""
    return (u**-1 if u else u).guarded(domain(ring, "reciprocal", u))


def power(ring: Ring, base: Ratio, exponent: Ratio) -> Ratio:
    """A positive factor comes out of any power: ``(c*u)**p = c**p * u**p`` for c > 0."""
    result = ONE.guarded(domain(ring, "pow", base, exponent))
    if exponent.constant is not None:
        return result * _rational_power(ring, base, exponent.constant)
    if not base:
        return result * (0 if ring.is_positive(exponent) else ring.apply("pow", [base, exponent], NONNEGATIVE))
    for factor, times in _positive_factors(ring, base):
        if ring.is_positive(factor):
            result = result * _by_summands(ring, factor, exponent) ** times
        else:
            result = result * _power_of_any(ring, factor**times, exponent)
    return result


def _by_summands(ring: Ring, base: Ratio, exponent: Ratio) -> Ratio:
    """By ``u**(p + q) = u**p * u**q`` and ``(u**p)**q = u**(p*q)``. They hold for u > 0, and at u = 0 for p, q > 0."""
    result, inner = ONE, _atom_of(ring, base)
    for part, multiple in _summands(exponent):
        if part.constant is not None:
            result = result * _rational_power(ring, base, multiple)
        elif inner and inner.function == "pow" and ring.is_positive(inner.arguments[0]):
            result = result * power(ring, inner.arguments[0], inner.arguments[1] * part * multiple)
        else:
            result = result * _power_atom(ring, base, part) ** int(multiple)
    return result


def _power_atom(ring: Ring, base: Ratio, exponent: Ratio) -> Ratio:
    signs = ring.signs(base)
    return ring.apply("pow", [base, exponent], ANY if signs & NEGATIVE else signs | POSITIVE)


def _power_of_any(ring: Ring, base: Ratio, exponent: Ratio) -> Ratio:
    """For a base that may be zero or negative, the power stays whole, and is split up only by a law for base > 0."""
    are_positive = all(multiple > 0 and ring.is_positive(part) for part, multiple in _summands(exponent))
    split = _by_summands(ring, base, exponent).unguarded()
    if are_positive and not ring.signs(base) & NEGATIVE:
        return split
    whole = _power_atom(ring, base, exponent)
    if whole - split and all(v < whole.variables()[0] for v in split.variables()):
        ring.powers[whole.variables()[0]] = split
    return whole


def _rational_power(ring: Ring, base: Ratio, exponent: fmpq) -> Ratio:
    whole, part = divmod(abs(int(exponent.p)), int(exponent.q))
    result = base**whole * (_root(ring, base, int(exponent.q)) ** part if part else 1)
    if exponent >= 0:
        return result
    return (result**-1 if result else result).guarded(domain(ring, "pow", base, Ratio.of(exponent)))


def _root(ring: Ring, u: Ratio, order: int) -> Ratio:
    outside, inside = ONE.guarded(domain(ring, "pow", u, Ratio.of(fmpq(1, order)))), ONE
    if not u:
        return outside * 0
    if order > _LARGEST_POWER:
        return outside * ring.apply(
            "pow", [u, Ratio.of(fmpq(1, order))], POSITIVE if ring.is_positive(u) else NONNEGATIVE
        )
    if len(u.den) > 1 and len(u) > _LONGEST_SPLIT:
        return outside * ring.apply("root", [u], POSITIVE if ring.is_positive(u) else NONNEGATIVE, order)
    for p, side in ((u.num, 1), (u.den, -1)):
        content, found = factors(p)
        inside = inside * content**side
        for factor, times in found:
            whole, rest = divmod(times * side, order)
            if order == 2 or not ring.signs(Ratio(factor)) & NEGATIVE:
                inside = inside * Ratio(factor) ** rest
                size = absolute(ring, Ratio(factor)) if whole % 2 else Ratio(factor)
                outside = outside * size**whole
            else:
                inside = inside * Ratio(factor) ** (times * side)
    number = inside.constant
    if number is not None and number > 0 and (root := exact_root(number, order)) is not None:
        return outside * root
    return outside * ring.apply("root", [inside], POSITIVE if ring.is_positive(inside) else NONNEGATIVE, order)


def exact_root(number: fmpq, order: int) -> fmpq | None:
    """The rational root of a non-negative number, if there is one."""
    root = fmpq(number.p.root(order), number.q.root(order))
    return root if root**order == number else None


def _summands(u: Ratio) -> list[tuple[Ratio, fmpq]]:
    """``u`` as a sum of multiples of parts. A multiple is a small whole number, unless its part is 1."""
    if len(u.den) > 1 or len(u.num) > 8:
        return [(u, fmpq(1))] if _leads_positive(u) else [(-u, fmpq(-1))]
    result = []
    for monomial, coefficient in u.num.terms():
        part = Ratio(u.num.context().term(1, monomial), u.den)
        if part.constant is not None or (coefficient.q == 1 and abs(coefficient) <= 4):
            result.append((part, coefficient))
        else:
            result.append((part * abs(coefficient), coefficient / abs(coefficient)))
    return result


def _positive_factors(ring: Ring, u: Ratio) -> list[tuple[Ratio, int]]:
    """``u`` as a product of powers of evidently positive factors and at most one other factor."""
    result: list[tuple[Ratio, int]] = []
    rest = Ratio(u.num, u.den)
    parts: list[tuple[Poly, int]] = [(u.num, 1), (u.den, -1)]
    for p, side in parts:
        for factor, times in factors(p)[1]:
            if ring.is_positive(Ratio(factor)):
                result.append((Ratio(factor), times * side))
                rest = rest / Ratio(factor) ** (times * side)
    if rest.constant is None and rest.num.is_constant():
        return [*result, (1 / rest, -1)]
    return result if rest.constant == 1 else [*result, (rest, 1)]


def exponential(ring: Ring, u: Ratio) -> Ratio:
    result = ONE.guarded(u.guards)
    for part, multiple in _summands(u):
        atom = _atom_of(ring, part)
        if atom and atom.function == "log":
            result = result * _rational_power(ring, atom.arguments[0], multiple)
        elif part.constant is not None:
            result = result * ring.apply("exp", [part * abs(multiple)], POSITIVE) ** (1 if multiple > 0 else -1)
        else:
            result = result * ring.apply("exp", [part], POSITIVE) ** int(multiple)
    return result


def logarithm(ring: Ring, u: Ratio) -> Ratio:
    result = Ratio.of(0).guarded(domain(ring, "log", u))
    if not ring.signs(u) & POSITIVE:
        return result
    for factor, times in _positive_factors(ring, u):
        result = result + _logarithm_of_factor(ring, factor) * times
    if u.constant is None:
        ring.logarithms.setdefault(repr(u), (u, result))
    return result


def _logarithm_of_factor(ring: Ring, factor: Ratio) -> Ratio:
    """It undoes ``exp``, and brings down the exponent of a root or a power of something positive."""
    atom = _atom_of(ring, factor)
    if atom and atom.function == "exp":
        return atom.arguments[0]
    if atom and atom.function in ("root", "pow") and ring.is_positive(atom.arguments[0]):
        exponent = atom.arguments[1] if atom.function == "pow" else ONE / atom.option
        return exponent * logarithm(ring, atom.arguments[0])
    return ring.apply("log", [factor], ANY)


def odd(ring: Ring, function: str, u: Ratio) -> Ratio:
    """``sin``, ``tanh`` or ``atan``."""
    if function == "sin":
        return _on_circle(ring, u)[1]
    if ring.signs(u) == ZERO:
        return u
    return ring.apply(function, [u]) if _leads_positive(u) else -ring.apply(function, [-u])


def cosine(ring: Ring, u: Ratio) -> Ratio:
    return _on_circle(ring, u)[0]


def _on_circle(ring: Ring, u: Ratio) -> tuple[Ratio, Ratio]:
    """The cosine and the sine. Whole quarter turns come out, and the angles of 30, 45 and 60 degrees are known."""
    half_turns, pi = _multiple_of_pi(ring, u)
    quarters = int((2 * half_turns).floor())
    angle = u - pi * fmpq(quarters, 2)
    if not angle:
        cos, sin = ONE, ONE * 0
    elif pi and (squared := _SQUARED_SINES.get((angle / pi).constant)):
        cos, sin = (_root(ring, Ratio.of(square), 2) for square in (1 - squared, squared))
    else:
        side = 1 if _leads_positive(angle) else -1
        cos, sin = ring.apply("cos", [angle * side]), ring.apply("sin", [angle * side]) * side
    for _ in range(quarters % 4):
        cos, sin = -sin, cos
    return cos.guarded(u.guards), sin.guarded(u.guards)


def _multiple_of_pi(ring: Ring, u: Ratio) -> tuple[fmpq, Ratio]:
    """The number by which ``pi`` is multiplied in ``u``, and ``pi``; or zeros, if there is no such number."""
    for v in u.variables():
        atom = ring.variables[v].atom
        if atom and atom.function == "pi" and (multiple := u.derivative(v).constant) is not None:
            return multiple, ring.generator(v)
    return fmpq(0), ONE * 0
