"""The cascade of any map: a view of stable branches, which changes branch at each doubling.

A child is first followed by its return map, which serves at any period. Wherever that meets
anything unusual, the cycle's own system takes over: it costs more, and knows every kind of event.
"""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce

from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.rationals import to_fraction
from exactcycles.arithmetic.reals import Computed, Real
from exactcycles.errors import ProofError
from exactcycles.formulas.tree import symbol
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.maps.symmetry import Reflection
from exactcycles.solving.boxes import middle_of, sign_of_ball
from exactcycles.solving.linear import Vector
from exactcycles.stability.branches.births import newborn_of
from exactcycles.stability.branches.borders import departures
from exactcycles.stability.branches.branch import Branch
from exactcycles.stability.branches.events import Birth, Boundary, Regular, is_open
from exactcycles.stability.branches.following import Horizon, follow
from exactcycles.stability.branches.seeds import BITS, Seed, classified
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_of
from exactcycles.stability.cascades.doubling import Doubling, Newborn, best_turned
from exactcycles.stability.cascades.first_branch import FirstBranch
from exactcycles.stability.cascades.return_legs import ReturnLeg, bits_for_step, follow_newborn
from exactcycles.stability.cascades.stages import DOUBLING_KINDS, Remark, Stage, ended, ended_at
from exactcycles.stability.cells.settling import settle
from exactcycles.stability.spans import Mark, exact_middle
from exactcycles.stability.systems.functions import functions
from exactcycles.stability.systems.reduced_system import ReducedSystem
from exactcycles.stability.windows.view import mark_of, superstable_points

_TURNS_BACK = (
    "The cycle of period {period} is born unstable, and becomes stable in a fold{at}, where its "
    "window begins."
)
_NO_BIRTH = "What is born from the cycle of period {period}{at} could not be proved."
_AFFINE = (
    "The map is linear around the cycle of period {period}, so a whole segment of cycles branches "
    "from it{at}, and no single one is born."
)
_MAY_DOUBLE = "The other end of the window of period {period}, past {near}, was not proved."
_MAY_BE_SUPERSTABLE = "The cycle of period {period} may have a superstable point near {near}."
_THROUGHOUT = "The cycle of period {period} is superstable over a whole stretch of its window."

# A system has an unknown for each state at each point, and a cost that grows as the cube.
_MOST_UNKNOWNS = 128
# Up to here, the child of a cycle in a narrower class is found through its own class.
_FEW_UNKNOWNS = 16
_HORIZON = Horizon(short_cut=settle)


@dataclass(frozen=True)
class _Parent:
    """A cycle at the end of its window, from which the next is born."""

    model: Map
    period: int
    value: Real
    point: CyclePoint | None
    """For its return map, if that can take it on."""
    system: ReducedSystem | None = None
    cycle: Vector | None = None
    """Balls around it, if a system has followed it."""
    bits: int = bits_for_step(1)

    @property
    def mirror(self) -> Reflection | None:
        """The symmetry that breaks here, if the period does not double."""
        return self.system.lattice.half_turn(self.system.space) if self.system else None


@dataclass(frozen=True)
class _Crossing:
    """What is proved of a window, for one who crosses it in one direction."""

    period: int
    superstable: Real | None
    centre: CyclePoint | None
    """The superstable cycle."""
    remarks: tuple[Remark, ...]
    end: _Parent | Remark


def branch_stages(first: FirstBranch, count: int) -> Iterator[Stage | Remark]:
    """The window of a stable branch, crossed in the given way, and up to `count` doublings."""
    if first.may_double_behind:
        yield Remark(_MAY_DOUBLE, first.branch.period, first.branch.reach[0], proved=False)
    found: _Crossing | None = _of_branch(first.branch, first.way)
    parent: _Parent | None = None
    for done in range(count + 1):
        if found is None:
            return
        end = found.end if isinstance(found.end, _Parent) else None
        # With more than two states no point is called superstable, and the doubling stands in.
        measured = found.centre if first.branch.seed.system.size < 3 else end and end.point
        spread = (
            Computed(partial(_spread, measured, parent.mirror)) if parent and measured else None
        )
        yield Stage(found.period, found.superstable, end.value if end else None, spread)
        # That the rest of a window is unknown says it all.
        yield from () if isinstance(found.end, Remark) and not found.end.proved else found.remarks
        if isinstance(found.end, Remark):
            yield found.end
        parent, found = end, (yield from _child(end)) if end and done < count else None


def _of_branch(branch: Branch, way: int) -> _Crossing:
    leg, period, model = branch.legs[way > 0], branch.period, branch.seed.system.model
    with working_precision(BITS):
        centres, mark, event = superstable_points(branch), mark_of(leg), leg.event
        value, centre = next(reversed(centres.values[::way]), None), None
        remarks = [Remark(_THROUGHOUT, period)] if centres.throughout else []
        if value:
            centre = _cycle_at(branch, value)
        elif centres.doubts:
            remarks.append(
                Remark(_MAY_BE_SUPERSTABLE, period, exact_middle(centres.doubts[0]), False)
            )
        end: _Parent | Remark
        if is_open(event):
            end = ended("undecided", period, branch.reach[way > 0])
        elif isinstance(event, Birth) and event.continues_cascade:
            end = ended("bubble", period, event.value)
        elif isinstance(event, Regular) and mark and mark.kind in DOUBLING_KINDS:
            point = None
            with suppress(ProofError):
                if event.cycle and not leg.system.is_symmetric:
                    point = point_of(model, event.cycle, event.value)
            end = _Parent(model, period, event.value, point, leg.system, event.cycle)
        else:
            end = ended_at(mark, period)
    return _Crossing(period, value, centre, tuple(remarks), end)


def _cycle_at(branch: Branch, at: Real) -> CyclePoint | None:
    """The branch's cycle at a parameter inside it. It serves only for the estimate of alpha."""
    # A little to one side, since the cycle itself may be on a border.
    seed = branch.cycle_at(middle_of(at.ball(BITS) + 2.0**-100))
    with suppress(ProofError):
        if seed:
            return point_of(seed.system.model, [x + arb(0, 2.0**-64) for x in seed.cycle], at)
    return None


def _of_return_leg(leg: ReturnLeg) -> _Crossing:
    model, period = leg.curve.model, leg.curve.orbit_type.period
    centre = leg.superstable() if len(model.states) < 3 else None
    is_settled = centre or len(model.states) > 2 or leg.is_never_superstable
    reached = exact_middle(leg.last[-1])
    end: _Parent | Remark = ended("undecided", period, reached)
    if leg.end:
        boundary, point = leg.end
        if boundary == Boundary.MINUS_ONE:
            end = _Parent(model, period, point.parameter, point, bits=leg.bits)
        else:
            end = ended_at(
                Mark("onset" if boundary == Boundary.ONE else "neimark-sacker", point.parameter),
                period,
            )
    doubts = () if is_settled else (Remark(_MAY_BE_SUPERSTABLE, period, reached, False),)
    return _Crossing(period, centre.parameter if centre else None, centre, doubts, end)


def _child(parent: _Parent) -> Generator[Remark, None, _Crossing | None]:
    """The window of the cycle that is born at the parent's end; else the cascade's ending."""
    model, system = parent.model, parent.system
    if system and all(piece.is_linear(model) for piece in system.lattice.itinerary):
        yield Remark(_AFFINE, parent.period, parent.value, ending="degenerate")
        return None
    unknowns, newborn, found = 2 * parent.period * len(model.states), None, None
    if parent.point and not (system and system.space.rows and unknowns <= _FEW_UNKNOWNS):
        with suppress(ProofError):
            newborn = Doubling(best_turned(parent.point, parent.bits), parent.bits).child()
    if newborn and (leg := follow_newborn(newborn)):
        found = _of_return_leg(leg)
        if leg.end and not found.remarks:
            return found
    if unknowns <= _MOST_UNKNOWNS:
        with suppress(ProofError):
            return (yield from _by_system(parent, newborn if found else None))
    if found is None:
        yield Remark(_NO_BIRTH, parent.period, parent.value, proved=False, ending="undecided")
    return found


def _by_system(
    parent: _Parent, stable: Newborn | None
) -> Generator[Remark, None, _Crossing | None]:
    remarks = []
    with working_precision(BITS):
        seed = _seed_of(stable) if stable else _first_child(parent)
        way = sign_of_ball(seed.u[-1] - parent.value.ball(BITS))
        if not seed.is_stable:
            # At a fold the curve turns back, and one eigenvalue comes inside the circle.
            fold, way = follow(seed, way, Horizon()).event, -way
            turns = isinstance(fold, Regular) and fold.boundary == Boundary.ONE and fold.cycle
            beyond = departures(parent.model, turns, way).found if turns else []
            if not (beyond and isinstance(fold, Regular)):
                remarks.append(ended("subcritical", parent.period, parent.value))
            else:
                seed = beyond[0][1]
                remarks.append(Remark(_TURNS_BACK, seed.system.period, fold.value))
        found = _of_branch(Branch.through(seed, _HORIZON), way) if seed.is_stable else None
    yield from remarks
    return found


def _seed_of(child: Newborn) -> Seed:
    point = child.point
    assert point.at
    assert point.at.exact is not None
    if (
        seed := classified(point.model, point.cycle(BITS + 8), to_fraction(point.at.exact))
    ) is None:
        raise ProofError("A child could not be told from its parent.")
    return seed


def _first_child(parent: _Parent) -> Seed:
    cycle = parent.cycle or (parent.point and parent.point.cycle(BITS + 8))
    if not cycle:
        raise ProofError("A doubling is degenerate.")
    return newborn_of(parent.model, cycle if parent.mirror else [*cycle[:-1], *cycle])


def _spread(centre: CyclePoint, mirror: Reflection | None, bits: int) -> arb:
    """In the first state, the largest distance from a point to its twin half a cycle later."""
    model, points = centre.model, centre.orbit(bits)
    states = list(map(symbol, model.states))
    twin = functions(
        ((mirror(states) if mirror else states)[0],), (*model.states, *model.parameters)
    )
    half = len(points) // 2
    gaps = [
        x[0] - twin.at(y)[0] for x, y in zip(points, points[half:] + points[:half], strict=True)
    ]
    if (turn := moduli_over(model, BALLS)[0]) > 0:
        gaps = [gap - turn * round(float(gap / turn)) for gap in gaps]
    widest: arb = reduce(arb.max, map(abs, gaps))
    return widest
