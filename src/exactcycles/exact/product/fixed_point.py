"""Products of polynomials in fixed point, with a proved error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from flint import acb, arb, arb_poly, fmpz, fmpz_poly

from exactcycles.errors import ProofError

Item = TypeVar("Item")
Result = TypeVar("Result", "FixedPoly", arb_poly)

# Bits kept below the error: enough that truncation adds next to nothing to it.
_NOISE_BITS = 8
# Up to this many leaves, Arb's schoolbook product beats a product of big integers.
_BALL_LEAVES = 8


@dataclass(frozen=True)
class FixedPoly:
    """A real polynomial whose coefficients are those of `scaled`, ± `error`, over 2^`shift`."""

    scaled: fmpz_poly
    shift: int
    error: fmpz
    length: int

    def __mul__(self, other: "FixedPoly") -> "FixedPoly":
        terms = min(self.length, other.length)
        error = terms * (
            (self.error << other.scaled.height_bits())
            + (other.error << self.scaled.height_bits())
            + self.error * other.error
        )
        drop = max(error.bit_length() - _NOISE_BITS, 0)
        product = self.scaled * other.scaled
        length = self.length + other.length - 1
        coefficients = [product[k] >> drop for k in range(length)]
        del product
        truncated = fmpz_poly(coefficients)
        return FixedPoly(truncated, self.shift + other.shift - drop, (error >> drop) + 2, length)

    def integers(self, scale: int, shift: int = 0, slack: bool = False) -> list[fmpz]:
        """The coefficients times scale*2^shift, which are known to be integers.

        With `slack` they are only known to lie within 1/4 of integers, and those are returned.
        """
        drop = self.shift - shift
        if drop < 2:
            raise ProofError("The product has too few bits to determine its coefficients.")
        half, factor = fmpz(1) << (drop - 1), fmpz(scale)
        radius = self.error * factor + (half >> 1 if slack else 0)
        if radius >= half:
            raise ProofError("The product has too few bits to determine its coefficients.")
        result = []
        for k in range(self.length):
            value = self.scaled[k] * factor
            nearest = (value + half) >> drop
            if abs(value - (nearest << drop)) > radius:
                raise ProofError("A coefficient's ball holds no integer.")
            result.append(nearest)
        return result


def to_fixed(ball: arb, shift: int) -> tuple[fmpz, fmpz]:
    """Integers (value, error) such that ball*2^shift lies within value ± error."""

    def floor(exact: arb) -> fmpz:
        mantissa, exponent = exact.man_exp()
        power = int(exponent) + shift
        return fmpz(mantissa << power if power >= 0 else mantissa >> -power)

    if not ball.is_finite():
        raise ProofError("A root's enclosure is unbounded.")
    return floor(ball.mid()), floor(ball.rad()) + 2


def _halved(items: Sequence[Item], size: int, base: Callable[[Sequence[Item]], Result]) -> Result:
    if len(items) <= size:
        return base(items)
    return _halved(items[::2], size, base) * _halved(items[1::2], size, base)


def _leaf(roots: Sequence[arb | acb]) -> arb_poly:
    (root,) = roots
    if isinstance(root, arb):
        return arb_poly([-root, 1])
    return arb_poly([root.real * root.real + root.imag * root.imag, -2 * root.real, 1])


def from_roots(roots: Sequence[arb | acb], shift: int) -> FixedPoly:
    """The monic polynomial with these roots and the conjugates of the complex ones."""

    def small_product(few: Sequence[arb | acb]) -> FixedPoly:
        pairs = [to_fixed(c, shift) for c in _halved(few, 1, _leaf).coeffs()]
        values, errors = zip(*pairs, strict=True)
        return FixedPoly(fmpz_poly(list(values)), shift, max(errors), len(pairs))

    return _halved(roots, _BALL_LEAVES, small_product)
