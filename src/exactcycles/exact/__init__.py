"""The methods that give integer polynomials."""
