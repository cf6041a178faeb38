"""Solving for equilibria."""
