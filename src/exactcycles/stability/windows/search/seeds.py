"""From a small box that the sieve cannot discard, to a cycle of each window that meets it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from flint import arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.margins import BOUNDARY_CONDITIONS
from exactcycles.errors import ProofError
from exactcycles.maps.structure import is_odd_about_zero
from exactcycles.solving.arcs import arc_covering, solved
from exactcycles.solving.boxes import grown, holds
from exactcycles.solving.linear import Vector
from exactcycles.stability.windows.curves.class_births import ClassDeflation, deflations
from exactcycles.stability.windows.curves.class_system import ClassSystem
from exactcycles.stability.windows.curves.cycle_classes import ClassArc, CycleClass
from exactcycles.stability.windows.following.ends import (
    Corner,
    flipped,
    in_pieces,
    only_unknown,
    sides_at,
    stable_part,
)
from exactcycles.stability.windows.following.walk import birth_in
from exactcycles.stability.windows.search.sieve import Bounds

_Faces = list[tuple[ClassArc, Sequence[int]]]

# The radii that are tried for the box around a birth.
_CALM_GROWTH = 1.4
_RADII = tuple(2.0**-k for k in range(4, 44, 2))


def is_within(cycles: CycleClass, u: Vector, bounds: Bounds) -> bool:
    """Whether the cycle in these tight balls may lie within the bounds."""
    pairs = (pair for point in cycles.unfolded(u) for pair in zip(point, bounds, strict=True))
    return not any(x < BALLS.constant(low) or x > BALLS.constant(high) for x, (low, high) in pairs)


def seeds_in(
    cycles: CycleClass, box: Vector, bounds: Bounds, between: tuple[float, float] | None = None
) -> list[Vector] | None:
    """Cycles whose windows hold every stable cycle in the box; None if that is not proved.

    With `between`, a cycle that may cross an edge of the bounds has to be inside in that range.
    """

    def counts(arc: ClassArc, u: Vector) -> bool:
        in_range = not between or between[0] <= u[-1] <= between[1]
        return is_within(cycles, u, bounds) and (in_range or _is_inside(cycles, arc.box, bounds))

    found = _on_one_arc(cycles, box)
    if found is None:
        found = _at_corner(cycles, box)
    if found is None:
        return None
    seeds = [
        next((u for u in map(arc.face, faces) if counts(arc, u)), None) for arc, faces in found
    ]
    proved: list[Vector] = [u for u in seeds if u and cycles.is_apart(u) and cycles.is_stable(u)]
    return proved if len(proved) == len(seeds) else None


def _is_inside(cycles: CycleClass, box: Vector, bounds: Bounds) -> bool:
    """Whether each state that is not pinned keeps off the edges of the bounds."""
    return all(
        i in dict(cycles.pins) or BALLS.constant(low) < point[i] < BALLS.constant(high)
        for point in cycles.unfolded(box)
        for i, (low, high) in enumerate(bounds)
    )


def _on_one_arc(cycles: CycleClass, box: Vector) -> _Faces | None:
    """For each connected set of stable cycles in the box, some cycles of its window."""
    arc = arc_covering(cycles, box)
    part = stable_part(arc) if arc else None
    return [(part.arc, part.faces)] * bool(part.faces) if part else None


def _at_corner(cycles: CycleClass, box: Vector) -> _Faces | None:
    """The same where one corner may be met: its two sides are smooth, and are taken in turn."""
    sides, found = sides_at(cycles, box), _Faces()
    if (place := only_unknown(sides)) is None:
        return None
    for sign in (-1, 1):
        chosen = flipped(sides, *place, sign)
        arc = arc_covering(in_pieces(cycles, chosen), box)
        if (part := stable_part(arc) if arc else None) is None:
            return None
        if part.faces:
            try:
                faces = Corner.on(part.arc, chosen, *place).faces
            except ProofError:
                return None
            found += [(part.arc, faces)] * bool(faces)
    return found


@dataclass(frozen=True)
class Nursery:
    """A box in which every cycle of a class comes from one birth."""

    box: Vector
    seeds: list[Vector]
    """A cycle on each stable branch that leaves the birth."""
    calm: Vector
    """A larger box, with no other birth in it and no cycle that has a neutral eigenvalue."""


def nursery_near(cycles: CycleClass, box: Vector, bounds: Bounds) -> Nursery | None:
    """The box around a birth that lies in or beside this one, if there is a regular one."""
    width = max(side.rad() for side in box)
    for deflation in deflations(cycles):
        mean, rest = deflation.split(box)
        if all(abs(x.mid()) < 4 * width for x in rest):
            with suppress(ProofError):
                condition = BOUNDARY_CONDITIONS[deflation.boundary]
                birth = deflation.parent.pinned(
                    solved(ClassSystem(deflation.parent, condition), mean)
                )
                near = holds([grown(x, 1, 4 * width) for x in mean], birth)
                if near and is_within(deflation.parent, birth, bounds):
                    return _nursery(deflation, birth, bounds)
    return None


def _nursery(deflation: ClassDeflation, birth: Vector, bounds: Bounds) -> Nursery:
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
                    {_is_born_within(deflation, birth, radius, u, each) for each in images}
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
