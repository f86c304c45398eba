"""Kneading words, windows, orbits and cascades: parameters and points as proved decimals."""
