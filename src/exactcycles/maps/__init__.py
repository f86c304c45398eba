"""What is iterated: `Map`, the named maps, and typed ones."""
