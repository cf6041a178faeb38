"""The branches of equilibria along one parameter, at given values of the others, with their bifurcations."""
