"""The search for chains of lemmas about the long run."""
