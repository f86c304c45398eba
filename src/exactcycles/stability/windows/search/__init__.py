"""The search, in intervals of doubles, for a cycle in every window of a range."""
