"""The preconditioned interval Gauss-Seidel step (Hansen and Sengupta), on a batch of systems.

For any matrix C, a solution of r + A d = 0 solves C r + C A d = 0. Each row of that is solved for
one unknown, with the intervals of the others. Only the products with C have to be enclosed.
"""

import numpy as np

from exactcycles.arithmetic.intervals import compiled
from exactcycles.arithmetic.intervals.compiled import address
from exactcycles.arithmetic.intervals.interval import (
    ENTIRE,
    ULP,
    Array,
    Interval,
    above,
    below,
    quietly,
)
from exactcycles.arithmetic.intervals.preimages import factor

_HUGE_ENTRY = 2.0**400


def gauss_seidel(a: Interval, r: Interval, d: Interval) -> tuple[Interval, Array]:
    """See `solving.linear.gauss_seidel`."""
    n, m, count = a.lo.shape
    if not 0 < n <= m:
        raise ValueError(f"{n} equations in {m} unknowns cannot be solved row by row.")
    right, sides = np.empty((2, n, count)), np.empty((2, m, count))
    right[0], right[1], sides[0], sides[1] = r.lo, r.hi, d.lo, d.hi
    if not count or not (kernel := compiled.kernel()):
        return _in_numpy(a, Interval(*right), Interval(*sides))
    lo, hi = (
        np.ascontiguousarray(np.broadcast_to(end, (n, m, count)), float) for end in (a.lo, a.hi)
    )
    empty, scratch = np.empty(count, bool), np.empty(8 + 8 * (5 * n + 7) * (m + 1))
    kernel.c.gauss_seidel(
        *(lo.ctypes.data, hi.ctypes.data, address(right), address(sides)),
        *(n, m, address(empty), count, address(scratch)),
    )
    return Interval(sides[0], sides[1]), empty


@quietly
def _in_numpy(a: Interval, r: Interval, d: Interval) -> tuple[Interval, Array]:
    n, m, count = a.lo.shape
    ends = np.empty((2, n, m + 1, count))
    ends[0, :, :m], ends[1, :, :m], ends[0, :, m], ends[1, :, m] = a.lo, a.hi, r.lo, r.hi
    whole, d = Interval(*ends).without_nan(), d.without_nan()
    finite = whole.magnitude < np.inf
    centres = np.where(finite, whole.lo * 0.5 + whole.hi * 0.5, 0.0)
    # A row with an unbounded entry is left out of C's other rows, which it would spoil.
    usable = np.where(finite.all(axis=1, keepdims=True), centres[:, :m], 0.0)
    inverse, unknowns = _preconditioner(usable, d.width)
    system, each = _product(inverse, whole, centres), np.arange(count)
    empty = d.is_empty.any(axis=0)
    for row, own in zip(system, unknowns, strict=True):
        rest, terms = row[m], row[:m] * d
        for j in range(m):
            rest = Interval.chosen(own == j, rest, rest + terms[j])
        before = d[own, each]
        x = before.meet(factor(-rest, before, row[own, each]))
        empty |= x.is_empty
        x = Interval.chosen(empty, before, x)
        d.lo[own, each], d.hi[own, each] = x.lo, x.hi
    return d, empty


def _preconditioner(tableau: Array, widths: Array) -> tuple[Array, Array]:
    """A finite C, and the unknown for each row, by exchange steps with complete pivoting."""
    n, _, count = tableau.shape
    weights = np.clip(widths, 1 / _HUGE_ENTRY, _HUGE_ENTRY)
    unknowns, each = np.full((n, count), -1), np.arange(count)
    for _ in range(n):
        free = (unknowns < 0)[:, None] & (weights > 0)
        scores = np.where(free, np.fmax(abs(tableau), 0.0) * weights, -1.0)
        p, q = np.divmod(scores.reshape(n * len(weights), count).argmax(axis=0), len(weights))
        pivot = tableau[p, q, each]
        tableau[p, q, each], unknowns[p, each], weights[q, each] = 1, q, -1
        row = tableau[p, :, each].T * (1 / np.where(abs(pivot) > 1 / _HUGE_ENTRY, pivot, 1.0))
        multiples = tableau[:, q, each]
        tableau[:, q, each] = 0
        tableau -= multiples[:, None] * row
        tableau[p, :, each] = row.T
    inverse = tableau[:, unknowns, each]
    return np.where(abs(inverse) < _HUGE_ENTRY, inverse, 0.0), unknowns


def _product(c: Array, x: Interval, centres: Array) -> Interval:
    """C times a matrix of intervals, rounded to nearest with the error bounded afterwards."""
    # A sum of n products is off by less than this share of the sum of their sizes, and underflow.
    rounding = (len(c) + 2) * ULP
    spreads = above(x.radius(centres) + above(abs(centres) * rounding))
    spreads = np.where(x.magnitude == 0, 0.0, spreads)
    total, error = np.zeros((2, *centres.shape))
    for k in range(len(c)):
        multiples = c[:, k, None]
        total += multiples * centres[k]
        error += np.where(multiples == 0, 0.0, abs(multiples) * spreads[k])
    error = above(error * (1 + rounding))
    enclosure = Interval(below(total - error), above(total + error))
    return Interval.chosen(abs(total) < np.inf, enclosure, ENTIRE)
