import pytest
import sympy as sp

from symbolic.derivation.real_spectra import all_real_if

x = sp.Symbol("x")


@pytest.mark.parametrize(
    "polynomial",
    [x + 1, x**2, (x - 1) ** 2 * (x + 2), x**3 - 1, (x**2 + 1) * (x**2 + 2), x**2 * (x**2 + 1), (x**2 - 2) ** 2 * x],
)
def test_the_condition_agrees_with_a_count_of_roots(polynomial):
    poly = sp.Poly(polynomial)
    assert bool(all_real_if(poly.all_coeffs()[1:])) == (len(poly.real_roots()) == poly.degree())
