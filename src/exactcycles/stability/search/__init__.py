"""The search, in intervals of doubles, for a stable cycle on every branch in a range."""
