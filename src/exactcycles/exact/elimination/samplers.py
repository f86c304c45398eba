"""The monic polynomial of the cycles at points modulo primes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import ClassVar, Protocol

from flint import nmod, nmod_poly

from exactcycles.arithmetic.algebra.groebner import Budget, Schedule
from exactcycles.arithmetic.algebra.polynomial_ring import PlainTerms, plain_terms, value_of
from exactcycles.arithmetic.algebra.residues import random_prime
from exactcycles.arithmetic.algebra.small_matrices import from_power_sums
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.elimination.cycle_rings import CurveOfCycles
from exactcycles.exact.elimination.observables import Observation
from exactcycles.exact.symmetry import class_equations, points_in_class
from exactcycles.maps.line_map import LineMap

Sample = tuple[int, tuple[int, ...]]
"""A prime, and the parameters modulo it. Further coordinates are not used."""

WIDE_PRIME_BITS = 62
# Measured: one product and sum of residues in Python, and in one place of a NumPy array.
STEP_SECONDS, _LANE_SECONDS = 1.5e-6, 8e-9
# Past this many places NumPy's overhead is small; fewer are used to keep within the bytes.
_LANES, _LANE_BYTES = 1500, 4e8


class Sampler(Protocol):
    """A dataclass that pickles, and whose fields determine its values."""

    prime_bits: ClassVar[int]

    @property
    def degree(self) -> int:
        """Of the polynomial, at all but unlucky samples."""

    @property
    def lanes(self) -> int:
        """How many samples to take at once."""

    @property
    def seconds(self) -> float:
        """The cost of each."""

    def __call__(self, samples: Sequence[Sample]) -> list[nmod_poly | None]:
        """The polynomial at each sample, or None where it is unlucky."""

    def afresh(self, sample: Sample) -> nmod_poly:
        """The polynomial, by a computation that takes nothing over from any other sample."""


def random_sample(random: Random, parameters: int) -> Sample:
    """A wide prime and a point, which are unlucky with a chance of about degree/2^61."""
    prime = random_prime(random, WIDE_PRIME_BITS)
    return prime, tuple(random.randrange(prime) for _ in range(parameters))


@dataclass(frozen=True)
class Pilot:
    """A sampler, with what it found at the sample where it was set up."""

    sampler: Sampler
    polynomial: nmod_poly
    curve: bool
    points: int
    """How many solutions are worked with."""
    setup_seconds: float


def line_seconds(points: float, period: int) -> float:
    """The measured cost of one sample of a map of the line."""
    cycles = points / period
    return float(6e-5 + 3e-5 * period + (cycles + 8) * 1.2e-7 * points**1.35 + 2e-7 * cycles**2)


@dataclass(frozen=True)
class LineSampler:
    """Works modulo the dynatomic polynomial of a map of one state."""

    top: tuple[PlainTerms, ...]
    bottom: tuple[PlainTerms, ...]
    cycles: OrbitType
    odd: bool
    degree: int = -1
    prime_bits: ClassVar[int] = WIDE_PRIME_BITS
    lanes: ClassVar[int] = 1

    @property
    def seconds(self) -> float:
        """The cost of each sample."""
        size = points_in_class(self.cycles, self.odd)
        return line_seconds(self.degree * size, size)

    def __call__(self, samples: Sequence[Sample]) -> list[nmod_poly | None]:
        """The polynomial at each sample, or None where cycles are lost or gained."""
        found = (self._at(sample) for sample in samples)
        return [poly if poly and poly.degree() == self.degree else None for poly in found]

    def afresh(self, sample: Sample) -> nmod_poly:
        """The polynomial at one sample; 1 if every point has the period."""
        return self._at(sample) or nmod_poly([1], sample[0])

    def _at(self, sample: Sample) -> nmod_poly | None:
        prime, point = sample
        x, one = nmod_poly([0, 1], prime), nmod(1, prime)
        top, bottom = ([value_of(c, point, one) for c in side] for side in (self.top, self.bottom))
        if not any(bottom):
            return None
        points, above, below = class_equations(top, bottom, x, self.cycles, self.odd)
        size = points_in_class(self.cycles, self.odd)
        if not points or points.degree() % size:
            return None
        points, last = points / points.leading_coefficient(), points.degree() - 1
        multiplier = (above.derivative() - x * below.derivative()) * below.xgcd(points)[1] % points
        # The sum of g over the roots of h is the top coefficient of g h' modulo h.
        product, sums = points.derivative(), []
        for _ in range(points.degree() // size):
            product = product * multiplier % points
            sums.append(product[last] / size)
        return nmod_poly([*reversed(from_power_sums(sums)), one], prime)


def line_pilot(line: LineMap, cycles: OrbitType, odd: bool, sample: Sample) -> Pilot:
    """The sampler for one class of cycles of a map of one state."""
    top, bottom = (tuple(map(plain_terms, side)) for side in (line.top, line.bottom))
    sampler = LineSampler(top, bottom, cycles, odd)
    found = sampler._at(sample)
    poly = found or nmod_poly([1], sample[0])
    sampler = replace(sampler, degree=poly.degree())
    points = poly.degree() * points_in_class(cycles, odd)
    return Pilot(sampler, poly, found is None, points, sampler.seconds)


@dataclass(frozen=True)
class StateSampler:
    """For several states: repeats one Gröbner basis computation on arrays of residues."""

    observation: Observation
    schedules: tuple[tuple[Schedule, ...], ...]
    degree: int
    work: float
    """The products that one sample takes."""
    prime_bits: ClassVar[int] = 31

    @property
    def lanes(self) -> int:
        """How many samples to take at once. About work^(2/3) arrays for each variable are kept."""
        arrays = (4 + self.observation.orbits.period) * (self.work + 1) ** (2 / 3)
        return int(min(max(_LANE_BYTES / 8 / arrays, 16), _LANES))

    @property
    def seconds(self) -> float:
        """The cost of each sample."""
        return 2e-5 + self.work * (_LANE_SECONDS + 3 * STEP_SECONDS / self.lanes)

    def __call__(self, samples: Sequence[Sample]) -> list[nmod_poly | None]:
        """The polynomial at each sample, or None where a leading coefficient vanishes."""
        import numpy as np

        from exactcycles.arithmetic.algebra.residue_arrays import Lanes

        lanes = Lanes([prime for prime, _ in samples])
        point = [lanes.array(column) for column in zip(*(p for _, p in samples), strict=True)]
        one = lanes.array([1] * len(samples))
        try:
            found = self.observation.at(one, point, Budget(), self.schedules)
        except ZeroDivisionError:
            return [None] * len(samples)
        rows = np.array([c.reduced() for c in found.coefficients]).T.tolist()
        return [
            None if unlucky else nmod_poly(row, prime)
            for row, unlucky, (prime, _) in zip(rows, lanes.unlucky, samples, strict=True)
        ]

    def afresh(self, sample: Sample) -> nmod_poly:
        """The polynomial at one sample, with every pair of Buchberger's algorithm."""
        prime, point = sample
        found = self.observation.at(nmod(1, prime), [nmod(v, prime) for v in point], Budget())
        return nmod_poly(found.coefficients, prime)


def state_pilot(observation: Observation, sample: Sample, budget: Budget) -> Pilot:
    """The sampler for a map of several states. OverBudgetError if that takes too long."""
    prime, before = sample[0], budget.spent
    one, point = nmod(1, prime), [nmod(v, prime) for v in sample[1]]
    try:
        found = observation.at(one, point, budget)
    except CurveOfCycles:
        observation = replace(observation, simple=True)
        found = observation.at(one, point, budget)
    poly, setup = nmod_poly(found.coefficients, prime), budget.spent - before
    observation.at(one, point, replay := Budget(), found.schedules)
    sampler = StateSampler(observation, found.schedules, poly.degree(), replay.spent)
    return Pilot(sampler, poly, observation.simple, found.points, setup * STEP_SECONDS)
