"""A second variable, read off as digits.

At v = 2^-B, each coefficient of the product is a polynomial in v with integer coefficients. If
these are below 2^(B-3) in size, they are its balanced digits in base 2^B, and the digits left
unread add up to less than a quarter of the last one that is read.
"""

from math import ceil

from flint import fmpz, fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import RING, Terms
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.families.family import Family, PlaneFamily

_SPARE_BITS = 3
# So that b = 2^-B is a perturbation too small for the starting points to notice.
_FEWEST_BITS = 64


def digit_bits(family: Family, cycles: OrbitType, values: int, removed: int) -> int:
    """A proved B, for the product over `values` multipliers with `removed` roots divided out.

    Where every variable has size 1, a multiplier or trace is at most slope_bound^n + 1, and what
    it is compared with is at most 2. By Cauchy's estimate the bound on the product bounds its
    coefficients. Dividing by one linear factor multiplies their sum by at most the degree.
    """
    bound = ceil(family.slope_bound**cycles.period + 3) ** (family.cycles(cycles) * values)
    if removed:
        bound *= (family.degree(cycles) + 1) ** (removed + 1)
    return max((bound.bit_length() + _SPARE_BITS + 7) // 8 * 8, _FEWEST_BITS)


def balanced_digits(value: fmpz, bits: int, count: int) -> list[int]:
    """The `count` digits of `value` in base 2^bits, a whole number of bytes, highest first.

    >>> balanced_digits(fmpz(5 * 256**2 - 3 * 256 + 1), 8, 3)
    [5, -3, 1]
    """
    size, half = bits // 8, 1 << (bits - 1)
    biased = int(value) + int.from_bytes(half.to_bytes(size) * count)
    if 0 <= biased < 1 << (bits * count):
        data = biased.to_bytes(size * count)
        digits = [int.from_bytes(data[k : k + size]) - half for k in range(0, len(data), size)]
        if max(map(abs, digits)) <= 1 << (bits - _SPARE_BITS):
            return digits
    raise ProofError("A coefficient exceeds its proved bound.")


def spelled_in_lam(coefficients: list[fmpz], bits: int, degree: int) -> fmpz_mpoly:
    """The polynomial in t and lam that has these coefficients times 2^(bits*degree) at 2^-bits."""
    return RING.from_dict(
        {
            (i, 0, k): digit
            for i, value in enumerate(coefficients)
            for k, digit in enumerate(balanced_digits(value, bits, degree + 1))
            if digit
        }
    )


def spelled_in_b(family: PlaneFamily, coefficients: list[fmpz], bits: int) -> fmpz_mpoly:
    """The same in t and b, from the digits up to b^(degree in t).

    The family gives the rest by a symmetry, which the digits that were not needed check.
    """
    degree = len(coefficients) - 1
    terms: Terms = {}
    for i, value in enumerate(coefficients):
        digits = balanced_digits(value, bits, degree + 1)
        whole = family.whole_in_b(digits, degree - i)
        if digits != (whole + [0] * degree)[: degree + 1]:
            raise ProofError("A coefficient is not palindromic in b.")
        terms.update({(i, k, 0): digit for k, digit in enumerate(whole) if digit})
    return RING.from_dict(terms)
