"""Intervals as a kind of number, over which any formula can be evaluated."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.operations import constant, operation
from exactcycles.arithmetic.intervals.tapes import Tape

# The functions that take NumPy longer than a call of the kernel, and their numbers of operands.
_LONG = dict.fromkeys(("exp", "log", "sin", "cos", "tan", "tanh", "atan"), 1) | {"real_power": 2}


@cache
def _on_a_tape(name: str) -> Callable[..., Interval]:
    count = _LONG[name]
    tape = Tape(count, [(name, tuple(range(count)), None, True)], [count])
    return lambda *operands: tape.images(operands)[0]


class Intervals:
    """Arrays of intervals, rounded outwards."""

    runs_tapes = True
    """A `Program` runs on these as one `Tape`, and not one operation at a time."""

    def constant(self, value: Fraction) -> Interval:
        """An interval around a rational."""
        return constant(value)

    def function(self, name: str) -> Callable[..., Interval]:
        """An enclosure of the function over the part of an interval where it is defined."""
        return _on_a_tape(name) if name in _LONG else operation(name)


INTERVALS = Intervals()
