"""Following a stable cycle, with proof, to both ends of its window."""
