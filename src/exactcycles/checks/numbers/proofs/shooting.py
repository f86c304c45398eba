"""Existence and uniqueness of a cycle in a tube: a box around each of its points.

Write the points as p_k + e_k. By the mean value theorem the cycle's equations are

    e_(k+1) = J_k (e_k, e_t) + d_k,

where d_k is the defect of the p_k, and J_k is a mean of Jacobians over box k. One coordinate of
(e_0, e_t), the axis, is given. Suppose that for all such J_k these linear equations are regular,
and that their solution lies strictly inside the tube. Then the tube holds a cycle, by Brouwer's
theorem, and only one. It moves continuously with whatever the boxes depend on.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import add

from flint import acb, arb, ctx

from exactcycles.arithmetic.balls import Number, magnitude
from exactcycles.checks.numbers.proofs.evaluation import (
    UNIT,
    Formulas,
    Names,
    Vector,
    rows_of,
    run,
    size,
    slopes,
)
from exactcycles.checks.numbers.proofs.margins import Matrix, after, determinant
from exactcycles.checks.numbers.proofs.systems import CycleSystem, plain
from exactcycles.errors import ProofError

_NEWTON_STEPS = 40


class Variation:
    """The products of a list of Jacobians, taken as a tree so that enclosures stay narrow."""

    def __init__(
        self, jacobians: Sequence[Matrix], bounds: Callable[[Matrix], Matrix] = lambda m: m
    ) -> None:
        self._count, half = len(jacobians), len(jacobians) // 2
        self.monodromy: Matrix = jacobians[0]
        if half:
            self._early = Variation(jacobians[:half], bounds)
            self._late = Variation(jacobians[half:], bounds)
            self.monodromy = after(self._late.monodromy, self._early.monodromy)
        self._bounds = bounds

    @cached_property
    def bounds(self) -> Matrix:
        """The monodromy as balls."""
        return self._bounds(self.monodromy)

    def _moved(self, e: Vector, e_t: Number, gathered: Vector) -> Vector:
        pairs = zip(self.bounds, gathered, strict=True)
        return [sum((a * b for a, b in zip(row, [*e, e_t], strict=True)), d) for row, d in pairs]

    def gather(self, defects: Sequence[Vector]) -> Vector:
        """The last e_k, if e_0 and e_t are 0. It keeps the defects for `spread`."""
        if self._count == 1:
            return defects[0]
        self._middle = self._early.gather(defects[: self._count // 2])
        return self._late._moved(self._middle, 0, self._late.gather(defects[self._count // 2 :]))

    def spread(self, e: Vector, e_t: Number) -> list[Vector]:
        """Every e_k but the last, from the first."""
        if self._count == 1:
            return [e]
        middle = self._early._moved(e, e_t, self._middle)
        return self._early.spread(e, e_t) + self._late.spread(middle, e_t)


def closing(monodromy: Matrix) -> list[Vector]:
    """The Jacobian of g(x, t) - x."""
    return [[m - 1 if i == j else m for j, m in enumerate(row)] for i, row in enumerate(monodromy)]


def without(rows: Matrix, column: int) -> list[Vector]:
    """A matrix less one column."""
    return [[*row[:column], *row[column + 1 :]] for row in rows]


def cramer(rows: Matrix, right: Vector) -> Vector:
    """det(A) times the solution of A x + right = 0."""
    return [
        -determinant([[*row[:k], b, *row[k + 1 :]] for row, b in zip(rows, right, strict=True)])
        for k in range(len(rows))
    ]


def solved(monodromy: Matrix, gathered: Vector, axis: int, given: Number) -> Vector:
    """(e_0, e_t), if its coordinate `axis` is given. It is not finite unless that is regular."""
    rows = closing(monodromy)
    right = [d + row[axis] * given for row, d in zip(rows, gathered, strict=True)]
    divisor = determinant(square := without(rows, axis))
    e = [numerator / divisor for numerator in cramer(square, right)]
    return [*e[:axis], given, *e[axis:]]


def jacobians_over(
    formulas: Sequence[Formulas], names: Names, boxes: Sequence[Vector], t: Number
) -> list[list[Vector]]:
    """The Jacobian of each step over its box, by the states and t."""
    pairs = zip(formulas, boxes, strict=True)
    return [rows_of(run(slopes(f, names), names, [*x, t]), len(names)) for f, x in pairs]


def defects_of(system: CycleSystem, points: Sequence[Vector], t: Number) -> list[Vector]:
    """By how much each step misses the next point."""
    triples = zip(system.equations, points, [*points[1:], points[0]], strict=True)
    return [
        [a - b for a, b in zip(run(f, system.names, [*x, t]), y, strict=True)]
        for f, x, y in triples
    ]


def require_smooth(system: CycleSystem, boxes: Sequence[Vector], t: Number) -> None:
    """Over each box, the piece and its guards must be defined, and have finite slopes."""
    names = system.names
    for step, equation, x in zip(system.steps, system.equations, boxes, strict=True):
        formulas = (*step.image, *slopes(step.image, names), *step.guards, *equation)
        if not reduce(add, run(formulas, names, [*x, t])).is_finite():
            raise ProofError("the map is not shown to be smooth there")
    if system.mirrors and not system.is_repeated:
        late = plain(system.model, system.itinerary[len(boxes) :])
        require_smooth(late, system.whole(boxes, t)[len(boxes) :], t)


def around(x: Number, radius: arb) -> Number:
    """A ball, or a square in the complex plane, widened."""
    return x + (acb(UNIT * radius, UNIT * radius) if isinstance(x, acb) else UNIT * radius)


@dataclass(frozen=True)
class EnclosedCycle:
    """Balls that hold a solution of a system. Whether its guards hold is not yet known."""

    system: CycleSystem
    points: list[Vector]
    t: Number
    zero_margins: tuple[int, ...] = ()
    """Those that algebra has shown to be exactly 0."""
    multiplicity: int | None = None
    """As a root of f^n(x) - x, if algebra has found it."""

    @cached_property
    def monodromy(self) -> Matrix:
        """That of the system's steps, so of half of a halved cycle."""
        images = [step.image for step in self.system.steps]
        return Variation(jacobians_over(images, self.system.names, self.points, self.t)).monodromy

    @cached_property
    def whole(self) -> list[Vector]:
        """The points of the whole cycle."""
        return self.system.whole(self.points, self.t)

    def turned(self) -> "EnclosedCycle":
        """A cycle of the line from the point that moves most with t: its series reach furthest."""
        system, d = self.system, len(self.points[0])
        if d > 1 or system.mirrors:
            return self
        variation = Variation(jacobians_over(system.equations, system.names, self.points, self.t))
        zeros = variation.gather([[arb(0)] * d] * len(self.points))
        speeds = variation.spread(solved(variation.monodromy, zeros, d, arb(1))[:-1], arb(1))
        k = max(range(len(speeds)), key=lambda j: size(speeds[j]))
        lists = ("itinerary", "steps", "equations", "subspaces")
        new = {name: getattr(system, name)[k:] + getattr(system, name)[:k] for name in lists}
        return EnclosedCycle(replace(system, **new), self.points[k:] + self.points[:k], self.t)

    def is_admissible(self) -> bool:
        """Whether each piece is proved to be the map at its point."""
        system = self.system
        return all(
            value > 0 or (side.is_closed and system.lies_on(side.guard, k))
            for k, (step, x) in enumerate(zip(system.steps, self.points, strict=True))
            if step.sides
            for side, value in zip(
                step.sides, run(step.guards, system.names, [*x, self.t]), strict=True
            )
        )


def newton_step(
    system: CycleSystem, points: Sequence[Vector], t: Number, axis: int = -1
) -> tuple[list[Vector], Number, arb]:
    """A better guess, and how far it lies from the last. The axis -1 is the parameter."""
    variation = Variation(jacobians_over(system.equations, system.names, points, t.mid()))
    defects = [[d.mid() for d in row] for row in defects_of(system, points, t.mid())]
    axis %= len(system.names)
    *first, e_t = solved(variation.monodromy, variation.gather(defects), axis, arb(0))
    errors = variation.spread([e.mid() for e in first], e_t.mid())
    if not (step := size([e_t, *(e for row in errors for e in row)])).is_finite():
        raise ProofError("the cycle's equations are singular there")
    pairs = zip(points, errors, strict=True)
    moved = [[(a + b).mid() for a, b in zip(x, e, strict=True)] for x, e in pairs]
    return moved, t if axis == len(first) else (t + e_t).mid(), step


def isolate(
    system: CycleSystem, points: Sequence[Vector], t: Number, axis: int = -1
) -> EnclosedCycle:
    """The solution that Newton's method finds from a guess, to about half the precision."""
    points, radius = [[x.mid() for x in row] for row in points], arb(2) ** -(ctx.prec // 2)
    for _ in range(_NEWTON_STEPS):
        points, t, step = newton_step(system, points, t, axis)
        if magnitude(step) < -ctx.prec * 3 // 8:
            return enclose(system, points, t, radius, axis)
        if magnitude(step) > ctx.prec:
            break
    raise ProofError("Newton's method finds no cycle there")


def enclose(
    system: CycleSystem, points: Sequence[Vector], t: Number, radius: arb, axis: int = -1
) -> EnclosedCycle:
    """The only solution in the tube of this radius, for each value of the axis.

    If the axis is the parameter, t may be a wide ball. The points are exact.
    """
    axis %= len(system.names)
    is_by_t = axis == len(points[0])
    boxes, span = [[around(x, radius) for x in row] for row in points], t
    if not is_by_t:
        span = around(t, radius)
    require_smooth(system, boxes, span)
    variation = Variation(jacobians_over(system.equations, system.names, boxes, span))
    gathered = variation.gather(defects_of(system, points, t))
    *first, e_t = solved(variation.monodromy, gathered, axis, arb(0))
    errors = variation.spread(first, e_t)
    if not size([e_t, *(e for row in errors for e in row)]) < radius:
        raise ProofError("the cycle is not shown to be isolated")
    pairs = zip(points, errors, strict=True)
    found = [[a + b for a, b in zip(x, e, strict=True)] for x, e in pairs]
    return EnclosedCycle(system, found, t if is_by_t else t + e_t)
