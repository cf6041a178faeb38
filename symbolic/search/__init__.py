"""Guesses, which are free to be wrong. Nothing found here is believed until the kernel has confirmed it."""
