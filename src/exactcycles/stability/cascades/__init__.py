"""Sequences of period doublings."""
