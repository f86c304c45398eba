"""The compiled vector kernel, and the numbers that run on it. See docs/theory/kernel.md."""
