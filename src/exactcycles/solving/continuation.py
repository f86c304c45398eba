"""Carry solutions along a path, by prediction and correction. Nothing here is a proof."""

from collections.abc import Callable
from typing import Any, Protocol

from flint import acb, arb

from exactcycles.arithmetic.balls import Number
from exactcycles.solving.newton import Equations, Vector, newton_step

# Each stop only has to be near enough for the next; the end is a start for the proof.
_STEPS_PER_STOP = 2
_STEPS_AT_END = 4

_MAX_STRIDES = 3000
_FIRST_STRIDE, _SMALLEST_STRIDE = 0.05, 1e-13


def follow(
    equations_at: Callable[[Number], Equations],
    start: Vector,
    target: Number,
    stops: int,
    origin: Number = 0,
    last_steps: int = _STEPS_AT_END,
) -> list[Number]:
    """The solution at multiplier `target`, reached from the one at `origin` along a straight line.

    It works on NumPy arrays, or on balls at the current precision, and proves nothing.
    """
    u = list(start)
    for stop in range(1, stops + 1):
        equations = equations_at(origin + (target - origin) * stop / stops)
        for _ in range(last_steps if stop == stops else _STEPS_PER_STOP):
            u = [v.mid() if isinstance(v, arb | acb) else v for v in newton_step(equations, u)]
    return u


class Homotopy(Protocol):
    """Equations H(y, s) = 0, for an array y with one row, and one entry of s, for each path."""

    def correction(self, y: Any, s: Any) -> Any:
        """H_y^-1 H, which Newton's method subtracts from y."""

    def velocity(self, y: Any, s: Any) -> Any:
        """dy/ds, which is -H_y^-1 H_s."""


def track(path: Homotopy, y: Any, tolerance: float) -> Any:
    """Carry each row of y from s = 0 to 1 in strides of its own; a lost row stays where it was.

    A stride is taken if its first correction is below `tolerance` and its second is far smaller.
    """
    import numpy as np

    y, s, stride = y.copy(), np.zeros(len(y)), np.full(len(y), _FIRST_STRIDE)
    for _ in range(_MAX_STRIDES):
        live = np.flatnonzero((s < 1) & (stride > _SMALLEST_STRIDE))
        if not len(live):
            break
        target = np.minimum(s[live] + stride[live], 1)
        moved = y[live] + (target - s[live])[:, None] * path.velocity(y[live], s[live])
        sizes = []
        for _ in range(3):
            correction = path.correction(moved, target)
            moved -= correction
            sizes.append(np.abs(correction).max(1))
        good = (sizes[0] < tolerance) & (sizes[1] < 0.05 * sizes[0] + 1e-14)
        y[live[good]], s[live[good]] = moved[good], target[good]
        stride[live] *= np.where(good, 1.5, 0.4)
    return y
