"""``verify``: whether a stored result says only what its evidence bears out."""
