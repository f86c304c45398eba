"""Contractors for boxes that hold one interval for each state of each point of a cycle.

The rows are those of `orbit_system` with `every_point`: the points in turn, and then the free
parameters. A map with angles has more rows after those: for each point and each angle, the whole
number of turns that is taken off its image.
"""

from functools import reduce
from itertools import combinations
from math import comb
from operator import add

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval
from exactcycles.cycles.narrowing import Narrowing
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import symbol
from exactcycles.maps.model import Map

# Dropping the empty boxes copies all the others, which pays once this share is empty.
_WORTH_DROPPING = 0.2


def angles_of(model: Map) -> list[int]:
    """The places of the states that are angles."""
    return [i for i, modulus in enumerate(model.moduli) if modulus is not None]


class OrbitContractor:
    """Narrows by x_(k+1) = f(x_k): once forwards around the cycle, and once backwards.

    Images shrink along stable directions and preimages along unstable ones, so a box that follows
    one branch of a hyperbolic cycle closes in on it without being cut.
    """

    def __init__(self, model: Map, period: int, *, preperiod: int = 0, sign: int = 1) -> None:
        """For the orbits with x_(preperiod + period) = sign*x_preperiod.

        With period 0 they are chains of `preperiod` points, which need not close.
        """
        components, turns = list(model.components), []
        for i, modulus in enumerate(model.moduli):
            if modulus is not None:
                turns.append(f"<turns {i}>")
                components[i] -= modulus * symbol(turns[-1])
        names = [*model.states, *model.parameters, *turns]
        step, last = (Narrowing(Program([f * s for f in components], names)) for s in (1, sign))
        size, length, self._turns = len(model.states), preperiod + period, len(turns)
        parameters = range(size * length, size * length + len(model.parameters))
        points = [range(size * k, size * (k + 1)) for k in range(length)]
        self._steps = []
        for k, point in enumerate(points if period else points[:-1]):
            first = parameters.stop + k * len(turns)
            variables = [*point, *parameters, *range(first, first + len(turns))]
            narrowing, following = (step, k + 1) if k + 1 < length else (last, preperiod)
            self._steps.append((narrowing, variables, points[following]))

    def __call__(self, boxes: Interval) -> Interval:
        """The boxes narrowed, without those that hold no cycle."""
        rows, empty = list(boxes), np.zeros(boxes.count, bool)
        for narrowing, variables, image in self._steps:
            images = narrowing.images([rows[k] for k in variables])
            for k, value in zip(image, images, strict=True):
                rows[k] = rows[k].meet(value)
                empty |= rows[k].is_empty
        for narrowing, variables, image in reversed(self._steps):
            if np.count_nonzero(empty) > _WORTH_DROPPING * len(empty):
                rows, empty = list(Interval.stack(rows).where(~empty)), empty[~empty]
                if not len(empty):
                    break
            narrowed, _, lost = narrowing.narrow(
                [rows[k] for k in variables], [rows[k] for k in image]
            )
            empty |= lost
            for k, value in zip(variables, narrowed, strict=True):
                rows[k] = value
            for k in variables[len(variables) - self._turns :]:
                rows[k] = Interval(np.ceil(rows[k].lo), np.floor(rows[k].hi))
                empty |= rows[k].is_empty
        narrow = Interval.stack(rows)
        return narrow.where(~empty)


class LargestFirst:
    """Keeps each cycle only as it starts from a point at which the first state is largest."""

    def __init__(self, model: Map, period: int) -> None:
        self._rows = slice(0, len(model.states) * period, len(model.states))

    def __call__(self, boxes: Interval) -> Interval:
        """The boxes narrowed, without those whose first point cannot be the largest."""
        lo, hi = boxes.lo.copy(), boxes.hi.copy()
        hi[self._rows] = np.minimum(hi[self._rows], hi[0])
        lo[0] = lo[self._rows].max(axis=0)
        kept = lo[0] <= hi[0]
        return Interval(lo, hi) if kept.all() else Interval(lo, hi).where(kept)


class DiscardUnstable:
    """Drops the boxes in which every cycle has an eigenvalue of modulus above 1."""

    def __init__(self, model: Map, period: int) -> None:
        self._system = orbit_system(model, OrbitType(period), every_point=True)
        self._size = len(model.states)
        self._rows = self._size * period + len(model.parameters)

    def __call__(self, boxes: Interval) -> Interval:
        """The boxes that may hold a stable or a neutral cycle."""
        unstable = self._unstable(self._system.monodromy(list(boxes[: self._rows])))
        return boxes.where(~np.broadcast_to(unstable, boxes.count))

    def _unstable(self, m: Array) -> Array:
        """With no eigenvalue above 1, a sum of products of k of them is at most C(size, k)."""
        size = self._size
        trace = reduce(add, (m[i][i] for i in range(size)))
        unstable = trace.mignitude > size
        if size > 1:
            pairs = combinations(range(size), 2)
            second = reduce(add, (m[i][i] * m[j][j] - m[i][j] * m[j][i] for i, j in pairs))
            unstable = unstable | (second.mignitude > comb(size, 2))
            if size == 2:
                unstable = unstable | ((abs(trace) - second).lo > 1)
        return unstable
