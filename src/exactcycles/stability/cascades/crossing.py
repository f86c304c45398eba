"""One window of a cascade, crossed from a cycle in it: its superstable point, and how it ends.

The return map serves at any period. Where its chain stalls on a short cycle, at a corner, a branch
point or infinity, the equations of `windows` take over: they cost more, and know more kinds of end.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import Real
from exactcycles.equations.conditions import eigenvalue
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.structure import is_odd_about_zero
from exactcycles.solving.boxes import middle_of
from exactcycles.stability.cascades.birth import DoublingBirth
from exactcycles.stability.cascades.branch import Branch
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_at, point_where
from exactcycles.stability.cascades.departure import Departure
from exactcycles.stability.cascades.stages import DOUBLING_KINDS, Remark, ended, ended_at
from exactcycles.stability.spans import Mark, exact_middle, short_between
from exactcycles.stability.windows.curves.cycle_classes import BITS
from exactcycles.stability.windows.following.atlas import Atlas
from exactcycles.stability.windows.following.centres import Centres
from exactcycles.stability.windows.following.followed import FollowedWindow

# Arcs have an unknown for each state at each point, and a cost that grows as the cube.
_MOST_UNKNOWNS = 48
_MAY_BE_SUPERSTABLE = "The cycle of period {period} may have a superstable point past {near}."
_THROUGHOUT = "The cycle of period {period} is superstable over a whole stretch of its window."


@dataclass(frozen=True)
class Crossing:
    """What is proved of a window, for one who crosses it in one direction."""

    superstable: Real | None
    centre: CyclePoint | None
    """The superstable cycle."""
    about_centre: tuple[Remark, ...]
    end: Branch | Remark
    """The branch that ends in the doubling; else how the cascade ends."""


def cross(departure: Departure) -> Crossing:
    """The window of a stable cycle, up to the end that lies ahead."""
    branch, period = departure.branch, departure.period
    closing = _closing(departure)
    end: Branch | Remark = branch
    if closing:
        end = ended("bubble", period, closing.parent.parameter)
    elif not branch.end:
        end = ended("undecided", period, exact_middle(branch.last[-1]))
    elif branch.kind in ("onset", "neimark-sacker"):
        end = ended_at(Mark(branch.kind, branch.end.parameter), period)
    centre, doubts = _centre(departure, closing)
    found = Crossing(centre.parameter if centre else None, centre, doubts, end)
    stalled = not (branch.end or closing)
    if (stalled or doubts) and period * len(branch.curve.model.states) <= _MOST_UNKNOWNS:
        with suppress(ProofError):
            window = _window_of(departure)
            found = _with_centres(found, window, departure) if doubts else found
            if stalled:
                found = replace(found, end=_end_of(window, departure))
    if isinstance(found.end, Remark) and not found.end.proved:
        # That the rest of the window is unknown says it all.
        return replace(found, about_centre=())
    return found


def _closing(departure: Departure) -> DoublingBirth | None:
    """The birth that a stalled branch runs into backwards, if it is proved to."""
    if (branch := departure.branch).end:
        return None
    model, kind = branch.curve.model, branch.curve.orbit_type
    half = kind.period // 2
    if kind.period == 1:
        parents = [replace(kind, sign=-kind.sign)] * is_odd_about_zero(model)
    elif kind.sign < 0 or kind.period % 2 or kind.wraps[:half] != kind.wraps[half:]:
        parents = []
    else:
        signs = (1, -1) if is_odd_about_zero(model) else (1,)
        parents = [OrbitType(half, sign, wraps=kind.wraps[:half]) for sign in signs]
    for parent in parents:
        try:
            birth = DoublingBirth(
                point_where(model, parent, eigenvalue(-1), branch.last), branch.bits
            )
        except ProofError:
            continue
        if birth.direction != departure.direction and birth.holds(branch.last):
            return birth
    return None


def _centre(
    departure: Departure, closing: DoublingBirth | None
) -> tuple[CyclePoint | None, tuple[Remark, ...]]:
    """The last superstable point that a chain finds; or else remarks on where one may be."""
    if len(departure.point.model.states) > 2:
        return None, ()
    doubts = []
    for part in [departure, *[departure.reversed()] * (not departure.is_newborn)]:
        birth = closing if part is departure else _closing(part)
        for careful in (False, True):
            branch = part.follow(every_superstable=True) if careful else part.branch
            if centre := next(branch.superstable(from_end=part is departure), None):
                return centre, ()
            whole = branch.end or (birth and birth.holds(branch.last))
            if branch.is_never_superstable or not whole:
                break
        if not (whole and branch.is_never_superstable):
            doubts.append(
                Remark(_MAY_BE_SUPERSTABLE, part.period, exact_middle(branch.last[-1]), False)
            )
    return None, tuple(doubts)


def _window_of(departure: Departure) -> FollowedWindow:
    point = departure.point
    assert point.at
    assert point.at.exact is not None
    points = [u[:-1] for u in point.orbit(BITS + 8, departure.period - 1)]
    at = to_fraction(point.at.exact)
    return Atlas(point.model, recentre=False).window_through(points, at)


def _with_centres(found: Crossing, window: FollowedWindow, departure: Departure) -> Crossing:
    with working_precision(BITS):
        centres = Centres.of(window)
    if values := centres.values[:: departure.direction]:
        return replace(
            found, superstable=values[-1], centre=_cycle_at(window, values[-1]), about_centre=()
        )
    if centres.throughout:
        return replace(found, about_centre=(Remark(_THROUGHOUT, departure.period),))
    none = window.is_whole and not (centres.doubts or centres.stretch)
    return replace(found, about_centre=()) if none else found


def _cycle_at(window: FollowedWindow, at: Real) -> CyclePoint | None:
    """The window's cycle at a parameter inside it, if that is proved."""
    cycles = window.cycles
    with working_precision(BITS), suppress(ProofError):
        if guess := window.cycle_at(middle_of(at.ball(BITS))):
            kind = OrbitType(cycles.length, cycles.sign, wraps=cycles.wraps)
            point = point_at(cycles.model, kind, at, guess)
            u = [*(x for each in point.orbit(BITS) for x in each[:-1]), at.ball(BITS)]
            return point if cycles.is_stable(u) and window.holds(cycles, u) else None
    return None


def _end_of(window: FollowedWindow, departure: Departure) -> Branch | Remark:
    """The window's end. Near a doubling, a chain takes the cycle up again."""
    walk, period = window.walks[departure.direction > 0], departure.period
    if not walk.ended:
        lasts = sorted((walk.last, departure.branch.last), key=lambda u: u[-1].mid())
        return ended("undecided", period, exact_middle(lasts[departure.direction > 0][-1]))
    if not (walk.kind and walk.value):
        return ended("never", period)
    if walk.birth and not walk.birth.deflation.pins:
        return ended("bubble", period, walk.value)
    if walk.kind not in DOUBLING_KINDS:
        return ended_at(Mark(walk.kind, walk.value), period)
    with working_precision(BITS):
        at = short_between(*(exact_middle(walk.last[-1]), walk.value)[:: departure.direction])
        if u := window.cycle_at(at):
            cycle = window.cycles.window_cycle(u, at)
            branch = Departure.of(departure.point.model, cycle, departure.direction).branch
            if branch.kind == "bifurcation" and branch.holds([*cycle.point(BITS), u[-1]]):
                return branch
    raise ProofError("A chain could not take up a cycle beside its doubling.")
