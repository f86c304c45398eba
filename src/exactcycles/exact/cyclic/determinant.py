"""det(lam I - T) for a matrix of polynomials, by evaluation and interpolation modulo primes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from hashlib import sha256
from itertools import product
from math import ceil, gcd, prod
from operator import mul

from flint import fmpz, fmpz_mat, fmpz_mpoly, nmod, nmod_mat

from exactcycles.arithmetic.algebra.polynomial_ring import Terms, content
from exactcycles.arithmetic.algebra.residues import (
    interpolated,
    lifted,
    powers_modulo,
    primes_with_roots,
    root_of_unity,
)
from exactcycles.arithmetic.algebra.small_matrices import characteristic_coefficients
from exactcycles.running.pieces import Rows, encode
from exactcycles.running.runner import Runner

_TASK_SECONDS = 1.0
_SYMBOLIC_SIZE = 8


def point_seconds(size: float, layers: float) -> float:
    """The measured cost of one characteristic polynomial modulo one prime."""
    return 2.1e-9 * size**3 + 5e-9 * layers * size**2 + 3e-6 * (size + layers)


@dataclass(frozen=True)
class _Sampler:
    """The matrix where each parameter is w^(j*points/count), for a root of unity w.

    The counts are coprime, so the points fill a grid, and one transform in j recovers the
    coefficient of a monomial at the sum of exponent*points/count.
    """

    size: int
    layers: dict[tuple[int, ...], list[int]]
    """The matrix of the coefficients of each monomial, row after row."""
    counts: tuple[int, ...]

    @property
    def points(self) -> int:
        return prod(self.counts)

    @property
    def strides(self) -> list[int]:
        return [self.points // count for count in self.counts]

    def order(self, first: int, last: int) -> list[int]:
        """The j to visit at these steps, such that only the first parameter changes often."""
        count, points = self.counts[0], self.points
        places = (divmod(step, count) for step in range(first, last))
        return [(row * count + column * (points // count)) % points for row, column in places]

    def values(self, prime: int, first: int, last: int) -> Rows:
        """For each step, the characteristic polynomial without its leading 1."""
        root = root_of_unity(self.points, prime)
        layers = {
            key: nmod_mat(fmpz_mat(self.size, self.size, entries), prime)
            for key, entries in self.layers.items()
        }
        zero = nmod_mat(self.size, self.size, prime)
        count, (stride, *strides) = self.counts[0], self.strides
        ts = powers_modulo(pow(root, stride, prime), count, prime)
        rows, current = [], None
        in_t: list[nmod_mat] = []
        for j in self.order(first, last):
            if j % stride != current:
                current, in_t = j % stride, [zero] * (max(layers, default=(0,))[0] + 1)
                for (i, *powers), layer in layers.items():
                    weight = pow(root, j * sum(map(mul, strides, powers)) % self.points, prime)
                    in_t[i] = in_t[i] + layer * weight
            matrix, t = in_t[-1], nmod(ts[j % count], prime)
            for layer in in_t[-2::-1]:
                matrix = matrix * t + layer
            rows.append([fmpz(int(c)) for c in matrix.charpoly().coeffs()[:-1]])
        return rows


def is_expanded(size: float, parameters: int) -> bool:
    """Whether the matrix is so small, and its grid so sparsely filled, that it is just expanded."""
    return parameters > 2 and size <= _SYMBOLIC_SIZE


def coprime_counts(degrees: Sequence[int]) -> tuple[int, ...]:
    """Coprime numbers of points that exceed these degrees.

    >>> coprime_counts([5, 3, 0, 1])
    (7, 5, 1, 2)
    """
    counts: tuple[int, ...] = ()
    for degree in reversed(degrees):
        count = degree + 1
        while gcd(count, prod(counts)) > 1:
            count += 1
        counts = (count, *counts)
    return counts


def characteristic_polynomial(
    matrix: list[list[fmpz_mpoly]], degrees: Sequence[int], eigenvalue: Fraction, runner: Runner
) -> fmpz_mpoly:
    """det(lam I - matrix), given bounds on its `degrees` in the parameters.

    `eigenvalue` must bound every eigenvalue where the parameters have size 1. By Cauchy's estimate
    no coefficient then exceeds (1 + eigenvalue)^size, and the primes cover twice that.
    """
    size, ring = len(matrix), matrix[0][0].context()
    if is_expanded(size, len(degrees)):
        lam = ring.gens()[-1]
        lower = enumerate(reversed(characteristic_coefficients(matrix)))
        return sum((c * lam**power for power, c in lower), lam**size)
    common = gcd(*(content(entry) for row in matrix for entry in row)) or 1
    layers: dict[tuple[int, ...], list[int]] = defaultdict(lambda: [0] * size * size)
    for index, entry in enumerate(entry for row in matrix for entry in row):
        for powers, coefficient in entry.terms():
            layers[tuple(map(int, powers[:-1]))][index] = int(coefficient) // common
    sampler = _Sampler(size, dict(layers), coprime_counts(degrees))

    primes, uncovered = [], 2 * ceil(256 * (1 + eigenvalue / common)) ** size // 256**size + 2
    for prime in primes_with_roots(sampler.points):
        primes.append(prime)
        if (uncovered := uncovered // prime) == 0:
            break

    coefficients = lifted(_residues(sampler, primes, runner), primes)
    terms: Terms = {(*[0] * len(degrees), size): fmpz(1)}
    points, strides = sampler.points, sampler.strides
    places = {
        monomial: sum(k * stride for k, stride in zip(monomial, strides, strict=True)) % points
        for monomial in product(*map(range, sampler.counts))
    }
    for power in range(size):
        scale, offset = fmpz(common) ** (size - power), power * points
        for monomial, place in places.items():
            if value := coefficients[offset + place]:
                terms[*monomial, power] = value * scale
    return ring.from_dict(terms)


def _residues(sampler: _Sampler, primes: list[int], runner: Runner) -> list[list[int]]:
    """For each prime, the coefficients of lam^0, lam^1, ... one after another."""
    seconds = point_seconds(sampler.size, len({powers[0] for powers in sampler.layers}))
    firsts = range(0, sampler.points, ceil(_TASK_SECONDS / seconds))
    tasks = [(p, k, min(k + firsts.step, sampler.points)) for p in primes for k in firsts]
    described = [[*key, *entries] for key, entries in sorted(sampler.layers.items())]
    described += [list(sampler.counts), *map(list, tasks)]
    key = sha256(encode([[fmpz(v) for v in row] for row in described])).hexdigest()
    pieces = runner.pieces("determinants", f"matrix {key}", sampler.values, tasks)
    order = sorted(range(sampler.points), key=sampler.order(0, sampler.points).__getitem__)
    tables = []
    for prime in primes:
        values = [list(map(int, row)) for _ in firsts for row in next(pieces)]
        tables.append((list(zip(*(values[step] for step in order), strict=True)), prime))
    transformed = runner.map("interpolation", interpolated, tables)
    return [[value for row in rows for value in row] for rows in transformed]
