"""Solvers for systems of equations. They know nothing of maps."""
