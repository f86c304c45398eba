"""Split a polynomial into factors, and prove them irreducible where that is affordable.

A factor over the integers reduces to a product of factors modulo each prime, so its degree is a sum
of their degrees. A few primes usually leave no degree possible. Small polynomials go to FLINT.
"""

from collections.abc import Iterator
from itertools import count, islice

from flint import fmpq_mpoly, fmpz, fmpz_mpoly, nmod_poly

from exactcycles.arithmetic.polynomial_ring import (
    RATIONAL_RING,
    RING,
    Ratio,
    degree_in,
    in_t,
    normalised,
    to_columns,
)
from exactcycles.running.runner import Runner

Split = list[tuple[fmpz_mpoly, int, bool]]
"""Each factor, its multiplicity, and whether it is proved irreducible."""

# The largest (degree, number of terms) for each way: at once, and when a proof was asked for.
_FLINT_LIMITS = {False: (130, 1500), True: (4200, 50_000)}
_QUICK_PATTERN_LIMIT = (520, 20_000)
_PATTERN_PRIMES = 40
_WITNESS_PRIMES = 120
# When only degrees below this share of the whole are still possible, look only for such factors.
_SMALL_SHARE = 1 / 50


def split(
    shown: fmpz_mpoly, source: fmpz_mpoly, inner: Ratio, thorough: bool, runner: Runner
) -> Split:
    """The factors of the primitive polynomial `shown`, which is `source` at t = inner(t)."""
    if _within(shown, _FLINT_LIMITS[False]):
        return factored(shown)
    affordable = thorough or _within(source, _QUICK_PATTERN_LIMIT)
    if affordable and _composition_is_irreducible(source, inner, runner):
        return [(shown, 1, True)]
    if thorough and _within(shown, _FLINT_LIMITS[True]):
        return factored(shown)
    return [(shown, 1, False)]


def is_quick_to_factor(poly: fmpz_mpoly) -> bool:
    return _within(poly, _FLINT_LIMITS[False])


def _within(poly: fmpz_mpoly, limits: tuple[int, int]) -> bool:
    return degree_in(poly, 0) <= limits[0] and len(poly) <= limits[1]


def factored(poly: fmpz_mpoly) -> Split:
    """The irreducible factors, by FLINT."""
    if degree_in(poly, 1) == degree_in(poly, 2) == 0:
        pairs = [(in_t(f), power) for f, power in to_columns(poly)[0, 0].factor()[1]]
    else:
        # fmpz_mpoly.factor overflows past 32-bit coefficients.
        rational = fmpq_mpoly(poly, RATIONAL_RING).factor()[1]
        pairs = [(_integral(f), power) for f, power in rational]
    result = [(normalised(f), int(power), True) for f, power in pairs]
    return sorted(result, key=lambda entry: (entry[0].degrees(), entry[0].coeffs()))


def _integral(poly: fmpq_mpoly) -> fmpz_mpoly:
    scale = fmpz(1)
    for coefficient in poly.coeffs():
        scale = scale.lcm(coefficient.q)
    return RING.from_dict({powers: (c * scale).p for powers, c in poly.terms()})


def _primes() -> Iterator[int]:
    return (p for p in count(3, 2) if fmpz(p).is_prime())


def _reductions(poly: fmpz_mpoly, power: int, tries: int) -> Iterator[nmod_poly]:
    """Square-free images of full degree, in t^power, with b and lam set anew for each prime."""
    columns = {key: c.deflate(power) for key, c in to_columns(poly).items()}
    degree = degree_in(poly, 0) // power
    for index, prime in enumerate(islice(_primes(), tries)):
        image = nmod_poly([], prime)
        for (j, k), column in columns.items():
            image += nmod_poly(column, prime) * pow(index + 2, j + 3 * k, prime)
        if image.degree() == degree and image.gcd(image.derivative()).is_one():
            yield image


def _composition_is_irreducible(poly: fmpz_mpoly, inner: Ratio, runner: Runner) -> bool:
    """True only if poly(inner(t)) is proved irreducible."""
    degree = degree_in(poly, 0)
    leading = [powers for powers in poly.monoms() if powers[0] == degree]
    # With a constant leading coefficient, no factor is free of t or loses degree in an image.
    if inner.degree == 0 or degree == 0 or leading != [(degree, 0, 0)]:
        return False
    even = all(powers[0] % 2 == 0 for powers in poly.monoms())
    power, inner = (2, inner * inner) if even else (1, inner)
    if not _degrees_exclude_factors(poly, power, runner):
        return False
    return inner.degree == 1 or any(
        _stays_irreducible(image, inner) for image in _reductions(poly, power, _WITNESS_PRIMES)
    )


def _stays_irreducible(image: nmod_poly, inner: Ratio) -> bool:
    """Capelli: F(N/M) is irreducible if F is, and N - aM is over the field of a root a of F.

    A simple root of the image is a prime of that field, modulo which N - aM can be seen to be so.
    """
    prime = image.modulus()
    top, bottom = nmod_poly(inner.numerator, prime), nmod_poly(inner.denominator, prime)
    fibres = (top - bottom * a for a in range(prime) if not image(a))
    return any([(f.degree(), m) for f, m in g.factor()[1]] == [(inner.degree, 1)] for g in fibres)


def _degrees_exclude_factors(poly: fmpz_mpoly, power: int, runner: Runner) -> bool:
    degree = degree_in(poly, 0) // power
    possible = (1 << (degree // 2 + 1)) - 2  # Bit k: the smallest factor may have degree k.
    images = _reductions(poly, power, _PATTERN_PRIMES)
    while possible:
        largest = possible.bit_length() - 1
        limit = largest if largest < degree * _SMALL_SHARE else degree
        batch = [
            ([int(c) for c in image.coeffs()], image.modulus(), limit)
            for image in islice(images, runner.cores)
        ]
        if not batch:
            return False
        for degrees in runner.map("irreducibility", factor_degrees, batch):
            sums = 1
            for d in degrees:
                sums |= sums << d
            possible &= sums
    return True


def factor_degrees(coefficients: list[int], prime: int, limit: int) -> list[int]:
    """The degrees of a square-free polynomial's factors modulo `prime`: all those up to `limit`."""
    image = nmod_poly(coefficients, prime)
    if limit < image.degree():
        x = frobenius = nmod_poly([0, 1], prime)
        product = nmod_poly([1], prime)
        for k in range(1, limit + 1):
            frobenius = frobenius.pow_mod(prime, image)
            if 2 * k > limit:  # Every smaller degree divides one of these.
                product = product * (frobenius - x) % image
        image = image.gcd(product)
    return [factor.degree() for factor, _ in image.factor()[1]]
