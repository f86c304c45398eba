"""Branches: proved chains of segments along a curve of cycles, with typed events on them."""
