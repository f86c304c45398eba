"""A cycle followed with proof, from one of its points to the next change in its stability.

An eigenvalue can cross the unit circle only at 1, at -1, or together with its conjugate. So a cycle
that is stable at one point of a chain is stable up to the first zero of one of three tests.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from math import prod
from typing import Literal, get_args

from flint import arb

from exactcycles.arithmetic.balls import Number, magnitude, working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.equations.conditions import critical_factors, passes_through
from exactcycles.equations.cycle_curve import ONSET, SUPERSTABLE, CycleCurve, Reading, SlantedCurve
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.formulas.program import Program
from exactcycles.maps.model import Map
from exactcycles.solving.arcs import Arc
from exactcycles.solving.boxes import holds, sign_of_ball
from exactcycles.solving.chains import Watch, size_of
from exactcycles.solving.linear import Matrix, Vector, times
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_at, point_where, turned
from exactcycles.stability.cascades.slanted_chain import SlantedChain
from exactcycles.stability.spans import exact_middle

BranchEnd = Literal["onset", "bifurcation", "neimark-sacker", "undecided"]

_ENDS: tuple[BranchEnd, ...] = get_args(BranchEnd)
# A cycle that is still stable this many times further out than it began is given up.
_FAR = 2**40
FIRST_STEP = 0.25
# So much more narrowly than the next arc needs it, a point is enclosed for other proofs.
_FINE = 2.0**24

Link = Watch[SlantedCurve]
"""An arc, with the tests along it."""


@dataclass(frozen=True)
class Branch:
    """A piece of one cycle's curve, on which no eigenvalue meets the unit circle before its end."""

    curve: CycleCurve
    start: Reading
    links: tuple[tuple[Link, int], ...]
    """Each with the face that lies ahead."""
    kind: BranchEnd
    """An eigenvalue is 1 or -1, or a pair has product 1; or the chain has stalled."""
    end: CyclePoint | None
    """None if it has stalled."""
    bits: int

    @cached_property
    def last(self) -> Vector:
        """Balls around the last point that was proved. It lies just past the end, if any."""
        if not self.links:
            return self.start.point
        (link, side), finer = self.links[-1], 1 if self.end else _FINE
        with working_precision(self.bits):
            return link.arc.curve.axes.placed(link.arc.face(side, finer))

    def _changed(self, balls: Vector) -> list[int]:
        """The tests of an end that are not proved to have their first sign."""
        now = self.curve.tests(self.curve.at(balls).monodromy)[0]
        return [
            k
            for k, first in enumerate(_first_signs(self.curve, self.start))
            if not now[k] * first > 0
        ]

    def holds(self, balls: Vector) -> bool:
        """Whether a cycle in these tight balls is proved to be on the curve, before the end."""
        with working_precision(self.bits):
            # On each arc a test has one zero at most, so its sign tells the side.
            on_curve = any(_is_on(link.arc, balls) for link, _ in self.links)
            return on_curve and not self._changed(balls)

    def past_fold(self) -> tuple[CyclePoint, float]:
        """A point just past an end at the eigenvalue 1, and a step that suits it; or ProofError."""
        (link, side), curve = self.links[-1], self.curve
        with working_precision(self.bits):
            place = (link.guess_zero(ONSET)[-1] + 7 * link.arc.face(side)[-1]) / 8
            guess = link.arc.curve.axes.placed(link.arc.point(place.mid(), _FINE))
            point = point_at(curve.model, curve.orbit_type, exact_middle(guess[-1]), guess)
            balls = point.balls(self.bits // 2)
            # The caller proves it stable, which gives the first test a sign.
            if _is_on(link.arc, balls) and self._changed(balls) == [ONSET]:
                return point, float(link.arc.box[-1].rad())
        raise ProofError("The curve was lost past the end of its branch.")

    @property
    def is_never_superstable(self) -> bool:
        """Whether the multiplier or the trace is proved to be nowhere 0."""
        with working_precision(self.bits):
            return all(_zeros(link, SUPERSTABLE) == 0 for link, _ in self.links)

    def superstable(self, *, from_end: bool = True) -> Iterator[CyclePoint]:
        """Points at which the multiplier or the trace is 0, from the end backwards or else onwards.

        Some may be missed, unless the branch was followed for `every_superstable`.
        """
        links = [link for link, _ in self.links[:: -1 if from_end else 1]]
        with working_precision(self.bits):
            unclear = [link for link in links if _zeros(link, SUPERSTABLE) != 0]
            # One at which the test changes its sign comes before one at which it only touches 0.
            unclear.sort(key=lambda link: prod(link.signs(SUPERSTABLE).values()) >= 0)
        for link in unclear:
            with working_precision(self.bits):
                point = self._superstable_near(_near_zero(link, SUPERSTABLE))
            if point:
                yield point

    def _superstable_near(self, guess: Vector) -> CyclePoint | None:
        model, kind = self.curve.model, self.curve.orbit_type
        trials = _critical_trials(model, kind, guess) if len(model.states) == 1 else []
        for condition, steps, start in trials or [(self.curve.condition(SUPERSTABLE), 0, guess)]:
            try:
                point = point_where(model, turned(model, kind, steps), condition, start)
                point = point.turned(-steps)
                if self.holds(point.balls(self.bits // 2)):
                    return point
            except ProofError:
                continue
        return None


def _first_signs(curve: CycleCurve, start: Reading) -> list[int]:
    return list(map(sign_of_ball, curve.tests(start.monodromy)[0][:SUPERSTABLE]))


def _is_on(arc: Arc[SlantedCurve], balls: Vector) -> bool:
    return holds(arc.box, arc.curve.axes.coordinates(balls))


def _zeros(link: Link, test: int) -> int | None:
    """How often a test is 0 on an arc, if that is known."""
    if link.sign(test):
        return 0
    if not (link.is_monotone(test) and all((signs := link.signs(test)).values())):
        return None
    return int(signs[-1] != signs[1])


def _near_zero(link: Link, test: int) -> Vector:
    return link.arc.curve.axes.placed(link.guess_zero(test))


def _critical_trials(model: Map, kind: OrbitType, u: Vector) -> list[tuple[Number, int, Vector]]:
    """For each factor of f', that it vanishes at the point of the orbit where it is least."""
    factors, points = critical_factors(model), orbit_system(model, kind).orbit(u)[:-1]
    evaluate = Program(factors, model.states, model.parameters).bound(BALLS, u[1:])
    sizes = zip(*([x.abs_upper() for x in evaluate(point)] for point in points), strict=True)
    nearest = [min(zip(column, range(len(points)), strict=True)) for column in sizes]
    ranked = sorted(zip(nearest, range(len(factors)), strict=True))
    return [(passes_through(factors[i]), k, [points[k], u[1]]) for (_, k), i in ranked]


def follow_branch(
    curve: CycleCurve,
    start: Vector,
    direction: int,
    *,
    step: float = FIRST_STEP,
    gauges: Matrix = (),
    every_superstable: bool = False,
) -> Branch:
    """The curve from the cycle in the tight balls `start`: its first point, then the parameter.

    The parameter moves in `direction`, 1 or -1. Each arc runs along whichever of the linear forms
    `gauges` moves fastest, at first by `step`. With `every_superstable`, the zeros of the trace
    must be known on each arc, which stalls the chain where one is not simple.
    """
    links: list[tuple[Link, int]] = []
    with working_precision(bits := branch_bits(step)), suppress(ProofError):
        first, far = curve.at(start), _FAR * (1 + size_of(start))
        signs, chain = (
            _first_signs(curve, first),
            SlantedChain(curve, first, direction, step, gauges),
        )
        while all(signs) and chain.goes_on():
            link, side = _watched(chain.attempt()), chain.side
            is_clear = link and not (every_superstable and _zeros(link, SUPERSTABLE) is None)
            if not (link and is_clear) or (crossed := _crossed(link, side, signs)) is None:
                chain.retreat()
                continue
            if crossed:
                end = _zero_on(curve, link, crossed[0], bits)
                return Branch(curve, first, (*links, (link, side)), _ENDS[crossed[0]], end, bits)
            links.append((link, side))
            chain.advance(link.arc, side)
            if not size_of(chain.curve.axes.origin) < far:
                break
    return Branch(curve, first, tuple(links), "undecided", None, bits)


def _watched(arc: Arc[SlantedCurve] | None) -> Link | None:
    if arc is None:
        return None
    bounds = arc.curve.over(arc.box)
    values = partial(arc.curve.tests_in, bounds)
    return Watch(arc, values, lambda _, du: times(bounds.test_slopes, du), bounds.tests)


def _crossed(link: Link, side: int, signs: list[int]) -> list[int] | None:
    """The one test of an end, if any, that is 0 between the start and a face; None if unknown."""
    unclear = [k for k in range(len(signs)) if not link.sign(k)]
    if not all(link.is_monotone(k) and sign_of_ball(link.on_face(k, side)) for k in unclear):
        return None
    crossed = [k for k in unclear if sign_of_ball(link.on_face(k, side)) != signs[k]]
    return crossed if len(crossed) < 2 else None


def branch_bits(step: float) -> int:
    """A precision that suits arcs of about this length, and some that are far shorter."""
    return 192 + 64 * (max(-magnitude(arb(step)) - 16, 0) // 24)


def _zero_on(curve: CycleCurve, link: Link, test: int, bits: int) -> CyclePoint:
    point = point_where(
        curve.model, curve.orbit_type, curve.condition(test), _near_zero(link, test)
    )
    if not _is_on(link.arc, point.balls(bits // 2)):
        raise ProofError("Newton's method left the arc.")
    return point
