"""A cycle followed with proof, from one of its points to the next change in its stability.

An eigenvalue can cross the unit circle only at 1, at -1, or together with its conjugate. So a cycle
that is stable at one point of a chain is stable up to the first zero of one of three tests.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from flint import arb

from exactcycles.arithmetic.balls import Number, magnitude, working_precision
from exactcycles.arithmetic.kinds import BALLS
from exactcycles.arithmetic.reals import Exact, midpoint
from exactcycles.equations.conditions import critical_factors, passes_through
from exactcycles.equations.cycle_curve import (
    DOUBLING,
    ONSET,
    SUPERSTABLE,
    TESTS,
    TORUS,
    CycleCurve,
)
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.formulas.program import Program
from exactcycles.maps.model import Map
from exactcycles.solving.chains import chain
from exactcycles.solving.curves import Link
from exactcycles.solving.krawczyk import sign_of_ball
from exactcycles.solving.linear import Vector
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_at, point_where, turned

BranchEnd = Literal["onset", "bifurcation", "neimark-sacker", "undecided"]

_ENDS: dict[int, BranchEnd] = {ONSET: "onset", DOUBLING: "bifurcation", TORUS: "neimark-sacker"}
# A cycle that is still stable this many times further out than it began is given up.
_FAR = 2**40


@dataclass(frozen=True)
class Branch:
    """A piece of one cycle's curve, on which no eigenvalue meets the unit circle before its end."""

    curve: CycleCurve
    links: tuple[Link, ...]
    kind: BranchEnd
    """An eigenvalue is 1 or -1, or a pair has product 1; or the chain has stalled."""
    end: CyclePoint | None
    """None if it has stalled."""
    last: Vector
    """Narrow balls around the last point that was proved. It lies just past the end, if any."""
    bits: int

    def holds(self, balls: Vector) -> bool:
        """Whether a cycle in these narrow balls is proved to be on the curve, before the end."""
        with working_precision(self.bits):
            if not any(link.box.holds(balls) for link in self.links):
                return False
            # On each arc a test has one zero at most, so its sign tells the side.
            pairs = zip(
                self.curve.at(balls).tests[: len(_ENDS)], self.links[0].tests[0], strict=False
            )
            return all(now * first > 0 for now, first in pairs)

    def beyond(self) -> CyclePoint:
        """A point of the curve just past the end, with no other zero of a test in between."""
        link, curve = self.links[-1], self.curve
        with working_precision(self.bits):
            point = point_at(
                curve.model, curve.orbit_type, Exact(midpoint(self.last[-1])), self.last
            )
            balls = point.balls(self.bits // 2)
            pairs = zip(curve.at(balls).tests[: len(_ENDS)], link.tests[1], strict=False)
            if link.box.holds(balls) and all(now * last > 0 for now, last in pairs):
                return point
        raise ProofError("The curve was lost past the end of its branch.")

    @property
    def is_never_superstable(self) -> bool:
        """Whether the multiplier or the trace is proved to be nowhere 0."""
        return all(link.zeros[SUPERSTABLE] == 0 for link in self.links)

    def superstable(self, *, from_end: bool = True) -> Iterator[CyclePoint]:
        """Points at which the multiplier or the trace is 0, from the end backwards or else onwards.

        Some may be missed, unless `links` know the zeros of SUPERSTABLE.
        """
        links = reversed(self.links) if from_end else self.links
        unclear = [link for link in links if link.zeros[SUPERSTABLE] != 0]
        crossed = [link for link in unclear if _changes_sign(link)]
        for link in crossed or unclear:
            with working_precision(self.bits):
                point = self._superstable_near(link.guess_zero(SUPERSTABLE))
            if point:
                yield point

    def _superstable_near(self, guess: Vector) -> CyclePoint | None:
        model, kind = self.curve.model, self.curve.orbit_type
        trials = _critical_trials(model, kind, guess) if len(model.states) == 1 else []
        for condition, steps, start in trials or [(self.curve.tests[SUPERSTABLE], 0, guess)]:
            try:
                point = point_where(model, turned(model, kind, steps), condition, start)
                point = point.turned(-steps)
                if self.holds(point.balls(self.bits // 2)):
                    return point
            except ProofError:
                continue
        return None


def _changes_sign(link: Link) -> bool:
    return len({sign_of_ball(values[SUPERSTABLE].mid()) for values in link.tests}) > 1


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
    step: Number = None,
    gauge: Vector | None = None,
    every_superstable: bool = False,
) -> Branch:
    """The curve from the cycle in the narrow balls `start`: its first point, then the parameter.

    The parameter moves in `direction`, 1 or -1. `step` and
    `gauge` are hints for `chain`. With `every_superstable`, each link must know the zeros of the
    trace, which stalls the chain where one is not simple.
    """
    links: list[Link] = []
    step = arb(0.125) if step is None else step
    bits = branch_bits(step)
    kind: BranchEnd = "undecided"
    end = None
    with working_precision(bits):
        stops = [*_ENDS, *[SUPERSTABLE] * every_superstable]
        far = _FAR * (1 + sum(map(abs, start)))
        for link in chain(curve, start, direction, stops, step, gauge):
            if crossed := [test for test in _ENDS if link.zeros[test]]:
                if end := _zero_on(curve, link, crossed[0], bits):
                    links.append(link)
                    kind = _ENDS[crossed[0]]
                break
            links.append(link)
            if not sum(map(abs, link.box.centre)) < far:
                break
    return Branch(curve, tuple(links), kind, end, links[-1].joints[1] if links else start, bits)


def branch_bits(step: arb) -> int:
    """A precision that suits boxes of about this length, and some that are far smaller."""
    return 192 + 64 * (max(-magnitude(step.abs_upper()) - 16, 0) // 24)


def _zero_on(curve: CycleCurve, link: Link, test: int, bits: int) -> CyclePoint | None:
    try:
        point = point_where(curve.model, curve.orbit_type, TESTS[test], link.guess_zero(test))
        return point if link.box.holds(point.balls(bits // 2)) else None
    except ProofError:
        return None
