"""Exact polynomials, elimination, real algebraic numbers and Hurwitz determinants. Knows no ODE."""
