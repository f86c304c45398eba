"""Polynomials printed by other systems, which are parsed and never evaluated."""
