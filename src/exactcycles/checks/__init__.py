"""Checks on a finished polynomial: the modular check and irreducibility."""
