"""Guesses at why solutions keep to a region, leave it or approach it."""
