"""From a stable cycle to one end of its window, arc by arc."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from flint import arb

from exactcycles.arithmetic.reals import Exact, Real
from exactcycles.errors import ProofError
from exactcycles.maps.structure import corners, respects_angles
from exactcycles.records.reports import LandmarkKind
from exactcycles.solving.arcs import arc_covering, arc_through, steepest, tangent_by_last
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.solving.chains import Chain, size_of
from exactcycles.solving.linear import Vector
from exactcycles.stability.windows.curves.class_births import ClassDeflation, deflations
from exactcycles.stability.windows.curves.cycle_classes import BITS, ClassArc, CycleClass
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

_FIRST_STEP = 2.0**-6
# The far end of an arc has to be enclosed to this share of its step.
_SHARP = 2.0**-12
# A corner is crossed piece by piece once the steps are this short.
_CORNER_STEP = 2.0**-7
# A window is tried for being unbounded from here on, and given up past the second.
_FAR, _TOO_FAR = 4, 2.0**40
# A birth is looked for each time the margin of the eigenvalue 1 falls by this factor, below 1/2.
_FALL = 0.4
# Below this margin, it is asked whether that birth is degenerate.
_CREEP = 1 / 8
# So much growth suggests a cycle that runs to infinity, and so many tries a slow approach.
_RUNAWAY, _SLOW = 6, 24


@dataclass(frozen=True)
class Birth:
    """The parent of a cycle, and the arc on which it loses its stability to it."""

    deflation: ClassDeflation
    parent: StablePart


@dataclass
class Walk:
    """The stable cycles between a start and one end of their window."""

    last: Vector
    """The last cycle that was proved stable."""
    arcs: list[ClassArc] = field(default_factory=list)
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

    If the window reaches `limit`, so do the arcs of a walk that has ended: it takes no short cut.
    `settle` is asked to finish a walk: urgently if it has stalled or seems to be running to
    infinity, and otherwise from time to time. The walk also stops at a cycle that `is_known`.
    """
    done = Walk(start)
    chain = Chain(cycles, start, _heading(cycles, start, direction), _FIRST_STEP)
    tried_birth, tried_far, tried_size = 0.5 / _FALL, _FAR / 4, size_of(start) + 1
    while chain.goes_on() and (size := size_of(here := chain.point)) <= _TOO_FAR:
        if size > _RUNAWAY * tried_size:
            tried_size = size
            if settle(cycles, done, direction, True):
                return done
        if chain.tries % _SLOW == 0 and settle(cycles, done, direction, False):
            return done
        if is_known(here) or (limit is not None and direction * (here[-1] - limit) > 0):
            return done
        if (margin := float(cycles.margins(here).boundary[0])) < _FALL * tried_birth:
            tried_birth = margin
            found = _born(cycles, here, direction)
            if found and (limit is None or direction * (limit - found[1].ball(BITS)) > 0):
                done.birth, value = found
                return done.stop("onset", value)
            # Towards a degenerate birth, arcs only creep.
            creeps = margin < _CREEP and any(d.seems_degenerate(here) for d in deflations(cycles))
            if creeps and settle(cycles, done, direction, True):
                return done
        if (
            limit is None
            and cycles.is_constant
            and (far := direction * float(here[-1])) > 4 * tried_far
        ):
            tried_far = far
            if stays_stable(cycles, here, direction):
                done.ended = True
                return done
        if not chain.side:
            with suppress(ProofError):
                chain.heading = _heading(cycles, here, direction)
        _step(chain, done)
        if done.ended:
            return done
    settle(cycles, done, direction, True)
    return done


def _heading(cycles: CycleClass, u: Vector, direction: int) -> Vector:
    return [slope * direction for slope in tangent_by_last(cycles.jacobian(u))]


def _step(chain: Chain[CycleClass], done: Walk) -> None:
    """Try one more arc, and record it, with the window's end if that lies on it."""
    cycles, side, arc = chain.curve, chain.side, chain.attempt()
    part = stable_part(arc, from_stable=True) if arc else None
    with suppress(ProofError):
        if part and side not in part.faces and part.crossing is not None:
            value, kind = parameter_of(part.end()), end_kind(cycles, part.crossing)
            done.arcs.append(part.arc)
            done.stop(kind, Exact(round(float(value.ball(8)))) if kind == "degenerate" else value)
        elif not part and chain.step <= _CORNER_STEP and corners(cycles.model):
            part = _over_corner(chain, done)
            side = part.faces[0] if part else side
    if part and side in part.faces and _is_sharp(cycles, part.arc.face(side), chain.step):
        chain.advance(part.arc, side)
        done.arcs.append(part.arc)
        done.last = chain.point
    else:
        chain.retreat()


def _is_sharp(cycles: CycleClass, u: Vector, step: float) -> bool:
    """Whether a cycle is stable, and enclosed well enough to go on from."""
    return all(x.rad() < step * _SHARP for x in u) and cycles.is_stable(u)


def _born(cycles: CycleClass, u: Vector, direction: int) -> tuple[Birth, Real] | None:
    """The birth into which this child runs, if that is proved and lies ahead."""
    if cycles.model.moduli and cycles.length % 2 == 0 and respects_angles(cycles.model):
        # The two halves may meet a whole turn apart.
        u = cycles.lifted(u, [*u[: len(u) // 2]] * 2)
        cycles = cycles.with_turns_of(u)
    for deflation in deflations(cycles):
        box = deflation.birthplace(*deflation.split(u))
        if box and direction * (box[-1] - u[-1]) > 0 and (birth := birth_in(deflation, box)):
            with suppress(ProofError):
                return birth, parameter_of(birth.parent.end())
    return None


def birth_in(deflation: ClassDeflation, box: Vector) -> Birth | None:
    """If it is proved to be the only one: the birth on the arc of parents through a box."""
    arc = arc_covering(deflation.parent, box)
    part = stable_part(arc) if arc else None
    return Birth(deflation, part) if part and part.crossing == deflation.boundary else None


def _over_corner(chain: Chain[CycleClass], done: Walk) -> StablePart | None:
    """Go on to a corner within the next step. The arc past it, unless the window ends there."""
    cycles, side, sides = chain.curve, chain.side, sides_at(chain.curve, chain.point)
    before = chain.attempt(in_pieces(cycles, sides)) if all(map(all, sides)) else None
    place = only_unknown(sides_at(cycles, before.box)) if before else None
    if not (before and place and before.curve.is_stable(before.reach)):
        return None
    corner = Corner.on(before, sides, *place)
    if side in corner.faces:
        return StablePart(before, (side,))
    root, sides = corner.root(), flipped(sides, *place, -sides[place[0]][place[1]])
    beyond, there = in_pieces(cycles, sides), root.balls()
    is_unstable = any(margin < 0 for margin in beyond.margins(there).every)
    if is_unstable or is_neutral_at(before.curve, beyond, root):
        done.arcs.append(before)
        done.stop("border", parameter_of(root))
        return None
    # The parameter goes on in the same direction, whatever the points do.
    onwards = sign_of_ball(_heading(before.curve, there, side)[before.axis])
    heading = _heading(beyond, there, onwards)
    axis, reach = steepest(heading), arb(0, before.box[before.axis].rad())
    guess = [slope / heading[axis] for slope in heading]
    after = arc_through(beyond, there, axis, there[axis] + reach, guess)
    if not (after and beyond.is_stable(after.reach)):
        return None
    face = sign_of_ball(heading[axis])
    if Corner.on(after, sides, *place).faces != [face]:
        return None
    done.arcs.append(before)
    return StablePart(after, (face,))
