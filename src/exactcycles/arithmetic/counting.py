"""How many cycles and basis polynomials there are, and the degrees that follow (Zhang).

`degree` is the degree of the map. For an odd map a cycle and its mirror image form one class.
A class has the `period` after which a point returns up to sign, and that `sign`: +1 for a pair of
mirror cycles, -1 for a symmetric cycle, whose true period is twice as long.
"""

from functools import cache
from math import isqrt

from flint import fmpz


def divisors(n: int) -> list[int]:
    """The positive divisors of n, in rising order."""
    small = [d for d in range(1, isqrt(n) + 1) if n % d == 0]
    return small + [n // d for d in reversed(small) if d * d != n]


def proper_divisors(n: int) -> list[int]:
    """The positive divisors of n other than n, in rising order."""
    return divisors(n)[:-1]


def mobius(n: int) -> int:
    """Möbius's function: 0 if a square divides n, and else -1 to the number of its primes."""
    return int(fmpz(n).moebius_mu())


def totient(n: int) -> int:
    """Euler's function: how many of 1, ..., n are coprime to n."""
    return int(fmpz(n).euler_phi())


def necklace_count(period: int, degree: int = 2) -> int:
    """N(n): the size of the basis, and the degree of A_n in lam (Theorem 4).

    >>> [necklace_count(n) for n in range(1, 7)]
    [2, 3, 4, 6, 8, 14]
    """
    total: int = sum(totient(period // d) * degree**d for d in divisors(period))
    return total // period


def cycle_count(period: int, degree: int = 2) -> int:
    """L(n): the number of n-cycles, and the degree of P_n in lam (Theorem 5).

    >>> [cycle_count(n) for n in range(1, 7)]
    [2, 1, 2, 3, 6, 9]
    """
    total: int = sum(mobius(period // d) * degree**d for d in divisors(period))
    return total // period


def cycle_degree(period: int) -> int:
    """beta(n): the degree in R of P_n for R - x^2 (Theorem 9).

    >>> [cycle_degree(n) for n in range(1, 7)]
    [1, 1, 3, 6, 15, 27]
    """
    return period * cycle_count(period) // 2


def original_degree(period: int) -> int:
    """The degree in R of the onset factor that no shorter cycle accounts for (Theorem 9).

    >>> [original_degree(n) for n in range(1, 7)]
    [1, 0, 1, 3, 11, 20]
    """
    branches = sum(cycle_degree(d) * totient(period // d) for d in proper_divisors(period))
    return cycle_degree(period) - branches


def even_necklace_count(period: int, degree: int = 3) -> int:
    """N_e(n): the size of the even basis of an odd map (Theorem 11).

    >>> [even_necklace_count(n) for n in range(1, 7)]
    [2, 4, 6, 14, 26, 68]
    """
    total: int = sum(
        totient(period // d) * (degree**d - period // d % 2 * (degree**d - 1) // 2)
        for d in divisors(period)
    )
    return total // period


def even_cycle_count(period: int, degree: int = 3) -> int:
    """L_e(n): the number of n-cycles of an odd map, up to x -> -x (Theorem 12).

    >>> [even_cycle_count(n) for n in range(1, 7)]
    [2, 2, 4, 10, 24, 60]
    """
    total: int = sum(
        mobius(period // d) * (1 + period // d % 2 * (degree**d - 1) // 2) for d in divisors(period)
    )
    return total // period


def shorter_classes(period: int, sign: int, odd: bool) -> list[tuple[int, int]]:
    """The (period, sign) of the shorter classes that also solve f^period(x) = sign*x.

    >>> shorter_classes(6, -1, odd=True), shorter_classes(2, 1, odd=True)
    ([(2, -1)], [(1, 1), (1, -1)])
    """
    signs = (1, -1) if odd else (1,)
    return [(d, s) for d in proper_divisors(period) for s in signs if s ** (period // d) == sign]


@cache
def class_count(period: int, sign: int, degree: int = 3) -> int:
    """The number of an odd map's classes of this period and sign, the point 0 aside.

    >>> [class_count(n, -1) for n in range(1, 5)], [class_count(n, 1) for n in range(1, 5)]
    ([1, 2, 4, 10], [1, 1, 4, 8])
    """
    shorter = sum(2 * d * class_count(d, s, degree) for d, s in shorter_classes(period, sign, True))
    points: int = degree**period - 1 - shorter
    return points // (2 * period)
