"""The zones around a birth, in which no arc can settle the cycles."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from flint import arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.errors import ProofError
from exactcycles.maps.structure import is_odd_about_zero
from exactcycles.solving.boxes import grown, holds
from exactcycles.solving.linear import Vector
from exactcycles.stability.windows.curves.class_births import ClassDeflation, deflations
from exactcycles.stability.windows.curves.cycle_classes import CycleClass
from exactcycles.stability.windows.following.walk import birth_in
from exactcycles.stability.windows.search.seeds import Between, is_inside, is_within, side_of_range
from exactcycles.stability.windows.search.sieve import Bounds

# The radii that are tried for the box around a birth.
_CALM_GROWTH = 1.4
_RADII = tuple(2.0**-k for k in range(4, 44, 2))


@dataclass(frozen=True)
class Nursery:
    """A box in which every cycle of a class comes from one birth."""

    box: Vector
    seeds: list[Vector]
    """A cycle on each stable branch that leaves the birth."""
    calm: Vector
    """A larger box, with no other birth in it and no cycle that has a neutral eigenvalue."""


def nursery_near(
    cycles: CycleClass, box: Vector, bounds: Bounds, between: Between
) -> Nursery | None:
    """The box around a birth that lies in or beside this one, if there is a regular one."""
    width = max(side.rad() for side in box)
    for deflation in deflations(cycles):
        mean, rest = deflation.split(box)
        if all(abs(x.mid()) < 4 * width for x in rest):
            with suppress(ProofError):
                birth = deflation.birth_near(mean)
                near = holds([grown(x, 1, 4 * width) for x in mean], birth)
                if near and is_within(deflation.parent, birth, bounds):
                    return _nursery(deflation, birth, bounds, between)
    return None


def _nursery(deflation: ClassDeflation, birth: Vector, bounds: Bounds, between: Between) -> Nursery:
    cycles = deflation.child
    centre = deflation.joined(birth)
    # The zones of a nursery cover its mirror image too.
    images = [bounds, *[[(-high, -low) for low, high in bounds]] * is_odd_about_zero(cycles.model)]
    if deflation.birthplace(*deflation.split([grown(x, 1, _RADII[-1]) for x in centre])):
        for radius in _RADII:
            box = [grown(x, 1, radius) for x in centre]
            place = deflation.birthplace(*deflation.split(box))
            if (
                place
                and birth_in(deflation, place)
                and (children := _children(deflation, birth, box))
            ):
                wanted = [
                    {_is_wanted(deflation, birth, box, u, each, between) for each in images}
                    if cycles.is_stable(u)
                    else {False}
                    for u in children
                ]
                if any(None in each and True not in each for each in wanted):
                    continue
                calm = _calm_box(deflation, birth, radius)
                older = _grown_up(deflation, birth, calm, radius) or children
                seeds = [
                    far if cycles.is_stable(far) else u
                    for u, far, verdicts in zip(children, older, wanted, strict=True)
                    if True in verdicts
                ]
                whole = calm and deflation.joined(calm)
                return Nursery(box, seeds, [grown(x, 0.99) for x in whole] if whole else box)
    raise ProofError("A birth is degenerate.")


def _is_wanted(
    deflation: ClassDeflation,
    birth: Vector,
    box: Vector,
    u: Vector,
    bounds: Bounds,
    between: Between,
) -> bool | None:
    """Whether the branch of the child u is within the bounds and the range at once, in its box.

    None if that is not proved. A smaller box may tell.
    """
    if not (beyond := side_of_range(birth[-1], between)):
        return _is_born_within(deflation, birth, float(box[0].rad()), u, bounds)
    if side_of_range(box[-1], between) or (u[-1] - birth[-1]) * beyond > 0:
        return False
    arrives = side_of_range(u[-1], between) != beyond
    return True if arrives and is_inside(deflation.child, box, bounds) else None


def _is_born_within(
    deflation: ClassDeflation, birth: Vector, radius: float, u: Vector, bounds: Bounds
) -> bool | None:
    """Whether the branch of the child u meets the bounds in its nursery; None if not proved.

    It does, unless the birth is outside them, or on an edge that the branch leaves outwards.
    """
    if not is_within(deflation.parent, birth, bounds):
        return False
    cycles, centre = deflation.child, deflation.joined(birth)
    points, born = cycles.unfolded(u), cycles.unfolded(centre)
    verdict: bool | None = True
    for k, i in product(range(cycles.period), range(cycles.size)):
        (low, high), x, c = map(BALLS.constant, bounds[i]), points[k][i], born[k][i]
        if (x < low and not c > low) or (x > high and not c < high):
            verdict, place = None, k % deflation.parent.length * cycles.size + i
            if motion := deflation.motion([grown(y, 1, radius) for y in birth]):
                # Per unit of amplitude, how far the mean of the two halves can move.
                lag = 0 if deflation.pins else motion.drift[place] * radius / motion.growth
                if abs(motion.direction[place]) > abs(lag):
                    return False
    return verdict


def _calm_box(deflation: ClassDeflation, birth: Vector, radius: float) -> Vector:
    """The largest cube of several, if any, in which the deflated equations are regular."""
    found: Vector = []
    while (radius := radius * _CALM_GROWTH) < 1:
        box = [grown(x, 1, radius) for x in birth]
        motion = deflation.motion(box)
        if motion is None or motion.growth.contains(0):
            break
        found = box
    return found


def _grown_up(deflation: ClassDeflation, birth: Vector, calm: Vector, least: float) -> list[Vector]:
    """Larger children of the same birth, if any: arcs are very short beside it."""
    size = calm[0].rad() if calm else arb(0)
    while (size := size / 1.5) > least / 2:
        with suppress(ProofError):
            found: list[Vector] = list(deflation.children(birth, size))
            places = (deflation.birthplace(*deflation.split(u)) for u in found)
            if all(place and holds(calm, place) for place in places):
                return found
    return []


def _children(deflation: ClassDeflation, birth: Vector, box: Vector) -> list[Vector]:
    """One cycle of proved stability on each branch, inside the box; or none at all."""
    for share in (2, 32, 1024):
        with suppress(ProofError):
            found: list[Vector] = list(deflation.children(birth, box[0].rad() / share))
            margins = [deflation.child.margins(u).boundary[0] for u in found]
            if all(holds(box, u) for u in found) and not any(m.contains(0) for m in margins):
                return found
    return []
