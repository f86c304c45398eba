"""Split a polynomial into factors, and prove them irreducible where that is affordable.

A factor over the integers reduces to a product of factors modulo each prime, so its degree is a sum
of their degrees. A few primes usually leave no degree possible. Small polynomials go to FLINT.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import count, islice
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly, nmod_poly

from exactcycles.arithmetic.algebra.polynomial_ring import (
    PARAMETER,
    Ratio,
    degree_in,
    normalised,
    plain_terms,
)
from exactcycles.running.estimate import BASE_MEMORY, Estimate, admit
from exactcycles.running.interruptible import interruptibly
from exactcycles.running.progress import Progress
from exactcycles.running.runner import Runner

Split = list[tuple[fmpz_mpoly, int, bool]]
"""Each factor, its multiplicity, and whether it is proved irreducible."""

# The largest (degree, number of terms) for each way: at once, and when a proof was asked for.
_FLINT_LIMITS = {False: (130, 1500), True: (4200, 50_000)}
_QUICK_PATTERN_LIMIT = (520, 20_000)
_SEVERAL_VARIABLES_LIMIT = (260, 200_000)
_ONE_VARIABLE_LIMIT = (600, 601)
# For each bit of the coefficients, times the square of the degree.
_LIFTING_SECONDS, _QUICK_LIFTING_SECONDS = 5e-10, 0.5
_PATTERN_PRIMES = 40
_WITNESS_PRIMES = 120
# When only degrees below this share of the whole are still possible, look only for such factors.
_SMALL_SHARE = 1 / 50


def split(
    shown: fmpz_mpoly, source: fmpz_mpoly, inner: Ratio, thorough: bool, runner: Runner
) -> Split:
    """The factors of the primitive polynomial `shown`, which is `source` at t = inner(t)."""
    if _within(shown, _FLINT_LIMITS[False]):
        return _by_flint(shown, runner)
    affordable = thorough or _within(source, _QUICK_PATTERN_LIMIT)
    if affordable and _composition_is_irreducible(source, inner, runner):
        return [(shown, 1, True)]
    if thorough and _within(shown, _FLINT_LIMITS[True]):
        return _announced(shown, runner)
    return [(shown, 1, False)]


def factors_of(poly: fmpz_mpoly, thorough: bool, runner: Runner) -> Split:
    """The factors of a polynomial that is not 0, in any ring; a constant has none.

    They are primitive, with positive leading coefficients. One that is too large to split stays
    whole, and is not marked irreducible; `thorough` raises that limit.
    """
    # With several variables FLINT lifts from one small image, so far more terms are affordable.
    several = len(_occurring(poly)) > 1
    if _within(poly, _SEVERAL_VARIABLES_LIMIT if several else _ONE_VARIABLE_LIMIT):
        return _by_flint(poly, runner)
    poly = normalised(poly)
    return split(poly, poly, PARAMETER, thorough, runner)


def _by_flint(poly: fmpz_mpoly, runner: Runner) -> Split:
    """`factored`. FLINT lifts to the size of the coefficients even where a few more primes do."""
    if _lifting_cost(poly).seconds < _QUICK_LIFTING_SECONDS:
        return factored(poly)
    if _composition_is_irreducible(poly, PARAMETER, runner):
        return [(normalised(poly), 1, True)]
    return _announced(poly, runner)


def _announced(poly: fmpz_mpoly, runner: Runner) -> Split:
    """`factored`, with an estimate of its own: only now is it known that it is needed."""
    cost = admit(lambda size: _lifting_cost(poly), 1, force=True, job="Factoring")
    ring = poly.context()
    work = partial(_factored_terms, ring.names(), dict(plain_terms(poly)))
    found = interruptibly(work, cost.seconds, runner.progress)
    return [(ring.from_dict(terms), power, True) for terms, power in found]


def _lifting_cost(poly: fmpz_mpoly) -> Estimate:
    """Roughly, for the first variable that occurs."""
    bits = max((c.bit_length() for c in poly.coeffs()), default=0)
    degree = int(next((degree for degree in poly.degrees() if degree > 0), 0))
    return Estimate(_LIFTING_SECONDS * degree**2 * bits, BASE_MEMORY + 5 * degree * bits)


def _factored_terms(
    names: tuple[str, ...], terms: dict[Any, Any], progress: Progress
) -> list[tuple[dict[Any, Any], int]]:
    poly = fmpz_mpoly_ctx.get(names, "lex").from_dict(terms)
    return [(dict(plain_terms(factor)), power) for factor, power, _ in factored(poly)]


def is_quick_to_factor(poly: fmpz_mpoly) -> bool:
    """Whether `factored` would take a small part of a second."""
    return _within(poly, _FLINT_LIMITS[False])


def _occurring(poly: fmpz_mpoly) -> list[int]:
    return [index for index, degree in enumerate(poly.degrees()) if degree > 0]


def _within(poly: fmpz_mpoly, limits: tuple[int, int]) -> bool:
    main_degree = next((degree for degree in poly.degrees() if degree > 0), 0)
    return bool(main_degree <= limits[0]) and len(poly) <= limits[1]


def factored(poly: fmpz_mpoly) -> Split:
    """The irreducible factors, by FLINT, in the polynomial's own ring."""
    ring = poly.context()
    if poly.is_constant():
        return []
    if _occurring(poly) == [0]:
        [(zeros, column)] = _columns(poly).items()
        pairs = [
            (ring.from_dict({(k, *zeros): c for k, c in enumerate(f.coeffs()) if c}), power)
            for f, power in column.factor()[1]
        ]
    else:
        # fmpz_mpoly.factor overflows past 32-bit coefficients.
        rational = fmpq_mpoly(poly, fmpq_mpoly_ctx.get(ring.names(), ring.ordering()))
        pairs = [(_integral(f, ring), power) for f, power in rational.factor()[1]]
    result = [(normalised(f), int(power), True) for f, power in pairs]
    return sorted(result, key=lambda entry: (entry[0].degrees(), entry[0].coeffs()))


def _integral(poly: fmpq_mpoly, ring: fmpz_mpoly_ctx) -> fmpz_mpoly:
    scale = fmpz(1)
    for coefficient in poly.coeffs():
        scale = scale.lcm(coefficient.q)
    return ring.from_dict({powers: (c * scale).p for powers, c in poly.terms()})


def _columns(poly: fmpz_mpoly) -> dict[tuple[int, ...], fmpz_poly]:
    """For each monomial in the later variables, its coefficient: a polynomial in the first."""
    columns: dict[tuple[int, ...], fmpz_poly] = defaultdict(fmpz_poly)
    for powers, coefficient in poly.terms():
        columns[tuple(map(int, powers[1:]))][int(powers[0])] = coefficient
    return columns


def _primes() -> Iterator[int]:
    return (p for p in count(3, 2) if fmpz(p).is_prime())


def _reductions(poly: fmpz_mpoly, power: int, tries: int) -> Iterator[nmod_poly]:
    """Square-free images of full degree, in t^power, with the rest set anew for each prime."""
    columns = {key: c.deflate(power) for key, c in _columns(poly).items()}
    degree = degree_in(poly, 0) // power
    for index, prime in enumerate(islice(_primes(), tries)):
        image = nmod_poly([], prime)
        for key, column in columns.items():
            exponent = sum(k * 3**place for place, k in enumerate(key))
            image += nmod_poly(column, prime) * pow(index + 2, exponent, prime)
        if image.degree() == degree and image.gcd(image.derivative()).is_one():
            yield image


def _has_factor_free_of_t(poly: fmpz_mpoly) -> bool:
    if len(_occurring(poly)) == 1:
        return False
    rows: dict[int, dict[tuple[int, ...], fmpz]] = defaultdict(dict)
    for powers, coefficient in poly.terms():
        rows[powers[0]][0, *powers[1:]] = coefficient
    common = poly * 0
    for row in sorted(rows.values(), key=len):
        if (common := common.gcd(poly.context().from_dict(row))).is_constant():
            return False
    return True


def _composition_is_irreducible(poly: fmpz_mpoly, inner: Ratio, runner: Runner) -> bool:
    """True only if poly(inner(t)) is proved irreducible, where t is the first variable."""
    # An image of full degree keeps the degree of every factor, but cannot see one free of t.
    if inner.degree == 0 or degree_in(poly, 0) == 0 or _has_factor_free_of_t(poly):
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
