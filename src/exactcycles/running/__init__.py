"""Executors, checkpoints, progress and the size estimate."""
