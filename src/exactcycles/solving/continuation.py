"""Carry a cycle from multiplier 0, at the centre of its component, to another multiplier."""

from collections.abc import Callable

from flint import acb, arb

from exactcycles.arithmetic.balls import Number
from exactcycles.solving.newton import Equations, Vector, newton_step

# Each stop only has to be near enough for the next; the end is a start for the proof.
_STEPS_PER_STOP = 2
_STEPS_AT_END = 4


def follow(
    equations_at: Callable[[Number], Equations],
    start: Vector,
    target: Number,
    stops: int,
    origin: Number = 0,
) -> list[Number]:
    """The solution at multiplier `target`, reached from the one at `origin` along a straight line.

    It works on NumPy arrays, or on balls at the current precision, and proves nothing.
    """
    u = list(start)
    for stop in range(1, stops + 1):
        equations = equations_at(origin + (target - origin) * stop / stops)
        for _ in range(_STEPS_AT_END if stop == stops else _STEPS_PER_STOP):
            u = [v.mid() if isinstance(v, arb | acb) else v for v in newton_step(equations, u)]
    return u
