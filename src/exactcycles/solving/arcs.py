"""A short piece of a curve, proved to be the only one in its box.

One unknown, the axis, runs along the arc. Let A be the Jacobian by the others, over a box. If A is
regular, the box holds one solution at most for each value of the axis, and the slope of the curve
lies in an interval vector T. For any line c in the box, the solutions lie in c - A^-1 F(c): that
is interval Newton, with the axis as an interval. If this is inside the box, and the box holds one
solution, the curve cannot leave it but through its two faces.

In plain axes the line runs through that solution, and the enclosure is start + T*(axis - start).
In slanted ones it is the box's centre line.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, Protocol, TypeVar

from flint import arb, arb_mat

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.errors import ProofError
from exactcycles.solving.boxes import grown, holds, narrower
from exactcycles.solving.linear import Matrix, Vector, enclosed_inverse, enclosed_solution
from exactcycles.solving.newton import Equations, IsolatedSolution, certify, converge

_INFLATIONS, _TIGHTENINGS = 2, 24
# A box is wider than its arc by this share of its length, unless it is slanted.
_ROOM, _SLANTED_ROOM = 2.0**-8, 2.0**-110
# A point of an arc is enclosed to this share of its length; if slanted, to this one of its width.
_TIGHT, _SLANTED_TIGHT = 2.0**-26, 2.0**-2
# Newton's method is run to the first accuracy, and a solution is certified at the second precision.
_GUESS_BITS, _PROOF_BITS = 96, 320
# Enough to add a ball's radius to its midpoint without rounding.
_EXACT_BITS = 4096


class Curve(Protocol):
    """n equations in n + 1 unknowns, evaluated at the current precision."""

    def residual(self, u: Vector) -> Vector:
        """The value of each equation at a point."""

    def jacobian(self, box: Vector) -> Matrix:
        """Every slope of each equation over a box; not finite if one may jump or be undefined."""


class Slanted(ABC):
    """A curve whose last axis runs along it, so that its boxes can be very thin."""

    @abstractmethod
    def on_centre_line(self, box: Vector) -> Vector:
        """The equations where only the last coordinate is off the middle of a box."""


SomeCurve = TypeVar("SomeCurve", bound=Curve)


def solved(system: Equations, guess: Vector) -> list[Number]:
    """Tight balls around a regular solution near the guess, or ProofError."""
    return certify(system, converge(system, guess, _GUESS_BITS), _PROOF_BITS, _GUESS_BITS - 8)


def _slopes(rows: Matrix, axis: int) -> tuple[list[Number], arb_mat] | None:
    square = [[*row[:axis], *row[axis + 1 :]] for row in rows]
    if (inverse := enclosed_inverse(square)) is None:
        return None
    slopes = enclosed_solution(square, inverse, [-row[axis] for row in rows])
    slopes.insert(axis, arb(1))
    return (slopes, inverse) if all(slope.is_finite() for slope in slopes) else None


def tangent_by_last(jacobian: Matrix) -> list[Number]:
    """A curve's slopes by its last unknown, or ProofError if the others may be singular."""
    if (found := _slopes(jacobian, len(jacobian))) is None:
        raise ProofError("A solution is too near a singular one to be followed.")
    return found[0]


def steepest(tangent: Vector) -> int:
    """The unknown that changes most, and so makes the best axis."""
    return max(range(len(tangent)), key=lambda k: abs(float(tangent[k].mid())))


@dataclass(frozen=True)
class Arc(Generic[SomeCurve]):
    """The solutions in `box`, which are one curve from its one face on `axis` to the other."""

    curve: SomeCurve
    axis: int
    start: Vector
    """Narrow balls around one point of the arc."""
    box: Vector
    tangent: Vector
    """The slopes by the axis, anywhere on the arc."""
    inverse: arb_mat
    reach: Vector
    """Balls around the arc, narrower than its box."""
    _faces: dict[tuple[int, float], list[Number]] = field(default_factory=dict)

    @cached_property
    def offsets(self) -> arb:
        """How far the axis gets from the start."""
        offsets: arb = self.box[self.axis] - self.start[self.axis]
        return offsets

    def point(self, place: arb, finer: float = 1) -> list[Number]:
        """Narrow balls around the point of the arc at which the axis has this exact value.

        Each step is one of interval Newton, with the Jacobian over the whole box.
        """
        axis, box = self.axis, self.box
        assert box[axis].contains(place)
        goals = [
            (
                side.rad() * _SLANTED_TIGHT
                if isinstance(self.curve, Slanted)
                else box[axis].rad() * _TIGHT
            )
            / finer
            for side in box
        ]
        shift = place - self.start[axis]
        u = [x + slope * shift for x, slope in zip(self.start, self.tangent, strict=True)]
        u = [*map(narrower, u[:axis], self.reach), place, *u[axis + 1 :]]
        for _ in range(_TIGHTENINGS):
            if all(x.rad() < goal for x, goal in zip(u, goals, strict=True)):
                break
            middle = [(x if s.contains(x.mid()) else s).mid() for x, s in zip(u, box, strict=True)]
            steps = (self.inverse * arb_mat([[v] for v in self.curve.residual(middle)])).entries()
            del middle[axis]
            u = [x - step for x, step in zip(middle, steps, strict=True)]
            u.insert(axis, place)
        return u

    def place(self, share: float) -> arb:
        """The exact value of the axis that lies this share of the way, from -1 to 1."""
        side: arb = self.box[self.axis]
        return (side.mid() + side.rad() * share).mid()

    def face(self, side: int, finer: float = 1) -> list[Number]:
        """Narrow balls around the arc's point on its upper face (1) or its lower one (-1)."""
        if (side, finer) not in self._faces:
            with working_precision(_EXACT_BITS):
                place = self.place(side)
            self._faces[side, finer] = self.point(place, finer)
        return self._faces[side, finer]

    def halves(self) -> Iterator["Arc[SomeCurve]"]:
        """Two arcs that overlap and cover this one, with narrower enclosures where possible."""
        span = self.box[self.axis]
        for side in (-1, 1):
            start = self.point(self.place(side * 0.47))
            with working_precision(_EXACT_BITS):
                radius = arb(0, span.rad() * 0.53).rad()
                part = arb(span.mid() + side * (span.rad() - radius), radius)
            found = arc_through(self.curve, start, self.axis, part, self.tangent)
            if found is None or not holds(self.box, start):
                raise ProofError("Half of an arc could not be proved.")
            yield found

    def root(self, system: Equations, guess: Vector) -> IsolatedSolution:
        """The point of the arc that solves its equations and one more, or ProofError."""
        balls = solved(system, guess)
        if not holds(self.box, balls):
            raise ProofError("Newton's method left the arc.")
        return IsolatedSolution(system, balls)


def arc_through(
    curve: SomeCurve, start: Vector, axis: int, span: arb, guess: Vector, cover: Vector = ()
) -> Arc[SomeCurve] | None:
    """The arc through a solution on which the axis covers `span`, if it can be proved.

    `guess` is a guess at the tangent. The box is made to hold `cover`.
    """
    room = span.rad() * (_SLANTED_ROOM if isinstance(curve, Slanted) else _ROOM)
    span = span.union(start[axis])
    offsets = span - start[axis]
    for _ in range(_INFLATIONS):
        reach = [x + grown(slope, 1.5) * offsets for x, slope in zip(start, guess, strict=True)]
        reach = [x.union(side) for x, side in zip(reach, cover or reach, strict=True)]
        box = [grown(x, 1.125, room) for x in reach]
        box[axis] = span
        if (found := _slopes(curve.jacobian(box), axis)) is None:
            return None
        tangent, inverse = found
        if isinstance(curve, Slanted):
            sags = (inverse * arb_mat([[x] for x in curve.on_centre_line(box)])).entries()
            reach = [*(side.mid() - x for side, x in zip(box, sags, strict=False)), span]
            cover = [grown(x, 1.25) for x in reach]
        else:
            reach = [x + slope * offsets for x, slope in zip(start, tangent, strict=True)]
            guess = tangent
        if all(k == axis or box[k].contains_interior(x) for k, x in enumerate(reach)):
            return Arc(curve, axis, start, box, tangent, inverse, reach)
    return None


def arc_covering(curve: SomeCurve, box: Vector) -> Arc[SomeCurve] | None:
    """An arc that holds every solution in this small box, if there is one."""
    middle = [x.mid() for x in box]
    rows = [[entry.mid() for entry in row] for row in curve.jacobian(middle)]
    # The kernel, from a row that no tangent is likely to be at right angles to.
    border = [arb(k + 2).sqrt().mid() for k in range(len(box))]
    target = arb_mat([[int(k == len(rows))] for k in range(len(box))])
    kernel = arb_mat([*rows, border]).solve(target, nonstop=True, algorithm="approx").entries()
    if not all(x.is_finite() for x in kernel):
        return None
    axis = steepest(kernel)
    section = Section(curve, axis, middle[axis])
    try:
        start = certify(section, converge(section, middle, 64), _PROOF_BITS // 2, 60)
    except ProofError:
        return None
    width = max(side.rad() for side in box) + arb(2) ** -(_GUESS_BITS // 2)
    guess = [grown((x / kernel[axis]).mid(), 1, 2.0**-10) for x in kernel]
    return arc_through(curve, start, axis, grown(box[axis], 1, width), guess, box)


@dataclass(frozen=True)
class Section:
    """The curve's equations, and that one unknown has a given value."""

    curve: Curve
    axis: int
    place: arb
    guard_bits: int = 96

    def residual(self, u: Vector) -> Vector:
        return [*self.curve.residual(u), u[self.axis] - self.place]

    def jacobian(self, u: Vector) -> Matrix:
        return [*self.curve.jacobian(u), [arb(k == self.axis) for k in range(len(u))]]
