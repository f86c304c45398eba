"""Polynomials modulo word-size primes: interpolation at roots of unity, and lifting to integers."""

from collections.abc import Iterator, Sequence
from itertools import count
from math import prod

from flint import fmpz, fmpz_poly, nmod_poly

_LARGEST_PRIME = 2**63


def primes_with_roots(order: int) -> Iterator[int]:
    """The primes that have roots of unity of this order, downwards from 2^63."""
    candidates = count((_LARGEST_PRIME - 2) // order * order + 1, -order)
    return (p for p in candidates if fmpz(p).is_prime())


def root_of_unity(order: int, prime: int) -> int:
    """A primitive one, the same on every call."""
    factors = [int(q) for q, _ in fmpz(order).factor()]
    roots = (pow(base, (prime - 1) // order, prime) for base in count(2))
    return next(w for w in roots if all(pow(w, order // q, prime) != 1 for q in factors))


def interpolated(rows: Sequence[Sequence[int]], prime: int) -> list[list[int]]:
    """For each row of values at the powers of `root_of_unity(len(row))`, the coefficients.

    This is Bluestein's transform: jk = C(j+k, 2) - C(j, 2) - C(k, 2) makes it one product.

    >>> w = root_of_unity(3, 7)
    >>> interpolated([[(5 + 2 * w**j) % 7 for j in range(3)]], 7)
    [[5, 2, 0]]
    """
    size = len(rows[0])
    root = root_of_unity(size, prime)
    powers = [pow(root, k, prime) for k in range(size)]
    chirp = nmod_poly([powers[-(k * (k - 1) // 2) % size] for k in range(2 * size - 1)], prime)
    weights = [powers[k * (k - 1) // 2 % size] for k in range(size)]
    scaled = [weight * pow(size, -1, prime) % prime for weight in weights]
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
