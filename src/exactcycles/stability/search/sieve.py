"""The tests that discard boxes of a system's unknowns, many at once.

Fix one parameter of the range. Take a branch that has a stable cycle in the box and the range, and
follow it towards that parameter. It must reach an event: that parameter, a zero of one of its
system's tests, or the edge of the box. So it is enough to keep the boxes that may hold an event.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import inf
from operator import or_

import numpy as np

from exactcycles.arithmetic.intervals.interval import TINY, Array, Interval, quietly
from exactcycles.formulas.normal_form import Factored
from exactcycles.formulas.tree import ONE, Expression, replaced
from exactcycles.solving.linear import gauss_seidel
from exactcycles.solving.pruning.driver import relative_widths
from exactcycles.stability.branches.births import ClassDeflation, deflations
from exactcycles.stability.search.contraction import Constraint, Contraction
from exactcycles.stability.search.target import Sought
from exactcycles.stability.systems.reduced_system import ReducedSystem, factors_of

# An unbounded range of the parameter is cut as a side of this width is, over the root of its end.
_UNBOUNDED_WIDTH = 16.0
# However flat the map is, a side of width w counts as if the slope were this power of w.
_FLATTEST = 3
_LEAST_SHARE = 2.0**-10
# A second look at fewer boxes costs more than it saves.
_CROWD = 100


@dataclass(frozen=True)
class Neighbourhood:
    """A box around a branch point, in its deflation's coordinates, whose children are known."""

    deflation: ClassDeflation
    box: Interval


class Sieve:
    """Keeps the boxes in which a stable cycle of a system may reach an event."""

    def __init__(
        self,
        system: ReducedSystem,
        sides: Sequence[Interval],
        target: Sought,
        sample: Fraction | None,
    ) -> None:
        """`sides` hold each state of the cycles that count, and `sample` is the fixed parameter."""
        self.system, self.target, self._sides, self._sample = system, target, sides, sample
        self.neighbourhoods: list[Neighbourhood] = []
        self._contraction = Contraction(system.equations, self._constraints())
        self._factors = system.functions(
            factors_of(system.boundary) if len(system.steps) == 1 else ()
        )
        self._limits = system.functions(factors_of([*system.limits, *target.edges(system)]))

    def _constraints(self) -> list[Constraint]:
        system, size, found = self.system, self.system.size, list[Constraint]()
        for place, x in enumerate(system.points):
            if place not in system.places:
                found.append(
                    (x, float(self._sides[place % size].lo), float(self._sides[place % size].hi))
                )
        itinerary = system.lattice.itinerary
        for piece, point in zip(itinerary, system.lattice.steps(system.points), strict=True):
            found += [(replaced(guard.expression, point), 0, inf) for guard in piece.guards]
        if system.model.moduli:
            found += [(_written(edge), 0, inf) for edge in self.target.edges(system)]
        # Of the ways to start one itinerary, that with the largest first state is enough.
        for k in range(1, system.period):
            if (
                itinerary[k:] + itinerary[:k] == itinerary
                and system.points[0] is not system.points[k * size]
            ):
                found.append((system.points[0] - system.points[k * size], 0, inf))
        return found

    def start(self, parameters: Interval) -> Interval:
        """The one box that holds every cycle."""
        sides = [self._sides[place % self.system.size] for place in self.system.places]
        return Interval.stack([*(sides or [Interval.of(0)]), parameters], (1,))

    @quietly
    def widths(self, boxes: Interval) -> Array:
        """How much each side needs cutting. An unbounded parameter takes turns with the states.

        A state counts by how far it moves the next point, which is little near a critical one.
        """
        system, sizes, side = self.system, relative_widths(boxes), boxes[-1]
        if len(system.steps) > 1 and boxes.count:
            entries, size = system.step_entries.at(list(boxes)), system.size
            for row, place in enumerate(system.places):
                first = place // size * (size * size + 1) + place % size
                if column := entries[first : first + size * size : size]:
                    slopes = (x.magnitude for x in column)
                    sizes[row] *= np.fmin(reduce(np.maximum, slopes, sizes[row] ** _FLATTEST), 1)
        if system.size > 1 and boxes.count:
            sizes = self._by_smear(boxes, sizes)
        far = _UNBOUNDED_WIDTH / np.sqrt(np.maximum(side.mignitude, 1))
        sizes[-1] = np.where(np.isinf(side.width), far, sizes[-1])
        return sizes

    def _by_smear(self, boxes: Interval, sizes: Array) -> Array:
        """Weighed by each side's share in the width of the equations. The largest size stays."""
        (places, entries), widths = self.system.equations.slopes, boxes.width
        smear = np.zeros((len(sizes) - 1, *sizes.shape))
        for (i, j), slope in zip(places, entries.at(list(boxes)), strict=True):
            smear[i, j] = np.fmin(slope.magnitude * widths[j], 1e300)
        shares = (smear / (smear.sum(axis=1, keepdims=True) + TINY)).sum(axis=0)
        # A side that no equation holds still counts for the tests.
        weighed = np.sqrt((shares + _LEAST_SHARE) * sizes)
        weighed *= sizes.max(axis=0) / weighed.max(axis=0)
        return np.where(np.isfinite(weighed), weighed, sizes)

    def __call__(self, boxes: Interval) -> Interval:
        """The boxes narrowed, without those that need no further look."""
        for test in (self._contraction, self._eventful, self._unexplained):
            boxes = test(boxes) if boxes.count else boxes
        if boxes.count > _CROWD and self.system.is_long_in_plane:
            return self._eventful(boxes, turned=True)
        return boxes

    @quietly
    def _eventful(self, boxes: Interval, turned: bool = False) -> Interval:
        rows, none = list(boxes), np.zeros(boxes.count, bool)
        margins = self.system.margins(rows, turned)
        unstable = reduce(or_, (m.hi < 0 for m in margins.every), none)
        events = reduce(or_, (m.holds_zero for m in margins.boundary), none)
        if self._factors.expressions:
            # Factors see signs that the margins themselves lose, as where a step size is small.
            values = dict(zip(self._factors.expressions, self._factors.over(rows), strict=True))
            events &= reduce(or_, (x.holds_zero for x in values.values()))
            unstable = reduce(
                or_, (_is_negative(m, values) for m in self.system.boundary), unstable
            )
        events = reduce(or_, (x.holds_zero for x in self._limits.over(rows)), events)
        if self._sample is not None:
            events = events | ~rows[-1].meet(Interval.of(self._sample)).is_empty
        return boxes.where(events & ~unstable)

    @quietly
    def _unexplained(self, boxes: Interval) -> Interval:
        """Without the boxes that hold only cycles of a narrower class, or known children."""
        for deflation in deflations(self.system):
            if not boxes.count:
                break
            z = Interval.stack(deflation.coordinates(self.system).at(list(boxes)), (boxes.count,))
            known = np.zeros(boxes.count, bool)
            for each in self.neighbourhoods:
                if each.deflation is deflation:
                    known |= ((each.box.lo <= z.lo) & (z.hi <= each.box.hi)).all(axis=0)
            w = z[deflation.means : -1]
            near = ~known & (w.mignitude <= 2 * w.width.max(axis=0)).all(axis=0)
            if near.any():
                known[near] = _holds_no_child(deflation, z.where(near))
            boxes = boxes.where(~known) if known.any() else boxes
        return boxes


def _holds_no_child(deflation: ClassDeflation, z: Interval) -> Array:
    """H is the mean of H_w over the segment from w = 0, times w. If that is regular, w = 0."""
    rows, count = list(z), len(z) - deflation.means - 1
    rows[deflation.means : -1] = [x.hull(Interval.of(0)) for x in rows[deflation.means : -1]]
    entries = Interval.stack(deflation.transverse_entries.over(rows), (z.count,))
    smooth = ~np.broadcast_to(entries.partial, z.count)
    if count == 1:
        return smooth & ~entries[0].holds_zero
    lo, hi = (ends[: count * count].reshape(count, count, -1) for ends in (entries.lo, entries.hi))
    ones = np.ones((count, z.count))
    # A null vector could be scaled to touch the unit cube, and no step would lose it.
    inner, _ = gauss_seidel(Interval(lo, hi), Interval.of(0 * ones), Interval(-ones, ones))
    return smooth & (inner.magnitude < 1).all(axis=0)


def _is_negative(quantity: Factored, values: dict[Expression, Interval]) -> Array:
    sign = quantity.sign
    for factor, power in quantity.powers:
        sign = sign * ((values[factor].lo > 0) * 1 - (values[factor].hi < 0)) ** abs(power)
    return sign < 0


def _written(quantity: Factored) -> Expression:
    return reduce(
        lambda total, each: total * each[0] ** each[1], quantity.powers, ONE * quantity.sign
    )
