"""One stable cycle, followed in both directions."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import MINUS_INFINITY, PLUS_INFINITY
from exactcycles.errors import ProofError
from exactcycles.solving.arcs import solved
from exactcycles.solving.boxes import holds
from exactcycles.solving.linear import Vector
from exactcycles.stability.spans import WindowCycle, exact_middle, short_between
from exactcycles.stability.windows.curves.class_system import ClassSystem
from exactcycles.stability.windows.curves.cycle_classes import ClassArc, CycleClass
from exactcycles.stability.windows.following.ends import in_pieces, sides_at
from exactcycles.stability.windows.following.walk import Walk, walk


@dataclass(frozen=True, eq=False)
class FollowedWindow:
    """A stable cycle, followed in both directions as far as that could be proved."""

    cycles: CycleClass
    seed: Vector
    walks: tuple[Walk, Walk]
    """Downwards and upwards."""

    @property
    def is_whole(self) -> bool:
        """Whether both ends are proved."""
        return all(each.ended for each in self.walks)

    @cached_property
    def arcs(self) -> list[ClassArc]:
        """In order of the parameter."""
        return [*self.walks[0].arcs[::-1], *self.walks[1].arcs]

    @cached_property
    def _range(self) -> arb:
        total: arb = self.seed[-1]
        for arc in self.arcs:
            total = total.union(arc.box[-1])
        return total

    def holds(self, cycles: CycleClass, u: Vector) -> bool:
        """Whether a stable cycle in these tight balls, or its mirror image, is this window's."""
        if not (self._range.overlaps(u[-1]) and cycles.is_like(self.cycles)):
            return False
        arcs = [arc for arc in self.arcs if arc.box[-1].contains(u[-1])]
        return any(self._is_on(arc, copy) for copy in cycles.copies(u) for arc in arcs)

    def is_same(self, other: "FollowedWindow") -> bool:
        """Whether two starts are proved to be in one window. ProofError if whole ones may be."""
        pairs = ((self, other), (other, self))
        if any(a.holds(b.cycles, each.last) for a, b in pairs for each in b.walks):
            return True
        if not (self.is_whole and other.is_whole and self.cycles.is_like(other.cycles)):
            return False
        lower, upper = sorted((self, other), key=lambda window: window.seed[-1].mid())
        start, goal = lower.walks[1].last, upper.walks[0].last
        if not (start[-1] < goal[-1] and all(map(_may_end_alike, self.walks, other.walks))):
            return False
        link = walk(lower.cycles, start, 1, limit=goal[-1])
        if not (link.ended or link.last[-1] > goal[-1]):
            raise ProofError("Two windows with the same ends could not be told apart.")
        return FollowedWindow(lower.cycles, start, (link, link)).holds(upper.cycles, goal)

    def _is_on(self, arc: ClassArc, u: Vector) -> bool:
        if not holds(arc.box, self.cycles.lifted(u, arc.start)):
            return False
        if not arc.curve.pieces:
            return True
        sides = sides_at(self.cycles, u)
        return all(map(all, sides)) and in_pieces(self.cycles, sides) == arc.curve

    def cycle_at(self, at: Fraction) -> list[Number] | None:
        """Tight balls around the cycle at a parameter, if that lies on one of the arcs."""
        value = BALLS.constant(at)
        for arc in (arc for arc in self.arcs if arc.reach[-1].overlaps(value)):
            # The parameter is monotone on the stable part, which holds the start.
            for face in (arc.face(-1), arc.face(1)):
                share = ((value - arc.start[-1]) / (face[-1] - arc.start[-1])).mid()
                if 0 <= share <= 1:
                    guess = [a + (b - a) * share for a, b in zip(arc.start, face, strict=True)]
                    with suppress(ProofError):
                        u = solved(ClassSystem(self.cycles, at=at), guess)
                        if self.cycles.is_stable(u) and self._is_on(arc, u):
                            return u
        return None

    def sample(self) -> WindowCycle:
        """The cycle at a short parameter, near the middle of the window if that is bounded."""
        ends = [MINUS_INFINITY, PLUS_INFINITY]
        for side, each in enumerate(self.walks):
            ends[side] = each.value or (
                ends[side] if each.ended else exact_middle(self.seed[-1] + 2 * side - 1)
            )
        first, last = (exact_middle(each.last[-1]) for each in self.walks)
        around = (
            exact_middle(self.seed[-1] - (room := self.seed[-1].rad() + 2.0**-100)),
            exact_middle(self.seed[-1] + room),
        )
        for low, high in ((ends[0], ends[1]), (first, last)):
            if low.ball(100) < high.ball(100) and (
                u := self.cycle_at(at := short_between(low, high))
            ):
                break
        else:
            at = short_between(*around)
            u = solved(ClassSystem(self.cycles, at=at), self.seed)
        return self.cycles.window_cycle(u, at)


def _may_end_alike(first: Walk, second: Walk) -> bool:
    if first.value and second.value:
        return bool(first.value.ball(64).overlaps(second.value.ball(64)))
    return first.value is second.value
