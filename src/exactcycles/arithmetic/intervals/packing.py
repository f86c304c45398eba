"""Batches of boxes as integers, for workers and checkpoints. Stored checkpoints fix the layout."""

from collections.abc import Sequence

import numpy as np
from flint import fmpz

from exactcycles.arithmetic.intervals.interval import Interval


def box_bytes(boxes: Interval) -> bytes:
    """All the lower ends and then all the upper ones, as little-endian doubles."""
    return np.array([boxes.lo, boxes.hi], "<f8").tobytes()


def packed(boxes: Interval) -> list[fmpz]:
    """The number of `box_bytes`, and those bytes as one integer."""
    data = box_bytes(boxes)
    return [fmpz(len(data)), fmpz(int.from_bytes(data, "little"))]


def unpacked(row: Sequence[fmpz], height: int) -> Interval:
    """The boxes, each of `height` sides, that were `packed`.

    >>> unpacked(packed(Interval(np.array([[1.0, -2.0]]), np.array([[3.0, 0.0]]))), 1).hi
    array([[3., 0.]])
    """
    ends = np.frombuffer(int(row[1]).to_bytes(int(row[0]), "little"), "<f8")
    return Interval(*ends.reshape(2, height, len(ends) // (2 * height)).copy())
