"""Characteristic polynomials, Hurwitz determinants and certified eigenvalues, against sympy and numpy."""

from random import Random

import numpy as np
import pytest
import sympy as sp
from flint import arb, fmpq

from symbolic.kernel.algebra import matrices, spectrum
from symbolic.kernel.algebra.numbers import ball
from symbolic.kernel.algebra.signs import NEGATIVE, POSITIVE, ZERO


def draw(seed):
    random = Random(seed)
    size = range(1 + seed % 6)
    return [[random.choice([0, 0, 1, -1, 2, -3, 5]) - 3 * (i == j) for j in size] for i in size]


def exact(rows):
    return [[*map(fmpq, row)] for row in rows]


def companion(polynomial):
    return [[fmpq(str(entry)) for entry in row] for row in sp.Matrix.companion(sp.Poly(polynomial)).tolist()]


@pytest.mark.parametrize("seed", range(24))
def test_charpoly_determinant_and_minors(seed):
    rows = draw(seed)
    matrix = sp.Matrix(rows)
    assert matrices.charpoly(rows) == matrix.charpoly().all_coeffs()[1:]
    assert matrices.determinant(rows) == matrix.det()
    assert matrices.leading_minors(rows) == [matrix[:k, :k].det() for k in range(1, len(rows) + 1)]
    assert matrices.mirrored(matrices.charpoly(rows)) == (-matrix).charpoly().all_coeffs()[1:]


def test_blocks_are_the_strongly_connected_parts():
    assert matrices.blocks([[1, 0, 1, 0], [1, 1, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0]]) == [[0, 2], [1], [3]]


def test_hurwitz_determinants_of_a_quartic():
    a, b, c, d = sp.symbols("a b c d")
    third = a * b * c - c**2 - a**2 * d
    assert [*map(sp.expand, matrices.hurwitz([a, b, c, d], 4))] == [a, a * b - c, third, sp.expand(d * third)]


def test_dividing_out_a_root():
    assert matrices.divide_out([-6, 11, -6], 2) == ([-4, 3], 0)
    assert matrices.divide_out([-6, 11, -6], 4)[1] == 6


def test_lienard_chipart_tells_stability_as_numpy_does():
    seen = set()
    for rows in map(draw, range(600)):
        abscissa = np.linalg.eigvals(rows).real.max()
        if abs(abscissa) > 1e-3:
            tests = [value for *_, value in matrices.lienard_chipart(matrices.charpoly(rows))]
            assert (min(tests) > 0) == (abscissa < 0), rows
            seen.add((len(rows), bool(abscissa < 0)))
    assert len(seen) == 12


@pytest.mark.parametrize("seed", range(24))
def test_eigenvalues_are_the_roots_of_the_charpoly(seed):
    rows = draw(seed)
    found = [
        complex(float(ball(real)), float(ball(imaginary))) for real, imaginary in spectrum.eigenvalues(exact(rows))
    ]
    assert np.poly(found) == pytest.approx([*map(float, sp.Matrix(rows).charpoly().all_coeffs())], abs=1e-7)


@pytest.mark.parametrize(
    ("polynomial", "sign"),
    [
        ("(s**2 + 2)*(s + 1)", ZERO),
        ("(s**2 + 2)**2", ZERO),
        ("s**4 + 3*s**2 + 1", ZERO),
        ("s**4 + s**2 + 1", POSITIVE),
        ("s**4 + s**2 - 1", POSITIVE),
        ("s*(s**3 + 2*s**2 + 3*s + 1)", ZERO),
        ("s**3 + s**2 + s + 1 - 1/10**40", NEGATIVE),
        ("s**3 + s**2 + s + 1 + 1/10**40", POSITIVE),
    ],
)
def test_the_side_of_the_axis_is_exact(polynomial, sign):
    assert spectrum.abscissa_sign(spectrum.eigenvalues(companion(sp.sympify(polynomial)))) == sign


def test_a_ball_around_zero_is_on_no_side_of_the_axis():
    found = spectrum.eigenvalues([[arb(0, 1e-12), fmpq(1)], [fmpq(-1), fmpq(0)]])
    assert spectrum.abscissa_sign(found) not in (NEGATIVE, ZERO, POSITIVE)
