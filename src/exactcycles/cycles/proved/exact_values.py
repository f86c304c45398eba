"""Exact arithmetic at round points: polynomials in pi with rational coefficients.

No ball shows that a cycle lies on a corner or an edge, or that its multiplier is exactly -1. Where
that happens the points are most often round, so they are guessed and the map is run exactly.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import floor
from typing import Any, ClassVar

from flint import arb, arb_poly, fmpq, fmpq_poly

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.rationals import to_fmpq, to_fraction
from exactcycles.arithmetic.reals import Computed, Exact, compare, midpoint

# An orbit that does not close can double its length at every step.
_MAX_BITS = 1 << 16
# One number in 4^this passes for a short rational.
_CHANCE_BITS = 8


class NotExact(ArithmeticError):
    """The value is undefined, or is not known to be a polynomial in pi."""


@dataclass(frozen=True)
class ExactValue:
    """A polynomial in pi. Since pi is transcendental, equal values are equal polynomials.

    >>> EXACT_VALUES.function("cos")(EXACT_VALUES.function("pi")() * 3).rational
    -1
    """

    poly: fmpq_poly
    kind: ClassVar["ExactValues"]

    def __post_init__(self) -> None:
        if self.poly.numer().height_bits() + self.poly.denom().bit_length() > _MAX_BITS:
            raise NotExact
        if self.poly.degree() > 64:
            raise NotExact

    def __add__(self, other: "ExactValue | int") -> "ExactValue":
        return ExactValue(self.poly + _poly(other))

    def __sub__(self, other: "ExactValue | int") -> "ExactValue":
        return ExactValue(self.poly - _poly(other))

    def __mul__(self, other: "ExactValue | int") -> "ExactValue":
        return ExactValue(self.poly * _poly(other))

    def __truediv__(self, other: "ExactValue | int") -> "ExactValue":
        if _poly(other).is_zero() or not (self.poly % _poly(other)).is_zero():
            raise NotExact
        return ExactValue(self.poly // _poly(other))

    def __neg__(self) -> "ExactValue":
        return ExactValue(-self.poly)

    @property
    def rational(self) -> fmpq:
        """The value, which must be free of pi."""
        if self.poly.degree() > 0:
            raise NotExact
        return self.poly[0]

    def ball(self) -> arb:
        """A ball around the value, at the current precision."""
        ball: arb = arb_poly([arb(c) for c in self.poly.coeffs()])(arb.pi())
        return ball

    def sign(self) -> int:
        """-1, 0 or 1."""
        if self.poly.degree() < 1:
            return (self.poly[0] > 0) - (self.poly[0] < 0)
        return compare(Computed(lambda bits: self.ball()), Exact(0))


def _poly(value: ExactValue | int) -> fmpq_poly:
    return value.poly if isinstance(value, ExactValue) else fmpq_poly([value])


def _constant(value: fmpq | int) -> ExactValue:
    return ExactValue(fmpq_poly([value]))


_PI = ExactValue(fmpq_poly([0, 1]))
# The rational sines, by sixths of pi.
_SINES = {0: fmpq(0), 1: fmpq(1, 2), 3: fmpq(1), 5: fmpq(1, 2)}


def _sin(x: ExactValue) -> ExactValue:
    sixths = (x / _PI).rational * 6
    if sixths.q != 1 or int(sixths.p % 6) not in _SINES:
        raise NotExact
    return _constant(_SINES[int(sixths.p % 6)] * (1 if sixths.p % 12 < 6 else -1))


def _only_at(place: int, value: int) -> Callable[[ExactValue], ExactValue]:
    def function(x: ExactValue) -> ExactValue:
        if x.rational != place:
            raise NotExact
        return _constant(value)

    return function


def _power(x: ExactValue, count: int) -> ExactValue:
    if count * (x.poly.numer().height_bits() + x.poly.denom().bit_length()) > 4 * _MAX_BITS:
        raise NotExact
    return ExactValue(x.poly**count)


def _real_power(x: ExactValue, exponent: ExactValue) -> ExactValue:
    if x.rational == 1 or (x.rational == 0 and exponent.sign() > 0):
        return x
    base, share = x.rational, exponent.rational
    if base <= 0 or share.q > _MAX_BITS:
        raise NotExact
    root = fmpq(base.p.root(int(share.q)), base.q.root(int(share.q)))
    if root ** int(share.q) != base:
        raise NotExact
    return _power(_constant(root if share > 0 else 1 / root), abs(int(share.p)))


def _smooth_sign(x: ExactValue) -> ExactValue:
    if not x.sign():
        raise NotExact
    return _constant(x.sign())


_FUNCTIONS: dict[str, Callable[..., ExactValue]] = {
    "pi": lambda: _PI,
    "power": _power,
    "real_power": _real_power,
    "sqrt": lambda x: _real_power(x, _constant(fmpq(1, 2))),
    "exp": _only_at(0, 1),
    "log": _only_at(1, 0),
    "tanh": _only_at(0, 0),
    "atan": _only_at(0, 0),
    "sin": _sin,
    "cos": lambda x: _sin(x + _PI / 2),
    "tan": lambda x: _sin(x) / _sin(x + _PI / 2),
    "abs": lambda x: x * x.sign(),
    "min": lambda a, b: a if (a - b).sign() < 0 else b,
    "max": lambda a, b: a if (a - b).sign() > 0 else b,
    "sign": _smooth_sign,
}


class ExactValues:
    """The kind of `ExactValue`. Its functions raise NotExact away from their special values."""

    def constant(self, value: Fraction) -> ExactValue:
        """A rational as an exact value."""
        return _constant(to_fmpq(value))

    def function(self, name: str) -> Callable[..., ExactValue]:
        """The function, at its special values."""
        return _FUNCTIONS[name]


ExactValue.kind = EXACT_VALUES = ExactValues()


def simplest(ball: arb) -> Fraction:
    """The fraction with the smallest denominator in a ball.

    >>> simplest(arb(0.2857, 0.001))
    Fraction(2, 7)
    """
    centre, radius = midpoint(ball), midpoint(ball.rad())
    low, high = (to_fraction(q) for q in (centre - radius, centre + radius))
    if low <= 0 <= high:
        return Fraction(0)
    terms = []
    while (whole := floor(low)) != low and whole + 1 > high:
        terms.append(whole)
        low, high = 1 / (high - whole), 1 / (low - whole)
    value = Fraction(whole + (whole != low))
    for term in reversed(terms):
        value = term + 1 / value
    return value


def round_points(point: Sequence[Any], bits: int) -> Iterator[tuple[ExactValue, ...]]:
    """Guesses at a point in real balls: each state the simplest rational, or multiple of pi."""
    with working_precision(bits):
        shares = [(simplest(ball), simplest(ball / arb.pi())) for ball in point]
    exact = EXACT_VALUES.constant
    return product(*([exact(plain), _PI * exact(turns)] for plain, turns in shares))


def short_rational(ball: arb, bits: int) -> Fraction | None:
    """The fraction that a ball of about `bits` bits suggests, if it is too short to be chance.

    >>> [short_rational(x, 50) for x in (arb(2) / 17, arb(2).sqrt())]
    [Fraction(2, 17), None]
    """
    mantissa, exponent = map(int, ball.mid().man_exp())
    scaled = mantissa << exponent + bits if exponent + bits > 0 else mantissa >> -exponent - bits
    # In Euclid's algorithm, each remainder is |scaled q - p 2^bits| for a convergent p/q.
    a, b, small = 1 << bits, scaled % (1 << bits), 1 << bits // 2
    before, denominator = 0, 1
    while b > small:
        quotient, remainder = divmod(a, b)
        a, b, before, denominator = b, remainder, denominator, before + quotient * denominator
    if b > 8 * denominator or denominator.bit_length() > bits // 2 - _CHANCE_BITS:
        return None
    return Fraction((scaled * denominator + (1 << bits - 1)) >> bits, denominator)
