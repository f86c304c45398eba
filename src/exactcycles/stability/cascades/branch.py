"""A cycle followed with proof, from one of its points to the next change in its stability.

An eigenvalue can cross the unit circle only at 1, at -1, or together with its conjugate. So a cycle
that is stable at one point of a chain is stable up to the first zero of one of three tests.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from flint import arb

from exactcycles.arithmetic.balls import Number, magnitude, working_precision
from exactcycles.arithmetic.kinds import BALLS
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
from exactcycles.solving.krawczyk import Link, chain, sign_of_ball
from exactcycles.solving.linear import Vector
from exactcycles.stability.cascades.cycle_points import CyclePoint, point_where, turned

BranchEnd = Literal["onset", "bifurcation", "neimark-sacker", "limit", "undecided"]

_ENDS: dict[int, BranchEnd] = {ONSET: "onset", DOUBLING: "bifurcation", TORUS: "neimark-sacker"}
# A cycle that is still stable this many times further out than it began is given up.
_FAR = 2**40


@dataclass(frozen=True)
class Branch:
    """A piece of one cycle's curve, on which no eigenvalue meets the unit circle before its end."""

    curve: CycleCurve
    links: tuple[Link, ...]
    kind: BranchEnd
    """An eigenvalue is 1 or -1, or a pair has product 1; or the parameter has passed the limit."""
    end: CyclePoint | None
    """None unless the kind is one of the first three."""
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

    def superstable(self) -> Iterator[CyclePoint]:
        """Points at which the multiplier or the trace is 0, from the end backwards.

        Some may be missed, unless `links` know the zeros of SUPERSTABLE.
        """
        unclear = [link for link in reversed(self.links) if link.zeros[SUPERSTABLE] != 0]
        crossed = [link for link in unclear if _changes_sign(link)]
        for link in crossed or unclear:
            with working_precision(self.bits):
                point = self._superstable_near(link.guess_zero(SUPERSTABLE))
            if point:
                yield point

    def _superstable_near(self, guess: Vector) -> CyclePoint | None:
        model, kind = self.curve.model, self.curve.orbit_type
        trials = _critical_trials(model, kind, guess) if len(model.states) == 1 else []
        for condition, steps, start in trials or [(TESTS[SUPERSTABLE], 0, guess)]:
            try:
                point = point_where(model, turned(kind, steps), condition, start).turned(-steps)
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
    model: Map,
    orbit_type: OrbitType,
    start: Vector,
    direction: int,
    *,
    limit: Fraction | None = None,
    step: Number = None,
    gauge: Vector | None = None,
    every_superstable: bool = False,
) -> Branch:
    """The curve from the cycle in the narrow balls `start`: its first point, then the parameter.

    The parameter moves in `direction`, 1 or -1, at most until it has passed `limit`. `step` and
    `gauge` are hints for `chain`. With `every_superstable`, each link must know the zeros of the
    trace, which stalls the chain where one is not simple.
    """
    curve, links = CycleCurve(model, orbit_type), list[Link]()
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
            if limit is not None and direction * (link.joints[1][-1] - BALLS.constant(limit)) > 0:
                kind = "limit"
            if kind == "limit" or not sum(map(abs, link.box.centre)) < far:
                break
    return Branch(curve, tuple(links), kind, end, links[-1].joints[1] if links else start, bits)


def follow_stable(
    model: Map, orbit_type: OrbitType, start: Vector, direction: int, limit: Fraction | None = None
) -> Branch:
    """`follow_branch` from a cycle that is proved stable; ProofError if it cannot be."""
    with working_precision(branch_bits(arb(1))):
        if not CycleCurve(model, orbit_type).is_stable(start):
            raise ProofError("The cycle to be followed is not proved stable.")
    return follow_branch(model, orbit_type, start, direction, limit=limit)


def branch_bits(step: arb) -> int:
    """A precision that suits boxes of about this length, and some that are far smaller."""
    return 192 + 64 * (max(-magnitude(step.abs_upper()) - 16, 0) // 24)


def _zero_on(curve: CycleCurve, link: Link, test: int, bits: int) -> CyclePoint | None:
    try:
        point = point_where(curve.model, curve.orbit_type, TESTS[test], link.guess_zero(test))
        return point if link.box.holds(point.balls(bits // 2)) else None
    except ProofError:
        return None
