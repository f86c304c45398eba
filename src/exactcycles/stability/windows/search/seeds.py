"""From a small box that the sieve cannot discard, to a cycle of each window that meets it."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb

from exactcycles.arithmetic.kinds import BALLS
from exactcycles.errors import ProofError
from exactcycles.solving.arcs import arc_covering, tangent_by_last
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.solving.linear import Vector
from exactcycles.stability.windows.curves.cycle_classes import ClassArc, CycleClass
from exactcycles.stability.windows.following.ends import (
    Corner,
    flipped,
    in_pieces,
    only_unknown,
    sides_at,
    stable_part,
)
from exactcycles.stability.windows.search.sieve import Bounds

Between = tuple[Fraction | float, Fraction | float]
"""The range of the parameter in which a cycle has to be within the bounds. It may be infinite."""

_Faces = list[tuple[ClassArc, Sequence[int]]]


def is_within(cycles: CycleClass, u: Vector, bounds: Bounds) -> bool:
    """Whether the cycle in these tight balls may lie within the bounds."""
    pairs = (pair for point in cycles.unfolded(u) for pair in zip(point, bounds, strict=True))
    return not any(x < BALLS.constant(low) or x > BALLS.constant(high) for x, (low, high) in pairs)


def side_of_range(parameter: arb, between: Between) -> int:
    """-1 or 1 if a parameter is proved to be below or above the range, and else 0."""
    low, high = (arb(end) if isinstance(end, float) else BALLS.constant(end) for end in between)
    return -1 if parameter < low else int(parameter > high)


def seeds_in(
    cycles: CycleClass, box: Vector, bounds: Bounds, between: Between
) -> list[Vector] | None:
    """Cycles whose windows hold every stable cycle in the box and the range; None if not proved.

    Each of those windows that meets the range has its cycle within the bounds there.
    """

    def counts(arc: ClassArc, u: Vector) -> bool:
        if side_of_range(u[-1], between):
            return is_inside(cycles, arc.box, bounds)
        return is_within(cycles, u, bounds)

    found = _on_one_arc(cycles, box)
    if found is None:
        found = _at_corner(cycles, box)
    if found is None:
        return None
    try:
        found = [each for each in found if not _falls_short(*each, between)]
    except ProofError:
        return None
    seeds = [
        next((u for u in map(arc.face, faces) if counts(arc, u)), None) for arc, faces in found
    ]
    proved: list[Vector] = [u for u in seeds if u and cycles.is_apart(u) and cycles.is_stable(u)]
    return proved if len(proved) == len(seeds) else None


def _falls_short(arc: ClassArc, faces: Sequence[int], between: Between) -> bool:
    """Whether the stable cycles leave an arc towards the range, and so are all outside it."""
    for side in faces:
        if beyond := side_of_range((u := arc.face(side))[-1], between):
            slope = tangent_by_last(arc.curve.jacobian(u))[arc.axis]
            if not sign_of_ball(slope):
                raise ProofError("The parameter's course along an arc is not known.")
            if slope * side * beyond < 0:
                return True
    return False


def is_inside(cycles: CycleClass, box: Vector, bounds: Bounds) -> bool:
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
