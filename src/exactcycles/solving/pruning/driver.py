"""The search that narrows boxes, discards them or cuts them in two, until none is left.

A batch of boxes is one `Interval` with a row for each unknown and a column for each box.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from exactcycles.arithmetic.intervals.interval import LARGEST, Array, Interval, quietly

Contractor = Callable[[Interval], Interval]
"""Narrows boxes without losing a solution. It drops those with none, and any that it settles."""
Widths = Callable[[Interval], Array]
"""For each side of each box, how much it needs cutting."""

SMALLEST = 2.0**-44
"""A relative width at which rounding errors leave nothing to gain."""
# Enough boxes to hide the cost of calling NumPy, and few enough for a row to stay in the cache.
_BATCH, _BATCH_ENTRIES = 8192, 1 << 20
# Off the middle, since solutions at round numbers would lie in both halves.
_CUT = 0.4921
# A side this many times longer than its distance from 0 is cut on a logarithmic scale.
_LONG = 64.0


@dataclass(frozen=True)
class Outcome:
    """What a search leaves: every solution was settled by a contractor, or lies in `unknown`."""

    unknown: Interval
    spent: int
    """How many boxes were examined."""
    exhausted: bool
    """Whether the budget ran out."""


@quietly
def relative_widths(boxes: Interval) -> Array:
    """The widths, divided by the distance from 0 where that is above 1."""
    return boxes.width / np.maximum(boxes.mignitude, 1.0)


def hull_of(boxes: Interval) -> Interval:
    """The smallest box that holds a whole batch, as a batch of one."""
    return Interval(boxes.lo.min(axis=1)[:, None], boxes.hi.max(axis=1)[:, None])


def branch_and_prune(
    boxes: Interval,
    contractors: Sequence[Contractor],
    *,
    budget: float,
    smallest: float = SMALLEST,
    widths: Widths = relative_widths,
) -> Outcome:
    """Search the boxes, depth first, and examine about `budget` of them at most.

    >>> def square_is_two(x):
    ...     return x.where((x[0] * x[0] - 2).holds_zero)
    >>> start = Interval(np.array([[0.0]]), np.array([[np.inf]]))
    >>> left = branch_and_prune(start, [square_is_two], budget=1000, smallest=1e-9).unknown
    >>> left.mid.round(6).tolist()
    [[1.414214]]
    """
    size = max(min(_BATCH, _BATCH_ENTRIES // len(boxes)), 1)
    waiting, unknown, spent = [boxes], [boxes[:, :0]], 0
    while waiting and spent < budget:
        batch = _take(waiting, size)
        spent += batch.count
        halves, small = prune_once(batch, contractors, smallest, widths)
        unknown += [small] * bool(small.count)
        waiting += [halves] * bool(halves.count)
    return Outcome(Interval.join([*unknown, *waiting]), spent, bool(waiting))


def prune_once(
    boxes: Interval,
    contractors: Sequence[Contractor],
    smallest: float = SMALLEST,
    widths: Widths = relative_widths,
) -> tuple[Interval, Interval]:
    """One level of the search: the halves of the boxes that survive, and those too small to cut."""
    for contractor in contractors:
        if boxes.count:
            boxes = contractor(boxes)
    sizes = widths(boxes)
    rows, each = sizes.argmax(axis=0), np.arange(boxes.count)
    side = boxes[rows, each]
    cuts = _cuts(side)
    large = (sizes[rows, each] > smallest) & (side.lo < cuts) & (cuts < side.hi)
    # Halves stay next to each other, so that a batch covers one part of the space.
    twice = np.flatnonzero(large).repeat(2)
    lo, hi = boxes.lo.take(twice, axis=1), boxes.hi.take(twice, axis=1)
    left = np.arange(0, len(twice), 2)
    hi[rows[large], left] = lo[rows[large], left + 1] = cuts[large]
    return Interval(lo, hi), boxes.where(~large)


def _take(waiting: list[Interval], size: int) -> Interval:
    """The newest boxes, up to `size` of them."""
    taken = []
    while waiting and size:
        batch = waiting.pop()
        if batch.count > size:
            waiting.append(batch[:, :-size])
            batch = batch[:, -size:]
        taken.append(batch)
        size -= batch.count
    return Interval.join(taken[::-1])


@quietly
def _cuts(side: Interval) -> Array:
    near = np.maximum(side.mignitude, 1.0)
    outwards = np.minimum(near * np.sqrt(np.minimum(side.magnitude / near, _LONG * near)), LARGEST)
    long = np.where(side.lo >= 0, outwards, np.where(side.hi <= 0, -outwards, 0.0))
    return np.where(side.width > _LONG * near, long, side.lo + _CUT * side.width)
