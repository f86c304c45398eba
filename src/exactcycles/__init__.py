"""Exact parameters at which the cycles of polynomial maps appear and double."""
