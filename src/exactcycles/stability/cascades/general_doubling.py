"""The cascade of a map without kneading words.

Each point is proved: a real cycle of that exact period has that multiplier there. That each cycle
is the one born from the last is found by following it, and is not proved.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise

from flint import arb

from exactcycles.arithmetic.balls import Number, accuracy, working_precision
from exactcycles.arithmetic.reals import Computed, Real, gap_bits
from exactcycles.cycles.cycle import has_exact_period
from exactcycles.cycles.recurrence import rule_over
from exactcycles.errors import ComputationError, ProofError
from exactcycles.maps.model import Map
from exactcycles.solving.continuation import follow
from exactcycles.solving.newton import Equations, certify, refine
from exactcycles.stability.cascades.shooting import NearCritical, Shooting
from exactcycles.stability.cascades.stages import Stage
from exactcycles.stability.windows.general_windows import Found

# How far past a bifurcation to look for the doubled cycle, in units of the last half window.
_LEAPS = (0.22, 0.1, 0.03)
_LONGEST_STRIDE = 8
_SETTLING_TURNS, _SETTLING_STEPS = 12, 200
_STOPS = 4


class _Solution(Real):
    """The parameter of the cycle near `guess` that solves the equations."""

    def __init__(self, shooting: Shooting, equations: Equations, guess: Sequence[arb]) -> None:
        self._shooting, self._equations = shooting, equations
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
    marks, period = first.span.marks, first.span.period
    marks = marks if [m.kind for m in marks[-2:]] == ["superstable", "bifurcation"] else marks[::-1]
    centre, end = (mark.value for mark in marks[-2:])
    spare = 64 + 4 * gap_bits(centre, end)
    points = list(first.cycle.points(spare))
    yield Stage(period, centre, end, None)
    for done in range(count):
        spare, period = spare + 12, 2 * period
        child = _doubled(model, points, centre, end, spare)
        if child is None:
            raise ComputationError(
                f"No whole window of period {period} was found past the last bifurcation; "
                f"the cascade may turn back there, so ask for {done} doublings."
            )
        (centre, end), points = child, child[0].points(spare)
        yield Stage(period, centre, end, Computed(child[0].spread))


def _doubled(
    model: Map, parent: list[arb], centre: Real, end: Real, spare: int
) -> tuple[_Solution, _Solution] | None:
    with working_precision(spare):
        before, last = centre.ball(spare), end.ball(spare)
        for leap in _LEAPS:
            parameter = (last + leap * (last - before)).mid()
            turns = round((_SETTLING_TURNS + _SETTLING_STEPS / len(parent)) * _LEAPS[0] / leap)
            try:
                child = _window(model, _settled(model, parameter, parent, turns), parameter, spare)
            except ProofError:
                continue
            stops = [last, *(point.ball(spare) for point in child)]
            if all(0 < (b - a) / (last - before) < _LONGEST_STRIDE for a, b in pairwise(stops)):
                return child
    return None


def _settled(model: Map, parameter: arb, parent: list[arb], turns: int) -> list[arb]:
    """Twice as many points of the attractor, beginning at the best one to shoot from."""
    rule, period = rule_over(model, parameter), 2 * len(parent)
    points, far = [parent[-1].mid(), parent[0].mid()], 2**64 * (1 + abs(parent[0]))
    for _ in range(turns):
        del points[:-2]
        for _ in range(period):
            points.append((rule.f(points[-1]) + rule.b * points[-2]).mid())
            if not abs(points[-1]) < far:
                raise ProofError("The orbit escaped.")
    del points[:2]
    merits = _gaps(points) if model.is_henon else [-abs(rule.slope(x)) for x in points]
    best = max(range(len(merits)), key=lambda k: merits[k].mid())
    return points[best:] + points[:best]


def _window(
    model: Map, points: list[arb], parameter: arb, spare: int
) -> tuple[_Solution, _Solution]:
    """The superstable point and the bifurcation of the cycle near these points."""
    guard = 3 * rule_over(model, parameter).growth_bits(points) + spare
    shooting = Shooting(model, len(points), guard)

    def share(u: Sequence[arb]) -> arb:
        trace = rule_over(model, shooting.parameter(u)).trace(shooting.points(u))
        return arb(trace / shooting.edge()).mid()

    def inner(offset: Number) -> Equations:
        if model.is_henon:
            return shooting.equations(offset)
        return NearCritical(model, len(points), offset, guard)

    with working_precision(2 * guard):
        u = [v.mid() for v in shooting.unknowns(points, parameter)]
        offset = (share(u) if model.is_henon else inner(0).residual(u)[1]).mid()
        u, origin = follow(inner, u, offset, 1), offset
        centre = follow(inner, u, 0, _STOPS, origin)
        if share(u) > 0:
            u, origin, offset = centre, arb(0), -offset
        # Beside a flat critical point the multiplier is a poor guide, so move away from it first.
        for _ in range(0 if model.is_henon else spare):
            u, origin, offset = follow(inner, u, offset, 2, origin), offset, 1.25 * offset
            if not share(u) > -0.25:
                break
        end = follow(shooting.equations, u, -1, _STOPS, share(u))
        return (
            _Solution(shooting, inner(0), centre),
            _Solution(shooting, shooting.equations(-1), end),
        )
