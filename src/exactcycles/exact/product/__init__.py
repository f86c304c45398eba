"""The root product: find every root to many bits, multiply, and read off the integers."""
