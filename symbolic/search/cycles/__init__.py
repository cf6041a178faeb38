"""Guesses at why there is a periodic orbit, or none."""
