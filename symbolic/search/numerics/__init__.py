"""Solutions in floating point."""
