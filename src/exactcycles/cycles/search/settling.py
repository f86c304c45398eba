"""The last stage of a search: small boxes become proved solutions, or are discarded or left open.

A settled solution is a box T that holds it, such that every matrix in the Jacobian over
`surroundings(T)` is regular. So two such boxes that overlap hold the same solution.
"""

from dataclasses import dataclass

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval, quietly
from exactcycles.cycles.search.problem import OrbitSearch
from exactcycles.solving.pruning.driver import SMALLEST, branch_and_prune
from exactcycles.solving.pruning.krawczyk import inflated, krawczyk

# Everything is searched to the first width before anything is to the second, so that a curve of
# solutions cannot use up the budget of the others. Each has its share of the budget.
_STAGES = ((2.0**-16, 1.0), (SMALLEST, 0.15))
# The contractors are repeated until a box is this narrow, since Krawczyk's test costs far more.
_NARROW, _MAX_SWEEPS = 2.0**-32, 12
_MAX_ROUNDS, _REPEATS = 8, 8
# Polishing gains at least three bits a step with this contraction.
_CONTRACTION = 2.0**-3
# A box this narrow is given up if rounding errors are wider than it.
_BLURRED = 2.0**-18


def surroundings(solutions: Interval) -> Interval:
    """For settled solutions, the wider boxes in which each is the only one."""
    return inflated(solutions, 2.0, 0.0)


@dataclass(frozen=True)
class Settled:
    """Every solution in the boxes searched lies in one of `solutions`, or in one of `unknown`."""

    solutions: Interval
    unknown: Interval
    exhausted: bool
    """Whether a budget ran out."""

    @staticmethod
    def join(parts: "list[Settled]") -> "Settled":
        """The outcome for all the boxes of several searches."""
        return Settled(
            Interval.join([part.solutions for part in parts]),
            Interval.join([part.unknown for part in parts]),
            any(part.exhausted for part in parts),
        )


def settle(search: OrbitSearch, boxes: Interval, budget: float) -> Settled:
    """Finish the search of small boxes."""
    test, exhausted = _Settling(search, boxes[:, :0]), False
    for smallest, share in _STAGES:
        if boxes.count and not exhausted:
            outcome = branch_and_prune(
                boxes,
                [test.sweep, test.decide],
                budget=budget * share,
                smallest=smallest,
                widths=search.widths,
            )
            boxes, exhausted = outcome.unknown, outcome.exhausted
    return Settled(Interval.join(test.solutions), Interval.join([boxes, *test.blurred]), exhausted)


class _Settling:
    def __init__(self, search: OrbitSearch, none: Interval) -> None:
        self._search, self.solutions, self.blurred = search, [none], [none]

    def _size(self, boxes: Interval) -> Array:
        return self._search.widths(boxes).max(axis=0)

    def sweep(self, boxes: Interval) -> Interval:
        """The contractors, again and again while most boxes halve."""
        for _ in range(_MAX_SWEEPS):
            before = np.median(self._size(boxes))
            for contractor in self._search.contractors:
                boxes = contractor(boxes) if boxes.count else boxes
            sizes = self._size(boxes)
            if not boxes.count or np.median(sizes) > before / 2 or np.mean(sizes > _NARROW) < 0.1:
                break
        return boxes

    @quietly
    def decide(self, boxes: Interval) -> Interval:
        """Krawczyk's test, repeated where it gains. It gives back the boxes that need cutting."""
        search, rest, least = self._search, [boxes[:, :0]], np.full(boxes.count, _NARROW / 16)
        for _ in range(_MAX_ROUNDS):
            if not boxes.count:
                break
            # A solution on the boundary of a box is inside a wider one.
            region = inflated(boxes, 0.25, least)
            test = krawczyk(search, region, _REPEATS)
            lo, hi = test.image.lo, test.image.hi
            lo[search.rows :], hi[search.rows :] = boxes.lo[search.rows :], boxes.hi[search.rows :]
            narrowed, around = boxes.meet(test.image), surroundings(test.image)
            alive = ~narrowed.is_empty.any(axis=0)
            width, scale = test.image.width.max(axis=0), region.magnitude.max(axis=0)
            sharp = width <= 8 * test.noise + SMALLEST * scale + 2.0**-70
            roomy = ((region.lo <= around.lo) & (around.hi <= region.hi)).all(axis=0)
            smooth = search.corner_counts(region) == 0
            done = test.unique & sharp & roomy & smooth & (test.contraction < _CONTRACTION)
            self.solutions.append(test.image.where(alive & done))
            wanted = np.maximum(16 * test.noise / scale, SMALLEST)
            gains = narrowed.width.max(axis=0) < boxes.width.max(axis=0) / 2
            again = alive & ~done & (gains | (wanted > 2 * least) | (wanted < least / 2))
            again &= test.contraction < 1
            blurred = (test.noise > narrowed.width.max(axis=0)) & (self._size(narrowed) < _BLURRED)
            self.blurred.append(narrowed.where(alive & ~done & ~again & blurred))
            rest.append(narrowed.where(alive & ~done & ~again & ~blurred))
            boxes, least = narrowed.where(again), wanted[again]
        return Interval.join([*rest, boxes])
