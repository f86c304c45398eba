"""The cascade of a map without kneading words.

Each point is proved: a real cycle of that exact period has that multiplier there. That each cycle
is the one born from the last is found by following it, and is not proved.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise

from flint import arb

from exactcycles.balls import accuracy, working_precision
from exactcycles.dynamics.cycle import has_exact_period
from exactcycles.dynamics.doubling import Stage
from exactcycles.dynamics.general_windows import Found
from exactcycles.dynamics.reals import Computed, Real, gap_bits
from exactcycles.dynamics.recurrence import rule_over
from exactcycles.dynamics.shooting import Shooting
from exactcycles.errors import ComputationError, ProofError
from exactcycles.maps.model import Map
from exactcycles.roots.continuation import follow
from exactcycles.roots.newton import certify, refine

# How far past a bifurcation to look for the doubled cycle, in units of the last half window.
_LEAPS = (0.22, 0.1, 0.03)
_SETTLING_TURNS = 12
_STOPS = 4


class _Solution(Real):
    """The parameter at which the cycle near `guess` has this share of the trace at onset."""

    def __init__(self, shooting: Shooting, share: int, guess: Sequence[arb]) -> None:
        self._shooting, self._equations = shooting, shooting.equations(share)
        self._box = certify(self._equations, guess, 2 * shooting.guard)
        if not has_exact_period(self.points(shooting.guard)):
            raise ProofError("Newton's method reached a shorter cycle.")

    def _enclose(self, bits: int) -> arb:
        if min(map(accuracy, self._box)) < bits:
            self._box = refine(self._equations, self._box, bits)
        return self._shooting.parameter(self._box)

    def points(self, bits: int) -> list[arb]:
        with working_precision(bits + self._shooting.guard):
            self._enclose(bits + self._shooting.guard // 3)
            return self._shooting.points(self._box)

    def spread(self, bits: int) -> arb:
        return reduce(arb.max, _gaps(self.points(bits)))


def _gaps(points: Sequence[arb]) -> list[arb]:
    half = len(points) // 2
    return [abs(points[k] - points[k + half]) for k in range(half)]


def general_stages(model: Map, first: Found, count: int) -> Iterator[Stage]:
    """The window `first` and its first `count` doublings."""
    span, parameter = first.span, first.cycle.recurrence.parameter
    spare = 64 + 4 * gap_bits(*span.ends)
    points = list(first.cycle.points(spare))
    try:
        with working_precision(spare):
            centre, end = _window(model, points, arb(parameter), spare)
    except ProofError:
        raise ComputationError("The first cycle could not be followed across its window.") from None
    for kind, point in (("superstable", centre), ("bifurcation", end)):
        marks = (mark.value for mark in span.marks if mark.kind == kind)
        if not any(mark.ball(spare).overlaps(point.ball(spare)) for mark in marks):
            raise ComputationError("The first cycle was lost on the way across its window.")
    yield Stage(span.period, centre, end, None)
    for done in range(count):
        spare += 8
        child = _doubled(model, centre, end, spare)
        if child is None:
            raise ComputationError(
                f"No whole window of period {span.period << done + 1} was found past the last "
                f"bifurcation; the cascade may turn back there, so ask for {done} doublings."
            )
        centre, end = child
        yield Stage(span.period << done + 1, centre, end, Computed(centre.spread))


def _window(
    model: Map, points: list[arb], parameter: arb, spare: int
) -> tuple[_Solution, _Solution]:
    """The superstable point and the bifurcation of the cycle near these points."""
    rule = rule_over(model, parameter)
    shooting = Shooting(model, len(points), 3 * rule.growth_bits(points) + spare)
    with working_precision(2 * shooting.guard):
        share = (rule.trace(points) / shooting.edge()).mid()
        u = [v.mid() for v in shooting.unknowns(points, parameter)]
        centre = follow(shooting.equations, u, 0, _STOPS, origin=share)
        end = follow(shooting.equations, centre, -1, _STOPS)
        return _Solution(shooting, 0, centre), _Solution(shooting, -1, end)


def _doubled(
    model: Map, centre: _Solution, end: _Solution, spare: int
) -> tuple[_Solution, _Solution] | None:
    with working_precision(spare):
        before, last, parent = centre.ball(spare), end.ball(spare), centre.points(spare)
        for leap in _LEAPS:
            parameter = (last + leap * (last - before)).mid()
            points = _settled(model, parameter, parent, round(_SETTLING_TURNS * _LEAPS[0] / leap))
            if points is None:
                continue
            try:
                child = _window(model, points, parameter, spare)
            except ProofError:
                continue
            stops = [before, last, *(point.ball(spare) for point in child)]
            if all(0 < (b - a) / (last - before) < 2 for a, b in pairwise(stops)):
                return child
    return None


def _settled(model: Map, parameter: arb, parent: list[arb], turns: int) -> list[arb] | None:
    """Twice as many points of the attractor, beginning where its two halves are farthest apart."""
    rule, period = rule_over(model, parameter), 2 * len(parent)
    points = [parent[-1].mid(), parent[0].mid()]
    for _ in range(turns):
        del points[:-2]
        for _ in range(period):
            points.append((rule.f(points[-1]) + rule.b * points[-2]).mid())
            if not abs(points[-1]) < 2**64:
                return None
    gaps = [gap.mid() for gap in _gaps(points[2:])]
    widest = 2 + gaps.index(max(gaps))
    return points[widest:] + points[2:widest]
