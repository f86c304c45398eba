"""The real zeros of a polynomial in two parameters, as polylines inside a frame."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from flint import fmpq_poly, fmpz_poly

from exactcycles.arithmetic.rationals import to_fmpq
from exactcycles.plots.floating import Array, derivative, exact_roots, roots_of_each
from exactcycles.plots.options import Span

Slice = tuple[float, Array]
"""A height, and the points of the curve at that height, from left to right."""

_MAX_HALVINGS = 11
# As a share of the frame's width: a third of a pixel.
_STRAIGHT_ENOUGH = 1 / 3000
# The number of slices falls as the degree rises, since each takes all roots of a polynomial.
_MOST_SLICES, _FEWEST_SLICES, _SLICES_TIMES_DEGREE = 80, 20, 240
_LEVEL_POINTS = 320
# Curves are followed this share of the frame beyond its sides, so that they reach them.
_MARGIN = 0.03
# Above this degree doubles are tried first, and serve if they are right to this share of the width.
_QUICKLY_EXACT, _ACCURACY = 4, 1e-7
_ROUNDING = 2.0**-50


def polylines(coefficients: Sequence[Any], across: Span, up: Span) -> list[Array]:
    """Arrays of points (a, b), each on the curve to far less than a pixel.

    `coefficients[i][j]` is that of a^i b^j.

    >>> [line] = polylines([[0, 0, -1], [1]], (-1, 2), (-1, 1))
    >>> bool(np.allclose(line[:, 0], line[:, 1] ** 2))
    True
    """
    rows, level = [fmpz_poly(list(row)) for row in coefficients], fmpz_poly(0)
    for row in rows:
        level = level.gcd(row)
    # A factor free of a is a level line, which no slice would meet.
    lines = [
        np.column_stack([np.linspace(*across, _LEVEL_POINTS), np.full(_LEVEL_POINTS, b)])
        for b in _real_roots(level, up)
    ]
    if len(rows) == 1:
        return lines
    rows, width = [row // level for row in rows], across[1] - across[0]
    sides = (across[0] - _MARGIN * width, across[1] + _MARGIN * width)
    count = int(np.clip(_SLICES_TIMES_DEGREE // len(rows), _FEWEST_SLICES, _MOST_SLICES))

    def cut(b: float) -> Slice:
        point = to_fmpq(b)
        return b, _real_roots(fmpq_poly([row(point) for row in rows]).numer(), sides)

    def is_smooth(below: Array, middle: Array, above: Array) -> bool:
        return len(below) == len(middle) == len(above) and bool(
            np.all(np.abs(below + above - 2 * middle) <= 2 * _STRAIGHT_ENOUGH * width)
            and np.all(np.abs(above - below) <= 2 * width / count)
        )

    grid = [cut(b) for b in _heights(up, count)]
    slices = grid[:1]
    for below, above in pairwise(grid):
        slices += _refined(cut, is_smooth, below, above, _MAX_HALVINGS)
    return lines + _joined(slices, 2 * width / count)


def _heights(up: Span, count: int) -> list[float]:
    """Short binary fractions, which keep the roots cheap; and not round, as singular points are."""
    low, high = up
    unit = 2.0 ** np.floor(np.log2(high - low) - 20)
    heights = low + (high - low) * np.linspace(1e-5, 1 - 1.3e-5, count + 1)
    return [float(b) for b in np.round(heights / unit) * unit]


def _real_roots(poly: fmpz_poly, span: Span) -> Array:
    roots: Any = None
    if poly.degree() > _QUICKLY_EXACT:
        roots = _roots_in_doubles(poly, _ACCURACY * (span[1] - span[0]))
    if roots is None:
        roots = [root for root, _ in exact_roots(poly)] if poly.degree() > 0 else ()
    return np.sort([z.real for z in roots if z.imag == 0 and span[0] < z.real < span[1]])


def _roots_in_doubles(poly: fmpz_poly, accuracy: float) -> Array | None:
    """All roots, if rounding leaves no doubt which are real, and those have this accuracy."""
    scale = 1 << poly.height_bits()
    coefficients = np.array([int(c) / scale for c in poly.coeffs()])
    roots = roots_of_each(coefficients[:, None])[0]
    with np.errstate(all="ignore"):
        powers = np.vander(roots, len(coefficients), increasing=True)
        value = np.abs(powers @ coefficients) + _ROUNDING * np.abs(powers) @ np.abs(coefficients)
        errors = value / np.abs(powers[:, :-1] @ derivative(coefficients))
        gaps = np.sort(np.abs(roots[:, None] - roots))[:, 1]
    # A root lies within `degree` of Newton's steps from any point.
    is_apart = (2 * len(roots) * errors < gaps).all()
    return roots if is_apart and (errors[roots.imag == 0] < accuracy).all() else None


def _refined(
    cut: Callable[[float], Slice],
    is_smooth: Callable[[Array, Array, Array], bool],
    below: Slice,
    above: Slice,
    halvings: int,
) -> Iterator[Slice]:
    """The slices after `below`, up to `above`: dense where curves bend, cross or turn back."""
    middle = cut((below[0] + above[0]) / 2)
    if not halvings or is_smooth(below[1], middle[1], above[1]):
        yield from (middle, above)
    else:
        yield from _refined(cut, is_smooth, below, middle, halvings - 1)
        yield from _refined(cut, is_smooth, middle, above, halvings - 1)


def _joined(slices: Sequence[Slice], reach: float) -> list[Array]:
    """Each point continues the line of its partner in the slice below, if that is within reach."""
    lines: list[list[tuple[float, float]]] = []
    current: list[list[tuple[float, float]]] = []
    for b, points in slices:
        ends = np.array([line[-1][0] for line in current])
        following = []
        for a, k in zip(points, _partners(ends, points), strict=True):
            if k is None or abs(a - ends[k]) > reach:
                lines.append([])
                following.append(lines[-1])
            else:
                following.append(current[k])
            following[-1].append((a, b))
        current = following
    return [np.array(line) for line in lines if len(line) > 1]


def _partners(ends: Array, points: Array) -> Sequence[int | None]:
    """In order if no curve has ended or begun; else those that are nearest to each other."""
    if len(ends) == len(points):
        return range(len(points))
    if not len(ends) or not len(points):
        return [None] * len(points)
    distances = np.abs(points[:, None] - ends)
    nearest, back = distances.argmin(axis=1), distances.argmin(axis=0)
    return [int(k) if back[k] == place else None for place, k in enumerate(nearest)]
