"""Aberth's method: all the roots of a polynomial at once, from Newton's correction. Guesses only.

A point is a sum of doubles, its limbs, so that roots can be parted far below one double's rounding.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[Any]
Limbs = NDArray[Any]
"""Rows of complex doubles, each far below the one before. A point is the sum of a column."""

ROUNDING = 2.0**-52
"""The relative accuracy of a point with one limb."""

# Each further limb adds a little less than a double, so that its rounding stays below a step.
_LIMB = 2.0**-48
_BLOCK_ENTRIES = 1 << 16
# Doubles whose difference is relatively below this have lost half of its digits.
_CLOSE = 1e-8


def aberth(
    limbs: Limbs,
    active: Points,
    correction: Callable[[Limbs, Points, Points], Points],
    tolerance: Callable[[Points, Points], Points],
    sweeps: int,
) -> Limbs:
    """The points, after those with the indices `active` have moved towards roots.

    `tolerance` takes the `spacings` and sizes of points to the steps at which they stop.
    `correction` takes the limbs, indices and those steps to F/F' there, or to 0 to stop a point.

    >>> newton = lambda limbs, rows, _: (limbs[0, rows] ** 2 - 2) / (2 * limbs[0, rows])
    >>> found = aberth(np.array([[1j, 2]]), np.arange(2), newton, lambda _, size: size * 1e-9, 20)
    >>> sorted(found[0].real.round(6).tolist())
    [-1.414214, 1.414214]
    """
    limbs = limbs.copy()
    for _ in range(sweeps):
        remaining = [active[:0]]
        for rows in blocks(active, limbs.shape[1]):
            pull, nearest, size = _neighbours(limbs, rows)
            small = tolerance(nearest, size)
            while (small < size * (ROUNDING * _LIMB ** (len(limbs) - 1))).any():
                limbs = np.vstack([limbs, 0 * limbs[0]])
            newton = correction(limbs, rows, small)
            steps = newton / (1 - newton * pull)
            moves = np.isfinite(steps)
            moved = rows[moves]
            limbs[:, moved] = _plus(limbs.take(moved, 1), -steps[moves])
            remaining.append(rows[moves & (np.maximum(abs(steps), abs(newton)) > small)])
        active = np.concatenate(remaining)
        if not len(active):
            break
    return limbs


def spacings(limbs: Limbs) -> Points:
    """For each point, the distance to the nearest other, but no more than 1 + its size."""
    count = limbs.shape[1]
    return np.concatenate([_neighbours(limbs, r)[1] for r in blocks(np.arange(count), count)])


def blocks(rows: Points, width: int) -> Iterator[Points]:
    """The rows, so few at a time that a table of this width stays in the cache."""
    height = max(_BLOCK_ENTRIES // width, 1)
    return (rows[start : start + height] for start in range(0, len(rows), height))


def _plus(limbs: Limbs, step: Points) -> Limbs:
    """By Knuth's two-sum, which also gives each sum's rounding error."""
    if len(limbs) == 1:
        return np.asarray(limbs + step)

    def two_sum(a: Points, b: Points) -> tuple[Points, Points]:
        total = a + b
        part = total - a
        return total, (a - (total - part)) + (b - part)

    for k in range(len(limbs)):
        limbs[k], step = two_sum(limbs[k], step)
    for k in reversed(range(1, len(limbs))):
        limbs[k - 1], limbs[k] = two_sum(limbs[k - 1], limbs[k])
    return limbs


def _neighbours(limbs: Limbs, rows: Points) -> tuple[Points, Points, Points]:
    """For the points of these indices: the sum of 1/(point - other), the spacing, and the size."""
    own = limbs[0][rows]
    size = abs(own)
    x, y = own.real[:, None] - limbs[0].real.copy(), own.imag[:, None] - limbs[0].imag.copy()
    squares = x * x
    squares += y * y
    squares[np.arange(len(rows)), rows] = np.inf
    least, sums = squares.min(axis=1), np.zeros(len(rows), complex)
    nearest = np.minimum(1 + size, np.sqrt(least))
    for i in (least <= (_CLOSE * size) ** 2).nonzero()[0]:
        close = np.flatnonzero(squares[i] <= (_CLOSE * size[i]) ** 2)
        gaps = (limbs[:, rows[i], None] - limbs[:, close]).sum(axis=0)
        squares[i, close], sums[i], nearest[i] = np.inf, (1 / gaps).sum(), abs(gaps).min()
    weights = np.reciprocal(squares, out=squares)
    sums.real += np.einsum("ij,ij->i", x, weights)
    sums.imag -= np.einsum("ij,ij->i", y, weights)
    return sums, nearest, size
