"""Attracting cycles at a complex parameter, and the centres of their components."""
