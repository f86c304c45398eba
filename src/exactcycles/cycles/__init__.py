"""The cycles at one parameter."""
