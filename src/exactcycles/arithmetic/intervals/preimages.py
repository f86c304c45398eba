"""Each operation backwards: where its operands can be, given where its value is.

A rule takes the value's interval, the operand's, and the other operand's or the exponent. It gives
an interval that holds every point of the operand at which the operation is defined and can take
such a value. It may reach beyond the operand, and may be empty.

The kernel does the same operations in the same order (kernel/c/preimages.h): change both together.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from exactcycles.arithmetic.intervals import elementary
from exactcycles.arithmetic.intervals.elementary import HALF_PI, MAX_ANGLE, PI, UNIT
from exactcycles.arithmetic.intervals.interval import NOT_NEGATIVE, Array, Interval, quietly


def _within(x: Interval, first: Interval, second: Interval) -> Interval:
    """The hull of what x shares with either of two intervals."""
    first, second = x.meet(first), x.meet(second)
    lacks_first, lacks_second = first.is_empty, second.is_empty
    both = first.hull(second)
    return Interval(
        np.where(lacks_first, second.lo, np.where(lacks_second, first.lo, both.lo)),
        np.where(lacks_first, second.hi, np.where(lacks_second, first.hi, both.hi)),
    )


def _either_sign(size: Interval, x: Interval) -> Interval:
    """For |x| in `size`, which is not negative."""
    return Interval(
        np.where(x.lo > -size.lo, size.lo, -size.hi), np.where(x.hi < size.lo, -size.lo, size.hi)
    )


def _quotient(y: Interval, other: Interval) -> Interval:
    """y/other for an `other` of one sign. Rounding does not carry it across 0."""
    whole, rises = y / other, other.hi > 0
    positive, negative = np.where(rises, y.lo > 0, y.hi < 0), np.where(rises, y.hi < 0, y.lo > 0)
    return whole.meet(Interval(np.where(positive, 0.0, -np.inf), np.where(negative, 0.0, np.inf)))


def factor(y: Interval, x: Interval, other: Interval) -> Interval:
    """For x other = y."""
    vanishes = other.holds_zero
    if not vanishes.any():
        return _quotient(y, other)
    positive = Interval(np.where(vanishes, 0.0, other.lo), other.hi)
    negative = Interval(other.lo, np.where(vanishes, 0.0, other.hi))
    # A side that is only the point 0 allows no quotient, so the other side stands in for it.
    positive, negative = (
        Interval.chosen(other.hi == 0, negative, positive),
        Interval.chosen(other.lo == 0, positive, negative),
    )
    return Interval.chosen(
        vanishes & y.holds_zero, x, _within(x, _quotient(y, positive), _quotient(y, negative))
    )


def _root(y: Interval, count: int) -> Interval:
    while count % 2 == 0:
        y, count = elementary.sqrt(y), count // 2
    return y if count == 1 else elementary.real_power(y, Interval.of(Fraction(1, count)))


def _base(y: Interval, x: Interval, count: int) -> Interval:
    if count % 2 == 0:
        return _either_sign(_root(y, count), x)
    sizes = _root(abs(Interval.of(np.array([y.lo, y.hi]))), count)
    return Interval(
        np.where(y.lo > 0, sizes.lo[0], -sizes.hi[0]), np.where(y.hi < 0, -sizes.lo[1], sizes.hi[1])
    )


def _real_base(y: Interval, x: Interval, exponent: Interval) -> Interval:
    root = elementary.real_power(y, exponent.reciprocal())
    return Interval.chosen(exponent.holds_zero, x, root).meet(NOT_NEGATIVE)


def _exponent(y: Interval, x: Interval, base: Interval) -> Interval:
    return Interval.chosen(base.lo <= 0, x, factor(elementary.log(y), x, elementary.log(base)))


@quietly
def _branches(principal: Interval, x: Interval, alternating: bool) -> Interval:
    """For x in k pi + principal, or in k pi + (-1)^k principal, for some whole k."""

    def lowest(principal: Interval, start: Array) -> Array:
        usable = abs(start) < MAX_ANGLE
        # Branch k lies within pi/2 of k pi, so no earlier one reaches the start.
        first = np.ceil((Interval.of(np.where(usable, start, 0.0)) / PI - 0.5).lo)
        found = start
        for later in (2, 1, 0):
            k = first + later
            branch = PI * k + Interval.chosen(alternating & (k % 2 == 1), -principal, principal)
            found = np.where((branch.hi >= start) | (later == 2), branch.lo, found)
        return np.where(usable, found, start)

    return Interval(lowest(principal, x.lo), -lowest(-principal, -x.hi))


def _sine(y: Interval, x: Interval) -> Interval:
    return _branches(elementary.asin(y), x, alternating=True)


def _area(y: Interval, x: Interval) -> Interval:
    y = y.meet(UNIT)
    return elementary.log(2 / (1 - y).meet(NOT_NEGATIVE) - 1) / 2


def _tangent(y: Interval, x: Interval) -> Interval:
    ends = elementary.tan(Interval.of(np.array([y.lo, y.hi])))
    return Interval(
        np.where(y.lo > -HALF_PI.lo, ends.lo[0], -np.inf),
        np.where(y.hi < HALF_PI.lo, ends.hi[1], np.inf),
    )


def _least(y: Interval, x: Interval, other: Interval) -> Interval:
    return Interval(y.lo, np.where(other.lo > y.hi, y.hi, np.inf))


def _greatest(y: Interval, x: Interval, other: Interval) -> Interval:
    return -_least(-y, -x, -other)


PREIMAGES: dict[str, tuple[Callable[..., Interval], ...]] = {
    "+": (lambda y, x, other: y - other,) * 2,
    "-": (lambda y, x, other: y + other, lambda y, x, other: other - y),
    "*": (factor, factor),
    "/": (lambda y, x, other: y * other, lambda y, x, other: factor(other, x, y)),
    "negate": (lambda y, x: -y,),
    "power": (_base,),
    "real_power": (_real_base, _exponent),
    "exp": (lambda y, x: elementary.log(y),),
    "log": (lambda y, x: elementary.exp(y),),
    "sqrt": (lambda y, x: elementary.power(y, 2),),
    "sin": (_sine,),
    "cos": (lambda y, x: _sine(y, x + HALF_PI) - HALF_PI,),
    "tan": (lambda y, x: _branches(elementary.atan(y), x, alternating=False),),
    "tanh": (_area,),
    "atan": (_tangent,),
    "abs": (_either_sign,),
    "min": (_least, _least),
    "max": (_greatest, _greatest),
}
"""For each operation, a rule for each operand. The value must lie within the operation's range."""
