"""The cells into which exact polynomials cut the parameter line, and what they settle."""
