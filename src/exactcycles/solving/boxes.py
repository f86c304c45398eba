"""Boxes as vectors of real balls, in the plain axes or in slanted ones."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import midpoint
from exactcycles.solving.linear import Matrix, Vector, dot, inverse, times


def sign_of_ball(ball: arb) -> int:
    """1 or -1 if that is proved, and else 0."""
    return 1 if ball > 0 else -1 if ball < 0 else 0


def grown(ball: arb, factor: float, extra: arb | float = 0) -> arb:
    """A ball with the same middle, and the radius times `factor` plus `extra`."""
    return arb(ball.mid(), (ball.rad() * factor + extra).upper())


def narrower(first: arb, second: arb) -> arb:
    """The narrower of two balls around one number; one that is not finite is the wider."""
    is_better = second.is_finite() and second.rad() < first.rad()
    return second if is_better or not first.is_finite() else first


def middle_of(ball: arb) -> Fraction:
    """The midpoint, exactly."""
    return to_fraction(midpoint(ball))


def holds(box: Vector, balls: Vector) -> bool:
    """Whether each ball lies in its side of the box."""
    return all(side.contains(ball) for side, ball in zip(box[::-1], balls[::-1], strict=True))


@dataclass(frozen=True)
class SlantedAxes:
    """The coordinates y of the point origin + sum y_i*directions[i]."""

    origin: Vector
    directions: Matrix

    @cached_property
    def forms(self) -> Matrix:
        """The rows that turn a vector into its coordinates."""
        return inverse(list(zip(*self.directions, strict=True)))

    def coordinates(self, balls: Vector) -> list[Number]:
        """Balls for the y_i of the points in `balls`."""
        return times(self.forms, [x - c for x, c in zip(balls, self.origin, strict=True)])

    def seen_from(self, other: "SlantedAxes") -> "SlantedAxes":
        """The same axes in the coordinates of others, so that slanted balls need no plain hull."""
        directions = [times(other.forms, direction) for direction in self.directions]
        return SlantedAxes(other.coordinates(self.origin), directions)

    def vector(self, y: Vector) -> list[Number]:
        """Balls around sum y_i*directions[i]."""
        return [dot(row, y) for row in zip(*self.directions, strict=True)]

    def placed(self, y: Vector) -> list[Number]:
        """Balls around the point with these coordinates."""
        return [c + x for c, x in zip(self.origin, self.vector(y), strict=True)]
