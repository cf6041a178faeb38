"""Interval arithmetic with ends that may be infinite, which balls cannot have. Every result is rounded outwards."""

from collections.abc import Mapping, Sequence
from math import inf, log, nextafter
from typing import TypeAlias

from flint import arb

from symbolic.kernel.algebra.polynomials import Poly, terms, variables
from symbolic.kernel.algebra.signs import ANY, NEGATIVE, POSITIVE, Signs, evident

Interval: TypeAlias = tuple[float, float]
EVERYTHING: Interval = (-inf, inf)
_Terms: TypeAlias = list[tuple[Interval, list[tuple[int, int]]]]


def _outwards(low: float, high: float) -> Interval:
    return nextafter(low, -inf), nextafter(high, inf)


def enclose(number: arb) -> Interval:
    return _outwards(float(number.lower()), float(number.upper())) if number.is_finite() else EVERYTHING


def add(a: Interval, b: Interval) -> Interval:
    if a == (0, 0):
        return b
    low, high = _outwards(a[0] + b[0], a[1] + b[1])
    return max(low, 0.0) if a[0] >= 0 and b[0] >= 0 else low, min(high, 0.0) if a[1] <= 0 and b[1] <= 0 else high


def multiply(a: Interval, b: Interval) -> Interval:
    if a[0] >= 0 and b[0] >= 0:
        return max(nextafter(a[0] * b[0], -inf), 0.0), nextafter(a[1] * b[1], inf) if a[1] and b[1] else 0.0
    products = [x * y if x and y else 0.0 for x in a for y in b]
    low, high = _outwards(min(products), max(products))
    return low, min(high, 0.0) if (a[1] <= 0 <= b[0]) or (b[1] <= 0 <= a[0]) else high


def reciprocal(a: Interval) -> Interval:
    """The reciprocals of the members other than zero."""
    if a[0] < 0 < a[1] or a == (0, 0):
        return EVERYTHING
    if a[1] <= 0:
        low, high = reciprocal((-a[1], -a[0]))
        return -high, -low
    return max(nextafter(1 / a[1], -inf), 0.0), nextafter(1 / a[0], inf) if a[0] else inf


def power(a: Interval, exponent: int) -> Interval:
    if exponent < 0:
        return power(reciprocal(a), -exponent)
    if exponent % 2 == 0 and a[0] < 0:
        a = (max(-a[1], 0.0), max(-a[0], a[1]))
    result = a
    for _ in range(exponent - 1):
        result = multiply(result, a)
    return result


def image(function: str, arguments: Sequence[Interval]) -> Interval:
    """An enclosure of a function's values; everything where it may have none, or where nothing is known."""
    if function == "pi":
        return enclose(arb.pi())
    low, high = arguments[0]
    if function == "pow" and low >= 0 and (low > 0 or arguments[1][0] > 0):
        return image("exp", [multiply(_increasing("log", arguments[0], EVERYTHING), arguments[1])])
    if function in ("sin", "cos"):
        wave = enclose(getattr(arb(low).union(arb(high)), function)())
        return max(wave[0], -1.0), min(wave[1], 1.0)
    ranges = {"exp": (0.0, inf), "tanh": (-1.0, 1.0), "atan": (-1.6, 1.6), "log": EVERYTHING}
    if function in ranges and (function != "log" or low >= 0):
        return _increasing(function, arguments[0], ranges[function])
    return EVERYTHING


def _increasing(function: str, a: Interval, limits: Interval) -> Interval:
    low, high = (enclose(getattr(arb(end), function)()) for end in a)
    return max(low[0], limits[0]), min(high[1], limits[1])


class Enclosure:
    """A polynomial, ready to be evaluated on boxes within the domains of its variables."""

    def __init__(self, p: Poly, domains: Sequence[Signs]) -> None:
        self.poly, self.variables, self._domains = p, variables(p), domains
        self._evident = evident(p, domains)
        self._exponents = [(enclose(arb(c)), [monomial[v] for v in self.variables]) for monomial, c in terms(p)]
        self._scaled: dict[tuple[int, ...], _Terms] = {}
        self._slopes: list[Enclosure] = []

    def _sum(self, box: Mapping[int, Interval], divisor: tuple[int, ...]) -> Interval:
        """The range of the polynomial divided by a monomial, term by term."""
        if divisor not in self._scaled:
            self._scaled[divisor] = [
                (c, [(v, e - d) for v, e, d in zip(self.variables, exponents, divisor, strict=True) if e != d])
                for c, exponents in self._exponents
            ]
        total, powers = (0.0, 0.0), {}
        for coefficient, monomial in self._scaled[divisor]:
            product = None
            for pair in monomial:
                if pair not in powers:
                    powers[pair] = power(box[pair[0]], pair[1])
                product = multiply(product, powers[pair]) if product else powers[pair]
            total = add(total, multiply(coefficient, product) if product else coefficient)
        return total

    def range(self, box: Mapping[int, Interval]) -> Interval:
        return self._sum(box, (0,) * len(self.variables))

    def signs(self, box: Mapping[int, Interval]) -> Signs:
        if self._evident in (POSITIVE, NEGATIVE):
            return self._evident
        signs = _strict_sign(self.range(box))
        if signs == ANY and len(self._exponents) > 1:
            signs = self._sign_by_largest_term(box)
        if signs == ANY and all(-inf < box[v][0] and box[v][1] < inf for v in self.variables):
            signs = _strict_sign(self._mean_value_form(box))
        return signs & self._evident

    def _sign_by_largest_term(self, box: Mapping[int, Interval]) -> Signs:
        """Dividing by the largest term keeps the others finite on a box that reaches zero or infinity."""
        # Only a variable of one sign is divided by; the sign of the divisor is then known.
        sides = [
            1 if self._domains[v] == POSITIVE or box[v][0] > 0 else -1 if box[v][1] < 0 else 0 for v in self.variables
        ]
        sizes = [log_size(box[v]) for v in self.variables]
        largest = max(
            self._exponents, key=lambda term: log_size(term[0]) + sum(map(float.__mul__, sizes, map(float, term[1])))
        )
        divisor = tuple(e if side else 0 for e, side in zip(largest[1], sides, strict=True))
        low, high = self._sum(box, divisor)
        flipped = sum(e for e, side in zip(divisor, sides, strict=True) if side < 0) % 2
        return _strict_sign((-high, -low) if flipped else (low, high))

    def _mean_value_form(self, box: Mapping[int, Interval]) -> Interval:
        self._slopes = self._slopes or [Enclosure(self.poly.derivative(v), self._domains) for v in self.variables]
        middles = {v: min(max(box[v][0] / 2 + box[v][1] / 2, box[v][0]), box[v][1]) for v in self.variables}
        total = self.range({v: (middle, middle) for v, middle in middles.items()})
        for v, slope in zip(self.variables, self._slopes, strict=True):
            total = add(total, multiply(slope.range(box), _outwards(box[v][0] - middles[v], box[v][1] - middles[v])))
        return total


def log_size(a: Interval) -> float:
    """Roughly the logarithm of a typical member's size."""
    small, large = (0.0 if a[0] < 0 < a[1] else min(abs(a[0]), abs(a[1]))), max(abs(a[0]), abs(a[1]))
    return (log(small) if 0 < small < inf else -300.0) / 2 + (log(large) if 0 < large < inf else 300.0) / 2


def _strict_sign(a: Interval) -> Signs:
    return POSITIVE if a[0] > 0 else NEGATIVE if a[1] < 0 else ANY
