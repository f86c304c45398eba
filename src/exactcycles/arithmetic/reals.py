"""Real numbers that can be enclosed to any accuracy, compared with proof, and rounded."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cmp_to_key
from math import ceil, log2

from flint import arb, fmpq, fmpz

from exactcycles.arithmetic.balls import EXACT, accuracy, working_precision
from exactcycles.errors import ComputationError

# Four times the longest number that a user may type.
MAX_DECIDING_BITS = 1 << 18
# With these, a result is the nearest decimal unless it is within 2^-32 units of a tie.
_ROUNDING_BITS = 32
_MAX_RAISES = 16


class Real(ABC):
    """One fixed real number. It remembers the best enclosure found so far."""

    exact: fmpq | None = None
    """The value, if it is known to be rational."""
    _best = arb("nan")
    _accuracy = -EXACT

    @abstractmethod
    def _enclose(self, bits: int) -> arb:
        """A ball around the number that shrinks to a point as `bits` grows."""

    def ball(self, bits: int) -> arb:
        """A ball around the number, of radius below 2^-bits."""
        spare = 16
        for _ in range(_MAX_RAISES):
            if self._accuracy >= bits:
                return self._best
            with working_precision(bits + spare):
                self._remember(self._enclose(bits + spare))
            spare *= 4 if spare < 256 else 2
        raise ComputationError("A number could not be enclosed to the accuracy asked for.")

    def _remember(self, ball: arb) -> None:
        if (reached := accuracy(ball)) > self._accuracy:
            self._best, self._accuracy = ball, reached

    def is_same(self, other: "Real") -> bool:
        """Whether the two are known to be equal without computing."""
        return self is other or (self.exact is not None and self.exact == other.exact)


class Exact(Real):
    """A real number that is known to be this rational."""

    exact: fmpq

    def __init__(self, value: fmpq | Fraction | int) -> None:
        self.exact = fmpq(value.numerator, value.denominator)

    def _enclose(self, bits: int) -> arb:
        with working_precision(bits + self.exact.floor().bit_length()):
            return arb(self.exact)


class Computed(Real):
    """The number that `enclose(bits)` encloses; it is called at that precision."""

    def __init__(self, enclose: Callable[[int], arb]) -> None:
        self._function = enclose

    def _enclose(self, bits: int) -> arb:
        return self._function(bits)


class _Infinite(Real):
    def __init__(self, text: str) -> None:
        self._best, self._accuracy = arb(text), EXACT

    def _enclose(self, bits: int) -> arb:
        return self._best


MINUS_INFINITY: Real = _Infinite("-inf")
PLUS_INFINITY: Real = _Infinite("inf")


def rising_bits(start: int = 48) -> Iterator[int]:
    """Accuracies at which to try a decision; ComputationError if the caller uses them all."""
    bits = start
    while bits <= max(MAX_DECIDING_BITS, start):
        yield bits
        bits *= 2
    raise ComputationError(
        f"Two numbers agree to {bits // 2} bits, and could be proved neither equal nor different."
    )


def compare(left: Real, right: Real) -> int:
    """-1, 0 or 1, with proof.

    >>> compare(Computed(lambda bits: arb(2).sqrt()), Exact(Fraction(665857, 470832)))
    -1
    """
    if left.is_same(right):
        return 0
    attempts = rising_bits()
    while True:
        bits = next(attempts)
        a, b = left.ball(bits), right.ball(bits)
        if a < b or a > b:
            return -1 if a < b else 1


by_size = cmp_to_key(compare)


def midpoint(ball: arb) -> fmpq:
    """The centre of a finite ball, exactly."""
    mantissa, exponent = ball.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def rational_between(low: Real, high: Real) -> fmpq:
    """A short rational in the middle half of the interval, for low < high."""
    if low is MINUS_INFINITY:
        return fmpq(0 if high is PLUS_INFINITY else midpoint(high.ball(8)).floor() - 1)
    if high is PLUS_INFINITY:
        return fmpq(midpoint(low.ball(8)).ceil() + 1)
    bits = gap_bits(low, high) + 3
    middle = (midpoint(low.ball(bits + 3)) + midpoint(high.ball(bits + 3))) / 2
    return fmpq((middle * 2**bits).floor(), 2**bits)


def gap_bits(first: Real, second: Real) -> int:
    """A small integer g >= 0 such that two different numbers are more than 2^-g apart."""
    if {first, second} & {MINUS_INFINITY, PLUS_INFINITY}:
        return 0
    attempts = rising_bits()
    while True:
        bits = next(attempts)
        with working_precision(32):
            gap = abs(second.ball(bits) - first.ball(bits))
            if gap > 4 * gap.rad():
                mantissa, exponent = gap.lower().man_exp()
                return max(2 - int(exponent) - mantissa.bit_length(), 0)


def bits_for(digits: int) -> int:
    """The accuracy in bits that a ball needs before it is rounded to `digits` decimals."""
    return ceil(digits * log2(10)) + _ROUNDING_BITS


def rounded(ball: arb, digits: int) -> Decimal:
    """The midpoint to `digits` decimals, for a ball much narrower than the last of them.

    No step depends on the decimal context, or on Python's limit for long integers.

    >>> rounded(arb(-2) / 3, 4)
    Decimal('-0.6667')
    """
    if accuracy(ball) <= bits_for(digits) - _ROUNDING_BITS:
        raise ComputationError(f"A result is not accurate enough for {digits} decimals.")
    mantissa, exponent = ball.mid().man_exp()
    scaled, shift = mantissa * fmpz(10) ** digits, int(exponent)
    units = scaled << shift if shift >= 0 else ((scaled >> (-shift - 1)) + 1) >> 1
    return Decimal(f"{units}E-{digits}")


def to_decimal(number: Real, digits: int) -> Decimal:
    """The number to `digits` decimals, within one unit of the last."""
    return rounded(number.ball(bits_for(digits)), digits)
