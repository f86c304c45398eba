"""A stable cycle followed both ways, and whether another cycle lies on it."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import MINUS_INFINITY, PLUS_INFINITY, Exact, Real
from exactcycles.errors import ProofError
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.solving.boxes import middle_of
from exactcycles.solving.linear import Vector
from exactcycles.stability.branches.events import Open, Unbounded, value_of
from exactcycles.stability.branches.following import Horizon, Leg, follow
from exactcycles.stability.branches.seeds import BITS, Seed, copies, lifted, overlap, solution_in
from exactcycles.stability.branches.segments import Segment, cycle_on
from exactcycles.stability.spans import short_between

_WIDE = 64


@dataclass(frozen=True, eq=False)
class Branch:
    """A stable stretch of a curve of cycles, with the event at each end."""

    seed: Seed
    legs: tuple[Leg, Leg]
    """Downwards and upwards."""
    more: tuple[Segment, ...] = ()
    """Those that join the two legs, if these have different starts."""

    @staticmethod
    def through(seed: Seed, horizon: Horizon) -> "Branch":
        """Of a stable cycle."""
        return Branch(seed, (follow(seed, -1, horizon), follow(seed, 1, horizon)))

    @property
    def period(self) -> int:
        """That of its cycles."""
        return self.seed.system.period

    @property
    def is_whole(self) -> bool:
        """Whether both ends are proved."""
        return not any(isinstance(leg.event, Open) for leg in self.legs)

    @cached_property
    def segments(self) -> list[Segment]:
        """They may overlap, and reach a little past the ends."""
        return [*self.legs[0].segments[::-1], *self.more, *self.legs[1].segments]

    @cached_property
    def reach(self) -> tuple[Real, Real]:
        """The parameters between which the cycle is proved stable."""
        return _reach(self.legs[0]), _reach(self.legs[1])

    @cached_property
    def _covered(self) -> tuple[Real, Real]:
        """Those between which it lies on the segments."""
        low, high = (_reach(leg) if leg.reaches_event else _last(leg) for leg in self.legs)
        return low, high

    def holds(self, seed: Seed) -> bool | None:
        """Whether a stable cycle, or its image in a centre of symmetry, is this branch's.

        None if neither is proved.
        """
        t, model = seed.u[-1], seed.system.model
        ends = [value_of(leg.event) for leg in self.legs]
        if seed.system.period != self.period or any(
            end and way * (t - end.ball(BITS)) >= 0 for way, end in zip((-1, 1), ends, strict=True)
        ):
            return False
        if not self.reach[0].ball(BITS) < t < self.reach[1].ball(BITS):
            return True if seed is self.seed else None
        near = [segment for segment in self.segments if segment.parameters.overlaps(t)]
        if any(segment.system is seed.system and segment.holds(seed.u) for segment in near):
            return True
        is_decided = bool(self._covered[0].ball(BITS) < t < self._covered[1].ball(BITS))
        for segment in near:
            around = segment.system.cycle(segment.enclosure(t))
            guess = around
            if _spans_half_turn(model, around):
                is_decided = False
                guess = segment.system.cycle(next(segment.guesses(t)))
            for copy in (lifted(model, each, guess) for each in copies(model, seed.cycle)):
                try:
                    own = overlap(around, copy) and solution_in(
                        segment.system, copy, seed.parameter
                    )
                except ProofError:
                    is_decided = False
                    continue
                if own and segment.holds(own.u) and own.is_stable is not False:
                    return True
        return False if is_decided else None

    def is_same(self, other: "Branch") -> bool | None:
        """Whether two branches are parts of one; None if neither is proved."""
        for first, second in ((self, other), (other, self)):
            for seed in second._probes:
                if (verdict := first.holds(seed)) is not None:
                    return verdict
        if not (self.is_whole and other.is_whole):
            return None
        # Polynomials gave the ends, so arcs are laid across the gap between the two.
        lower, upper = sorted((self, other), key=lambda branch: branch.seed.parameter)
        link = Branch.through(lower.seed, Horizon(stop=upper.seed.u[-1]))
        return link.holds(upper.seed)

    @cached_property
    def _probes(self) -> list[Seed]:
        found = [self.seed]
        for leg in self.legs:
            with suppress(ProofError):
                found.append(leg.last_seed())
        return found

    def joined(self, other: "Branch") -> "Branch":
        """With the better end on each side, from two parts of one branch."""

        def merit(leg: Leg) -> tuple[bool, arb]:
            return not isinstance(leg.event, Open), (leg.direction * leg.last[-1]).mid()

        down, up = (max(pair, key=merit) for pair in zip(self.legs, other.legs, strict=True))
        kept = {id(segment) for segment in (*down.segments, *up.segments)}
        rest = (each for each in (*self.segments, *other.segments) if id(each) not in kept)
        return Branch(self.seed, (down, up), tuple(rest))

    def cycle_at(self, parameter: Fraction) -> Seed | None:
        """The stable cycle at a parameter strictly inside `reach`, if that is on a segment."""
        return cycle_on(self.segments, parameter)

    @cached_property
    def sample(self) -> Seed:
        """The cycle at a short parameter, near the middle if the branch is bounded."""
        here, (first, last) = Exact(self.seed.parameter), self._covered
        low, high = (end.ball(BITS) for end in self.reach)
        # Where a cycle was given up far away, the middle would be far away too.
        ends = zip(self.legs, self.reach, (MINUS_INFINITY, PLUS_INFINITY), strict=True)
        a, b = (
            far if isinstance(leg.event, Open) and high - low > _WIDE else end
            for leg, end, far in ends
        )
        for start, end in ((a, b), self.reach, (first, last), (first, here), (here, last)):
            if start.ball(BITS) < end.ball(BITS):
                at = short_between(start, end)
                if low < BALLS.constant(at) < high and (seed := self.cycle_at(at)):
                    return seed
        return self.seed


def _spans_half_turn(model: Map, cycle: Vector) -> bool:
    """Whether the lift of an angle that is nearest to these balls may not be the one in them."""
    pairs = zip(cycle[:-1], moduli_over(model, BALLS) * len(cycle), strict=False)
    return any(m > 0 and not 4 * x.rad() < m for x, m in pairs)


def _last(leg: Leg) -> Real:
    """A parameter that the leg is proved to reach."""
    t = leg.last[-1]
    return Exact(middle_of(t.lower() if leg.direction > 0 else t.upper()))


def _reach(leg: Leg) -> Real:
    if isinstance(leg.event, Unbounded):
        return PLUS_INFINITY if leg.direction > 0 else MINUS_INFINITY
    return value_of(leg.event) or _last(leg)
