"""The search for short forms never changes a formula's value."""

from random import Random

import pytest
import sympy as sp

from symbolic.kernel.algebra.signs import POSITIVE
from symbolic.search.short_forms.alphabet import Alphabet
from symbolic.search.short_forms.brackets import Grouping
from symbolic.search.short_forms.intervals import as_intervals
from symbolic.search.short_forms.rewriting import Aim, Rewriter

a, b, c, d, k, x, y, X, Y = sp.symbols("a b c d k x y x_star y_star")


def alphabet():
    return Alphabet(lambda _: POSITIVE)


@pytest.mark.parametrize("seed", range(12))
def test_what_is_read_is_written_back(seed):
    random, letters = Random(seed), [a, b, c, sp.exp(-a), sp.exp(2 * a), sp.sqrt(b + c), x ** (d - 1)]
    top, bottom = (
        sum(random.randint(-3, 3) * random.choice(letters) * random.choice(letters) for _ in range(terms)) + 5
        for terms in (6, 2)
    )
    letters, point = alphabet(), {symbol: random.uniform(0.5, 2) for symbol in (a, b, c, d, x)}
    assert letters.write(letters.read(top / bottom)).subs(point) == pytest.approx(float((top / bottom).subs(point)))


def test_like_terms_are_gathered():
    letters = alphabet()
    assert letters.write(letters.read(a * b * x + a * b * y + c)) == a * b * (x + y) + c


def test_a_name_comes_in_where_it_shortens_and_not_where_it_is_avoided():
    letters = alphabet()
    rewriter, name = Rewriter(letters), letters.letter(k)
    rewriter.relate(name - letters.read(a + b), name)
    start = letters.read(sp.expand((a + b) ** 2 * c - d))
    assert letters.write(rewriter.shortest([start])) == c * k**2 - d
    assert not letters.write(rewriter.shortest([start], avoid=name.variables())).has(k)


def test_a_form_that_shows_its_sign_is_preferred_to_a_shorter_one():
    letters = alphabet()
    rewriter = Rewriter(letters)
    rewriter.relate(letters.read(a - b - c * d * k * x), novelty=5)
    short, signed = (letters.write(rewriter.shortest([letters.read(a - b)], aim)) for aim in (Aim.SHORT, Aim.SIGNED))
    assert (short, signed) == (a - b, c * d * k * x)


def volterra_rate(weight):
    """Of an SI model with births, with the weight that Volterra's function gives the infected."""
    field = (a - b * x * y - c * x, b * x * y - d * y)
    rate = (1 - X / x) * field[0] + weight * (1 - Y / y) * field[1]
    return Grouping(alphabet(), {x: X, y: Y}).best(rate, [f.subs({x: X, y: Y}) for f in field])


def test_a_lyapunov_derivative_falls_into_means():
    ((_, body, is_mean),) = volterra_rate(1)
    assert (body, is_mean) == (2 - x / X - X / x, True)


def test_with_a_wrong_weight_it_does_not():
    assert not all(is_mean for *_, is_mean in volterra_rate(2))


@pytest.mark.parametrize(
    ("condition", "is_positive", "expected"),
    [
        (a**2 > 2, True, a > sp.sqrt(2)),
        (a**2 > 2, False, (a > sp.sqrt(2)) | (a < -sp.sqrt(2))),
        ((a - 1) * (a - 3) <= 0, True, (a >= 1) & (a <= 3)),
        (a**3 + a > 1, True, None),
        (a > b, True, None),
        (sp.exp(a) > 2, True, None),
    ],
)
def test_intervals(condition, is_positive, expected):
    assert as_intervals(condition, is_positive) == expected
