"""The superstable points of a branch: the zeros of its multiplier, or in the plane its trace."""

from contextlib import suppress
from dataclasses import dataclass, field

from flint import arb

from exactcycles.arithmetic.reals import Real
from exactcycles.errors import ProofError
from exactcycles.formulas.normal_form import unfactored
from exactcycles.formulas.tree import Expression
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.stability.branches.births import BirthSegment
from exactcycles.stability.branches.branch import Branch
from exactcycles.stability.branches.events import Open
from exactcycles.stability.branches.seeds import BITS
from exactcycles.stability.branches.segments import (
    ExplicitSegment,
    Segment,
    Zero,
    is_exact,
)
from exactcycles.stability.branches.strides import Stride
from exactcycles.stability.systems.reduced_system import factors_of

# How often an arc may be halved, and how many halves a branch may take in all.
_DEPTH, _MOST_HALVES = 14, 200


@dataclass
class Centres:
    """The superstable points of a branch, and what is not known of them."""

    values: list[Real] = field(default_factory=list)
    throughout: bool = False
    on_a_stretch: bool = False
    """Whether it is superstable on an interval, but not proved so on the rest."""
    doubts: list[arb] = field(default_factory=list)
    """Balls of parameters in which there may be another."""


def centres_of(branch: Branch) -> Centres:
    """Those on a branch's segments. A birth, a stride or a ray is proved to have none."""
    flat = [s for s in branch.segments if s.system.trace and not s.system.trace.sign]
    search = _Search(branch, bool(flat))
    for segment in branch.segments:
        is_ray = isinstance(segment, ExplicitSegment) and not is_exact(segment.system)
        if (trace := segment.system.trace) and not (
            is_ray or isinstance(segment, BirthSegment | Stride)
        ):
            search.look_at(segment, trace.factors, _DEPTH)
    # Beyond an open end, the cycle may take another piece.
    may_change = any(isinstance(leg.event, Open) and leg.system.guards for leg in branch.legs)
    if flat and len(flat) == len(branch.segments) and not may_change:
        return Centres(throughout=True)
    search.found.values.sort(key=lambda value: value.ball(100).mid())
    search.found.on_a_stretch |= bool(flat)
    return search.found


class _Search:
    def __init__(self, branch: Branch, has_plateau: bool) -> None:
        self.found, self._halves, self._has_plateau = Centres(), 0, has_plateau
        self._low, self._high = (end.ball(BITS) for end in branch.reach)

    def look_at(self, segment: Segment, factors: tuple[Expression, ...], depth: int) -> None:
        values = segment.system.values(factors, segment.enclosure(segment.parameters))
        left = [f for f, x in zip(factors, values, strict=True) if not sign_of_ball(x)]
        if not (left := [factor for factor in left if not self._add(segment, factor)]):
            return
        with suppress(ProofError):
            if depth and self._halves < _MOST_HALVES:
                self._halves += 2
                for half in list(segment.halves()):
                    self.look_at(half, tuple(left), depth - 1)
                return
        self.found.doubts.append(segment.parameters)

    def _add(self, segment: Segment, factor: Expression) -> bool:
        """Whether all the factor's zeros were found."""
        system = segment.system
        limits = system.limits if system.one_sided else [value for _, value in system.guards]
        try:
            parts = segment.divided(factors_of([unfactored(factor), *limits]))
        except ProofError:
            return False
        for part in parts:
            if system.one_sided and not system.one_sided.is_superstable(part.signs):
                continue
            if not isinstance(part, Zero):
                self.found.on_a_stretch |= bool(system.one_sided)
            elif factor in part.vanishing and self._is_on_branch(segment, part):
                t = part.value.ball(100)
                if not any(t.overlaps(known.ball(100)) for known in self.found.values):
                    self.found.values.append(part.value)
        return True

    def _is_on_branch(self, segment: Segment, zero: Zero) -> bool:
        """An arc may run past an end, or turn back there."""
        system = segment.system
        is_stable = system.one_sided or all(m > 0 for m in system.margins(zero.u).every)
        if self._has_plateau and zero.vanishing & set(factors_of(g for _, g in system.guards)):
            # The end of a stretch that is superstable is no point of its own.
            return False
        is_inside = self._low < zero.u[-1] < self._high and segment.holds(zero.u)
        return bool(is_inside and is_stable and system.is_admissible(zero.signs))
