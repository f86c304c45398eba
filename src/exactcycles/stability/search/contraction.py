"""Narrowing boxes of a system's unknowns to its solutions, many at once."""

from collections.abc import Sequence

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval, quietly
from exactcycles.cycles.narrowing import Narrowing
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import Expression, symbols_in
from exactcycles.solving.linear import gauss_seidel
from exactcycles.stability.systems.functions import Residuals

Constraint = tuple[Expression, float, float]
"""An expression, with its least and its greatest value."""

# Dropping the empty boxes copies all the others, which pays once this share is empty.
_WORTH_DROPPING = 0.2
# A wider box gains too little from a Newton step.
_NEWTON_WIDTH = 1.0


class Contraction:
    """Loses no solution of some equations that meets some more constraints."""

    def __init__(self, equations: Residuals, constraints: Sequence[Constraint] = ()) -> None:
        self._equations, names = equations, equations.names
        # One equation at a time, round the cycle and back, carries a gain furthest.
        blocks: list[Sequence[Constraint]] = [[(f, 0, 0)] for f in equations.expressions]
        moving = [each for each in constraints if symbols_in(each[0])]
        narrowings = [
            (
                Narrowing(Program([f for f, _, _ in block], names)),
                Interval(*np.array([ends for _, *ends in block], float).T[:, :, None]),
            )
            for block in (*blocks, moving)
            if block
        ]
        count = len(blocks)
        self._sweep = [*narrowings[count:], *narrowings[:count], *narrowings[: count - 1][::-1]]
        self._sweep += narrowings[count:]

    def __call__(self, boxes: Interval) -> Interval:
        """By hull consistency (HC4) and then one step of interval Newton."""
        empty = np.zeros(boxes.count, bool)
        for narrowing, targets in self._sweep:
            boxes, lost = narrowing.stacked_narrow(boxes, targets)
            empty |= lost
            if np.count_nonzero(empty) > _WORTH_DROPPING * len(empty):
                boxes, empty = boxes.where(~empty), empty[~empty]
                if not boxes.count:
                    return boxes
        return self._newton(boxes.where(~empty) if empty.any() else boxes)

    @quietly
    def _newton(self, boxes: Interval) -> Interval:
        is_small = (boxes.width <= _NEWTON_WIDTH * np.maximum(boxes.mignitude, 1)).all(axis=0)
        if not is_small.any():
            return boxes
        small, (places, entries) = boxes.where(is_small), self._equations.slopes
        middle, shape = Interval.of(small.mid), (small.count,)
        slopes = Interval.stack(entries.at(list(small)), shape)
        residuals = Interval.stack(self._equations.values.at(list(middle)), shape)
        whole = self._equations.values.at(list(small)) if self._equations.is_partial else []
        broken: Array = np.zeros(shape, bool) | slopes.partial | residuals.partial
        for value in whole:
            broken |= value.partial
        lo, hi = np.zeros((2, len(small) - 1, len(small), small.count))
        rows, columns = np.array(places, int).reshape(-1, 2).T
        lo[rows, columns], hi[rows, columns] = slopes.lo, slopes.hi
        steps, empty = gauss_seidel(Interval(lo, hi), residuals, small - middle)
        narrowed = small.meet((middle + steps).entire_where(broken))
        kept = broken | ~(empty | narrowed.is_empty.any(axis=0))
        return Interval.join([boxes.where(~is_small), narrowed.where(kept)])
