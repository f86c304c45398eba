"""A stable cycle, followed one way in t until its window ends.

Each arc is proved to hold the last point of the one before, and the margins and guards are proved
positive along it. With no eigenvalue 1 the curve is a graph over t, and its period stays exact: a
shorter cycle would go on too, and there is only one continuation. The window ends where a margin
changes its sign, at a border (borders.py), at a birth (births.py) or at a pole (rational.py).
"""

from contextlib import suppress
from dataclasses import dataclass, field

from flint import arb, ctx

from exactcycles.arithmetic.balls import magnitude
from exactcycles.checks.numbers.proofs.arcs import TaylorArc, arc_from
from exactcycles.checks.numbers.proofs.births import birth_ahead
from exactcycles.checks.numbers.proofs.borders import (
    Watched,
    across,
    ends_at_border,
    signs_at,
    watched,
)
from exactcycles.checks.numbers.proofs.evaluation import (
    UNIT,
    Vector,
    ball,
    precision,
    size,
)
from exactcycles.checks.numbers.proofs.exact_values import (
    is_conservative,
    is_undefined,
    loses_degree,
    margin_signs,
    rational_in,
)
from exactcycles.checks.numbers.proofs.margins import CROSSINGS, margins
from exactcycles.checks.numbers.proofs.rational import horizon
from exactcycles.checks.numbers.proofs.shooting import EnclosedCycle, isolate
from exactcycles.checks.numbers.proofs.systems import (
    confined,
    fixing_symmetries,
    has_opposite_mirror,
)
from exactcycles.errors import ProofError

# An arc's errors are about 2^-depth of its length. Each deeper arc comes far nearer to an end.
_DEPTH = 48
_MOST_ARCS = 1000


@dataclass(frozen=True)
class ProvedEnd:
    """The window ends at a parameter in `t`; at infinity if that is None."""

    t: arb | None
    kinds: set[str]
    """Those that it is proved to be of."""
    possible: set[str] = field(default_factory=set)
    """The others that are not ruled out."""
    parent: EnclosedCycle | None = None
    """At a birth: the cycle that it shrinks onto, at a parameter in `t` where that is stable."""


@dataclass
class Stretch:
    """What is proved on one side of a stable cycle."""

    last: EnclosedCycle
    """It is stable as far as this."""
    arcs: list[tuple[TaylorArc, arb]] = field(default_factory=list)
    """Each with the s up to which it is stable."""
    end: ProvedEnd | None = None
    reason: str = ""
    """Why it was followed no further, if it neither ended nor passed the limit."""


def bits_to_resolve(width: arb) -> int:
    """A precision at which parameters so near together are told apart with ease."""
    return 64 - min(magnitude(width.upper()), 0)


def follow(start: EnclosedCycle, way: int, limit: arb, width: arb, arcs_to: Vector) -> Stretch:
    """From a true stable cycle, until t passes `limit`, or an end is enclosed to within `width`.

    Even if the end is known at once, the arcs go beyond each of `arcs_to`.
    """
    stretch, base = Stretch(start), bits_to_resolve(width)
    depth, usual, system, far = _DEPTH, _DEPTH, None, None
    for _ in range(_MOST_ARCS):
        if (last := stretch.last).system is not system:
            system, far = last.system, _far_end(last, way, base)
            with precision(4 * base), suppress(ProofError):
                least = min(magnitude(value.lower()) for value in signs_at(last))
                depth = min(max(usual, 24 - 5 * least // 2), 1000 + 12 * base)
        is_past = all(way * (last.t - t) > 0 for t in arcs_to)
        if is_past and (far or way * (last.t - limit) > 0):
            stretch.reason = "the checker follows it no further"
            break
        if depth > 1000 + 12 * base:
            break
        with precision(base + 2 * depth):
            try:
                is_stopped = _advance(stretch, way, depth, width)
            except ProofError as failure:
                usual += 12 * (depth == usual < 2 * _DEPTH)
                depth, stretch.reason = max(usual, depth * 5 // 4), str(failure)
                continue
        if stretch.end:
            return stretch
        depth = 3 * depth if is_stopped else max(usual, depth // 3)
        stretch.reason = "it comes to a point that the checker has no proof for"
    else:
        stretch.reason = "the checker has taken all its steps"
    stretch.end = far or _far_end(stretch.last, way, base)
    return stretch


def _far_end(cycle: EnclosedCycle, way: int, bits: int) -> ProvedEnd | None:
    with precision(4 * bits), suppress(ProofError):
        if (t := horizon(cycle, way)) is None:
            return ProvedEnd(None, {"unbounded"})
        return ProvedEnd(t, {"degenerate"}, {*CROSSINGS, "border"})
    return None


def _advance(stretch: Stretch, way: int, depth: int, width: arb) -> bool:
    """Add an arc, and the end if it lies there. Whether the arc stopped short of its length."""
    start, thin = stretch.last, arb(2) ** -(depth // 2)
    is_coarse = magnitude(start.points[0][0].rad()) > -ctx.prec * 3 // 4
    if is_coarse and stretch.arcs and stretch.arcs[-1][0].system is start.system:
        start = _on(*stretch.arcs[-1], start.points, start.t)
    arc = arc_from(start, way, depth)
    signs, reach = watched(start, arc.monodromy, arc.along), arc.end
    for _, function in signs:
        reach = function.positive_until(arc.start, reach, thin)
    if not (reach > 8 * thin and arc.holds(start, reach)):
        raise ProofError("the cycle is not shown to stay stable")
    stretch.last = _on(arc, reach, *arc.at((reach - thin).mid()))
    stretch.arcs.append((arc, reach))
    with suppress(ProofError):
        stretch.end = _breakdown(stretch.last, way, width)
        if reach < 1:
            _look_ahead(stretch, signs, way, thin, width)
    return bool(reach < 1) and stretch.last.system is start.system


def _on(arc: TaylorArc, reach: arb, points: list[Vector], t: arb) -> EnclosedCycle:
    solution = isolate(arc.system, points, t.mid(), arc.axis)
    if not arc.holds(solution, reach):
        raise ProofError("the arcs are not shown to join")
    return solution


def _look_ahead(stretch: Stretch, signs: Watched, way: int, thin: arb, width: arb) -> None:
    """Where an arc has stopped: record the end, or cross the border, if either is yet proved."""
    last, (arc, reach) = stretch.last, stretch.arcs[-1]
    beyond, model = reach + thin, arc.system.model
    while beyond < arc.end and not (
        all(abs(function.over(beyond)) > 0 for _, function in signs)
        and not all(function.over(reach.union(beyond)) > 0 for _, function in signs)
    ):
        beyond = (reach + 2 * (beyond - reach)).mid()
    if beyond < arc.end:
        s = (reach - 2 * thin).union(beyond)
        points, t = arc.at(s)
        if not t.rad() < width:
            return
        near = {kind for kind, function in signs if kind and not function.over(s) > 0}
        crossed = {kind for kind, function in signs if kind and function.over(beyond) < 0}
        if "border" in near:
            boxes = arc.system.whole(points, t)
            if "border" in crossed and ends_at_border(arc.system, boxes, t, way):
                stretch.end = ProvedEnd(
                    t,
                    {"border"},
                    {"degenerate", *near} if near - crossed or len(near) > 1 else set(),
                )
            else:
                stretch.last = across(model, boxes, t, way)
            return
        if crossed:
            stretch.end = _crossing(
                arc, beyond, last, t, crossed if len(near) == 1 else set(), near
            )
            return
    if not stretch.end:
        motion = size([p[1] for curve in arc.curves for p in curve])
        try:
            birth = birth_ahead(last, way, (motion * thin.root(4)).upper())
        except ProofError:
            stretch.end = _turning_point(arc, reach, signs, way, width)
            return
        if birth.t.rad() < width:
            possible = set() if birth.parent.system.is_repeated else {"symmetry breaking"}
            stretch.end = ProvedEnd(birth.t, {"onset"}, possible, birth.parent)


def _turning_point(
    arc: TaylorArc, reach: arb, signs: Watched, way: int, width: arb
) -> ProvedEnd | None:
    """Where t turns back along an arc, an eigenvalue is 1, even if its margin keeps its sign."""
    if len(arc.system.itinerary) > 1:
        return None  # A longer cycle waits for its birth to be proved, which names its parent.
    step = -arc.start
    while (beyond := (reach + (step := 2 * step)).mid()) < arc.end:
        if way * (arc.parameter(reach) - arc.parameter(beyond)) > 0:
            s = (reach + 2 * arc.start).union(beyond)
            is_plain = all(function.over(s) > 0 for _, function in signs[1:])
            if is_plain and (t := arc.parameter(s)).rad() < width:
                return ProvedEnd(t, {"onset"}, {"symmetry breaking"})
            break
    return None


def _crossing(
    arc: TaylorArc, reach: arb, last: EnclosedCycle, t: arb, kinds: set[str], near: set[str]
) -> ProvedEnd:
    """The end at which the margins `kinds` are proved to be 0, and at which those `near` may be."""
    system, model = last.system, last.system.model
    possible = near | {"degenerate"} if len(near) > 1 else set(near)
    within = arb(t.rad()).root(3).upper()
    if system.is_on_border:
        return ProvedEnd(t, kinds, possible | {"border"})
    if (value := rational_in(t)) is not None:
        if is_conservative(system, value) or loses_degree(model, value):
            kinds = kinds | {"degenerate"}
        with suppress(ProofError):
            there = confined(system, last.points, within, value)
            exact = isolate(there, last.points, ball(value))
            signs = margin_signs(there, margins(exact.monodromy)) if arc.holds(exact, reach) else []
            zeros = {kind for kind, sign in zip(CROSSINGS, signs, strict=False) if sign == 0}
            kinds = kinds | zeros | {"degenerate"} if len(zeros) > 1 else kinds | zeros
    if system.mirrors:
        # Half the cycle has an eigenvalue -1 where the whole has 1, and ±i where the whole has -1.
        for each in (kinds, possible):
            if "bifurcation" in each:
                each.remove("bifurcation")
                each |= {"symmetry breaking", "onset"}
        possible |= {"bifurcation"} if "neimark-sacker" in near else set()
        if "onset" in possible and system.subspaces:
            # A second symmetry may break where the half by the first has the eigenvalue 1.
            is_broken = "onset" in kinds and has_opposite_mirror(system, last.whole, within)
            (kinds if is_broken else possible).add("symmetry breaking")
    elif "onset" in possible and (system.subspaces or len(system.steps) == 1):
        is_fixed = "onset" in kinds and any(fixing_symmetries(system, last.points, within))
        (kinds if is_fixed else possible).add("symmetry breaking")
    return ProvedEnd(t, kinds, possible)


def _breakdown(last: EnclosedCycle, way: int, width: arb) -> ProvedEnd | None:
    """A rational just ahead at which no cycle is stable: the map is undefined, or keeps volumes."""
    value, system = rational_in(last.t.mid() + UNIT * width), last.system
    if value is None or not way * (ball(value) - last.t) > 0:
        return None
    is_smooth = not any(step.sides for step in system.steps)
    if is_undefined(system.model, value) or (is_smooth and is_conservative(system, value)):
        return ProvedEnd(ball(value).union(last.t), {"degenerate"}, set(CROSSINGS))
    return None
