"""A cycle as a curve in the space of its first point and the parameter, with its stability.

The cost of a step along it grows only as the period does.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add, sub
from typing import NamedTuple

from flint import arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.conditions import (
    Condition,
    characteristic,
    matrix_program,
    trace,
)
from exactcycles.equations.margins import BOUNDARY_CONDITIONS, margin_rates, margins, step_entries
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.equations.return_map import Index, Jet, ReturnMap, centred, half_square
from exactcycles.maps.model import Map
from exactcycles.solving.arcs import Slanted
from exactcycles.solving.boxes import SlantedAxes, holds, narrower
from exactcycles.solving.linear import Matrix, Vector, dot, identity, product, rough_inverse, times

ONSET, SUPERSTABLE = 0, -1
"""The tests: the boundary margins, of which the line has two, and last the trace."""


class Reading(NamedTuple):
    """At one point: the equations, their Jacobian, and the Jacobian of the return map."""

    point: Vector
    values: Vector
    jacobian: Matrix
    monodromy: Matrix


@dataclass(frozen=True)
class CycleCurve:
    """f^period(x) = x."""

    model: Map
    orbit_type: OrbitType

    @cached_property
    def return_map(self) -> ReturnMap:
        """f^period."""
        return ReturnMap(self.model, self.orbit_type)

    def at(self, u: Vector, *, roughly: bool = False) -> Reading:
        """Enclosures at a point, or over tight balls; or `roughly` guesses, which cost far less."""
        axes = identity(len(u))
        if roughly:
            images, slopes = self.return_map.roughly(u)
        else:
            jet = self.return_map.at(u, axes)
            images, slopes = jet[()], slopes_of(jet, len(u))
        values = list(map(sub, images, u))
        return Reading(u, values, _less(slopes, axes), [row[:-1] for row in slopes])

    def condition(self, test: int) -> Condition:
        """What holds where a test is 0."""
        return trace(0) if test == SUPERSTABLE else BOUNDARY_CONDITIONS[test]

    def tests(self, monodromy: Matrix, changes: Sequence[Matrix] = ()) -> list[Vector]:
        """The tests at a matrix of balls, and then their derivatives as it changes in each way."""
        size = len(monodromy)
        step, *rates = ([x for row in m for x in row] for m in (monodromy, *changes))
        if (fixed := step_entries(self.model)[-1].rational) is None:
            evaluate = matrix_program(characteristic, size).bound(BALLS, [arb(0)])
            volume, *gradient = evaluate(*step)
        else:
            # Balls would lose the determinant of a matrix that nearly has rank 1.
            volume, gradient = BALLS.constant(fixed) ** self.orbit_type.period, [0]
        found = [margins([step := [*step, volume]], size)]
        found += [margin_rates([step], [[*rate, dot(gradient, rate)]], size) for rate in rates]
        return [[*m.boundary, m.trace] for m in found]


class BoxBounds(NamedTuple):
    """A slanted curve's equations on a box's centre line; over the box, the rest."""

    box: Vector
    line: Vector
    slopes: Matrix
    tests: Vector
    test_slopes: Matrix


class SlantedCurve(Slanted):
    """The curve in axes that suit it near one reading, as a `solving.arcs.Curve`.

    The last axis is the tangent, on which the linear form `gauge` is 1. The others keep the gauge
    fixed. The equations are scaled so that their slopes by those are near the identity.
    """

    def __init__(self, curve: CycleCurve, near: Reading, gauge: Vector) -> None:
        undo = rough_inverse([*near.jacobian, gauge])
        *columns, tangent = zip(*undo, strict=True)
        origin = [x.mid() for x in map(sub, near.point, times(undo, near.values))]
        across = _orthogonal(columns)
        self.curve, self.axes = curve, SlantedAxes(origin, [*across, tangent])
        self._scale = rough_inverse([times(across, row) for row in near.jacobian])
        self.near = near
        self._bounds: BoxBounds | None = None
        self._readings: list[tuple[Vector, Reading]] = []

    def _reading_near(self, y: Vector) -> tuple[Vector, Reading]:
        """A point about as far along as y, and the reading there; the latest one, if any."""
        level = (each for each in reversed(self._readings) if each[0][-1].overlaps(y[-1]))
        return next(level, None) or self._read([x.mid() for x in y])

    def _read(self, y: Vector) -> tuple[Vector, Reading]:
        self._readings.append((y, self.curve.at(self.axes.placed(y))))
        return self._readings[-1]

    def residual(self, u: Vector) -> Vector:
        """The scaled equations at a point."""
        return times(self._scale, self._read(u)[1].values)

    def jacobian(self, box: Vector) -> Matrix:
        """Their slopes over a box."""
        return self.over(box).slopes

    def on_centre_line(self, box: Vector) -> Vector:
        """The scaled equations where only the last coordinate is off the middle of a box."""
        return self.over(box).line

    def tests_in(self, bounds: BoxBounds, y: Vector) -> Vector:
        """The tests over narrow balls in a box, by the mean value theorem."""
        point, reading = self._reading_near(y)
        if not holds(bounds.box, point):
            return bounds.tests
        changes = times(bounds.test_slopes, list(map(sub, y, point)))
        (there,) = self.curve.tests(reading.monodromy)
        return list(map(narrower, map(add, there, changes), bounds.tests))

    def over(self, box: Vector) -> BoxBounds:
        """Enclosures over a box. Those for the latest are kept."""
        if not (self._bounds and self._bounds.box is box):
            self._bounds = self._enclosed(box)
        return self._bounds

    def _enclosed(self, box: Vector) -> BoxBounds:
        directions, count, g = self.axes.directions, len(box), self.curve.return_map
        centre, reach = self.axes.placed([x.mid() for x in box]), [x - x.mid() for x in box]
        middle, whole = g.over(centre, directions, reach, 2)
        bends = [slopes_of(whole, count, k) for k in range(count)]
        if not (smooth := all(x.is_finite() for bend in bends for row in bend for x in row)):
            middle, whole = g.over(centre, directions, reach, 1)
        by_states = [row[:-1] for row in self.axes.forms]
        central, monodromy = (
            product(slopes_of(jet, count), by_states)
            for jet in (middle, centred(middle, whole, reach))
        )
        plain, *rates = self.curve.tests(monodromy, [product(bend, by_states) for bend in bends])
        test_slopes = list(zip(*rates, strict=True))
        around = map(add, self.curve.tests(central)[0], times(test_slopes, reach))
        tests = list(map(narrower, plain, around))
        own: dict[Index, Vector] = {(): centre, **{(k,): d for k, d in enumerate(directions)}}
        middle, whole = (_defect(jet, own, self._scale) for jet in (middle, whole))
        z, slopes = count - 1, slopes_of(centred(middle, whole, reach), count)
        if smooth:
            pairs = zip(middle[z,], whole[z, z], strict=True)
            changes = [x * reach[z] + bend * half_square(reach[z]) for x, bend in pairs]
        else:
            changes = [x * reach[z] for x in whole[z,]]
        return BoxBounds(box, list(map(add, middle[()], changes)), slopes, tests, test_slopes)


def _orthogonal(pending: Matrix) -> list[Vector]:
    """Directions of length 1 with the same span. First comes the longest: a box is widest in it."""
    found: list[Vector] = []
    while pending:
        *pending, longest = sorted(pending, key=lambda column: dot(column, column).mid())
        found.append(unit := [(x / dot(longest, longest).sqrt()).mid() for x in longest])
        pending = [[x - dot(c, unit) * u for x, u in zip(c, unit, strict=True)] for c in pending]
    return found


def slopes_of(jet: Jet, count: int, *also: int) -> Matrix:
    """For each state, the derivatives in the first `count` directions, of that in those `also`."""
    return list(zip(*(jet[tuple(sorted((k, *also)))] for k in range(count)), strict=True))


def _defect(jet: Jet, own: dict[Index, Vector], scale: Matrix) -> Jet:
    """The jet of scale*(g(x) - x), from those of g and of x."""
    return {
        index: times(scale, list(map(sub, value, own[index])) if index in own else value)
        for index, value in jet.items()
    }


def _less(slopes: Matrix, directions: Matrix) -> Matrix:
    """The slopes of g(x) - x, from those of g."""
    return [
        [x - d[i] for x, d in zip(row, directions, strict=True)] for i, row in enumerate(slopes)
    ]
