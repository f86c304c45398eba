"""Many complex balls as one number, so that equations written for one ball run on them all.

The kernel's arithmetic on the midpoints is exact but for a final shift, so the radii follow from
the triangle inequality, in whole numbers.
"""

from collections.abc import Sequence
from functools import cached_property
from math import isqrt

import numpy as np
from flint import acb, arb, ctx

from exactcycles.arithmetic.balls import EXACT, Number, accuracy, magnitude, working_precision
from exactcycles.arithmetic.dyadic import to_fixed
from exactcycles.arithmetic.kernel import products
from exactcycles.arithmetic.kernel.library import Kernel
from exactcycles.arithmetic.kernel.packed import Packed
from exactcycles.errors import ProofError

# Bits kept below the radius: enough that a shift adds next to nothing to it.
_NOISE_BITS = 16
# Rounding both parts down moves a point by less than sqrt(2).
_SHIFT_ERROR = 2
# A rough reciprocal has this many bits to spare, for entries that are smaller than the largest.
_SPREAD_BITS = 96
# Up to here, Python's division gives it sooner than Newton's method.
_DIRECT_BITS = 600


class BallVector:
    """Discs around Gaussian integers, of one `radius`, all times 2^`exponent`.

    Results have the current precision, counted from the largest entry. The other operand may be
    an int, an arb or an acb.
    """

    def __init__(self, kernel: Kernel, mids: Packed, exponent: int, radius: int) -> None:
        self._kernel, self._mids, self._exponent, self._radius = kernel, mids, exponent, radius
        self._height = products.height(kernel, mids)

    @staticmethod
    def of(kernel: Kernel, balls: Sequence[arb | acb], copies: int = 1) -> "BallVector":
        """Discs that hold these balls, the whole list `copies` times over."""
        parts = [part for ball in balls for part in (ball.real, ball.imag)]
        top = max(magnitude(part.abs_upper()) for part in parts)
        shift = min(
            ctx.prec - (0 if top == -EXACT else top), min(map(accuracy, parts)) + _NOISE_BITS
        )
        values, errors = zip(*(to_fixed(part, shift) for part in parts), strict=True)
        mids = Packed(np.tile(Packed.of(values).array, (copies, 1)))
        return BallVector(kernel, mids, -shift, 2 * int(max(errors)))

    def balls(self) -> list[acb]:
        """A complex ball around each disc."""
        radius = (self._radius, self._exponent)
        parts = [arb((value, self._exponent), radius) for value in self._mids]
        return [acb(x, y) for x, y in zip(parts[::2], parts[1::2], strict=True)]

    def mid(self) -> "BallVector":
        """The midpoints, with no radius."""
        return self._with(self._mids, self._exponent, 0)

    def rad(self) -> arb:
        """The radius that all entries share, exactly."""
        return arb((self._radius, self._exponent))

    def is_finite(self) -> bool:
        """Always: an operation whose result would be unbounded raises ProofError."""
        return True

    def widened(self, exponent: int) -> "BallVector":
        """Discs of radius at least 2^exponent around the midpoints."""
        return self._with(self._mids, self._exponent, 1 << max(exponent - self._exponent, 0))

    def contains(self, other: "BallVector") -> bool:
        """True only if each disc holds the same entry of `other`."""
        return self._room_around(other) >= 0

    def contains_interior(self, other: "BallVector") -> bool:
        """True only if each disc holds the same entry of `other`, away from its rim."""
        return self._room_around(other) > 0

    def _room_around(self, other: "BallVector") -> int:
        exponent = min(self._exponent, other._exponent)
        gap = self.mid()._sum_at(other, -1, exponent)
        return (self._radius << self._exponent - exponent) - gap._size - gap._radius

    def abs_upper(self) -> arb:
        """An exact bound on the size of every point of every disc."""
        return arb((self._size + self._radius, self._exponent))

    def has_real_midpoints(self, places: Sequence[int]) -> bool:
        """Whether the discs at these places are all centred on the real axis."""
        return not self._mids.array[1::2][list(places)].any()

    def __pos__(self) -> "BallVector":
        drop = self._height - ctx.prec
        if drop <= 0:
            return self
        mids = products.scaled(self._kernel, self._mids, drop)
        return self._with(mids, self._exponent + drop, _shifted_error(self._radius, drop))

    def __neg__(self) -> "BallVector":
        return self._scaled(-1, 0)

    def __add__(self, other: Number) -> "BallVector":
        return self._sum(other, 1)

    __radd__ = __add__

    def __sub__(self, other: Number) -> "BallVector":
        return self._sum(other, -1)

    def __rsub__(self, other: Number) -> "BallVector":
        return self._vector(other)._sum(self, -1)

    def __mul__(self, other: Number) -> "BallVector":
        if (short := _short_dyadic(other)) is not None:
            return self._scaled(*short)
        a = +self
        b = a if other is self else +self._vector(other)
        error = a._radius * b._radius
        error += (a._size * b._radius if b._radius else 0) + (
            b._size * a._radius if a._radius else 0
        )
        drop = max(a._height + b._height - ctx.prec, error.bit_length() - _NOISE_BITS, 0)
        mids = products.gaussian_products(self._kernel, a._mids, b._mids, drop)
        return self._with(mids, a._exponent + b._exponent + drop, _shifted_error(error, drop))

    __rmul__ = __mul__

    def __truediv__(self, other: Number) -> "BallVector":
        return self * (other._reciprocal if isinstance(other, BallVector) else 1 / acb(other))

    def __rtruediv__(self, other: Number) -> "BallVector":
        return self._reciprocal.__mul__(other)

    def __pow__(self, count: int) -> "BallVector":
        if count < 1:
            return self._reciprocal**-count if count else self._vector(1)
        if count == 1:
            return self
        half = self ** (count // 2)
        return half * half * self if count % 2 else half * half

    @cached_property
    def _reciprocal(self) -> "BallVector":
        """For any y, 1/z = y + y e + y e^2/(1 - e) with e = 1 - z y."""
        rough = self._rough_reciprocal(min(ctx.prec, self._height) // 2 + _SPREAD_BITS)
        with working_precision(ctx.prec + _NOISE_BITS):
            miss = 1 - self * rough
            most = miss._size + miss._radius
            if most and most.bit_length() + miss._exponent > -1:
                raise ProofError("A divisor could not be told from zero.")
            near = rough + rough * miss
        rest = 2 * rough._size * most**2
        drop = near._exponent - rough._exponent - 2 * miss._exponent
        return self._with(near._mids, near._exponent, near._radius + _shifted_error(rest, drop))

    def _rough_reciprocal(self, bits: int) -> "BallVector":
        with working_precision(bits):
            z = (+self).mid()
            if z._height > _DIRECT_BITS:
                return z._reciprocal.mid()
        parts, shift, values = list(z._mids), z._height + bits, []
        for x, y in zip(parts[::2], parts[1::2], strict=True):
            norm = x * x + y * y or 1
            values += [(x << shift) // norm, (-y << shift) // norm]
        return self._with(Packed.of(values), -shift - z._exponent, 0)

    @cached_property
    def _size(self) -> int:
        """A bound on the absolute value of every midpoint, before scaling."""
        drop, mids = self._height - 30, self._mids
        size = isqrt(self._kernel.c.largest_norm(mids.address, mids.words, len(mids), drop)) + 1
        return size << drop if drop >= 0 else -(-size >> -drop)

    def _with(self, mids: Packed, exponent: int, radius: int) -> "BallVector":
        return BallVector(self._kernel, mids, exponent, radius)

    def _vector(self, other: Number) -> "BallVector":
        if isinstance(other, BallVector):
            return other
        copies, short = len(self._mids) // 2, _short_dyadic(other)
        if short is None:
            return BallVector.of(self._kernel, [acb(other)], copies)
        words = np.zeros((2 * copies, 1), np.int64)
        words[::2] = short[0]
        return self._with(Packed(words.view(np.uint64)), short[1], 0)

    def _scaled(self, factor: int, power: int) -> "BallVector":
        if factor == 0:
            return self._vector(0)
        mids = self._mids if factor == 1 else products.scaled(self._kernel, self._mids, 0, factor)
        return self._with(mids, self._exponent + power, self._radius * abs(factor))

    def _sum(self, other: Number, sign: int) -> "BallVector":
        if type(other) is int and other == 0:
            return self
        terms = self, self._vector(other)
        exponent = max(
            min(term._exponent for term in terms),
            *(term._exponent + term._height - ctx.prec for term in terms if term._height),
            *(t._exponent + t._radius.bit_length() - _NOISE_BITS for t in terms if t._radius),
            -EXACT,
        )
        return self._sum_at(terms[1], sign, exponent)

    def _sum_at(self, other: "BallVector", sign: int, exponent: int) -> "BallVector":
        own, its = exponent - self._exponent, exponent - other._exponent
        mids = products.added(self._kernel, self._mids, own, other._mids, its, sign)
        radius = _shifted_error(self._radius, own) + _shifted_error(other._radius, its)
        return self._with(mids, exponent, radius)


def _shifted_error(radius: int, drop: int) -> int:
    """The radius that a disc needs once its midpoint has been shifted down by `drop` bits."""
    return -(-radius >> drop) + _SHIFT_ERROR if drop > 0 else radius << -drop


def _short_dyadic(value: Number) -> tuple[int, int] | None:
    """(m, e) if `value` is exactly m 2^e for an m that fits in a word."""
    if type(value) is int:
        power = max((value & -value).bit_length() - 1, 0)
        mantissa = value >> power
    elif type(value) is arb and value.is_exact() and value.is_finite():
        mantissa, power = map(int, value.man_exp())
    else:
        return None
    return (mantissa, power) if abs(mantissa) < products.SMALL_FACTOR else None
