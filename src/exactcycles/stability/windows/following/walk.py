"""From a stable cycle to one end of its window, arc by arc."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from flint import arb

from exactcycles.arithmetic.reals import Exact, Real
from exactcycles.errors import ProofError
from exactcycles.maps.structure import corners, respects_angles
from exactcycles.records.reports import LandmarkKind
from exactcycles.solving.krawczyk import sign_of_ball
from exactcycles.solving.linear import Vector
from exactcycles.stability.windows.curves.arcs import Arc, arc_covering, steepest, tangent_at
from exactcycles.stability.windows.curves.births import Deflation, deflations
from exactcycles.stability.windows.curves.cycle_classes import CycleClass
from exactcycles.stability.windows.following.ends import (
    Corner,
    StablePart,
    flipped,
    in_pieces,
    is_neutral_at,
    only_unknown,
    parameter_of,
    sides_at,
    stable_part,
)
from exactcycles.stability.windows.following.infinity import stays_stable

_FIRST_STEP, _SHORTEST_STEP, _MAX_TRIES = 2.0**-6, 2.0**-70, 1500
# Steps this much shorter than the longest are running into a singular point or a pole.
_STALL = 2.0**-30
# An arc reaches back by this share of its step, so that its start lies inside it.
_BACK = 1 / 32
# Its far end has to be enclosed to this share.
_SHARP = 2.0**-12
# A corner is crossed piece by piece once the steps are this short.
_CORNER_STEP = 2.0**-7
# A window is tried for being unbounded from here on, and given up past the second.
_FAR, _TOO_FAR = 4, 2.0**40
# A birth is looked for each time the margin of the eigenvalue 1 falls by this factor, below 1/2.
_FALL = 0.4
# So much growth suggests a cycle that runs to infinity, and so many tries a slow approach.
_RUNAWAY, _SLOW = 6, 24


@dataclass(frozen=True)
class Birth:
    """The parent of a cycle, and the arc on which it loses its stability to it."""

    deflation: Deflation
    parent: StablePart


@dataclass
class Walk:
    """The stable cycles between a start and one end of their window."""

    last: Vector
    """The last cycle that was proved stable."""
    arcs: list[Arc] = field(default_factory=list)
    ended: bool = False
    """Whether the end was proved. It has no `kind` and no `value` if the window is unbounded."""
    kind: LandmarkKind | None = None
    value: Real | None = None
    birth: Birth | None = None
    settled: bool = False
    """Whether exact polynomials gave the end, so that nothing is known of a birth there."""

    def stop(self, kind: LandmarkKind, value: Real) -> "Walk":
        """Record the end."""
        self.ended, self.kind, self.value = True, kind, value
        return self


def end_kind(cycles: CycleClass, boundary: int) -> LandmarkKind:
    """What it is called when this boundary margin of the class becomes 0."""
    if boundary == 1:
        return "bifurcation" if cycles.sign > 0 else "symmetry breaking"
    # If a parameter is the determinant, two eigenvalues have product 1 only where it is 1 or -1.
    return ("degenerate" if cycles.model.roles else "neimark-sacker") if boundary else "onset"


def walk(
    cycles: CycleClass,
    start: Vector,
    direction: int,
    limit: arb | None = None,
    settle: Callable[[CycleClass, Walk, int, bool], bool] = lambda *_: False,
    is_known: Callable[[Vector], object] = lambda _: False,
) -> Walk:
    """Follow a stable cycle as the parameter rises (1) or falls (-1), at most to past `limit`.

    `settle` is asked to finish a walk: urgently if it has stalled or seems to be running to
    infinity, and otherwise from time to time. The walk also stops at a cycle that `is_known`.
    """
    done, heading = Walk(start), [slope * direction for slope in tangent_at(cycles, start)]
    step, longest, grow = _FIRST_STEP, 0.0, True
    tried_birth, tried_far = 0.5 / _FALL, _FAR / 4
    tried_size = _size(start) + 1
    tries, record = 0, 0.0
    while tries < _MAX_TRIES:
        here, tries = done.last, tries + 1
        if longest > 2 * record:
            # Steps grow as a cycle leaves its birth, and that is progress.
            tries, record = tries // 2, longest
        if (size := _size(here)) > _RUNAWAY * tried_size:
            tried_size = size
            if settle(cycles, done, direction, True):
                return done
        if tries % _SLOW == 0 and settle(cycles, done, direction, False):
            return done
        if step < max(_SHORTEST_STEP, longest * _STALL) or size > _TOO_FAR:
            break
        if is_known(here) or (limit is not None and direction * (here[-1] - limit) > 0):
            return done
        if (margin := float(cycles.margins(here).boundary[0])) < _FALL * tried_birth:
            tried_birth = margin
            if found := _born(cycles, here, direction):
                done.birth, value = found
                return done.stop("onset", value)
        if cycles.is_constant and (far := direction * float(here[-1])) > 4 * tried_far:
            tried_far = far
            if stays_stable(cycles, here, direction):
                done.ended = True
                return done
        if not sign_of_ball(heading[steepest(heading)]):
            with suppress(ProofError):
                heading = [slope * direction for slope in tangent_at(cycles, here)]
        axis = steepest(heading)
        side = sign_of_ball(heading[axis])
        guess = [slope / heading[axis] for slope in heading]
        span = (here[axis] - side * step * _BACK).union(here[axis] + side * step)
        arc = Arc.through(cycles, here, axis, span, guess) if side else None
        part = stable_part(arc, from_stable=True) if arc else None
        with suppress(ProofError):
            if part and side not in part.faces and part.crossing is not None:
                value = parameter_of(part.end())
                done.arcs.append(part.arc)
                kind = end_kind(cycles, part.crossing)
                if kind == "degenerate":
                    value = Exact(round(float(value.ball(8))))
                return done.stop(kind, value)
            if not part and step <= _CORNER_STEP and corners(cycles.model):
                part = _over_corner(cycles, done, axis, side, span, guess)
                if done.ended:
                    return done
                side = part.faces[0] if part else side
        if part and side in part.faces and _is_sharp(cycles, part.arc.face(side), step):
            done.arcs.append(part.arc)
            done.last, heading = part.arc.face(side), [slope * side for slope in part.arc.tangent]
            longest = max(longest, step / max(size, 1))
            step, grow = step * (2 if grow else 1), True
        else:
            step, grow = step * (0.43 if done.arcs else 0.17), False
    settle(cycles, done, direction, True)
    return done


def _is_sharp(cycles: CycleClass, u: Vector, step: float) -> bool:
    """Whether a cycle is stable, and enclosed well enough to go on from."""
    return all(x.rad() < step * _SHARP for x in u) and cycles.is_stable(u)


def _size(u: Vector) -> float:
    return float(max(abs(x).upper() for x in u))


def _born(cycles: CycleClass, u: Vector, direction: int) -> tuple[Birth, Real] | None:
    """The birth into which this child runs, if that is proved and lies ahead."""
    if cycles.model.moduli and cycles.length % 2 == 0 and respects_angles(cycles.model):
        # The two halves may meet a whole turn apart.
        u = cycles.lifted(u, [*u[: len(u) // 2]] * 2)
        cycles = cycles.with_turns_of(u)
    for deflation in deflations(cycles):
        box = deflation.birthplace(u)
        if box and direction * (box[-1] - u[-1]) > 0 and (birth := birth_in(deflation, box)):
            with suppress(ProofError):
                return birth, parameter_of(birth.parent.end())
    return None


def birth_in(deflation: Deflation, box: Vector) -> Birth | None:
    """If it is proved to be the only one: the birth on the arc of parents through a box."""
    arc = arc_covering(deflation.parent, box)
    part = stable_part(arc) if arc else None
    return Birth(deflation, part) if part and part.crossing == deflation.boundary else None


def _over_corner(
    cycles: CycleClass, done: Walk, axis: int, side: int, span: arb, guess: Vector
) -> StablePart | None:
    """Go on to a corner within this span. The arc past it, unless the window ends there."""
    sides = sides_at(cycles, done.last)
    if not all(map(all, sides)):
        return None
    before = Arc.through(in_pieces(cycles, sides), done.last, axis, span, guess)
    place = only_unknown(sides_at(cycles, before.box)) if before else None
    if not (before and place and before.cycles.is_stable(before.reach)):
        return None
    corner = Corner.on(before, sides, *place)
    if side in corner.faces:
        return StablePart(before, (side,))
    root, sides = corner.root(), flipped(sides, *place, -sides[place[0]][place[1]])
    beyond, there = in_pieces(cycles, sides), root.balls()
    margins = beyond.margins(there)
    if any(m < 0 for m in (*margins.boundary, *margins.others)) or is_neutral_at(
        before.cycles, beyond, root
    ):
        done.arcs.append(before)
        done.stop("border", parameter_of(root))
        return None
    # The parameter goes on in the same direction, whatever the points do.
    onwards = sign_of_ball(tangent_at(before.cycles, there)[axis]) * side
    heading = [slope * onwards for slope in tangent_at(beyond, there)]
    axis, reach = steepest(heading), arb(0, span.rad())
    guess = [slope / heading[axis] for slope in heading]
    after = Arc.through(beyond, there, axis, there[axis] + reach, guess)
    if not (after and beyond.is_stable(after.reach)):
        return None
    face = sign_of_ball(heading[axis])
    if Corner.on(after, sides, *place).faces != [face]:
        return None
    done.arcs.append(before)
    return StablePart(after, (face,))
