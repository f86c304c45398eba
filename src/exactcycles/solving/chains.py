"""A curve followed with proof, arc by arc, and the zeros of functions along it.

Each arc starts from a point of the one before, which makes them one curve.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Generic

from flint import arb, ctx

from exactcycles.arithmetic.balls import Number
from exactcycles.solving.arcs import Arc, SomeCurve, arc_through, steepest
from exactcycles.solving.boxes import sign_of_ball
from exactcycles.solving.linear import Vector

# Each success in a row makes the step grow by this share more, up to doubling.
_HASTE = 1 / 20
# What it is multiplied by, after each failure in a row.
_SHRINKING = (0.62, 0.43, 0.31, 0.17)
# No step comes within this many bits of the precision.
_SPARE_BITS = 90
# An arc reaches back by this share of its step, so that its start lies inside it.
_BACK = 1 / 32


class Chain(Generic[SomeCurve]):
    """Where a curve has been followed to, and how long the next step should be.

    While it `goes_on`, the caller makes an `attempt`, and then calls `advance` if that arc is short
    enough for its purpose, or else `retreat`. `heading` holds the tangent, in the sense of travel.
    """

    max_tries, stall = 1500, 2.0**-30
    """A step of `stall` times the longest is running into a singular point, a corner or a pole."""

    def __init__(self, curve: SomeCurve, point: Vector, heading: Vector, step: float) -> None:
        self.curve, self.point, self.heading, self.step = curve, point, heading, step
        self.tries = self.failures = 0
        self._run = 4
        self._longest = self._record = 0.0

    def goes_on(self) -> bool:
        """Count one more try; False if the chain has stalled, or has used them all."""
        self.tries += 1
        if self._longest > 2 * self._record:
            # Steps grow as a curve leaves a singular point, and that is progress.
            self.tries, self._record = self.tries // 2, self._longest
        shortest = max(2.0 ** (_SPARE_BITS - ctx.prec), self._longest * self.stall)
        return self.tries <= self.max_tries and self.step >= shortest

    @property
    def side(self) -> int:
        """The face of the next arc that lies ahead: 1 or -1, or 0 if the heading is too wide."""
        return sign_of_ball(self.heading[steepest(self.heading)])

    def attempt(self, curve: SomeCurve | None = None, cover: Vector = ()) -> Arc[SomeCurve] | None:
        """The next arc, if it is proved: of the chain's curve, or of another through its point."""
        axis, stride = steepest(self.heading), self.side * self.step
        span = (self.point[axis] - stride * _BACK).union(self.point[axis] + stride)
        guess = [slope / self.heading[axis] for slope in self.heading]
        return (
            arc_through(curve or self.curve, self.point, axis, span, guess, cover)
            if stride
            else None
        )

    def advance(self, arc: Arc[SomeCurve], side: int) -> None:
        """Go on from this face of an arc."""
        self._longest = max(self._longest, self.step / max(size_of(self.point), 1))
        self._go_to(arc, side)
        self.step *= min(1 + _HASTE * self._run, 2)
        self._run, self.failures = self._run + 1, 0

    def _go_to(self, arc: Arc[SomeCurve], side: int) -> None:
        self.point, self.heading = arc.face(side), [slope * side for slope in arc.tangent]

    def retreat(self) -> None:
        """Shorten the step."""
        self.step *= _SHRINKING[min(self.failures, len(_SHRINKING) - 1)]
        self._run, self.failures = 1, self.failures + 1


def size_of(u: Vector) -> float:
    """The largest modulus in a vector of balls."""
    return float(max(abs(x).upper() for x in u))


class Watch(Generic[SomeCurve]):
    """Some functions along an arc. One that has no `sign` but `is_monotone` has one zero at most.

    `values` encloses them over balls in the arc's box, and `rates` their derivatives there in a
    direction. `whole` encloses them over the arc, if the caller can do better than `values`.
    """

    def __init__(
        self,
        arc: Arc[SomeCurve],
        values: Callable[[Vector], Vector],
        rates: Callable[[Vector, Vector], Vector],
        whole: Vector = (),
    ) -> None:
        self.arc, self._values, self._rates, self._is_final = arc, values, rates, bool(whole)
        self.whole = whole or values(arc.reach)
        self._faces: dict[int, Vector] = {}

    @cached_property
    def _slopes(self) -> Vector:
        return self._rates(self.arc.reach, self.arc.tangent)

    @cached_property
    def _at_start(self) -> Vector:
        return self._values(self.arc.start)

    def sign(self, k: int) -> int:
        """The sign that function k has on the whole arc, or 0 if none is proved."""
        if (plain := sign_of_ball(self.whole[k])) or self._is_final:
            return plain
        return sign_of_ball(self._at_start[k] + self._slopes[k] * self.arc.offsets)

    def is_monotone(self, k: int) -> bool:
        """Whether the derivative of function k along the arc is proved to be nowhere 0."""
        return bool(sign_of_ball(self._slopes[k]))

    def on_face(self, k: int, side: int) -> arb:
        """The value of function k on a face of the arc."""
        if side not in self._faces:
            self._faces[side] = self._values(self.arc.face(side))
        value: arb = self._faces[side][k]
        return value

    def signs(self, k: int) -> dict[int, int]:
        """For each face, the sign of function k on it, or 0 if none is proved."""
        return {side: sign_of_ball(self.on_face(k, side)) for side in (-1, 1)}

    def guess_zero(self, k: int) -> list[Number]:
        """A point of the arc near a zero of function k, by the secant."""
        low, high = (self.on_face(k, side).mid() for side in (-1, 1))
        share = float((low + high) / (low - high)) if low != high else 0.0
        return self.arc.point(self.arc.place(max(min(share, 0.99), -0.99)))
