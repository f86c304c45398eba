"""Products of polynomials in fixed point, with a proved error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from flint import acb, arb, arb_poly, fmpz, fmpz_poly

from exactcycles.arithmetic.dyadic import to_fixed as to_fixed
from exactcycles.arithmetic.kernel.polynomials import (
    LongPolynomial,
    height_bits,
    kernel_for,
    shifted_product,
)
from exactcycles.errors import ProofError

Item = TypeVar("Item")
Result = TypeVar("Result", "FixedPoly", arb_poly)

# Bits kept below the error: enough that truncation adds next to nothing to it.
_NOISE_BITS = 8
# Up to this many leaves, Arb's schoolbook product beats a product of big integers; or the kernel's.
_BALL_LEAVES, _BALL_LEAVES_WITH_KERNEL = 8, 2


@dataclass(frozen=True)
class FixedPoly:
    """A real polynomial whose coefficients are those of `scaled`, ± `error`, over 2^`shift`."""

    scaled: LongPolynomial
    shift: int
    error: fmpz
    length: int

    def __mul__(self, other: "FixedPoly") -> "FixedPoly":
        terms = min(self.length, other.length)
        error = terms * (
            (self.error << height_bits(other.scaled))
            + (other.error << height_bits(self.scaled))
            + self.error * other.error
        )
        drop = max(error.bit_length() - _NOISE_BITS, 0)
        product = shifted_product(self.scaled, other.scaled, drop)
        length = self.length + other.length - 1
        return FixedPoly(product, self.shift + other.shift - drop, (error >> drop) + 2, length)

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
            value = factor * (self.scaled[k] if k < len(self.scaled) else 0)
            nearest = (value + half) >> drop
            if abs(value - (nearest << drop)) > radius:
                raise ProofError("A coefficient's ball holds no integer.")
            result.append(nearest)
        return result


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

    size = _BALL_LEAVES_WITH_KERNEL if kernel_for(2 * shift, 4) else _BALL_LEAVES
    return _halved(roots, size, small_product)
