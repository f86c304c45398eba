"""Grids of points modulo primes, and the taking of samples on them as tasks."""

from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass
from fractions import Fraction
from hashlib import sha256
from itertools import accumulate, chain, product, repeat
from math import ceil, lcm
from random import Random

from flint import fmpz, nmod_poly

from exactcycles.arithmetic.algebra.residues import interpolated, random_prime, root_of_unity
from exactcycles.arithmetic.counting import divisors
from exactcycles.errors import ProofError
from exactcycles.exact.elimination.samplers import Sample, Sampler
from exactcycles.running.pieces import Rows
from exactcycles.running.runner import Runner

Readout = Callable[[nmod_poly, tuple[int, ...]], Sequence[int]]
"""What is kept of the polynomial at a point: nothing if it is unlucky. It is a dataclass."""

_TASK_SECONDS = 1.0
# It has many divisors, and thousands of primes of 31 bits are 1 modulo it.
_SMOOTH_ORDER = 55440
# One unlucky prime is rare, so this many show that the sampler itself was set up at a bad point.
_UNLUCKY_PRIMES = 6


def grid_sizes(degrees: Sequence[int]) -> list[int]:
    """Numbers of points that fix polynomials of these degrees, and whose lcm stays small.

    >>> grid_sizes([4, 12]), grid_sizes([100, 102, 106])
    ([5, 13], [105, 105, 110])
    """
    sizes = [degree + 1 for degree in degrees]
    if lcm(*sizes) <= _SMOOTH_ORDER:
        return sizes
    return [next((d for d in divisors(_SMOOTH_ORDER) if d >= size), size) for size in sizes]


def powers(base: int, count: int, prime: int, first: int = 1) -> list[int]:
    """first, first*base, first*base^2, ... modulo a prime."""
    return list(accumulate(repeat(base, count - 1), lambda a, b: a * b % prime, initial=first))


class Grid:
    """The points whose coordinates are roots of unity of these orders, times random scales."""

    def __init__(self, sizes: Sequence[int], prime: int, random: Random) -> None:
        self.sizes, self.prime = sizes, prime
        self.scales = [random.randrange(1, prime) for _ in sizes]

    def points(self) -> list[tuple[int, ...]]:
        """In lexicographic order of their places."""
        axes = zip(self.sizes, self.scales, strict=True)
        prime = self.prime
        return list(product(*(powers(root_of_unity(n, prime), n, prime, s) for n, s in axes)))

    def coefficients(self, values: Sequence[Sequence[int]]) -> list[int]:
        """From several polynomials' values at each point, their coefficients of each monomial."""
        flat, prime = list(chain.from_iterable(zip(*values, strict=True))), self.prime
        for size, scale in zip(self.sizes[::-1], self.scales[::-1], strict=True):
            rows = interpolated([flat[k : k + size] for k in range(0, len(flat), size)], prime)
            # The transformed axis becomes the first, so each has its turn at being the last.
            columns = zip(*rows, strict=True)
            factors = powers(pow(scale, -1, prime), size, prime)
            flat = [v * f % prime for f, each in zip(factors, columns, strict=True) for v in each]
        return flat


class Sampling:
    """One attempt's source of primes and values. A seed fixes them, so that checkpoints match."""

    def __init__(self, sampler: Sampler, runner: Runner, seed: str) -> None:
        self.sampler, self.runner, self._name = sampler, runner, _spelled(sampler)
        self.random = Random(f"{self._name} {seed}")
        self._used: set[int] = set()
        self._unlucky = 0

    def new_prime(self, order: int) -> int:
        """One that has roots of unity of this order, and has not been used."""
        for _ in range(1000):
            if (
                prime := random_prime(self.random, self.sampler.prime_bits, order)
            ) not in self._used:
                self._used.add(prime)
                return prime
        raise ProofError("There are too few primes for a grid of this size.")

    def note_unlucky(self, primes: int = 1) -> None:
        """Count primes that have to be replaced; ProofError if that keeps happening."""
        self._unlucky += primes
        if self._unlucky > _UNLUCKY_PRIMES + len(self._used) // 2:
            raise ProofError("Too many primes were unlucky.")

    def values(self, stage: str, readout: Readout, samples: Sequence[Sample]) -> list[list[int]]:
        """The readout at each sample, which is empty at an unlucky one."""
        sampler = self.sampler
        size = sampler.lanes if sampler.lanes > 1 else ceil(_TASK_SECONDS / sampler.seconds)
        size = ceil(len(samples) / ceil(len(samples) / size))
        tasks = [(sampler, readout, samples[k : k + size]) for k in range(0, len(samples), size)]
        digest = sha256(f"{self._name} {_spelled(readout)}".encode())
        for task in tasks:
            digest.update(repr(task[-1]).encode())
        pieces = self.runner.pieces(stage, f"elimination {digest.hexdigest()}", _values, tasks)
        return [[int(value) for value in row] for rows in pieces for row in rows]


def _values(sampler: Sampler, readout: Readout, samples: Sequence[Sample]) -> Rows:
    return [
        [] if poly is None else [fmpz(value) for value in readout(poly, point)]
        for poly, (_, point) in zip(sampler(samples), samples, strict=True)
    ]


def _spelled(value: object) -> str:
    """Like `repr`, which refuses long integers, for dataclasses and tuples of numbers."""
    if is_dataclass(value):
        value = (type(value).__name__, *(getattr(value, field.name) for field in fields(value)))
    if isinstance(value, tuple):
        return f"({','.join(map(_spelled, value))})"
    if isinstance(value, int | Fraction):
        return f"{value.numerator:x}/{value.denominator:x}"
    return str(value)
