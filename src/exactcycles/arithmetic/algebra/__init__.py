"""Exact algebra: polynomial rings, their quotients and fractions, and residues modulo primes."""
