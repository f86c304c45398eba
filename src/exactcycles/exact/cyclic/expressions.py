"""The reader of polynomials in the points of a cycle."""

from exactcycles.formulas.polynomials import read_polynomial as read_expression

__all__ = ["read_expression"]
