"""The ways in which a class of cycles is born, for the proof in `stability.births`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache, partial, reduce

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.equations.margins import BOUNDARY_CONDITIONS
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import Expression, derivative
from exactcycles.maps.structure import Pins
from exactcycles.solving.arcs import solved
from exactcycles.solving.boxes import grown, holds, middle_of, sign_of_ball
from exactcycles.solving.chains import size_of
from exactcycles.solving.linear import Vector, rows_of
from exactcycles.stability.births import Deflation, StepBounds, nearly_stable
from exactcycles.stability.windows.curves.ball_values import centred_values
from exactcycles.stability.windows.curves.class_system import ClassSystem, meets_seam
from exactcycles.stability.windows.curves.cycle_classes import CycleClass

_TIGHT = 2.0**-70


class ClassDeflation(Deflation):
    """One way for the class `child` to be born from `parent`, perhaps in the subspace `pins`."""

    def __init__(self, child: CycleClass, parent: CycleClass, pins: Pins = ()) -> None:
        super().__init__(child.size, parent.sign, [i for i, _ in pins])
        self.child, self.parent, self.pins = child, parent, pins
        self.boundary = 0 if pins else 1
        """Which of the parent's margins is 0 at a birth."""

    @cached_property
    def _entries(self) -> tuple[Expression, ...]:
        names, f = self.child.names, self.child.model.components
        return self.entries(lambda i, *by: reduce(derivative, (names[j] for j in by), f[i]))

    def _entries_at(self, point: Vector, rest: Vector) -> Vector:
        return centred_values(self._entries, (*self.child.names, *self.variables), [*point, *rest])

    def steps(self, box: Vector) -> list[StepBounds] | None:
        """The map's own derivatives at each point."""
        children = self.joined(box)
        margins = self.child.margins(children)
        if meets_seam(self.child, children) or not nearly_stable(margins, self.size):
            return None
        # A symmetric cycle's own trace is that of the square of its half.
        if self.child.sign < 0 and self.size == 2 and not margins.square_trace > 0:
            return None
        entries = tuple(self.child.model.jacobian[i][j] for i in self.moving for j in self.moving)
        slopes = replace(self.parent, pins=()).values(entries, box)
        return [
            StepBounds(rows_of(own, len(self.moving)), partial(self._entries_at, [*point, box[-1]]))
            for own, point in zip(slopes, self.parent.points(box), strict=True)
        ]

    def origin(self, box: Vector) -> Vector:
        """At a subspace, the shadow of the box in it."""
        return self.parent.pinned(box) if self.pins else super().origin(box)

    def split(self, u: Vector) -> tuple[list[Number], list[Number]]:
        """A child as the sum of two vectors in the parent's form: its mean, and the rest."""
        if self.pins:
            mean = self.parent.pinned(u)
        else:
            flat = [x for point in self.child.unfolded(u) * 2 for x in point]
            count = self.parent.length * self.size
            pairs = zip(flat[:count], flat[count:], strict=False)
            mean = [*((x + self.sign * y) / 2 for x, y in pairs), u[-1]]
        return mean, [x - m for x, m in zip(u, mean[:-1], strict=False)]

    def joined(self, mean: Vector, rest: Vector = ()) -> list[Number]:
        """The child that `split` turns into these; with no rest, the parent in the child's form."""
        pairs = list(zip(mean, rest or [0] * (len(mean) - 1), strict=False))
        flat = [m + r for m, r in pairs] + [(m - r) * self.sign for m, r in pairs]
        return [*flat[: self.child.length * self.size], mean[-1]]

    def birth_near(self, mean: Vector) -> list[Number]:
        """Tight balls around a parent from which a child can be born, or ProofError."""
        system = ClassSystem(self.parent, BOUNDARY_CONDITIONS[self.boundary])
        return self.parent.pinned(solved(system, mean))

    def seems_degenerate(self, u: Vector) -> bool:
        """Whether this child lies around a birth that is not regular. It proves nothing."""
        mean, rest = self.split(u)
        try:
            birth = self.birth_near(mean)
        except ProofError:
            return False
        around = [grown(x, 1, size_of(rest)) for x in mean]
        motion = self.motion([grown(x, 1, _TIGHT) for x in birth])
        return holds(around, birth) and not (motion and sign_of_ball(motion.growth))

    def children(self, birth: Vector, size: arb) -> Iterator[list[Number]]:
        """A child of about this size on each branch that leaves a birth, or ProofError."""
        if (motion := self.motion([grown(x, 1, _TIGHT) for x in birth])) is None:
            raise ProofError("A birth is degenerate.")
        size /= max(abs(x).upper() for x in motion.direction)
        for e in (size, -size) if self.pins else (size,):
            guess = self.joined(*self.guess_child(birth, motion, e))
            if not all(x.is_finite() for x in guess):
                raise ProofError("A birth is degenerate.")
            child = solved(ClassSystem(self.child, at=middle_of(guess[-1])), guess)
            if not self.split(child)[1][motion.pivot] * e > 0:
                raise ProofError("Newton's method missed a newborn cycle.")
            yield child


@lru_cache(maxsize=64)
def deflations(child: CycleClass) -> tuple[ClassDeflation, ...]:
    """The ways in which a cycle of this class can be born from a shorter or a narrower one."""
    return () if child.is_constant else tuple(_deflations(child))


def _deflations(child: CycleClass) -> Iterator[ClassDeflation]:
    half = child.length // 2
    if child.sign > 0 and child.length % 2 == 0 and child.wraps[:half] == child.wraps[half:]:
        for sign in (1, -1) if child.has_mirror else (1,):
            yield ClassDeflation(
                child, replace(child, length=half, sign=sign, wraps=child.wraps[:half])
            )
    if child.length == 1 and child.has_mirror:
        yield ClassDeflation(child, replace(child, sign=-child.sign))
    for pins in child.inner_subspaces:
        parent = replace(child, pins=pins)
        if (child.sign > 0 or parent.has_mirror) and (child.period == 1 or not parent.is_constant):
            yield ClassDeflation(child, parent, pins)
