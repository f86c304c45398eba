"""Exact polynomials for any algebraic map, by eliminating the points of its cycles."""
