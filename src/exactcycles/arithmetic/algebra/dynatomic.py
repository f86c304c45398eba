"""The dynatomic polynomials of a rational map of the line (Silverman, section 4.1).

A map is given by the coefficients of its numerator and denominator, by rising power of the state.
Any of FLINT's polynomial types will do, with or without parameters.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import zip_longest
from operator import mul, truediv
from typing import Any

from exactcycles.arithmetic.counting import divisors, mobius

AnyPolynomial = Any
"""An `fmpz_poly`, `fmpq_poly`, `nmod_poly` or `fmpz_mpoly`."""
ProjectivePoint = tuple[AnyPolynomial, AnyPolynomial]
"""A numerator and a denominator."""


def mobius_product(period: int, factor: Callable[[int], AnyPolynomial]) -> AnyPolynomial:
    """The product of factor(d)^mobius(period/d) over the divisors d, which must be a polynomial.

    >>> from flint import fmpz_poly
    >>> mobius_product(6, lambda d: fmpz_poly([0, 1]) ** d - 1)
    x^2 + (-1)*x + 1
    """
    falling = divisors(period)[::-1]
    whole = reduce(mul, (factor(d) for d in falling if mobius(period // d) == 1))
    return reduce(truediv, (factor(d) for d in falling if mobius(period // d) == -1), whole)


def image(top: Sequence[Any], bottom: Sequence[Any], point: ProjectivePoint) -> ProjectivePoint:
    """The map's value at a point. Nothing is cancelled, so this commutes with fixing parameters."""
    x, y = point
    numerator, denominator, power = x * 0, x * 0, x**0
    for k, (a, b) in enumerate(reversed(list(zip_longest(top, bottom, fillvalue=0)))):
        power = power * y if k else power
        numerator, denominator = numerator * x + power * a, denominator * x + power * b
    return numerator, denominator


def iterates(
    top: Sequence[Any], bottom: Sequence[Any], x: AnyPolynomial, count: int
) -> list[ProjectivePoint]:
    """x and its first `count` images."""
    orbit = [(x, x**0)]
    for _ in range(count):
        orbit.append(image(top, bottom, orbit[-1]))
    return orbit


def return_gap(
    orbit: Sequence[ProjectivePoint], start: int, steps: int, sign: int = 1
) -> AnyPolynomial:
    """The numerator of x_(start + steps) - sign*x_start."""
    (a, b), (c, d) = orbit[start + steps], orbit[start]
    return a * d - b * c * sign


def coprime_part(poly: AnyPolynomial, others: Iterable[AnyPolynomial]) -> AnyPolynomial:
    """`poly`, which is not 0, without every factor that it shares with one of the others."""
    for common in others:
        while not common.is_constant() and not (common := poly.gcd(common)).is_constant():
            poly = poly / common
    return poly


def formal_points(
    orbit: Sequence[ProjectivePoint], period: int, preperiod: int = 0, sign: int = 1
) -> AnyPolynomial:
    """The dynatomic polynomial from the iterates of x, or 0 if every point has this period.

    With sign -1 it is that of an odd map's half cycles. Orbits that meet a pole are left out.
    """

    def gap(steps: int) -> AnyPolynomial:
        if sign ** (period // steps) != sign:
            return orbit[0][1]
        whole = return_gap(orbit, preperiod, steps, sign)
        return whole / return_gap(orbit, preperiod - 1, steps, sign) if preperiod else whole

    if (points := return_gap(orbit, 0, period, sign)).is_zero():
        return points
    poles = (denominator for _, denominator in orbit[1 : preperiod + period + 1])
    return coprime_part(mobius_product(period, gap), poles)


def dynatomic(
    top: Sequence[Any], bottom: Sequence[Any], x: AnyPolynomial, period: int, preperiod: int = 0
) -> AnyPolynomial:
    """The polynomial of the points of this formal period and preperiod, up to a factor free of x.

    >>> from flint import fmpz_poly
    >>> dynatomic([-2, 0, 1], [1], fmpz_poly([0, 1]), 2)
    x^2 + x + (-1)

    It is 0 if every point has the period. Orbits that meet a pole are left out.
    """
    return formal_points(iterates(top, bottom, x, preperiod + period), period, preperiod)
