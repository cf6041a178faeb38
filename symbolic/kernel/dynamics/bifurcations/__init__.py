"""The tests for a fold, a transcritical and a Hopf bifurcation of an equilibrium, one theorem to a file."""
