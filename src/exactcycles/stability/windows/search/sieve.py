"""The tests that discard boxes of cycles, many at once.

A box has a row for each state of each point of the whole cycle, then one for the parameter, and
then, for a map with angles, those for the turns.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from math import inf
from operator import attrgetter, or_

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval, quietly
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.cycles.contractors import LargestFirst, OrbitContractor
from exactcycles.equations.margins import (
    LONG_IN_PLANE,
    Margins,
    in_frames,
    margins,
    step_entries,
    value_program,
)
from exactcycles.formulas.tree import ZERO, Expression
from exactcycles.maps.structure import repeats_a_state, singularities
from exactcycles.solving.linear import Vector
from exactcycles.solving.pruning.driver import relative_widths
from exactcycles.stability.windows.curves.cycle_classes import CycleClass
from exactcycles.stability.windows.search.mean_values import (
    linearised,
    narrowed_points,
)
from exactcycles.stability.windows.search.narrower_cycles import of_this_class

Bounds = Sequence[tuple[Fraction, Fraction]]
"""For each state, its least and its greatest value."""

# An unbounded range of the parameter is cut as a side of this width is, over the root of its end.
_UNBOUNDED_WIDTH = 16.0
# However flat the map is, a side of width w counts as if the slope were this power of w.
_FLATTEST = 3
# A second look at fewer boxes costs more than it saves.
_CROWD = 400


class Sieve:
    """Keeps the boxes in which a stable cycle of a class may reach an event.

    An event is an eigenvalue on the unit circle, a corner, a pole, the edge of a domain or of
    `bounds`, or the parameter `sample`.
    """

    def __init__(self, cycles: CycleClass, bounds: Bounds, sample: Fraction | None) -> None:
        model, period = cycles.model, cycles.period
        self.cycles, self.bounds, self.sample = cycles, bounds, sample
        self.parameter = cycles.size * period
        """The row of the parameter."""
        self.zones: list[Interval] = []
        """Boxes, each one column, whose cycles are accounted for."""
        self.calm_zones: list[Interval] = []
        """Boxes in which no cycle is neutral, and whose one birth is accounted for."""
        self.between: tuple[Fraction | float, Fraction | float] = (-inf, inf)
        """With the user's own bounds: the range in which a cycle has to be within them."""
        self._orbit, self._largest = OrbitContractor(model, period), LargestFirst(model, period)
        self._repeats = not model.moduli and repeats_a_state(model)
        # A corner on which the whole class lies is no event: the margins cover both its sides.
        edges = (each for each in singularities(model) if cycles.restricted((each,)) != (ZERO,))
        self._singularities = tuple(dict.fromkeys(edges))

    def __reduce__(self) -> tuple[object, ...]:
        zones = {"zones": list(self.zones), "calm_zones": list(self.calm_zones)}
        return Sieve, (self.cycles, self.bounds, self.sample), {**zones, "between": self.between}

    def start(self, parameters: Interval) -> Interval:
        """The one box that holds every cycle."""
        cycles, pins = self.cycles, dict(self.cycles.pins)
        sides = [
            Interval.of(pins[i]) if i in pins else Interval.of(low).hull(Interval.of(high))
            for i, (low, high) in enumerate(self.bounds)
        ]
        angles = sum(modulus is not None for modulus in cycles.model.moduli)
        turns = [Interval(np.float64(-np.inf), np.float64(np.inf))] * (angles * cycles.period)
        return Interval.stack([*sides * cycles.period, parameters, *turns], (1,))

    @quietly
    def widths(self, boxes: Interval) -> Array:
        """How much each side needs cutting. An unbounded parameter takes turns with the states.

        A state counts by how far it moves the next point, which is little near a critical one.
        """
        sizes, side, size = relative_widths(boxes), boxes[self.parameter], self.cycles.size
        entries = step_entries(self.cycles.model)[:-1]
        slopes = value_program(entries, self.cycles.names).bound(INTERVALS)(
            *self.points(boxes), side
        )
        for j in range(size):
            own, steepest = sizes[j : self.parameter : size], (x.magnitude for x in slopes[j::size])
            own *= np.fmin(reduce(np.maximum, steepest, own**_FLATTEST), 1)
        far = _UNBOUNDED_WIDTH / np.sqrt(np.maximum(side.mignitude, 1))
        sizes[self.parameter] = np.where(np.isinf(side.width), far, sizes[self.parameter])
        return sizes

    def __call__(self, boxes: Interval) -> Interval:
        """The boxes narrowed, without those that need no further look."""
        for test in (
            self.narrowed,
            self.outside_zones,
            self._eventful,
            partial(of_this_class, self),
        ):
            boxes = test(boxes) if boxes.count else boxes
        if boxes.count > _CROWD and self.cycles.size == 2 and self.cycles.length >= LONG_IN_PLANE:
            return self._eventful(boxes, turned=True)
        return boxes

    def narrowed(self, boxes: Interval) -> Interval:
        """The boxes without what solves no equation of the class."""
        boxes = self._largest(self._orbit(boxes))
        if self._repeats and boxes.count:
            boxes = self._by_mean_values(boxes)
        if self.cycles.sign > 0:
            return boxes
        half = self.parameter // 2
        first = boxes[:half].meet(-boxes[half : 2 * half])
        boxes = Interval.stack([*first, *-first, *boxes[2 * half :]])
        return boxes.where(~boxes.is_empty.any(axis=0))

    def _by_mean_values(self, boxes: Interval) -> Interval:
        new = narrowed_points(self.cycles.model, self.points(boxes), boxes[self.parameter])
        lo, hi = boxes.lo.copy(), boxes.hi.copy()
        for ends, own in ((lo, new.lo), (hi, new.hi)):
            ends[: self.parameter] = own.swapaxes(0, 1).reshape(self.parameter, -1)
        return Interval(lo, hi).where((lo <= hi).all(axis=0))

    def outside_zones(self, boxes: Interval) -> Interval:
        """The boxes that lie in no zone."""
        return boxes.where(~in_zones(boxes, self.zones)) if self.zones else boxes

    def points(self, boxes: Interval) -> Interval:
        """The states, by the state, the point and the box."""
        shape = self.cycles.period, self.cycles.size, boxes.count
        lo, hi = (
            ends[: self.parameter].reshape(shape).swapaxes(0, 1) for ends in (boxes.lo, boxes.hi)
        )
        return Interval(lo, hi)

    def values(
        self, expressions: tuple[Expression, ...], points: Interval, parameter: Interval
    ) -> list[Vector]:
        """At each of the points, these expressions."""
        evaluate = value_program(expressions, self.cycles.names).bound(INTERVALS)
        columns = evaluate(*points, parameter)
        steps = range(points.lo.shape[1])
        return [[x[k] if np.ndim(x.lo) == 2 else x for x in columns] for k in steps]

    @quietly
    def margins(self, boxes: Interval, turned: bool = False) -> Margins:
        """Those of every cycle in each box; if `turned`, from the Jacobians `in_frames`."""
        cycles = self.cycles
        points = self.points(boxes)[:, : cycles.length]
        entries = step_entries(cycles.model)
        steps = self.values(entries, points, boxes[self.parameter])
        if self._repeats:
            centred = linearised(cycles.model, entries, points, boxes[self.parameter]).values
            steps = [
                [x.meet(centred[j, k]) for j, x in enumerate(step)] for k, step in enumerate(steps)
            ]
        if turned:
            steps = in_frames(steps, attrgetter("mid"), Interval.of)
        return margins(steps, cycles.size, cycles.sign)

    def _eventful(self, boxes: Interval, turned: bool = False) -> Interval:
        found, none = self.margins(boxes, turned), np.zeros(boxes.count, bool)
        unstable = reduce(or_, (m.hi < 0 for m in (*found.boundary, *found.others)), none)
        events = reduce(or_, (m.holds_zero for m in found.boundary), none)
        events = events & ~in_zones(boxes, self.calm_zones)
        points, parameter = self.points(boxes), boxes[self.parameter]
        if self._singularities:
            for row in self.values(self._singularities, points, parameter):
                events = reduce(or_, (x.holds_zero for x in row), events)
        for i, (low, high) in enumerate(self.bounds):
            if i not in dict(self.cycles.pins):
                edge = (points.lo[i] <= Interval.of(low).hi) | (
                    points.hi[i] >= Interval.of(high).lo
                )
                events = events | edge.any(axis=0)
        if self.sample is not None:
            events = events | ~parameter.meet(Interval.of(self.sample)).is_empty
        return boxes.where(events & ~unstable)


def in_zones(boxes: Interval, zones: Sequence[Interval]) -> Array:
    """Where a box lies in one of the zones, each of which is one column."""
    inside = np.zeros(boxes.count, bool)
    for zone in zones:
        # The parameter comes first, since it rules out nearly all.
        row = len(zone) - 1
        near = np.flatnonzero((zone.lo[row] <= boxes.lo[row]) & (boxes.hi[row] <= zone.hi[row]))
        if len(near):
            own = boxes[: len(zone), near]
            inside[near] |= ((zone.lo <= own.lo) & (own.hi <= zone.hi)).all(axis=0)
    return inside
