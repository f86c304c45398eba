"""Bifurcation diagrams."""
