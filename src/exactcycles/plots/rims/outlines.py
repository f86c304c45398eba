"""Closed curves from the paths that roots take while the multiplier goes round the unit circle."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from exactcycles.plots.floating import Array

SAMPLES = 256
ANGLES = 2 * np.pi * np.arange(SAMPLES) / SAMPLES
# Roots meet at multipliers such as 1, -1 and i, so paths are first told apart elsewhere.
FIRST_SAMPLE = 37


@dataclass(frozen=True)
class Outline:
    """A closed curve, with the parameters at which the cycle is stable on its left."""

    period: int
    angles: Array
    """The multiplier at each point is e^(i angle)."""
    points: Array
    """Complex parameters, from one with multiplier 1 round to the same again."""


def matching(expected: Array, found: Array) -> Array:
    """For each row, the order that puts the `found` points nearest the `expected` ones."""
    rows, count = np.arange(len(found)), found.shape[1]
    distance = np.abs(expected[:, :, None] - found[:, None, :])
    order = np.empty(found.shape, dtype=np.intp)
    for _ in range(count):
        i, j = np.divmod(distance.reshape(len(found), -1).argmin(axis=1), count)
        order[rows, i] = j
        distance[rows, i, :] = distance[rows, :, j] = np.inf
    return order


def closed_curves(period: int, angles: Array, paths: Array) -> Iterator[Outline]:
    """Join the columns of `paths`, whose last row holds the first row's points in some order."""
    successor = matching(paths[-1:], paths[:1])[0]
    unused = set(range(paths.shape[1]))
    while unused:
        chain = [min(unused)]
        while successor[chain[-1]] != chain[0]:
            chain.append(int(successor[chain[-1]]))
        unused -= set(chain)
        points, turned = paths[:-1, chain].T.ravel(), np.tile(angles[:-1], len(chain))
        order = (np.arange(len(points) + 1) + turned.argmin()) % len(points)
        yield Outline(period, turned[order], points[order])
