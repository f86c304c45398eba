"""The immutable results."""
