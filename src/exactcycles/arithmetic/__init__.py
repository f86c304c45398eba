"""Kinds of number: rationals, balls, residues and polynomials; and counting."""
