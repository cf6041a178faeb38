"""The search for a point that meets an obligation."""
