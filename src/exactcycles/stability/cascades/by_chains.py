"""The cascade of any map: each cycle is followed with proof from its birth to its doubling."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce

from flint import arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import Computed, Real
from exactcycles.equations.cycle_curve import DOUBLING, TESTS
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.structure import is_odd_about_zero, moduli_over
from exactcycles.stability.cascades.birth import Birth, best_turned, born_at
from exactcycles.stability.cascades.branch import Branch
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_where
from exactcycles.stability.cascades.departure import Departure
from exactcycles.stability.cascades.stages import Remark, Stage, ended, ended_at
from exactcycles.stability.spans import Mark

_TURNS_BACK = (
    "The cycle of period {period} is born unstable, and becomes stable in a fold{at}, where its "
    "window begins."
)
_MAY_BE_SUPERSTABLE = "The cycle of period {period} may have a superstable point{beyond}."
_NO_BIRTH = "What is born from the cycle of period {period}{at} could not be proved."
_AFFINE = (
    "The map is linear around the cycle of period {period}, so a whole segment of cycles branches "
    "from it{at}, and no single one is born."
)
# The first box beside a parent is about this share of the amplitude that its birth covers.
_FIRST_STEP = 0.2


def chain_stages(departure: Departure, count: int) -> Iterator[Stage | Remark]:
    """The window of a stable cycle, crossed in the given way, and up to `count` doublings."""
    parent: CyclePoint | None = None
    for done in range(count + 1):
        period, branch = departure.period, departure.branch
        closing = None if branch.end else _closing(branch)
        centre = yield from _centre(departure, closing, is_first=parent is None)
        doubling = branch.end if branch.kind == "bifurcation" else None
        # With more than two states no point is called superstable, and the doubling stands in.
        measured = centre if len(branch.curve.model.states) < 3 else doubling
        spread = None
        if parent and measured:
            spread = Computed(partial(_spread, measured, parent.orbit_type))
        marks = [point.parameter if point else None for point in (centre, doubling)]
        yield Stage(period, marks[0], marks[1], spread)
        if doubling is None:
            yield _ending(branch, closing, period)
        if doubling is None or done == count:
            return
        if (child := (yield from _child(doubling, period, branch.bits))) is None:
            return
        parent, departure = doubling, child


def _child(parent: CyclePoint, period: int, bits: int) -> Generator[Remark, None, Departure | None]:
    """A stable point of the cycle that is born at the parent's end; else the cascade's ending."""
    if parent.is_affine_around():
        yield Remark(_AFFINE, period, parent.parameter, ending="degenerate")
        return None
    try:
        birth = born_at(best_turned(parent, bits), bits)
        point = birth.child()
        departure = Departure(point, birth.direction, _FIRST_STEP * birth.amplitude, birth.gauge)
        stable = departure.stability()
    except ProofError:
        stable = None
    if stable is None:
        yield Remark(_NO_BIRTH, period, parent.parameter, proved=False, ending="undecided")
        return None
    if stable:
        return departure
    branch = departure.branch
    if branch.end and branch.kind == "onset":
        with suppress(ProofError):
            # At a simple zero of det(M - I) on a regular curve, the parameter turns back.
            step = branch.links[-1].box.reach[-1].rad()
            turned = Departure(branch.beyond(), -birth.direction, step)
            if turned.stability():
                yield Remark(_TURNS_BACK, turned.period, branch.end.parameter)
                return turned
    yield ended("subcritical", period, parent.parameter)
    return None


def _closing(branch: Branch) -> Birth | None:
    """The birth that a stalled branch runs into backwards, if it is proved to."""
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
            birth = born_at(point_where(model, parent, TESTS[DOUBLING], branch.last), branch.bits)
        except ProofError:
            continue
        if birth.holds(branch.last):
            return birth
    return None


def _centre(
    departure: Departure, closing: Birth | None, *, is_first: bool
) -> Generator[Remark, None, CyclePoint | None]:
    """A window's last superstable point that is found, with a remark if none is but one may exist.

    The first window of a cascade also reaches back from its departure.
    """
    if len(departure.point.model.states) > 2:
        return None
    doubts = []
    for part in [departure, *[replace(departure, direction=-departure.direction)] * is_first]:
        birth = closing if part is departure else None if part.branch.end else _closing(part.branch)
        for careful in (False, True):
            branch = part.follow(every_superstable=True) if careful else part.branch
            points = branch.superstable(from_end=part is departure)
            if centre := next(points, None):
                return centre
            whole = branch.end or (birth and birth.holds(branch.last))
            if branch.is_never_superstable or not whole:
                break
        if not (whole and branch.is_never_superstable):
            doubts.append(Remark(_MAY_BE_SUPERSTABLE, part.period, _reached(branch), proved=False))
    if departure.branch.end or closing:
        yield from doubts
    return None


def _ending(branch: Branch, closing: Birth | None, period: int) -> Remark:
    if closing:
        return ended("bubble", period, closing.parent.parameter)
    if branch.end and branch.kind != "undecided":
        return ended_at(Mark(branch.kind, branch.end.parameter), period)
    return ended("undecided", period, _reached(branch))


def _reached(branch: Branch) -> Real:
    return Computed(lambda bits: branch.last[-1].mid())


def _spread(centre: CyclePoint, parent: OrbitType, bits: int) -> arb:
    """In the first state, the largest distance from a point to its image by the parent's map."""
    values = [point[0] for point in centre.orbit(bits, 2 * parent.period - 1)]
    gaps = [x - parent.sign * y for x, y in zip(values, values[parent.period :], strict=False)]
    if (turn := moduli_over(centre.model, BALLS)[0]) > 0:
        gaps = [gap - turn * round(float(gap / turn)) for gap in gaps]
    widest: arb = reduce(arb.max, map(abs, gaps))
    return widest
