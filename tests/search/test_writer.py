import random

import sympy as sp

from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.kernel.algebra.translation import Reader
from symbolic.search.writer import Writer

NAMES = ["b", "a", "alpha10", "alpha2", "X"]


def reader():
    ring = Ring()
    variables = {name: ring.add(name, POSITIVE) for name in NAMES}
    return Reader(ring, lambda symbol: variables[symbol.name])


def test_a_long_polynomial_is_exactly_what_sympy_would_build():
    draw, read = random.Random(0), reader()
    for _ in range(50):
        terms = [
            sp.Rational(draw.choice([1, 1, -1, 2, -3, 12]), draw.choice([1, 1, 2]))
            * sp.Mul(*(sp.Symbol(draw.choice(NAMES)) ** draw.randint(0, top) for top in (1, 3, 11)))
            for _ in range(20)
        ]
        assert Writer(read.ring).expanded(read(sp.Add(*terms)).num) == sp.Add(*terms)


def test_an_abbreviation_is_used_only_where_it_shortens():
    read = reader()
    a, b, X, m = sp.symbols("a b X m")
    write = Writer(read.ring)
    write.abbreviate(m, read(a + b))
    assert write(read(X * a + X * b + 1)) == X * m + 1
    assert write(read(X * a + b)) == X * a + b


def test_logarithms_are_joined_again():
    read = reader()
    a, b, X = sp.symbols("a b X")
    assert Writer(read.ring)(read(X * sp.log(a / b))) == X * sp.log(a / b)
