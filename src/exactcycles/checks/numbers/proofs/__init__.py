"""Proofs about one cycle and its branch. They know nothing of records.

Each returns what it has proved, or raises ProofError. A guess is never trusted.
"""
