"""The catalogue: a static web site of the paper's results, recomputed."""
