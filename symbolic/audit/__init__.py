"""Deciding claims: what to try, and how a verdict is explained and a claim repaired."""
