"""The parts of a branch on a border that attract; see `systems.switching`."""

from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from flint import arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.solving.boxes import middle_of
from exactcycles.stability.branches.branch import Branch
from exactcycles.stability.branches.events import Open
from exactcycles.stability.branches.seeds import BITS
from exactcycles.stability.branches.segments import Segment
from exactcycles.stability.search.results import Undecided
from exactcycles.stability.search.target import Sought

_HALVINGS, _MOST_TRIES = 9, 120
# The range is widened by this share, so that a part which reaches its end goes a little beyond.
_ROOM = Fraction(1, 64)
_FAR = 1000


def may_repel(branch: Branch) -> bool:
    """Whether a branch of several states lies on a border, and may repel somewhere."""
    return not all(_attracts(segment, segment.parameters) for segment in branch.segments) or (
        not branch.segments and branch.seed.system.switching is not None
    )


def attracting_parts(branch: Branch, target: Sought) -> tuple[list[Branch], list[Undecided]]:
    """The parts of a branch that are proved to attract, and the rest of it."""
    if not may_repel(branch):
        return [branch], []
    reach = [end.ball(BITS) for end in branch.reach]
    first, last = (middle_of(x) if x.is_finite() else float(x) for x in reach)
    low, high = max(first, target.low, -_FAR), min(last, target.high, _FAR)
    room = (Fraction(high) - Fraction(low)) * _ROOM + _ROOM**2
    pending = [(Fraction(max(low - room, first)), Fraction(min(high + room, last)), _HALVINGS)]
    verdicts: list[tuple[Fraction, Fraction, bool]] = []
    while pending and low <= high:
        a, b, depth = pending.pop()
        ball = BALLS.constant(a).union(BALLS.constant(b))
        is_proved = reach[0] < ball < reach[1] and _all_attract(branch, ball)
        may_help = depth and len(verdicts) < _MOST_TRIES
        if is_proved or not (may_help and _all_attract(branch, ball.mid())):
            verdicts.append((a, b, is_proved))
        else:
            pending += [((a + b) / 2, b, depth - 1), (a, (a + b) / 2, depth - 1)]
    parts, undecided, start = [], [], first
    for is_proved, group in groupby(verdicts, key=lambda each: each[2]):
        run = list(group)
        inside = (
            (Fraction(max(a, low)) + Fraction(min(b, high))) / 2
            for a, b, _ in run
            if a <= high and low <= b
        )
        seeds = filter(None, map(branch.cycle_at, inside if is_proved else ()))
        if seed := next((each for each in seeds if target.holds(each.system, each.u)), None):
            down, up = (
                replace(
                    leg, last=[*seed.u[:-1], BALLS.constant(end)], event=Open(), reaches_event=False
                )
                for leg, end in zip(branch.legs, (run[0][0], run[-1][1]), strict=True)
            )
            parts.append(Branch(seed, (down, up), branch.more))
            undecided.append(Undecided(start, run[0][0], "border"))
            start = run[-1][1]
    return parts, [*undecided, Undecided(start, last, "border")]


def _attracts(segment: Segment, parameters: arb) -> bool:
    system = segment.system
    return not system.switching or system.switching.contracts(
        system.names, segment.enclosure(parameters)
    )


def _all_attract(branch: Branch, parameters: arb) -> bool:
    near = [segment for segment in branch.segments if segment.parameters.overlaps(parameters)]
    return bool(near) and all(_attracts(segment, parameters) for segment in near)
