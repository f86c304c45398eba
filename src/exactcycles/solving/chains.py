"""A proved chain of overlapping boxes along a curve: n equations in n + 1 unknowns.

A box is centre + sum y_i*direction_i, with the last direction along the curve. Krawczyk's test on
the other y_i shows that the box holds exactly one solution for each value of the last, so it holds
one arc and nothing else. Each box is shown to hold a point of the arc before it, which makes the
arcs one curve.

The last y follows a gauge: the parameter, or near a fold the unknown that moves fastest.
"""

from collections.abc import Collection, Iterator
from math import prod
from typing import cast

from flint import arb, arb_mat

from exactcycles.arithmetic.balls import Number
from exactcycles.solving.curves import BoxBounds, Curve, Link, Reading, SlantedBox
from exactcycles.solving.krawczyk import krawczyk_image, share, sign_of_ball, solve_enclosed
from exactcycles.solving.linear import Vector, dot, rough_inverse, times

# A box reaches this share of its half length from its centre to each of its joints.
_JOINT = 0.95
# The share of what a box can bear, in contraction or in a test's change, that a step aims for.
_AIM = 0.65
_ROOM = 1.6
# A joint takes up at most this share of its box's width.
_LOOSE = 0.04
_MAX_FAILURES = 40
# So many failures in a row are blamed on the gauge.
_PATIENCE = 4
_MAX_LINKS = 600
# A chain whose steps shrink this much is running into a singular point, a corner or a pole.
_STALL = 2.0**-20
# One whose steps shrink this much may be near a turning point of its gauge.
_TURN = 0.4


def chain(
    curve: Curve,
    start: Vector,
    direction: int,
    stops: Collection[int] = (),
    step: Number = 0.125,
    gauge: Vector | None = None,
) -> Iterator[Link]:
    """Links from a solution in the narrow balls `start`, at the current precision.

    The parameter first moves in `direction`, 1 or -1. For each test in `stops`, every link knows
    its `zeros`, and at most one of them has one. The chain ends where no further link is proved.
    `step` is a guess at the half length of the first. `gauge` is a linear form in the unknowns that
    parametrises the start of the curve better than the parameter does.
    """
    walker = _Walker(curve, start, direction, stops)
    walker.gauge = gauge or walker.gauge
    step = longest = peak = arb(0) + step
    for count in range(_MAX_LINKS):
        for failures in range(1, _MAX_FAILURES):
            link, load = walker.attempt(step)
            if link or (count and step < _STALL * longest):
                break
            step = (step * max(min((_AIM / load) ** 0.7, 0.7), 0.125)).mid()
            walker.narrow_joint()
            if failures % _PATIENCE == 0:
                walker.change_gauge()
        if link is None or (count and step < _STALL * longest):
            return
        yield link
        longest, peak = (longest.max(step), peak.max(step)) if count else (step, step)
        step = (step * min((_AIM / max(load, 0.01)) ** 0.5, 2.0)).mid()
        if step < _TURN * peak:
            peak = step
            walker.change_gauge()


class _Joint:
    """The point of a box's arc that has a given last y, enclosed more narrowly on demand."""

    def __init__(self, curve: Curve, box: SlantedBox, bounds: BoxBounds, y: Vector) -> None:
        self._curve, self._box, self._bounds, self._y = curve, box, bounds, y
        self.narrow()

    def narrow(self) -> None:
        """Enclose the point by an interval Newton step, and improve the guess by a plain one."""
        box, bounds = self._box, self._bounds
        point = [x.mid() for x in box.placed(self._y)]
        self.reading = reading = self._curve.at(point)
        # The slopes serve only between points of the box.
        values = [-v if box.holds(point) else arb("nan") for v in reading.values]
        square = [row[:-1] for row in bounds.slopes]
        offset = [*solve_enclosed(square, times(bounds.scale, values)), arb(0)]
        self.balls = box._replace(centre=point).placed(offset)
        self.looseness = max(map(share, offset[:-1], box.reach))
        self.tests = [
            whole if sign_of_ball(whole) and not sign_of_ball(value) else value
            for whole, there, row in zip(
                bounds.tests, reading.tests, bounds.test_slopes, strict=True
            )
            for value in [there + dot(row, offset)]
        ]
        slopes = [times(box.directions[:-1], row) for row in reading.jacobian]
        step = [*times(rough_inverse(slopes), values), 0]
        self._y = [(a + b).mid() for a, b in zip(self._y, step, strict=True)]


class _Walker:
    """The last joint, and what is known there."""

    def __init__(self, curve: Curve, start: Vector, direction: int, stops: Collection[int]) -> None:
        self.curve, self.stops, self.size = curve, stops, len(start) - 1
        self.gauge, self.balls, self.reading = self._axis(self.size), start, curve.at(start)
        self.tests, self.joint = self.reading.tests, cast("_Joint | None", None)
        # The determinant of the Jacobian and the tangent keeps its sign along a regular curve.
        self.orientation = direction * sign_of_ball(self._matrix(self.reading).det())
        self.bends: Vector = [arb(0)] * self.size
        """The last box's half widths, over the square of its half length."""

    def _axis(self, index: int) -> Vector:
        return [arb(k == index) for k in range(self.size + 1)]

    def change_gauge(self) -> None:
        """From the parameter to the unknown that moves fastest, or from any other gauge back."""
        tangent = self._directions(self.reading)[-1]
        fastest = max(range(self.size + 1), key=lambda k: tangent[k].abs_upper())
        self.gauge = self._axis(fastest if self.gauge == self._axis(self.size) else self.size)
        self.bends = [arb(0)] * self.size

    def narrow_joint(self) -> None:
        if self.joint and self.joint.looseness > 2.0**-60:
            self.joint.narrow()
            if self.joint.looseness < _LOOSE:
                self.balls = self.joint.balls

    def _matrix(self, reading: Reading) -> arb_mat:
        return arb_mat([*reading.jacobian, self.gauge])

    def _directions(self, reading: Reading) -> list[list[Number]]:
        """Orthogonal directions that keep the gauge fixed, then the tangent; all of length 1."""
        matrix = self._matrix(reading)
        *pending, tangent = (list(c) for c in zip(*rough_inverse(matrix.tolist()), strict=True))
        directions = []
        while pending:
            # First the direction in which the equations change least: the box is widest in it.
            pending.sort(key=lambda column: dot(column, column).mid())
            directions.append(unit := _unit(pending.pop()))
            pending = [
                [x - dot(c, unit) * u for x, u in zip(c, unit, strict=True)] for c in pending
            ]
        sign = self.orientation * sign_of_ball(matrix.det())
        return [*directions, _unit([sign * x for x in tangent])]

    def attempt(self, step: arb) -> tuple[Link | None, float]:
        """The next link, if one of this half length is proved; and the load that it bears."""
        tangent = self._directions(self.reading)[-1]
        guess = [(x + _JOINT * step * v).mid() for x, v in zip(self.balls, tangent, strict=True)]
        reading = self.curve.at(guess)
        correction = times(rough_inverse(self._matrix(reading).tolist()), reading.values)
        centre = [(x - d).mid() for x, d in zip(guess, correction, strict=True)]
        box = SlantedBox(centre, self._directions(reading), ())
        *across, along = box.coordinates(self.balls)
        if not (0 < -along < 2 * step and all(y.is_finite() for y in across)):
            return None, 4.0
        least = step * 2.0**-40
        widths = [
            (2 * y.abs_upper() + least).max(bend * step * step)
            for y, bend in zip(across, self.bends, strict=True)
        ]
        for _ in range(3):
            box = box._replace(reach=[arb(0, w.abs_upper()) for w in (*widths, along / _JOINT)])
            bounds = self.curve.over(*box)
            square = [row[:-1] for row in bounds.slopes]
            image, load = krawczyk_image(bounds.values, square, box.reach[:-1])
            if not (load < 0.75 and all(y.is_finite() for y in image)):
                return None, 4.0 if load < 0.75 else 1.3 * load
            widths = [(_ROOM * y.abs_upper() + least).abs_upper() for y in image]
            if all(map(arb.contains_interior, box.reach, image)):
                link, doubt = self._link(box, bounds, [*across, -along])
                self.bends = [w / (step * step) for w in widths]
                return link, max(doubt, 1.3 * load)
        return None, 1.0

    def _link(self, box: SlantedBox, bounds: BoxBounds, y: Vector) -> tuple[Link | None, float]:
        """Enclose the far joint, which is near y, and count each test's zeros up to it."""
        square = [row[:-1] for row in bounds.slopes]
        middles = [[x.mid() for x in row] for row in square]
        turn = prod(arb_mat(m).det() for m in (middles, bounds.scale, box.directions))
        tangent = [*solve_enclosed(square, [-row[-1] for row in bounds.slopes]), 1]
        rates = times(bounds.test_slopes, tangent)
        # A test can be decided if it has no zero in the box, or is monotone along the arc.
        load = max((min(_doubt(bounds.tests[k]), _doubt(rates[k])) for k in self.stops), default=0)
        if not (load < 1 and sign_of_ball(arb(turn)) == self.orientation and box.holds(self.balls)):
            return None, max(load, 1.0)
        joint = _Joint(self.curve, box, bounds, [v.mid() for v in y])
        for _ in range(3):
            if joint.looseness > _LOOSE:
                joint.narrow()
        zeros = tuple(map(_zeros, bounds.tests, rates, self.tests, joint.tests))
        counts = [zeros[k] for k in self.stops]
        if None in counts or counts.count(1) > 1 or not joint.looseness <= _LOOSE:
            return None, 1.0
        link = Link(box, (self.balls, joint.balls), (self.tests, joint.tests), zeros)
        self.joint, self.balls, self.reading, self.tests = (
            joint,
            joint.balls,
            joint.reading,
            joint.tests,
        )
        return link, load


def _unit(vector: Vector) -> list[Number]:
    length = dot(vector, vector).sqrt()
    return [(x / length).mid() for x in vector]


def _doubt(ball: arb) -> float:
    return share(ball.rad(), ball.mid())


def _zeros(whole: arb, rate: arb, before: arb, after: arb) -> int | None:
    if sign_of_ball(whole):
        return 0
    signs = sign_of_ball(before) * sign_of_ball(after)
    return int(signs < 0) if signs and sign_of_ball(rate) else None
