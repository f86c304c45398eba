"""A range of the parameter in parts, each with a box that holds the cycles that count."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from math import inf

import numpy as np

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import ENTIRE, Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.cycles.bounds import cycle_bound
from exactcycles.cycles.contractors import LargestFirst, OrbitContractor
from exactcycles.cycles.region import Box, default_box
from exactcycles.equations.margins import margins, step_entries, value_program
from exactcycles.maps.model import Map
from exactcycles.maps.pieces import pieces_over
from exactcycles.maps.structure import moduli_over, respects_angles
from exactcycles.solving.boxes import middle_of
from exactcycles.solving.linear import rows_of
from exactcycles.solving.pruning.driver import Contractor, branch_and_prune
from exactcycles.stability.branches.seeds import BITS, SEAM
from exactcycles.stability.search.charts import LeadingForm
from exactcycles.stability.search.sieve import Sieve
from exactcycles.stability.search.target import End, Sought
from exactcycles.stability.systems.reduction import systems_of

# The ranges 0 <= s <= s0 that are tried for a chart.
_CHART_SIZES = tuple(Fraction(1, 2**k) for k in (2, 4, 8, 14))
_CHART_WIDTH = 2.0**-16
# What is left open beside a parameter that no chart settles, and where the search stops outwards.
_GAP, _HORIZON = Fraction(1, 1000), Fraction(1000)


@dataclass(frozen=True)
class Region:
    """Parameters, and bounds on the states."""

    low: End
    high: End
    bounds: Box

    @property
    def parameters(self) -> Interval:
        """The range in doubles."""
        return Interval.of(self.low).hull(Interval.of(self.high))

    def sides(self, model: Map) -> list[Interval]:
        """The range of each state in doubles. An angle has one whole turn."""
        start = Interval.of(SEAM if respects_angles(model) else 0)
        pairs = zip(self.bounds, moduli_over(model, INTERVALS), strict=True)
        return [
            (start * turn).hull((start + 1) * turn)
            if turn.lo > 0
            else Interval.of(low).hull(Interval.of(high))
            for (low, high), turn in pairs
        ]

    @property
    def sample(self) -> Fraction:
        """A parameter of the region at which nothing special is likely to happen."""
        low = Fraction(self.low if self.low > -inf else min(self.high, 1) - 2)
        high = Fraction(self.high if self.high < inf else max(low, Fraction(-1)) + 2)
        return low + (high - low) * Fraction(6180339887, 10**10)


@dataclass
class Cover:
    """Every window of the range that is not in a gap has a cycle in one of the regions."""

    regions: list[Region]
    box: Box | None = None
    """The bounds, unless they are proved to hold every cycle."""
    gaps: list[tuple[End, End]] = field(default_factory=list)


def cover(model: Map, period: int, target: Sought, budget: float) -> Cover:
    """The regions to search for the windows of a range. `budget` is that of each chart."""
    low, high, box = target.low, target.high, target.box
    if box is None and (form := LeadingForm.of(model)):
        with working_precision(BITS):
            if found := _with_charts(form, period, low, high, budget):
                return found
    if box:
        return Cover([Region(low, high, box)], box)
    parameters = Region(low, high, ()).parameters
    bounds = _image_bounds(model, parameters)
    if not all(bounds) and (radius := cycle_bound(model, period, [parameters])):
        bounds = [side or (-radius, radius) for side in bounds]
    if all(bounds):
        return Cover([Region(low, high, tuple(filter(None, bounds)))])
    return Cover([Region(low, high, default_box(model))], default_box(model))


def _image_bounds(model: Map, parameters: Interval) -> list[tuple[Fraction, Fraction] | None]:
    """For each state, bounds on its images, if the formula has any."""
    evaluate = model.program().bound(INTERVALS, [parameters])
    turns = value_program(tuple(filter(None, model.moduli)), ()).bound(INTERVALS)()[::-1]
    angles = {i: turns.pop().hull(Interval.of(0)) for i, m in enumerate(model.moduli) if m}
    sides = [ENTIRE] * len(model.states)
    for _ in range(len(sides) + 1):
        sides = [angles.get(i, image) for i, image in enumerate(evaluate(*sides))]
    return [
        (Fraction(x.lo) - (i not in angles), Fraction(x.hi) + (i not in angles))
        if np.isfinite(x.width)
        else None
        for i, x in enumerate(sides)
    ]


def _with_charts(
    form: LeadingForm, period: int, low: End, high: End, budget: float
) -> Cover | None:
    """The range between its special parameters, up to where their charts take over.

    A chart that holds no event has no end of a window in it. So any window that meets it reaches
    the region beside it.
    """
    trial = Region(low, high, ()).sample + Fraction(1, 997)
    if form.bounds(trial, trial) is None:
        return None
    found = Cover([])
    special = [
        (middle_of(t.ball(80)), False) if t.exact is None else (to_fraction(t.exact), True)
        for t in form.special_parameters()
    ]
    stops: list[tuple[End, bool]] = [(-inf, True), *special, (inf, True)]
    for left, right in pairwise(stops):
        if right[0] < low or high < left[0]:
            continue
        start, stop = max(low, left[0]), min(high, right[0])
        if low <= left[0]:
            start = _past_chart(form, period, left, 1, right[0], budget, found)
        if right[0] <= high:
            stop = _past_chart(form, period, right, -1, left[0], budget, found)
        if start > stop:
            start = stop = start if low <= left[0] else stop
        if sizes := form.bounds(Fraction(start), Fraction(stop)):
            found.regions.append(Region(start, stop, tuple((-size, size) for size in sizes)))
        else:
            found.gaps.append((start, stop))
    return found


def _past_chart(
    form: LeadingForm,
    period: int,
    special: tuple[End, bool],
    inwards: int,
    neighbour: End,
    budget: float,
    found: Cover,
) -> Fraction:
    """Where the search takes over from a special parameter; what it leaves is a gap."""
    place, rational = special
    centre = place if isinstance(place, Fraction) else None

    def moved(distance: Fraction) -> Fraction:
        return -inwards / distance if centre is None else centre + inwards * distance

    if rational and (chart := form.chart(centre, -inwards if centre is None else inwards)):
        for size in _CHART_SIZES:
            edge = moved(size ** chart[1])
            if inwards * (neighbour - edge) > 0 and _has_no_event(chart[0], period, size, budget):
                return edge
    distance = 1 / _HORIZON if centre is None else _GAP
    while inwards * (neighbour - moved(4 * distance)) <= 0:
        distance /= 10
    found.gaps.append((min(place, moved(distance)), max(place, moved(distance))))
    return moved(distance)


def _has_no_event(chart: LeadingForm, period: int, size: Fraction, budget: float) -> bool:
    """Whether no stable cycle of this period reaches an event for 0 < s <= size."""
    if (sizes := chart.bounds(Fraction(0), size, 6)) is None:
        return False
    model, power, count = chart.model, max(chart.damping), len(sizes)
    region = Region(Fraction(0), size, tuple((-each, each) for each in sizes))
    sides, names = region.sides(model), (*model.states, *model.parameters)
    if not power:
        systems = systems_of(model, tuple(pieces_over(model)) * period)
        sieves = [Sieve(system, sides, Sought(), None) for system in systems]
        return all(_is_empty(each.start(region.parameters), [each], budget) for each in sieves)
    step = value_program(step_entries(chart.times_power(power)), names).bound(INTERVALS)

    def undamped(boxes: Interval) -> Interval:
        # The monodromy times s^(e n) is bounded, and a stable one has a trace below its size.
        *rows, s = boxes
        trace = margins([step(*point, s) for point in rows_of(rows, count)], count).trace
        limit = INTERVALS.function("power")(s, power * period) if power * period > 1 else s
        return boxes.where(np.broadcast_to(trace.mignitude <= (limit * count).hi, boxes.count))

    start = Interval.stack([*sides * period, region.parameters], (1,))
    return _is_empty(
        start, [OrbitContractor(model, period), LargestFirst(model, period), undamped], budget
    )


def _is_empty(start: Interval, contractors: Sequence[Contractor], budget: float) -> bool:
    left = branch_and_prune(start, contractors, budget=budget, smallest=_CHART_WIDTH).unknown
    return not left.count
