"""From values modulo primes to a polynomial over the integers, confirmed at a fresh point."""

from dataclasses import dataclass
from itertools import product
from math import lcm, prod
from random import SystemRandom

from flint import fmpz, fmpz_mpoly, nmod, nmod_poly

from exactcycles.arithmetic.algebra.polynomial_ring import (
    PlainTerms,
    normalised,
    parameter_ring,
    plain_terms,
    value_of,
)
from exactcycles.arithmetic.algebra.residues import cleared
from exactcycles.errors import ProofError
from exactcycles.exact.elimination.denominators import DegreeSurvey, denominator
from exactcycles.exact.elimination.samplers import random_sample
from exactcycles.exact.elimination.sampling import Grid, Sampling, grid_sizes, powers

# With these to spare, a lift is seldom put to the costly confirmation before it is right.
_SPARE_BITS = 24
# This many coefficients are lifted first, to see whether the primes may be enough.
_TRIAL_COEFFICIENTS = 200
_CONFIRMATIONS = 3


@dataclass(frozen=True)
class ClearedValue:
    """The polynomial times its denominator: its coefficients, or its product over some lam."""

    minimal: tuple[int, ...]
    """The coefficients of the polynomial whose roots lam takes; none keeps lam a variable."""
    always: int
    """The power of that polynomial that divides at every point, and is left out."""
    denominator: tuple[tuple[PlainTerms, int], ...]

    def __call__(self, poly: nmod_poly, point: tuple[int, ...]) -> list[int]:
        """The values at one point, or none if the prime is unlucky."""
        prime = poly.modulus()
        one = nmod(1, prime)
        scale = prod((value_of(f, point, one) ** k for f, k in self.denominator), start=one)
        if not self.minimal:
            return [int(c * scale) for c in poly.coeffs()]
        minimal = nmod_poly(list(self.minimal), prime)
        if minimal.degree() < len(self.minimal) - 1:
            return []
        rest, remainder = divmod(poly, minimal**self.always) if self.always else (poly, 0)
        return [] if remainder else [int(minimal.resultant(rest) * scale ** minimal.degree())]


def reconstructed(
    sampling: Sampling, shape: DegreeSurvey, minimal: tuple[int, ...], always: int, most_bits: float
) -> fmpz_mpoly:
    """The polynomial of `ClearedValue`, up to a constant. ProofError if this attempt fails."""
    poles = tuple((plain_terms(f), power) for f, power in denominator(sampling, shape))
    readout, roots = ClearedValue(minimal, always, poles), max(len(minimal) - 1, 1)
    sizes = grid_sizes([degree * roots for degree in shape.degrees])
    images: dict[int, list[int]] = {}
    failures = 0
    while failures < _CONFIRMATIONS and len(images) * sampling.sampler.prime_bits < most_bits:
        # Small grids share one batch; later rounds grow, so that lifting is not tried too often.
        count = max(min(sampling.sampler.lanes // prod(sizes), 8), len(images) // 4, 1)
        images |= _images(sampling, readout, sizes, count, len(images))
        if not images or (found := _lifted(images)) is None:
            continue
        if _is_confirmed(sampling, readout, sizes, *found):
            return _polynomial(found[0], sizes)
        failures += 1
    raise ProofError("The values modulo primes did not settle on a polynomial.")


def _images(
    sampling: Sampling, readout: ClearedValue, sizes: list[int], count: int, done: int
) -> dict[int, list[int]]:
    """The coefficients modulo some new primes, without those that are unlucky at any point."""
    grids = [Grid(sizes, sampling.new_prime(lcm(*sizes)), sampling.random) for _ in range(count)]
    samples = [(grid.prime, point) for grid in grids for point in grid.points()]
    stage = f"values, prime {done + 1}" + (f" to {done + count}" if count > 1 else "")
    values, size, images = sampling.values(stage, readout, samples), prod(sizes), {}
    for index, grid in enumerate(grids):
        if all(own := values[index * size : (index + 1) * size]):
            images[grid.prime] = grid.coefficients(own)
        else:
            sampling.note_unlucky()
    return images


def _lifted(images: dict[int, list[int]]) -> tuple[list[fmpz], fmpz] | None:
    rows, primes = list(images.values()), list(images)
    places = [k for k, value in enumerate(rows[0]) if value]
    trial = places[:: len(places) // _TRIAL_COEFFICIENTS + 1]
    if cleared([[row[k] for k in trial] for row in rows], primes, _SPARE_BITS) is None:
        return None
    return cleared(rows, primes, _SPARE_BITS)


def _is_confirmed(
    sampling: Sampling, readout: ClearedValue, sizes: list[int], numerators: list[fmpz], scale: fmpz
) -> bool:
    """At a prime and a point from the system's random source, with nothing taken over."""
    sampling.runner.progress("confirmation", 0)
    prime, point = sample = random_sample(SystemRandom(), len(sizes))
    values = [int(value % prime) for value in numerators]
    for x, size in zip(point, sizes, strict=True):
        weights, width = powers(x, size, prime), len(values) // size
        columns = (zip(weights, values[k::width], strict=True) for k in range(width))
        values = [sum(w * v for w, v in column) % prime for column in columns]
    expected = readout(sampling.sampler.afresh(sample), point)
    sampling.runner.progress("confirmation", 1)
    return any(values) and values == [int(value * scale % prime) for value in expected]


def _polynomial(coefficients: list[fmpz], sizes: list[int]) -> fmpz_mpoly:
    ring = parameter_ring(len(sizes))
    unused = [1] * (ring.nvars() - len(sizes) - 1)
    monomials = product(*map(range, [*sizes, *unused, len(coefficients) // prod(sizes)]))
    return normalised(
        ring.from_dict({m: c for m, c in zip(monomials, coefficients, strict=True) if c})
    )
