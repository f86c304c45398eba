"""A short piece of the curve of cycles, proved to be the only one in its box.

One unknown, the axis, runs along the arc. If the Jacobian by the others is regular throughout a
box, the box holds one solution at most for each value of the axis, and the slope of the curve lies
in an interval vector T. If start + T*(axis - start) stays inside the box, the curve does too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb, arb_mat

from exactcycles.arithmetic.balls import Number, working_precision
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import midpoint
from exactcycles.errors import ProofError
from exactcycles.maps.structure import respects_angles
from exactcycles.solving.linear import Matrix, Vector
from exactcycles.solving.newton import IsolatedSolution, certify, converge
from exactcycles.stability.windows.curves.cycle_classes import BITS, ClassSystem, CycleClass

_INFLATIONS, _TIGHTENINGS = 2, 24
# A point of an arc is enclosed to this share of its length.
_TIGHT = 2.0**-26
# Newton's method is run to this accuracy before a solution is certified.
_GUESS_BITS = 96


def grown(ball: arb, factor: float, extra: arb | float = 0) -> arb:
    """A ball with the same middle, and the radius times `factor` plus `extra`."""
    return arb(ball.mid(), (ball.rad() * factor + extra).upper())


def middle_of(ball: arb) -> Fraction:
    """The midpoint, exactly."""
    middle = midpoint(ball)
    return to_fraction(middle)


def holds(box: Vector, balls: Vector) -> bool:
    """Whether each ball lies in its side of the box."""
    return all(side.contains(ball) for side, ball in zip(box[::-1], balls[::-1], strict=True))


def solved(system: ClassSystem, guess: Vector) -> list[Number]:
    """Tight balls around a regular solution near the guess, or ProofError."""
    return certify(system, converge(system, guess, _GUESS_BITS), 2 * BITS, _GUESS_BITS - 8)


def enclosed_inverse(matrix: Matrix) -> arb_mat | None:
    """The inverse of every matrix in these balls, if they are all proved regular."""
    size, whole = len(matrix), arb_mat([list(row) for row in matrix])
    if not all(entry.is_finite() for row in matrix for entry in row):
        return None
    identity = arb_mat(size, size, 1)
    rough = whole.mid().solve(identity, nonstop=True, algorithm="approx").mid()
    # Arb's own preconditioning gives every entry the error of the worst.
    inverse = (rough * whole).solve(rough, nonstop=True, algorithm="lu")
    return inverse if inverse[0, 0].is_finite() else None


def enclosed_solution(matrix: Matrix, inverse: arb_mat, right: Vector) -> list[Number]:
    """Balls around each solution of a linear system: a guess, corrected by its residual."""
    column = arb_mat([[x] for x in right])
    guess = (inverse.mid() * column.mid()).mid()
    return list((guess + inverse * (column - arb_mat(matrix) * guess)).entries())


def _meets_seam(cycles: CycleClass, box: Vector) -> bool:
    """Whether an angle may come full circle, where the map jumps."""
    if respects_angles(cycles.model):
        return False
    pairs = zip(cycles.pinned(box), [*cycles.moduli()] * cycles.length, strict=False)
    return any(turn > 0 and not (x >= 0 and x < turn) for x, turn in pairs)


def _slopes(cycles: CycleClass, box: Vector, axis: int) -> tuple[list[Number], arb_mat] | None:
    if _meets_seam(cycles, box) or not cycles.is_defined(box):
        return None
    rows = cycles.narrow_jacobian(box)
    square = [[*row[:axis], *row[axis + 1 :]] for row in rows]
    if (inverse := enclosed_inverse(square)) is None:
        return None
    slopes = enclosed_solution(square, inverse, [-row[axis] for row in rows])
    slopes.insert(axis, arb(1))
    for i, _ in cycles.pins:
        slopes[i : -1 : cycles.size] = [arb(0)] * cycles.length
    return (slopes, inverse) if all(slope.is_finite() for slope in slopes) else None


def tangent_at(cycles: CycleClass, u: Vector) -> list[Number]:
    """The slope of the curve by the parameter, at a cycle with no eigenvalue 1."""
    found = _slopes(cycles, u, len(u) - 1)
    if found is None:
        raise ProofError("A cycle is too near a singular one to be followed.")
    return found[0]


def steepest(tangent: Vector) -> int:
    """The unknown that changes most, and so makes the best axis."""
    return max(range(len(tangent)), key=lambda k: abs(float(tangent[k].mid())))


@dataclass(frozen=True)
class Arc:
    """The solutions in `box`, which are one curve from its one face on `axis` to the other."""

    cycles: CycleClass
    axis: int
    start: Vector
    """Tight balls around one point of the arc."""
    box: Vector
    tangent: Vector
    """The slopes by the axis, anywhere on the arc."""
    inverse: arb_mat

    @staticmethod
    def through(
        cycles: CycleClass, start: Vector, axis: int, span: arb, guess: Vector, cover: Vector = ()
    ) -> "Arc | None":
        """The arc through a solution on which the axis covers `span`, if it can be proved.

        `guess` is a guess at the tangent. The box is made to hold `cover`.
        """
        span, length = span.union(start[axis]), span.rad()
        offsets = span - start[axis]
        for _ in range(_INFLATIONS):
            reach = [x + grown(slope, 1.5) * offsets for x, slope in zip(start, guess, strict=True)]
            reach = [x.union(side) for x, side in zip(reach, cover or reach, strict=True)]
            box = [grown(x, 1.125, length / 256) for x in reach]
            box[axis] = span
            if (found := _slopes(cycles, box, axis)) is None:
                return None
            arc = Arc(cycles, axis, start, box, *found)
            pairs = enumerate(zip(box, arc.reach, strict=True))
            if all(k == axis or side.contains_interior(x) for k, (side, x) in pairs):
                return arc
            guess = arc.tangent
        return None

    @cached_property
    def offsets(self) -> arb:
        """How far the axis gets from the start."""
        offsets: arb = self.box[self.axis] - self.start[self.axis]
        return offsets

    @cached_property
    def reach(self) -> list[Number]:
        """Balls around the arc, narrower than its box."""
        return [x + slope * self.offsets for x, slope in zip(self.start, self.tangent, strict=True)]

    def point(self, place: arb) -> list[Number]:
        """Tight balls around the point of the arc at which the axis has this exact value."""
        axis, system = self.axis, ClassSystem(self.cycles)
        assert self.box[axis].contains(place)
        shift, goal = place - self.start[axis], self.box[axis].rad() * _TIGHT
        u = [x + slope * shift for x, slope in zip(self.start, self.tangent, strict=True)]
        u[axis] = place
        for _ in range(_TIGHTENINGS):
            middle = [x.mid() for x in u]
            if all(x.rad() < goal for x in u) or not holds(self.box, middle):
                break
            steps = (self.inverse * arb_mat([[v] for v in system.residual(middle)])).entries()
            steps.insert(axis, arb(0))
            u = [x - step for x, step in zip(middle, steps, strict=True)]
        return self.cycles.pinned(u)

    def place(self, share: float) -> arb:
        """The exact value of the axis that lies this share of the way, from -1 to 1."""
        side: arb = self.box[self.axis]
        return (side.mid() + side.rad() * share).mid()

    def face(self, side: int) -> list[Number]:
        """Tight balls around the arc's point on its upper face (1) or its lower one (-1)."""
        if side not in self._faces:
            span = self.box[self.axis]
            # Exact, though it may take more bits than the working precision.
            with working_precision(4 * BITS):
                place = span.mid() + side * span.rad()
            self._faces[side] = self.point(place)
        return self._faces[side]

    @cached_property
    def _faces(self) -> dict[int, list[Number]]:
        return {}

    def halves(self) -> Iterator["Arc"]:
        """Two arcs that overlap and cover this one, with narrower enclosures where possible."""
        span = self.box[self.axis]
        for side in (-1, 1):
            start = self.point(self.place(side * 0.47))
            with working_precision(4 * BITS):
                radius = arb(0, span.rad() * 0.53).rad()
                part = arb(span.mid() + side * (span.rad() - radius), radius)
            found = Arc.through(self.cycles, start, self.axis, part, self.tangent)
            if found is None or not holds(self.box, start):
                raise ProofError("Half of an arc could not be proved.")
            yield found

    def root(self, system: ClassSystem, values: Vector) -> IsolatedSolution:
        """The point of the arc that solves the system, or ProofError.

        `values` are those of its last equation on the two faces, and guide the guess.
        """
        low, high = (value.mid() for value in values)
        share = float((low + high) / (low - high)) if low != high else 0.0
        balls = solved(system, self.point(self.place(max(min(share, 0.99), -0.99))))
        if not holds(self.box, balls):
            raise ProofError("Newton's method left the arc.")
        return IsolatedSolution(system, balls)


def arc_covering(cycles: CycleClass, box: Vector) -> Arc | None:
    """An arc that holds every solution in this small box, if there is one."""
    system, middle = ClassSystem(cycles), cycles.pinned([x.mid() for x in box])
    rows = [[entry.mid() for entry in row] for row in system.jacobian(middle)]
    # The kernel, from a row that no tangent is likely to be at right angles to.
    border = [arb(k + 2).sqrt().mid() for k in range(len(box))]
    target = arb_mat([[int(k == len(rows))] for k in range(len(box))])
    kernel = arb_mat([*rows, border]).solve(target, nonstop=True, algorithm="approx").entries()
    if not all(x.is_finite() for x in kernel):
        return None
    axis = steepest(kernel)
    try:
        start = _on_curve(system, middle, axis)
    except ProofError:
        return None
    width = max(side.rad() for side in box) + arb(2) ** -(_GUESS_BITS // 2)
    guess = [grown((x / kernel[axis]).mid(), 1, 2.0**-10) for x in kernel]
    return Arc.through(cycles, start, axis, grown(box[axis], 1, width), guess, box)


@dataclass(frozen=True)
class _Section:
    """The curve's equations, and that one unknown has a given value."""

    curve: ClassSystem
    axis: int
    place: arb
    guard_bits: int = 96

    def residual(self, u: Vector) -> Vector:
        return [*self.curve.residual(u), u[self.axis] - self.place]

    def jacobian(self, u: Vector) -> Matrix:
        return [*self.curve.jacobian(u), [arb(k == self.axis) for k in range(len(u))]]


def _on_curve(system: ClassSystem, guess: Vector, axis: int) -> list[Number]:
    section = _Section(system, axis, guess[axis].mid())
    return certify(section, converge(section, guess, 64), BITS, 60)
