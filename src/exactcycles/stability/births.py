"""Where a cycle is born from another, and its own equations are singular.

At a doubling, or at the pitchfork of an odd map, write the two halves of the child as u + e v and
u - e v, with one component of v equal to 1. Their mean and their difference over 2e obey
equations that are smooth in the amplitude s = e^2, and whose derivatives are means of the map's
over the segment between the halves. Where a child leaves an invariant subspace, its pinned states
are c + s v, its others are u, and the equations of the former are divided by s.

If the Jacobian of these deflated equations by (u, v, s) is regular for all points in a box, then
no child in the box has the eigenvalue 1; and its inverse bounds how each child moves.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import arb

from exactcycles.arithmetic.balls import Number, square
from exactcycles.equations.margins import Margins
from exactcycles.formulas.tree import ZERO, Expression, symbol
from exactcycles.solving.boxes import grown
from exactcycles.solving.linear import Matrix, Vector, enclosed_inverse, enclosed_solution, rows_of

_INFLATIONS = 3


class StepBounds(NamedTuple):
    """One step of the parent, over its part of a box."""

    slopes: Matrix
    """The Jacobian on the states that v has."""
    entries: Callable[[Vector], Vector]
    """From v and s to the values of `Deflation.entries`."""


@dataclass(frozen=True)
class Motion:
    """Bounds that hold for every child in a box. Vectors have the parent's form."""

    pivot: int
    """The place at which v is 1."""
    direction: Vector
    """v, with no place for the parameter."""
    drift: Vector
    """The derivative of u by the parameter, and last 1."""
    growth: arb
    """That of the amplitude."""


class Deflation(ABC):
    """The proof of a birth. A vector in the parent's form has its points, then the parameter.

    Each point has `size` states, and the step after the last is multiplied by `sign`. `pinned`
    are the states that are constant in the subspace which the child leaves, if it leaves one.
    """

    room = 1 / 64
    """By what share of a child's size a box is wider than the child."""

    def __init__(self, size: int, sign: int = 1, pinned: Sequence[int] = ()) -> None:
        self.size, self.sign, self.is_even = size, sign, not pinned
        self.means = [i for i in range(size) if i not in pinned]
        """The states that u has."""
        self.moving = list(pinned or range(size))
        """Those that v has."""
        self.variables = (*(f"<v {j}>" for j in self.moving), "<amplitude>")

    @abstractmethod
    def steps(self, box: Vector) -> list[StepBounds] | None:
        """Each step over a box, if the margins of the children in it are `nearly_stable`."""

    def origin(self, box: Vector) -> Vector:
        """A point from which no child in the box is nearer than its rest is long."""
        return [x.mid() for x in box]

    def entries(self, slope: Callable[..., Expression]) -> tuple[Expression, ...]:
        """The derivatives of one step's (u, v) by u, v, s and the parameter, row after row.

        `slope(i, *places)` is component i, differentiated by these states; `size` is the parameter.
        """
        *v, s = map(symbol, self.variables)

        def turned(count: int, *index: int) -> Expression:
            terms = (turned(count - 1, *index, j) * x for j, x in zip(self.moving, v, strict=True))
            return sum(terms, ZERO) if count else slope(*index)

        order, entries = 1 + self.is_even, []
        for i in self.means:
            entries += [slope(i, j) for j in self.means]
            entries += [s * turned(order - 1, i, j) for j in self.moving]
            entries += [turned(order, i) / order, slope(i, self.size)]
        for i in self.moving:
            entries += [turned(1, i, j) for j in self.means] + [slope(i, j) for j in self.moving]
            entries += [turned(order + 1, i) / (6 if self.is_even else 2), turned(1, i, self.size)]
        return tuple(entries)

    def _amplitude(self, rest: Vector, direction: Vector) -> arb:
        """A ball around e, or s at a subspace. Every component of v gives one."""
        quotients = (r / v for r, v in zip(rest, direction, strict=False))
        return min((x for x in quotients if x.is_finite()), key=arb.rad, default=arb("nan"))

    def _laid_out(self, entries: Vector, states: Sequence[int]) -> list[Number]:
        """In the parent's form, from these states of each point; the others are 0."""
        points = (dict(zip(states, row, strict=True)) for row in rows_of(entries, len(states)))
        return [point.get(i, arb(0)) for point in points for i in range(self.size)]

    def motion(self, box: Vector, steps: list[StepBounds] | None = None) -> Motion | None:
        """For a box in the parent's form: None unless no child in it has a neutral eigenvalue.

        A child is in the box if both its halves are, or it and its shadow in the subspace.
        """
        means, moving, twist = self.means, self.moving, -self.sign if self.is_even else self.sign
        steps = steps or self.steps(box)
        if not steps or not (kernel := _kernel([step.slopes for step in steps], twist)):
            return None
        pivot, v = kernel
        direction, width = self._laid_out(v, moving), len(means) + len(moving)
        e = self._amplitude([x - c for x, c in zip(box, self.origin(box), strict=True)], direction)
        s, total = (square(e) if self.is_even else e).union(arb(0)), width * len(steps)
        rows = [[arb(0)] * (total + 2) for _ in range(total)]
        for k, (step, own) in enumerate(zip(steps, rows_of(v, len(moving)), strict=True)):
            for i, entry in enumerate(rows_of(step.entries([*own, s]), width + 2)):
                row, last = rows[k * width + i], k + 1 == len(steps)
                row[k * width : (k + 1) * width], row[-2:] = entry[:-2], entry[-2:]
                closing = (self.sign if i < len(means) else twist) if last else 1
                row[(k + 1) * width % total + i] -= closing
        k, j = divmod(pivot, len(moving))
        fixed = k * width + len(means) + j
        minor = [[*row[:fixed], *row[fixed + 1 : -1]] for row in rows]
        if (inverse := enclosed_inverse(minor)) is None:
            return None
        rates = enclosed_solution(minor, inverse, [-row[-1] for row in rows])
        rates.insert(fixed, arb(0))
        drift = [x for row in rows_of(rates[:-1], width) for x in row[: len(means)]]
        drift = [*(self._laid_out(drift, means) if means else [arb(0)] * len(direction)), arb(1)]
        return Motion(k * self.size + moving[j], direction, drift, rates[-1])

    def birthplace(self, mean: Vector, rest: Vector, cover: Vector = ()) -> list[Number] | None:
        """A box in which each child in these balls shrinks onto a parent, if that is proved.

        A child is the sum of its mean u and its rest, e v or s v. On the way there no
        eigenvalue of the child meets the unit circle, nor is the trace 0. If the
        deflated equations have a solution with s = 0 in `cover`, that is the parent.
        """
        hull = [m + r.union(-r if self.is_even else 0) for m, r in zip(mean, rest, strict=False)]
        hull, floor = [*hull, mean[-1]], max(abs(r).upper() for r in rest) * self.room
        box = [grown(x.union(y), 1.125, floor) for x, y in zip(hull, cover or hull, strict=True)]
        for _ in range(_INFLATIONS):
            if (motion := self.motion(box)) is None:
                return None
            e = self._amplitude(rest, motion.direction)
            time = -(square(e) if self.is_even else e) / motion.growth
            if not time.is_finite():
                return None
            sweep, times = e.union(-e if self.is_even else arb(0)), time.union(arb(0))
            triples = zip(mean, motion.drift, [*motion.direction, 0], strict=True)
            path = [m + rate * times + v * sweep for m, rate, v in triples]
            if all(map(arb.contains_interior, box, path)):
                return [m + rate * time for m, rate in zip(mean, motion.drift, strict=True)]
            box = [side.union(grown(x, 1.25)) for side, x in zip(box, path, strict=True)]
        return None

    def guess_child(self, birth: Vector, motion: Motion, e: arb) -> tuple[Vector, Vector]:
        """Roughly, the mean and the rest of the child with this e, or this s at a subspace."""
        time = (e * e if self.is_even else e) / motion.growth
        mean = [x + rate * time for x, rate in zip(birth, motion.drift, strict=True)]
        return mean, [v * e for v in motion.direction]


def nearly_stable(found: Margins, size: int) -> bool:
    """Whether only an eigenvalue 1 can make these cycles unstable, and none is superstable."""
    return all(m > 0 for m in (*found.every[1:], *[found.trace] * (size < 3)))


def _kernel(slopes: Sequence[Matrix], twist: int) -> tuple[int, Vector] | None:
    """Every v with v_(k+1) = J_k v_k that closes with this sign, and the place where it is 1.

    All the v_k are solved for at once: carried step by step, errors would grow along the cycle.
    """
    size, count = len(slopes[0]), len(slopes[0]) * len(slopes)
    if count == 1:
        return 0, [arb(1)]
    import numpy as np

    rows = [[arb(0)] * count for _ in range(count)]
    for n, row in enumerate(rows):
        k, i = divmod(n, size)
        row[size * k : size * (k + 1)] = slopes[k][i]
        row[(n + size) % count] -= twist if n + size >= count else 1
    rough = np.array([[float(x.mid()) for x in row] for row in rows])
    if not np.isfinite(rough).all():
        return None
    # The null vectors show which component to fix, and which equation then follows from the rest.
    left, _, right = np.linalg.svd(rough)
    pivot, spare = int(abs(right[-1]).argmax()), int(abs(left[:, -1]).argmax())
    kept = [row for n, row in enumerate(rows) if n != spare]
    minor = [[*row[:pivot], *row[pivot + 1 :]] for row in kept]
    if (inverse := enclosed_inverse(minor)) is None:
        return None
    v = enclosed_solution(minor, inverse, [-row[pivot] for row in kept])
    return pivot, [*v[:pivot], arb(1), *v[pivot:]]
