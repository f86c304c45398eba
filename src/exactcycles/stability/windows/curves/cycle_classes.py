"""Classes of cycles, each with equations that stay regular where its windows end.

A cycle at a parameter is one vector here: the states of each point in turn, then the parameter.
A symmetric cycle is given by half of its points.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.counting import proper_divisors
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.margins import (
    LONG_IN_PLANE,
    Margins,
    in_frames,
    margin_rates,
    margins,
    rate_program,
    step_entries,
    value_program,
)
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.tree import Expression
from exactcycles.maps.model import Map
from exactcycles.maps.structure import Pins, folded, is_odd_about_zero, moduli_over, repeats_a_state
from exactcycles.solving.arcs import Arc
from exactcycles.solving.linear import Matrix, Vector
from exactcycles.solving.newton import IsolatedSolution
from exactcycles.stability.spans import WindowCycle
from exactcycles.stability.windows.curves.ball_values import centred_values, on_balls
from exactcycles.stability.windows.curves.class_system import ClassSystem, curve_jacobian

BITS = 160
"""The precision at which cycles are followed."""
# A trace that is known better than this needs no second look.
_LOOSE = 1 / 64


@lru_cache(maxsize=256)
def _restricted(
    expressions: tuple[Expression, ...], values: tuple[tuple[str, Fraction], ...]
) -> tuple[Expression, ...]:
    return tuple(folded(each, dict(values)) or each for each in expressions)


@dataclass(frozen=True)
class CycleClass:
    """The cycles with x_length = sign*x_0 in the subspace `pins`, and in no narrower class."""

    model: Map
    subspaces: tuple[Pins, ...]
    """The map's invariant subspaces."""
    length: int
    sign: int = 1
    pins: Pins = ()
    wraps: tuple[tuple[int, ...], ...] = ()
    pieces: tuple[Map, ...] = ()
    """Beside a corner: for each step, the smooth map that stands in for the model."""

    @property
    def size(self) -> int:
        """The number of states."""
        return len(self.model.states)

    @property
    def period(self) -> int:
        """The number of points in a whole cycle."""
        return self.length if self.sign > 0 else 2 * self.length

    @property
    def names(self) -> tuple[str, ...]:
        """The states, and then the parameter."""
        return (*self.model.states, *self.model.parameters)

    @property
    def is_constant(self) -> bool:
        """Whether this is one fixed point, the same at every parameter."""
        return len(self.pins) == self.size

    @property
    def inner_subspaces(self) -> list[Pins]:
        """The invariant subspaces whose cycles have a class of their own."""
        return [pins for pins in self.subspaces if set(pins) > set(self.pins)]

    @property
    def has_mirror(self) -> bool:
        """Whether the mirror image of a cycle is one of this class too."""
        return is_odd_about_zero(self.model) and not any(value for _, value in self.pins)

    def is_like(self, other: "CycleClass") -> bool:
        """Whether two classes with the same `subspaces` are one, or are mirror images."""
        signs = (1, -1) if is_odd_about_zero(self.model) else (1,)
        images = (tuple((i, sign * value) for i, value in self.pins) for sign in signs)
        return (self.length, self.sign) == (other.length, other.sign) and other.pins in images

    def narrower(self) -> Iterator["CycleClass"]:
        """The other classes of this period that solve these equations, the narrowest first."""
        for pins in (*self.inner_subspaces, self.pins):
            inner = replace(self, pins=pins)
            if inner.is_constant:
                yield from [inner] * (self.period == 1 and inner != self)
                continue
            if self.sign > 0 and self.length % 2 == 0 and inner.has_mirror:
                yield replace(inner, length=self.length // 2, sign=-1)
            if inner != self and (self.sign > 0 or inner.has_mirror):
                yield inner

    def pinned(self, u: Vector) -> list[Number]:
        """The vector with the pinned states at their exact values."""
        u = list(u)
        for i, value in self.pins:
            u[i : -1 : self.size] = [BALLS.constant(value)] * self.length
        return u

    def points(self, u: Vector) -> list[Vector]:
        """The states of each point."""
        return [u[self.size * k : self.size * (k + 1)] for k in range(self.length)]

    def unfolded(self, u: Vector) -> list[Vector]:
        """The states of each point of the whole cycle."""
        points = self.points(u)
        return points if self.sign > 0 else [*points, *([-x for x in point] for point in points)]

    def copies(self, u: Vector) -> Iterator[list[Number]]:
        """The same cycle from each of its points, and its mirror image likewise."""
        points = self.unfolded(u)
        for sign in (1, -1) if self.sign > 0 and is_odd_about_zero(self.model) else (1,):
            flat = [x * sign for point in points * 2 for x in point]
            for start in range(0, self.size * self.period, self.size):
                yield [*flat[start : start + len(u) - 1], u[-1]]

    def lifted(self, u: Vector, near: Vector) -> Vector:
        """The vector with each angle moved by whole turns to where it is nearest to `near`."""
        if not self.model.moduli:
            return u
        triples = zip(u, near, moduli_over(self.model, BALLS) * self.length, strict=False)
        moved = (x - m * round(float((x - y) / m)) if m > 0 else x for x, y, m in triples)
        return [*moved, *u[self.length * self.size :]]

    def with_turns_of(self, u: Vector) -> "CycleClass":
        """The class with the turns that the cycle in these tight balls takes."""
        if not self.model.moduli:
            return self
        points = self.points(u)
        steps = zip(self.values(self.model.components, u), [*points[1:], points[0]], strict=True)
        triples = (
            zip(image, point, moduli_over(self.model, BALLS), strict=True) for image, point in steps
        )
        turns = (tuple(round(float((y - x) / m)) if m > 0 else 0 for y, x, m in t) for t in triples)
        return replace(self, wraps=tuple(turns))

    def window_cycle(self, u: Vector, at: Fraction) -> WindowCycle:
        """The cycle that these balls were proved to hold at this parameter."""
        root, orbit = (
            IsolatedSolution(ClassSystem(self, at=at), u),
            OrbitType(self.length, self.sign, wraps=self.wraps),
        )
        return WindowCycle(orbit, at, lambda bits: root.balls(bits)[: self.size])

    def is_apart(self, u: Vector) -> bool:
        """Whether these balls rule out a shorter period and every narrower class."""
        points = self.unfolded(u)

        def differ(first: Vector, second: Vector) -> bool:
            second = replace(self, length=1).lifted(second, first)
            return not all(a.overlaps(b) for a, b in zip(first, second, strict=True))

        others = [points[d] for d in proper_divisors(self.period)]
        if self.sign > 0 and self.length % 2 == 0 and self.has_mirror:
            others.append([-x for x in points[self.length // 2]])
        for pins in self.inner_subspaces:
            others.append(replace(self, pins=pins).pinned(u)[: self.size])
        return all(differ(points[0], other) for other in others)

    def restricted(self, expressions: tuple[Expression, ...]) -> tuple[Expression, ...]:
        """The expressions with the pinned states written in, where that is defined."""
        if not self.pins:
            return expressions
        return _restricted(expressions, tuple((self.model.states[i], x) for i, x in self.pins))

    def values(self, expressions: tuple[Expression, ...], u: Vector) -> list[Vector]:
        """At each point, these expressions in the states and the parameter."""
        own, points = self.restricted(expressions), self.points(self.pinned(u))
        if repeats_a_state(self.model):
            return [centred_values(own, self.names, [*point, u[-1]]) for point in points]
        evaluate = on_balls(value_program(own, self.names))
        return [evaluate(*point, u[-1]) for point in points]

    def rates(self, expressions: tuple[Expression, ...], u: Vector, du: Vector) -> list[Vector]:
        """The derivatives of `values` in the direction `du`."""
        evaluate = on_balls(rate_program(self.restricted(expressions), self.names))
        pairs = zip(self.points(self.pinned(u)), self.points(du), strict=True)
        return [evaluate(*point, u[-1], *rate, du[-1]) for point, rate in pairs]

    def margins(self, u: Vector) -> Margins:
        """How far the cycles in these balls are from losing their stability."""
        if self.pieces:
            steps = [self.values(step_entries(f), u)[k] for k, f in enumerate(self.pieces)]
        else:
            steps = self.values(step_entries(self.model), u)
        plain = margins(steps, self.size, self.sign)
        if self.size == 2 and self.length >= LONG_IN_PLANE and plain.trace.rad() > _LOOSE:
            turned = margins(in_frames(steps, float, arb), 2, self.sign)
            return turned if turned.trace.rad() < plain.trace.rad() else plain
        return plain

    def margin_rates(self, u: Vector, du: Vector) -> Margins:
        """The derivatives of `margins` in the direction `du`."""
        entries = step_entries(self.model)
        steps, rates = self.values(entries, u), self.rates(entries, u, du)
        return margin_rates(steps, rates, self.size, self.sign)

    def residual(self, u: Vector) -> Vector:
        """The equations of the class, as a `solving.arcs.Curve`."""
        return ClassSystem(self).residual(u)

    def jacobian(self, box: Vector) -> Matrix:
        """Their slopes over a box."""
        return curve_jacobian(self, box)

    def is_stable(self, u: Vector) -> bool:
        """Whether every cycle in these balls is stable."""
        return all(margin > 0 for margin in self.margins(u).every)


ClassArc = Arc[CycleClass]
