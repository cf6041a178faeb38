"""Obligations, the steps of a proof, and the checker of proofs and witnesses. Knows no ODE."""
