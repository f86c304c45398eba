"""Polynomials modulo word-size primes: interpolation at roots of unity, and lifting to integers."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, count, repeat
from math import prod
from random import Random

from flint import fmpz, fmpz_poly, nmod_poly

_LARGEST_PRIME = 2**63


def primes_with_roots(order: int) -> Iterator[int]:
    """The primes that have roots of unity of this order, downwards from 2^63."""
    candidates = count((_LARGEST_PRIME - 2) // order * order + 1, -order)
    return (p for p in candidates if fmpz(p).is_prime())


def random_prime(random: Random, bits: int, order: int = 1) -> int:
    """A prime of this many bits that has roots of unity of this order."""
    low, high = 2 ** (bits - 1) // order + 1, 2**bits // order
    candidates = (random.randrange(low, high) * order + 1 for _ in count())
    return next(p for p in candidates if fmpz(p).is_prime())


def root_of_unity(order: int, prime: int) -> int:
    """A primitive root of unity of this order, the same on every call."""
    factors = [int(q) for q, _ in fmpz(order).factor()]
    roots = (pow(base, (prime - 1) // order, prime) for base in count(2))
    return next(w for w in roots if all(pow(w, order // q, prime) != 1 for q in factors))


def powers_modulo(base: int, size: int, prime: int) -> list[int]:
    """The first so many powers of a residue, from 1."""
    return list(accumulate(repeat(base, size - 1), lambda a, b: a * b % prime, initial=1))


def interpolated(rows: Sequence[Sequence[int]], prime: int) -> list[list[int]]:
    """For each row of values at the powers of `root_of_unity(len(row))`, the coefficients.

    This is Bluestein's transform: jk = C(j+k, 2) - C(j, 2) - C(k, 2) makes it one product.

    >>> w = root_of_unity(3, 7)
    >>> interpolated([[(5 + 2 * w**j) % 7 for j in range(3)]], 7)
    [[5, 2, 0]]
    """
    size = len(rows[0])
    powers, share = powers_modulo(root_of_unity(size, prime), size, prime), pow(size, -1, prime)
    chirp = nmod_poly([powers[-(k * (k - 1) // 2) % size] for k in range(2 * size - 1)], prime)
    weights = [powers[k * (k - 1) // 2 % size] for k in range(size)]
    scaled = [weight * share % prime for weight in weights]
    results = []
    for row in rows:
        weighted = [value * weight % prime for value, weight in zip(row, weights, strict=True)]
        sums = nmod_poly(weighted[::-1], prime) * chirp
        results.append([int(sums[size - 1 + k]) * w % prime for k, w in enumerate(scaled)])
    return results


def lifted(residues: Sequence[Sequence[int]], primes: Sequence[int]) -> list[fmpz]:
    """The integers of least size that have these residues: one row of them for each prime.

    >>> lifted([[1, 4], [6, 6]], [5, 7])
    [6, -1]
    """

    def combined(low: int, high: int) -> tuple[fmpz_poly, int]:
        if high - low == 1:
            prime = primes[low]
            return fmpz_poly(list(residues[low])) * pow(modulus // prime, -1, prime), prime
        middle = (low + high) // 2
        (left, left_modulus), (right, right_modulus) = combined(low, middle), combined(middle, high)
        return left * right_modulus + right * left_modulus, left_modulus * right_modulus

    modulus = prod(primes)
    total, whole, half = combined(0, len(primes))[0], fmpz(modulus), fmpz(modulus // 2)
    return [(total[k] + half) % whole - half for k in range(len(residues[0]))]


def cleared(
    residues: Sequence[Sequence[int]], primes: Sequence[int], spare_bits: int
) -> tuple[list[fmpz], fmpz] | None:
    """Rationals with these residues, as numerators and one denominator; None if primes are too few.

    A fraction is believed if it leaves `spare_bits` of the modulus unused (Monagan's maximal
    quotient), so the result is likely and not certain.

    >>> cleared([[pow(3, -1, p), 5] for p in (10007, 10009)], [10007, 10009], 10)
    ([1, 15], 3)
    """
    values, modulus, denominator = lifted(residues, primes), fmpz(prod(primes)), fmpz(1)
    half, largest = modulus // 2, modulus >> spare_bits
    for value in values:
        above, below, previous, factor = modulus, value * denominator % modulus, fmpz(0), fmpz(1)
        while below * abs(factor) > largest:
            quotient, rest = divmod(above, below)
            above, below, previous, factor = below, rest, factor, previous - quotient * factor
        if abs(denominator := denominator * factor) > largest:
            return None
    denominator = abs(denominator)
    return [(value * denominator + half) % modulus - half for value in values], denominator


def fraction_modulo(
    poly: nmod_poly, modulus: nmod_poly, spare: int
) -> tuple[nmod_poly, nmod_poly] | None:
    """A numerator and denominator for `poly`, whose degrees leave `spare` coefficients unused."""
    above, below, previous, factor = modulus, poly, poly * 0, poly**0
    while below:
        if above.degree() - below.degree() > spare:
            return below, factor
        quotient, rest = divmod(above, below)
        above, below, previous, factor = below, rest, factor, previous - quotient * factor
    return None
