"""The search for a proof that an obligation has no point."""
