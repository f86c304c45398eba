"""Arrays of closed intervals of doubles, and their four operations.

A result holds the value at every point of the operands at which the operation is defined. All that
is assumed of NumPy is IEEE 754: + - * / and sqrt are off by less than one unit in the last place.
An end may be infinite, but a lower one is never +inf and an upper one never -inf.

The kernel does the same operations in the same order (kernel/c/interval.h): change both together.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
from flint import arb, fmpq, fmpz

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.compiled import operate
from exactcycles.arithmetic.kinds import NumberKind

Array = Any
"""A NumPy array or scalar."""

ULP = 2.0**-52
"""|x| ULP is at least one unit in the last place of x."""
TINY = 2.0**-1000
"""More than any error from underflow, even where subnormal numbers are flushed to zero."""
LARGEST = float(np.finfo(float).max)

quietly = np.errstate(all="ignore")
"""Decorates a function in which overflow and the like are expected."""


def below(x: Array) -> Array:
    """A lower bound on every number that one operation may have rounded to x."""
    x = np.minimum(x, LARGEST)
    slack = abs(x)
    slack *= ULP
    slack += TINY
    x -= slack
    return x


def above(x: Array) -> Array:
    """An upper bound on every number that one operation may have rounded to x."""
    x = np.maximum(x, -LARGEST)
    slack = abs(x)
    slack *= ULP
    slack += TINY
    x += slack
    return x


def either(first: Array, second: Array) -> Array:
    """The union of two masks, each of which may be a plain False."""
    return second if first is False else first if second is False else first | second


class Interval:
    """The intervals [lo, hi], element by element. Ints and floats count as exact.

    `partial` is true where some operation so far may be undefined or discontinuous somewhere in
    its operands. There the interval still holds every value, but proves no existence.

    >>> third = 1 / Interval(3.0, 3.0)
    >>> bool(third.lo < Fraction(1, 3) < third.hi), bool((1 / (third - third)).partial)
    (True, True)
    """

    __slots__ = ("hi", "lo", "partial")
    __array_ufunc__ = None  # So that array * interval comes here.
    kind: ClassVar[NumberKind]
    """What a formula needs to run on intervals; the package sets it."""

    def __init__(self, lo: Array, hi: Array, partial: Array = False) -> None:
        self.lo, self.hi, self.partial = lo, hi, partial

    @staticmethod
    def of(value: "Interval | Fraction | fmpq | arb | Array") -> "Interval":
        """An interval around a rational, a ball, or an array of doubles."""
        if isinstance(value, Interval):
            return value
        if isinstance(value, int | Fraction | fmpq | fmpz | np.integer):
            top, bottom = int(value.numerator), int(value.denominator)
            if abs(top) <= 2**53 and bottom <= 2**53 and bottom.bit_count() == 1:
                return Interval.of(top / bottom)
            with working_precision(80):
                value = arb(fmpq(top, bottom))
        if isinstance(value, arb):
            if not value.is_finite():
                return Interval(np.float64(-np.inf), np.float64(np.inf), True)
            with working_precision(80), np.errstate(all="ignore"):
                return Interval(below(float(value.lower())), above(float(value.upper())))
        point = np.asarray(value, float)[()]
        return Interval(point, point)

    @staticmethod
    def stack(rows: Sequence["Interval"], shape: tuple[int, ...] | None = None) -> "Interval":
        """The rows along a new first axis, each broadcast to `shape` or to their common one."""
        if shape is None:
            shape = np.broadcast_shapes(*{np.shape(row.lo) for row in rows})
        lo, hi = np.empty((2, len(rows), *shape))
        partial = False
        for k, row in enumerate(rows):
            lo[k], hi[k], partial = row.lo, row.hi, either(partial, row.partial)
        return Interval(lo, hi, partial)

    @staticmethod
    def chosen(mask: Array, first: "Interval", second: "Interval") -> "Interval":
        """The ends of the first where a mask is true, and of the second elsewhere."""
        return Interval(np.where(mask, first.lo, second.lo), np.where(mask, first.hi, second.hi))

    @staticmethod
    def join(batches: Sequence["Interval"]) -> "Interval":
        """Batches of boxes, side by side along the last axis."""
        lo, hi = [batch.lo for batch in batches], [batch.hi for batch in batches]
        return Interval(np.concatenate(lo, axis=-1), np.concatenate(hi, axis=-1))

    def __repr__(self) -> str:
        return f"Interval({self.lo}, {self.hi})"

    def __len__(self) -> int:
        return len(self.lo)

    def __iter__(self) -> Iterator["Interval"]:
        return (self[k] for k in range(len(self)))

    def __getitem__(self, index: Any) -> "Interval":
        partial = self.partial is not False and np.broadcast_to(self.partial, self.lo.shape)[index]
        return Interval(self.lo[index], self.hi[index], partial)

    @property
    def count(self) -> int:
        """The length of the last axis: the number of boxes in a batch."""
        return int(self.lo.shape[-1])

    def where(self, mask: Array) -> "Interval":
        """The boxes of a batch that a mask picks, copied so that each row is contiguous."""
        return Interval(self.lo.compress(mask, axis=-1), self.hi.compress(mask, axis=-1))

    @property
    def mid(self) -> Array:
        """A finite point of the interval, near its middle."""
        lo, hi = np.maximum(self.lo, -LARGEST), np.minimum(self.hi, LARGEST)
        return np.minimum(np.maximum(lo / 2 + hi / 2, lo), hi)

    @property
    @quietly
    def width(self) -> Array:
        """About hi - lo; not a bound."""
        return self.hi - self.lo

    @quietly
    def radius(self, centre: Array) -> Array:
        """A bound on the distance from `centre` to any point of the interval."""
        return above(np.maximum(self.hi - centre, centre - self.lo))

    @property
    def magnitude(self) -> Array:
        """The largest absolute value."""
        return np.maximum(-self.lo, self.hi)

    @property
    def mignitude(self) -> Array:
        """The smallest absolute value."""
        return np.maximum(np.maximum(self.lo, -self.hi), 0.0)

    @property
    def is_empty(self) -> Array:
        """Where `meet` has left nothing. Arithmetic on an empty interval means nothing."""
        return self.lo > self.hi

    @property
    def holds_zero(self) -> Array:
        """Where 0 is not ruled out."""
        return np.logical_not((self.lo > 0) | (self.hi < 0))

    def without_nan(self) -> "Interval":
        """The interval as the kernel reads it: an end that is nan is as far out as can be."""
        lo, hi = np.fmax(self.lo, -np.inf), np.fmin(self.hi, np.inf)
        return Interval(np.minimum(lo, LARGEST), np.maximum(hi, -LARGEST), self.partial)

    def meet(self, other: "Interval") -> "Interval":
        """The intersection."""
        return Interval(np.fmax(self.lo, other.lo), np.fmin(self.hi, other.hi), self.partial)

    def entire_where(self, mask: Array) -> "Interval":
        """With the whole line in place of the intervals that a mask picks."""
        if not np.any(mask):
            return self
        return Interval(np.where(mask, -np.inf, self.lo), np.where(mask, np.inf, self.hi))

    def hull(self, other: "Interval") -> "Interval":
        """The smallest interval that holds both."""
        lo, hi = np.minimum(self.lo, other.lo), np.maximum(self.hi, other.hi)
        return Interval(lo, hi, either(self.partial, other.partial))

    def __neg__(self) -> "Interval":
        return Interval(-self.hi, -self.lo, self.partial)

    def __abs__(self) -> "Interval":
        return Interval(self.mignitude, self.magnitude, self.partial)

    def __add__(self, other: "Interval | Array") -> "Interval":
        return _combined("+", self, other)

    def __sub__(self, other: "Interval | Array") -> "Interval":
        return _combined("-", self, other)

    def __mul__(self, other: "Interval | Array") -> "Interval":
        return _combined("*", self, other)

    @quietly
    def reciprocal(self) -> "Interval":
        """1/x over the points other than 0."""
        lo, hi = below(np.divide(1.0, self.hi)), above(np.divide(1.0, self.lo))
        if not (pole := self.holds_zero).any():
            return Interval(lo, hi, self.partial)
        lo = np.where(pole & np.logical_not((self.lo == 0) & (self.hi > 0)), -np.inf, lo)[()]
        hi = np.where(pole & np.logical_not((self.hi == 0) & (self.lo < 0)), np.inf, hi)[()]
        return Interval(lo, hi, either(self.partial, pole))

    def __truediv__(self, other: "Interval | Array") -> "Interval":
        return _combined("/", self, other)

    def __rsub__(self, other: Array) -> "Interval":
        return Interval.of(other) - self

    def __rtruediv__(self, other: Array) -> "Interval":
        return Interval.of(other) / self

    __radd__ = __add__
    __rmul__ = __mul__


def _combined(name: str, x: Interval, y: Interval | Array) -> Interval:
    if not isinstance(y, Interval):
        y = Interval.of(y)
    partial = either(x.partial, y.partial)
    lo, hi, pole = operate(name, x, y) or _in_numpy(name, x, y)
    return Interval(lo, hi, either(partial, y.holds_zero) if pole else partial)


@quietly
def _in_numpy(name: str, x: Interval, y: Interval) -> tuple[Array, Array, bool]:
    if name == "+":
        return below(x.lo + y.lo), above(x.hi + y.hi), False
    if name == "-":
        return below(x.lo - y.hi), above(x.hi - y.lo), False
    if name == "*":
        return *_product(x, y), False
    return *_product(x, y.reciprocal()), y.holds_zero.any()


def _product(x: Interval, c: Interval) -> tuple[Array, Array]:
    if not isinstance(x.lo, np.ndarray):
        x, c = c, x
    if not isinstance(c.lo, np.ndarray) and not isinstance(c.hi, np.ndarray):
        if c.lo <= c.hi < 0:
            x, c = -x, -c
        if 0 < c.lo <= c.hi < np.inf:
            lo, hi = np.minimum(x.lo * c.lo, x.lo * c.hi), np.maximum(x.hi * c.lo, x.hi * c.hi)
            return below(lo), above(hi)
    pairs = [(a, b) for a in (x.lo, x.hi) for b in (c.lo, c.hi)]
    lo, hi = _extremes(*(a * b for a, b in pairs))
    if np.isnan(lo).any():
        # An infinite end stands for large finite numbers, whose product with 0 is 0.
        lo, hi = _extremes(*(np.where((a == 0) | (b == 0), 0.0, a * b) for a, b in pairs))
    return below(lo), above(hi)


def _extremes(a: Array, b: Array, c: Array, d: Array) -> tuple[Array, Array]:
    lo = np.minimum(np.minimum(a, b), np.minimum(c, d))
    return lo, np.maximum(np.maximum(a, b), np.maximum(c, d))


ENTIRE = Interval(np.float64(-np.inf), np.float64(np.inf))
NOT_NEGATIVE = Interval(np.float64(0), np.float64(np.inf))
