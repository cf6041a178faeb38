"""A model read into a ring, and the theorems about its equilibria and its solutions."""
