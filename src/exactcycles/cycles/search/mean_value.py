"""A contractor on the line: f(x) lies in f(m) + f'(X) (x - m), for x and m in X.

Where a formula names the state twice, as r x (1 - x) does, plain intervals grow at every step even
along a stable cycle. This form grows only as the map does.
"""

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval, quietly
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.maps.model import Map


class MeanValueContractor:
    """Narrows the boxes of cycles of a map of the line, once forwards and once backwards."""

    def __init__(self, model: Map) -> None:
        self._model = model

    @quietly
    def __call__(self, boxes: Interval) -> Interval:
        """The boxes narrowed, without those that hold no cycle."""
        middles = boxes.mid
        whole, slopes = self._model.program(1).bound(INTERVALS)(boxes)
        (centres,) = self._model.program().bound(INTERVALS)(Interval.of(middles))
        # Across a pole or the edge of a domain the theorem says nothing.
        broken = np.zeros(middles.shape, bool) | whole.partial | slopes.partial
        centres, slopes = _entire_where(broken, centres), _entire_where(broken, slopes)
        rows, empty = list(boxes), np.zeros(boxes.count, bool)
        steps = [(k, (k + 1) % len(rows)) for k in range(len(rows))]
        for k, following in steps:
            rows[following] = rows[following].meet(centres[k] + slopes[k] * (rows[k] - middles[k]))
            empty |= rows[following].is_empty
        for k, following in reversed(steps):
            preimage = (rows[following] - centres[k]) / slopes[k] + middles[k]
            rows[k] = rows[k].meet(_entire_where(slopes[k].holds_zero, preimage))
            empty |= rows[k].is_empty
        return Interval.stack(rows).where(~empty)


def _entire_where(mask: Array, x: Interval) -> Interval:
    return Interval(np.where(mask, -np.inf, x.lo), np.where(mask, np.inf, x.hi))
