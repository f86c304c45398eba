"""Branch and prune: every solution in a box, many boxes at once in NumPy."""
