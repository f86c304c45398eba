"""The cascade of any map: each cycle is followed with proof from its birth to its doubling."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from functools import partial, reduce

from flint import arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import Computed
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.structure import moduli_over
from exactcycles.stability.cascades.birth import DoublingBirth, best_turned
from exactcycles.stability.cascades.crossing import cross
from exactcycles.stability.cascades.cycle_points import CyclePoint
from exactcycles.stability.cascades.departure import Departure
from exactcycles.stability.cascades.stages import Remark, Stage, ended

_TURNS_BACK = (
    "The cycle of period {period} is born unstable, and becomes stable in a fold{at}, where its "
    "window begins."
)
_NO_BIRTH = "What is born from the cycle of period {period}{at} could not be proved."
_AFFINE = (
    "The map is linear around the cycle of period {period}, so a whole segment of cycles branches "
    "from it{at}, and no single one is born."
)
# The first arc beside a parent is about this share of the child's distance from it.
_FIRST_STEP = 0.5


def chain_stages(departure: Departure, count: int) -> Iterator[Stage | Remark]:
    """The window of a stable cycle, crossed in the given way, and up to `count` doublings."""
    parent: CyclePoint | None = None
    for done in range(count + 1):
        period, found = departure.period, cross(departure)
        doubling = None if isinstance(found.end, Remark) else found.end.end
        # With more than two states no point is called superstable, and the doubling stands in.
        measured = found.centre if len(departure.point.model.states) < 3 else doubling
        spread = None
        if parent and measured:
            spread = Computed(partial(_spread, measured, parent.orbit_type))
        yield Stage(period, found.superstable, doubling.parameter if doubling else None, spread)
        yield from found.about_centre
        if isinstance(found.end, Remark):
            yield found.end
            return
        assert doubling
        if done == count or not (child := (yield from _child(doubling, period, found.end.bits))):
            return
        parent, departure = doubling, child


def _child(parent: CyclePoint, period: int, bits: int) -> Generator[Remark, None, Departure | None]:
    """A stable point of the cycle that is born at the parent's end; else the cascade's ending."""
    if parent.is_affine_around():
        yield Remark(_AFFINE, period, parent.parameter, ending="degenerate")
        return None
    try:
        birth = DoublingBirth(best_turned(parent, bits), bits)
        point, size = birth.child()
        departure = Departure(point, birth.direction, _FIRST_STEP * size, birth.gauges, True)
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
            point, step = branch.past_fold()
            turned = Departure(point, -birth.direction, step, birth.gauges)
            if turned.stability():
                yield Remark(_TURNS_BACK, turned.period, branch.end.parameter)
                return turned
    yield ended("subcritical", period, parent.parameter)
    return None


def _spread(centre: CyclePoint, parent: OrbitType, bits: int) -> arb:
    """In the first state, the largest distance from a point to its image by the parent's map."""
    values = [point[0] for point in centre.orbit(bits, 2 * parent.period - 1)]
    gaps = [x - parent.sign * y for x, y in zip(values, values[parent.period :], strict=False)]
    if (turn := moduli_over(centre.model, BALLS)[0]) > 0:
        gaps = [gap - turn * round(float(gap / turn)) for gap in gaps]
    widest: arb = reduce(arb.max, map(abs, gaps))
    return widest
