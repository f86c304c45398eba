"""The elementary functions of intervals, from Taylor polynomials with remainders.

NumPy promises nothing about its own exp or sin, so none of them is called. The kernel does the
same operations in the same order (kernel/c/elementary.h): change both together.
"""

from array import array
from collections.abc import Callable
from fractions import Fraction
from math import factorial

import numpy as np
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import (
    ENTIRE,
    NOT_NEGATIVE,
    Array,
    Interval,
    above,
    below,
    either,
    quietly,
)

with working_precision(80):
    PI, HALF_PI, _LOG_2 = map(Interval.of, (arb.pi(), arb.pi() / 2, arb(2).log()))

UNIT = Interval(np.float64(-1), np.float64(1))
MAX_ANGLE = 2.0**40
"""Past this, reducing an angle by multiples of pi is too inexact to be of use."""
_MAX_EXPONENT = 700.0


class _Series:
    """A power series on |z| <= reach, whose terms from the last kept on at least halve."""

    def __init__(self, coefficient: Callable[[int], Fraction], terms: int, reach: str) -> None:
        radius = Fraction(reach)
        sizes = [abs(coefficient(k)) * radius**k for k in range(terms + 1)]
        # Horner's rule rounds term k at most 2k + 2 times, its coefficient included.
        rounding = sum((2 * k + 2) * size for k, size in enumerate(sizes)) * Fraction(101, 100)
        self._error = Interval.of(rounding / 2**53 + 2 * sizes[-1]).hi
        self._slope = Interval.of(sum(k * size for k, size in enumerate(sizes)) / radius).hi
        self._coefficients = [float(coefficient(k)) for k in reversed(range(terms))]
        self._reach = Interval.of(radius).lo

    def entries(self) -> list[float]:
        """The kernel's `series`."""
        row = [len(self._coefficients), self._error, self._slope, self._reach, *self._coefficients]
        return row + [0.0] * (20 - len(row))

    def __call__(self, z: Interval) -> Interval:
        """The sum over a narrow interval: the polynomial at one end, and the mean value theorem."""
        total = 0.0
        for coefficient in self._coefficients:
            total = total * z.lo + coefficient
        error = above(above(above(z.hi - z.lo) * self._slope) + self._error)
        error = np.where(z.magnitude <= self._reach, error, np.inf)
        return Interval(
            np.fmax(below(total - error), -np.inf), np.fmin(above(total + error), np.inf)
        )


_EXP = _Series(lambda k: Fraction(1, factorial(k)), 15, "0.35")
_SIN_OVER_X = _Series(lambda k: Fraction((-1) ** k, factorial(2 * k + 1)), 11, "2.5")
_ATAN_OVER_X = _Series(lambda k: Fraction((-1) ** k, 2 * k + 1), 12, "0.04")

TABLE = array(
    "d",
    [end for x in (PI, HALF_PI, _LOG_2) for end in (x.lo, x.hi)]
    + [entry for series in (_EXP, _SIN_OVER_X, _ATAN_OVER_X) for entry in series.entries()],
).tobytes()
"""These constants, for the kernel."""


def _ends(x: Interval, limit: float) -> Array:
    """Both ends in one array, clipped; an unknown end is as far out as can be."""
    return np.clip([np.fmax(x.lo, -limit), np.fmin(x.hi, limit)], -limit, limit)


def _choose(mask: Array, chosen: Array, other: Array) -> Array:
    return np.asarray(np.where(mask, chosen, other))[()]


def _size_power(size: Interval, count: int) -> Interval:
    """By squaring, for an interval that is not negative."""
    lo, hi = size.lo, size.hi
    for bit in f"{count:b}"[1:]:
        lo, hi = np.maximum(below(lo * lo), 0.0), above(hi * hi)
        if bit == "1":
            lo, hi = np.maximum(below(lo * size.lo), 0.0), above(hi * size.hi)
    return Interval(lo, hi, size.partial)


@quietly
def power(x: Interval, count: int) -> Interval:
    """x^count, for a whole count of 1 or more."""
    if count % 2 == 0:
        return _size_power(abs(x), count)
    # An odd power rises, so each end is raised on its own.
    lo, hi = (_size_power(Interval.of(abs(end)), count) for end in (x.lo, x.hi))
    return Interval(_choose(x.lo >= 0, lo.lo, -lo.hi), _choose(x.hi <= 0, -hi.lo, hi.hi), x.partial)


@quietly
def sqrt(x: Interval) -> Interval:
    """The square root, over the part that is not negative."""
    lo = np.maximum(below(np.sqrt(np.fmax(x.lo, 0.0))), 0.0)
    hi = above(np.sqrt(np.maximum(x.hi, 0.0)))
    return Interval(lo, hi, either(x.partial, np.logical_not(x.lo >= 0)))


@quietly
def exp(x: Interval) -> Interval:
    """The exponential, as 2^k exp(x - k log 2)."""
    ends = _ends(x, _MAX_EXPONENT)
    halvings = np.rint(ends / _LOG_2.lo)
    rest, shifts = _EXP(ends - _LOG_2 * halvings), halvings.astype(int)
    lo = _choose(x.lo >= -_MAX_EXPONENT, np.ldexp(rest.lo[0], shifts[0]), 0.0)
    hi = _choose(x.hi <= _MAX_EXPONENT, np.ldexp(rest.hi[1], shifts[1]), np.inf)
    return Interval(lo, hi, x.partial)


@quietly
def log(x: Interval) -> Interval:
    """The logarithm over the positive part, as k log 2 + 2 atanh((m - 1)/(m + 1))."""
    smallest, largest = 2.0**-1020, 2.0**1020
    mantissas, exponents = np.frexp(np.maximum(_ends(x, largest), smallest))
    low = mantissas < 0.7071
    m = np.where(low, 2 * mantissas, mantissas)
    z = Interval.of(m - 1) / (Interval.of(m) + 1)  # m - 1 is exact, by Sterbenz's lemma.
    both = z * _ATAN_OVER_X(-power(z, 2)) * 2 + _LOG_2 * (exponents - low)
    lo = _choose(x.lo >= smallest, both.lo[0], -np.inf)
    hi = _choose(x.hi <= largest, both.hi[1], np.inf)
    return Interval(lo, hi, either(x.partial, np.logical_not(x.lo > 0)))


def real_power(x: Interval, exponent: Interval) -> Interval:
    """x^exponent over x > 0, and over x = 0 too if the exponent is positive."""
    value = exp(exponent * log(x))
    defined = (x.lo > 0) | ((x.lo >= 0) & (exponent.lo > 0))
    lo = _choose(x.lo > 0, value.lo, _choose(exponent.hi > 0, 0.0, value.lo))
    partial = either(either(x.partial, exponent.partial), np.logical_not(defined))
    return Interval(lo, value.hi, partial)


def _passes(x: Interval, offset: float, spacing: int) -> Array:
    """Whether x may hold pi (offset + k spacing) for a whole k."""
    turns = (x / PI - offset) / spacing
    return np.logical_not((np.floor(turns.hi) < turns.lo) & (x.magnitude < MAX_ANGLE))


@quietly
def sin(x: Interval) -> Interval:
    """The sine: its values at both ends, and 1 or -1 if it may turn in between."""
    ends = _ends(x, MAX_ANGLE)
    turns = np.rint(ends / PI.lo)
    rest = ends - PI * turns
    both = rest * _SIN_OVER_X(power(rest, 2)) * (1 - 2 * (turns % 2))
    lo = _choose(_passes(x, -0.5, 2), -1.0, both.lo.min(axis=0))
    hi = _choose(_passes(x, 0.5, 2), 1.0, both.hi.max(axis=0))
    return Interval(lo, hi, x.partial).meet(UNIT)


def cos(x: Interval) -> Interval:
    """The cosine."""
    return sin(x + HALF_PI)


@quietly
def tan(x: Interval) -> Interval:
    """The tangent, which rises between its poles."""
    ends, pole = Interval.of(_ends(x, MAX_ANGLE)), _passes(x, 0.5, 1)
    both = sin(ends) / cos(ends)
    lo, hi = _choose(pole, ENTIRE.lo, both.lo[0]), _choose(pole, ENTIRE.hi, both.hi[1])
    return Interval(lo, hi, either(x.partial, pole))


def tanh(x: Interval) -> Interval:
    """The hyperbolic tangent."""
    return (1 - 2 / (exp(x * 2) + 1)).meet(UNIT)


@quietly
def atan(x: Interval) -> Interval:
    """The arctangent, after halving the angle three times."""
    limit = 2.0**100
    t = Interval.of(_ends(x, limit))
    for _ in range(3):
        t = t / (1 + sqrt(1 + power(t, 2)))
    both = t * _ATAN_OVER_X(power(t, 2)) * 8
    lo = _choose(x.lo >= -limit, both.lo[0], -HALF_PI.hi)
    return Interval(lo, _choose(x.hi <= limit, both.hi[1], HALF_PI.hi), x.partial)


def asin(x: Interval) -> Interval:
    """The arcsine, for x within [-1, 1]."""
    ends = Interval.of(_ends(x, 1.0))
    both = atan(ends / (1 + sqrt(((1 - ends) * (1 + ends)).meet(NOT_NEGATIVE)))) * 2
    return Interval(both.lo[0], both.hi[1], x.partial)
