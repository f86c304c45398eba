"""From the monic product of the roots to integer coefficients."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from flint import fmpz

from exactcycles.arithmetic.algebra.polynomial_ring import content
from exactcycles.errors import ProofError
from exactcycles.exact.cyclic.rule import line_rule
from exactcycles.exact.product.fixed_point import FixedPoly
from exactcycles.exact.product.general.superstable import MultiplierProduct
from exactcycles.families.polynomial import FoldedType, PolynomialFamily


@dataclass(frozen=True)
class IntegerForm:
    """Facts about one multiple of P_n(t, lam) that has integer coefficients."""

    leading: int
    """In size, its leading coefficient in t at lam = 0."""
    mahler_bits: int
    """Where |lam| <= 1, its Mahler measure in t is below 2^this; so is its leading coefficient."""
    height_bits: int
    """Its coefficients are below 2^this."""

    @staticmethod
    def of(
        family: PolynomialFamily, cycles: FoldedType, product: MultiplierProduct
    ) -> "IntegerForm":
        """By the matrix method's rule, in which scale^period * multiplier is integral."""
        rule, points = line_rule(family.coefficients, False), family.points(cycles)
        leading = product.leading_coefficient * fmpz(content(rule.scale)) ** points
        assert leading.q == 1
        # The scaled polynomial is at most this where |t| = |lam| = 1, and this form divides it.
        size = sum(abs(int(c)) for c in rule.scale.coeffs())
        factor = ceil(size**cycles.period + rule.multiplier_bound(cycles.period))
        bits = int((fmpz(factor) ** (points // cycles.period)).bit_length())
        # Unless the other factor is a power of t, Mignotte's bound takes the place of Cauchy's.
        return IntegerForm(int(leading.p), bits, bits + product.degree * (len(rule.scale) > 1))


def reconstructed(product: FixedPoly, bound_bits: int) -> list[fmpz]:
    """The primitive multiple of a monic polynomial whose denominator is below 2^bound_bits.

    Continued fractions guess a denominator. The proof is that each coefficient times it lies
    nearer to an integer than any other fraction with such a denominator does.
    """
    scale, one = fmpz(1), fmpz(1) << product.shift
    for k in range(product.length):
        value, error = product.scaled[k] * scale % one, product.error * scale
        if min(value, one - value) > error:
            scale *= _denominator(value, one, error)
            if scale.bit_length() > bound_bits:
                raise ProofError("The product has too few bits to determine its coefficients.")
    if (product.error * scale) << (bound_bits + 1) >= one:
        raise ProofError("The product has too few bits to determine its coefficients.")
    return product.integers(int(scale))


def _denominator(top: fmpz, bottom: fmpz, error: fmpz) -> fmpz:
    """That of the first convergent of top/bottom that lies within error/bottom of it."""
    earlier, denominator, large, small = fmpz(0), fmpz(1), bottom, top
    while small > error * denominator:
        quotient, remainder = divmod(large, small)
        earlier, denominator = denominator, earlier + quotient * denominator
        large, small = small, remainder
    return denominator


def with_leading(coefficients: list[fmpz], leading: int, shift: int, spare: int) -> list[fmpz]:
    """The one whole multiple whose leading coefficient is (leading ± 2^-spare) * 2^shift."""
    low, high = ((leading + Fraction(sign, 1 << spare)) * (1 << shift) for sign in (-1, 1))
    top = int(coefficients[-1])
    if (times := -(-low // top)) != high // top:
        raise ProofError("The product's constant factor is not determined.")
    return [coefficient * times for coefficient in coefficients]
