"""A derivation as an author would write it: short formulas with names for their parts, and the steps of its proofs."""
