"""Where a cycle is born from another, and its own equations are singular.

At a doubling, or at the pitchfork of an odd map, write the two halves of the child as u + e v and
u - e v, with one component of v equal to 1. Their mean and their difference over 2e obey
equations that are smooth in the amplitude s = e^2, and whose derivatives are means of the map's
over the segment between the halves. Where a child leaves an invariant subspace, its pinned states
are c + s v, its others are u, and the equations of the former are divided by s.

If the Jacobian of these deflated equations by (u, v, s) is regular for all points in a box, then
no child in the box has the eigenvalue 1; and its inverse bounds how each child moves.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from flint import arb

from exactcycles.arithmetic.balls import Number, square
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import ZERO, Expression, derivative, symbol
from exactcycles.maps.structure import Pins
from exactcycles.solving.linear import Vector
from exactcycles.stability.windows.curves.arcs import (
    enclosed_inverse,
    enclosed_solution,
    grown,
    middle_of,
    solved,
)
from exactcycles.stability.windows.curves.ball_values import centred_values
from exactcycles.stability.windows.curves.cycle_classes import (
    ClassSystem,
    CycleClass,
)

_AMPLITUDE = "<amplitude>"
_INFLATIONS = 3

Pivot = tuple[int, int]
"""The point and the component at which v is 1."""


@dataclass(frozen=True)
class Motion:
    """Bounds that hold for every child in a box."""

    pivot: Pivot
    directions: list[Vector]
    """Each v_k."""
    drifts: list[Vector]
    """The derivative of each u_k by the parameter."""
    growth: arb
    """That of the amplitude."""


@dataclass(frozen=True)
class Deflation:
    """One way for the cycles of a class to be born, from those of the class `parent`."""

    child: CycleClass
    parent: CycleClass
    pins: Pins = ()
    """The subspace that the child leaves; none at a doubling or a pitchfork."""

    @property
    def boundary(self) -> int:
        """Which of the parent's margins is 0 at a birth."""
        return 0 if self.pins else 1

    @cached_property
    def _places(self) -> tuple[list[int], list[int]]:
        """The states that u has, and those that v has."""
        every, pinned = list(range(self.child.size)), [i for i, _ in self.pins]
        return ([i for i in every if i not in pinned], pinned) if pinned else (every, every)

    @cached_property
    def _entries(self) -> tuple[tuple[Expression, ...], tuple[str, ...]]:
        """The derivatives of one step's (u, v) by u, v, s and t; and their variables."""
        model, (means, moving), s = self.child.model, self._places, symbol(_AMPLITUDE)
        names = [model.states[i] for i in moving]

        def turned(f: Expression, count: int = 1) -> Expression:
            return (
                turned(sum((derivative(f, x) * symbol(f"<v {x}>") for x in names), ZERO), count - 1)
                if count
                else f
            )

        order, entries = 1 if self.pins else 2, []
        for i in means:
            f, row = model.components[i], model.jacobian[i]
            entries += [row[j] for j in means] + [s * turned(row[j], order - 1) for j in moving]
            entries += [turned(f, order) / order, derivative(f, model.parameters[0])]
        for i in moving:
            f, row = model.components[i], model.jacobian[i]
            entries += [turned(row[j]) for j in means] + [row[j] for j in moving]
            entries.append(turned(f, order + 1) / (2 if self.pins else 6))
            entries.append(turned(derivative(f, model.parameters[0])))
        return tuple(entries), (*self.child.names, *(f"<v {x}>" for x in names), _AMPLITUDE)

    def split(self, u: Vector) -> tuple[list[Number], list[Number]]:
        """A child as the sum of two vectors in the parent's form: its mean, and the rest."""
        if self.pins:
            mean = self.parent.pinned(u)
        else:
            flat = [x for point in self.child.unfolded(u) * 2 for x in point]
            count = self.parent.length * self.child.size
            pairs = zip(flat[:count], flat[count:], strict=False)
            mean = [*((x + self.parent.sign * y) / 2 for x, y in pairs), u[-1]]
        return mean, [x - m for x, m in zip(u, mean[:-1], strict=False)]

    def joined(self, mean: Vector, rest: Vector) -> list[Number]:
        """The child that `split` turns into these."""
        pairs = list(zip(mean, rest, strict=False))
        flat = [m + r for m, r in pairs] + [(m - r) * self.parent.sign for m, r in pairs]
        return [*flat[: self.child.length * self.child.size], mean[-1]]

    def _spread(self, motion: Motion, factor: arb) -> list[Number]:
        """The rest of a child with the given e, or with the given s at a subspace."""
        rest = [arb(0)] * (self.parent.length * self.child.size)
        for k, direction in enumerate(motion.directions):
            for i, component in zip(self._places[1], direction, strict=True):
                rest[k * self.child.size + i] = component * factor
        return rest

    def _amplitude(self, rest: Vector, directions: list[Vector]) -> arb:
        """A ball around e, or s at a subspace. Every component of every v_k gives one."""
        quotients = (
            rest[k * self.child.size + i] / component
            for k, direction in enumerate(directions)
            for i, component in zip(self._places[1], direction, strict=True)
        )
        return min((x for x in quotients if x.is_finite()), key=arb.rad, default=arb("nan"))

    def _moved(self, mean: Vector, motion: Motion, time: arb) -> list[Number]:
        moved = [*mean[:-1], mean[-1] + time]
        for k, drift in enumerate(motion.drifts):
            for i, rate in zip(self._places[0], drift, strict=True):
                moved[k * self.child.size + i] += rate * time
        return moved

    def motion(self, box: Vector) -> Motion | None:
        """For a box in the parent's form: None unless no child in it has a neutral eigenvalue.

        A child is in the box if both its halves are, or it and its shadow in the subspace.
        """
        size, sign, (means, moving) = self.child.size, self.parent.sign, self._places
        found = self.child.margins(self.joined(box, [arb(0)] * (len(box) - 1)))
        if not all(
            m > 0 for m in (*found.boundary[1:], *found.others, *[found.trace] * (size < 3))
        ):
            return None
        points = [box[k : k + size] for k in range(0, len(box) - 1, size)]
        entries = tuple(self.child.model.jacobian[i][j] for i in moving for j in moving)
        whole = replace(self.parent, pins=())
        slopes = [_rows(values, len(moving)) for values in whole.values(entries, box)]
        twist = sign if self.pins else -sign
        if (kernel := _directions(slopes, twist)) is None:
            return None
        pivot, directions = kernel
        origin = self.parent.pinned(box) if self.pins else [x.mid() for x in box]
        e = self._amplitude([x - c for x, c in zip(box, origin, strict=True)], directions)
        reach = e if self.pins else square(e)
        width = len(means) + len(moving)
        total = width * len(points)
        rows = [[arb(0)] * (total + 2) for _ in range(total)]
        for k, (point, v) in enumerate(zip(points, directions, strict=True)):
            variables = [*point, box[-1], *v, reach.union(arb(0))]
            block = _rows(centred_values(*self._entries, variables), width + 2)
            for i, entry in enumerate(block):
                row, last = rows[k * width + i], k + 1 == len(points)
                row[k * width : (k + 1) * width], row[-2:] = entry[:-2], entry[-2:]
                closing = (sign if i < len(means) else twist) if last else 1
                row[(k + 1) * width % total + i] -= closing
        fixed = pivot[0] * width + len(means) + pivot[1]
        minor = [[*row[:fixed], *row[fixed + 1 : -1]] for row in rows]
        if (inverse := enclosed_inverse(minor)) is None:
            return None
        rates = enclosed_solution(minor, inverse, [-row[-1] for row in rows])
        rates.insert(fixed, arb(0))
        drifts: list[Vector] = [rates[k : k + len(means)] for k in range(0, total, width)]
        return Motion(pivot, directions, drifts, rates[-1])

    def birthplace(self, u: Vector) -> list[Number] | None:
        """A box in which each child in these balls shrinks onto a parent, if that is proved.

        On the way there no eigenvalue of the child meets the unit circle, nor is the trace 0.
        """
        mean, rest = self.split(u)
        hull = [m + r.union(0 if self.pins else -r) for m, r in zip(mean[:-1], rest, strict=True)]
        floor = max(abs(r).upper() for r in rest) / 64
        box = [grown(x, 1.125, floor) for x in (*hull, u[-1])]
        for _ in range(_INFLATIONS):
            if (motion := self.motion(box)) is None:
                return None
            e = self._amplitude(rest, motion.directions)
            time = -(e if self.pins else square(e)) / motion.growth
            if not time.is_finite():
                return None
            spread = self._spread(motion, e.union(arb(0) if self.pins else -e))
            path = self._moved(mean, motion, time.union(arb(0)))
            path = [x + r for x, r in zip(path, [*spread, 0], strict=True)]
            if all(side.contains_interior(x) for side, x in zip(box, path, strict=True)):
                return self._moved(mean, motion, time)
            box = [grown(side.union(x), 1.25) for side, x in zip(box, path, strict=True)]
        return None

    def children(self, birth: Vector, size: arb) -> Iterator[list[Number]]:
        """A child of about this size on each branch that leaves a birth, or ProofError."""
        if (motion := self.motion([grown(x, 1, 2.0**-70) for x in birth])) is None:
            raise ProofError("A birth is degenerate.")
        size /= max(abs(x).upper() for direction in motion.directions for x in direction)
        for e in (size, -size) if self.pins else (size,):
            time = (e if self.pins else e * e) / motion.growth
            guess = self.joined(self._moved(birth, motion, time), self._spread(motion, e))
            if not all(x.is_finite() for x in guess):
                raise ProofError("A birth is degenerate.")
            child = solved(ClassSystem(self.child, at=middle_of(guess[-1])), guess)
            k, i = motion.pivot
            found = self.split(child)[1][k * self.child.size + self._places[1][i]]
            if not found * e > 0:
                raise ProofError("Newton's method missed a newborn cycle.")
            yield child


def _rows(entries: Vector, width: int) -> list[list[Number]]:
    return [list(entries[k : k + width]) for k in range(0, len(entries), width)]


def _directions(slopes: list[list[list[Number]]], twist: int) -> tuple[Pivot, list[Vector]] | None:
    """Every v with v_(k+1) = J_k v_k that closes with this sign, if one component can be 1.

    All the v_k are solved for at once: carried step by step, errors would grow along the cycle.
    """
    size, count = len(slopes[0]), len(slopes[0]) * len(slopes)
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
    pivot, spare, v = int(abs(right[-1]).argmax()), int(abs(left[:, -1]).argmax()), []
    if kept := [row for n, row in enumerate(rows) if n != spare]:
        minor = [[*row[:pivot], *row[pivot + 1 :]] for row in kept]
        if (inverse := enclosed_inverse(minor)) is None:
            return None
        v = enclosed_solution(minor, inverse, [-row[pivot] for row in kept])
    v.insert(pivot, arb(1))
    return divmod(pivot, size), [*_rows(v, size)]


@lru_cache(maxsize=64)
def deflations(child: CycleClass) -> tuple[Deflation, ...]:
    """The ways in which a cycle of this class can be born from a shorter or a narrower one."""
    return () if child.is_constant else tuple(_deflations(child))


def _deflations(child: CycleClass) -> Iterator[Deflation]:
    half = child.length // 2
    if child.sign > 0 and child.length % 2 == 0 and child.wraps[:half] == child.wraps[half:]:
        for sign in (1, -1) if child.has_mirror else (1,):
            yield Deflation(child, replace(child, length=half, sign=sign, wraps=child.wraps[:half]))
    if child.length == 1 and child.has_mirror:
        yield Deflation(child, replace(child, sign=-child.sign))
    for pins in child.inner_subspaces:
        parent = replace(child, pins=pins)
        if (child.sign > 0 or parent.has_mirror) and (child.period == 1 or not parent.is_constant):
            yield Deflation(child, parent, pins)
