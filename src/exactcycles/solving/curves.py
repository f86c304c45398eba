"""A curve as n equations in n + 1 unknowns, and the slanted boxes that enclose its arcs."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.solving.linear import Matrix, Vector, dot, inverse, times


class Reading(NamedTuple):
    """A curve's equations, their derivatives by the unknowns, and its tests, at one point."""

    values: Vector
    jacobian: Matrix
    tests: Vector


class BoxBounds(NamedTuple):
    """A curve's equations and tests over a box. Slopes are by the y_i."""

    scale: Matrix
    """The equations are multiplied by this matrix, so that their slopes are near the identity."""
    values: Vector
    """The equations along the centre line, where only the last y is not 0."""
    slopes: Matrix
    tests: Vector
    """Over the whole box."""
    test_slopes: Matrix


class Curve(Protocol):
    """Equations whose last unknown is a parameter, and functions to be watched along them."""

    def at(self, u: Vector) -> Reading:
        """Enclosures at a point, or over narrow balls."""

    def over(self, centre: Vector, directions: Matrix, reach: Vector) -> BoxBounds:
        """Enclosures over the box in which each y_i lies in reach[i], a ball around 0."""


class SlantedBox(NamedTuple):
    """The points centre + sum y_i*directions[i], with each y_i in reach[i], a ball around 0."""

    centre: Vector
    directions: Matrix
    reach: Vector

    def coordinates(self, balls: Vector) -> list[Number]:
        """Balls for the y_i of the points in `balls`."""
        offsets = [x - c for x, c in zip(balls, self.centre, strict=True)]
        return times(inverse(list(zip(*self.directions, strict=True))), offsets)

    def placed(self, y: Vector) -> list[Number]:
        """Balls around the point with these coordinates."""
        rows = zip(self.centre, zip(*self.directions, strict=True), strict=True)
        return [c + dot(row, y) for c, row in rows]

    def holds(self, balls: Vector) -> bool:
        """Whether the balls are proved to lie inside."""
        return all(map(arb.contains_interior, self.reach, self.coordinates(balls)))


@dataclass(frozen=True)
class Link:
    """A box whose solutions are exactly one arc, on which two joints are enclosed."""

    box: SlantedBox
    joints: tuple[Vector, Vector]
    tests: tuple[Vector, Vector]
    """The tests at the two joints."""
    zeros: tuple[int | None, ...]
    """How often each test vanishes between the joints, if known: then it has at most one zero on
    the whole arc, and that is simple."""

    def guess_zero(self, test: int) -> list[Number]:
        """A point near a zero of a test: by the secant if it changes sign, else the centre."""
        before, after = (values[test].mid() for values in self.tests)
        s = (before + after) / (before - after) if before * after < 0 else 0
        return [
            (c + s * (b - a) / 2 + s * s * ((a + b) / 2 - c)).mid()
            for a, c, b in zip(self.joints[0], self.box.centre, self.joints[1], strict=True)
        ]
