"""det(lam I - T) for a matrix of polynomials, by evaluation and interpolation modulo primes."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from hashlib import sha256
from math import ceil, gcd

from flint import fmpz, fmpz_mat, fmpz_mpoly, nmod_mat

from exactcycles.arithmetic.polynomial_ring import RING, Terms, content
from exactcycles.arithmetic.residues import interpolated, lifted, primes_with_roots, root_of_unity
from exactcycles.running.pieces import Rows, encode
from exactcycles.running.runner import Runner

_TASK_SECONDS = 1.0


def point_seconds(size: float, layers: float) -> float:
    """The measured cost of one characteristic polynomial modulo one prime."""
    return 2.1e-9 * size**3 + 5e-9 * layers * size**2 + 3e-6 * (size + layers)


@dataclass(frozen=True)
class _Sampler:
    """The matrix at the points (w^(j*b_points), w^(j*t_points)), for a root of unity w.

    The two counts are coprime, so the points fill a grid, and one transform in j recovers the
    coefficient of t^i b^k at the index i*b_points + k*t_points.
    """

    size: int
    layers: dict[tuple[int, int], list[int]]
    """The matrix of the coefficients of t^i b^k, row after row."""
    t_points: int
    b_points: int

    @property
    def points(self) -> int:
        return self.t_points * self.b_points

    def point_at(self, step: int) -> int:
        """The j to visit at this step, in an order that changes b as seldom as possible."""
        row, column = divmod(step, self.t_points)
        return (row * self.t_points + column * self.b_points) % self.points

    def values(self, prime: int, first: int, last: int) -> Rows:
        """For each step, the characteristic polynomial without its leading 1."""
        root = root_of_unity(self.points, prime)
        layers = {
            key: nmod_mat(fmpz_mat(self.size, self.size, entries), prime)
            for key, entries in self.layers.items()
        }
        zero = nmod_mat(self.size, self.size, prime)
        rows, current_b = [], None
        in_t: dict[int, nmod_mat] = {}
        for j in map(self.point_at, range(first, last)):
            t, b = pow(root, j * self.b_points, prime), pow(root, j * self.t_points, prime)
            if b != current_b:
                current_b, in_t = b, {}
                for (i, k), layer in layers.items():
                    in_t[i] = in_t.get(i, zero) + layer * pow(b, k, prime)
            terms = (layer * pow(t, i, prime) for i, layer in in_t.items() if i)
            matrix = sum(terms, in_t.get(0, zero))
            rows.append([fmpz(int(c)) for c in matrix.charpoly().coeffs()[:-1]])
        return rows


def characteristic_polynomial(
    matrix: list[list[fmpz_mpoly]], degrees: tuple[int, int], eigenvalue: Fraction, runner: Runner
) -> fmpz_mpoly:
    """det(lam I - matrix), given bounds on its `degrees` in t and b.

    `eigenvalue` must bound every eigenvalue where |t| = |b| = 1. By Cauchy's estimate no
    coefficient then exceeds (1 + eigenvalue)^size, and the primes cover twice that.
    """
    size = len(matrix)
    common = gcd(*(content(entry) for row in matrix for entry in row)) or 1
    layers: dict[tuple[int, int], list[int]] = defaultdict(lambda: [0] * size * size)
    for index, entry in enumerate(entry for row in matrix for entry in row):
        for (i, k, _), coefficient in entry.terms():
            layers[int(i), int(k)][index] = int(coefficient) // common
    t_points, b_points = degrees[0] + 1, degrees[1] + 1
    while gcd(t_points, b_points) > 1:
        t_points += 1
    sampler = _Sampler(size, dict(layers), t_points, b_points)

    primes, uncovered = [], 2 * ceil(256 * (1 + eigenvalue / common)) ** size // 256**size + 2
    for prime in primes_with_roots(sampler.points):
        primes.append(prime)
        if (uncovered := uncovered // prime) == 0:
            break

    coefficients = lifted(_residues(sampler, primes, runner), primes)
    terms: Terms = {(0, 0, size): fmpz(1)}
    for power in range(size):
        scale, offset = fmpz(common) ** (size - power), power * sampler.points
        for i in range(t_points):
            for k in range(b_points):
                if value := coefficients[offset + (i * b_points + k * t_points) % sampler.points]:
                    terms[i, k, power] = value * scale
    return RING.from_dict(terms)


def _residues(sampler: _Sampler, primes: list[int], runner: Runner) -> list[list[int]]:
    """For each prime, the coefficients of lam^0, lam^1, ... one after another."""
    seconds = point_seconds(sampler.size, len({i for i, _ in sampler.layers}))
    firsts = range(0, sampler.points, ceil(_TASK_SECONDS / seconds))
    tasks = [(p, k, min(k + firsts.step, sampler.points)) for p in primes for k in firsts]
    described = [[*key, *entries] for key, entries in sorted(sampler.layers.items())]
    described += [[sampler.t_points, sampler.b_points], *map(list, tasks)]
    key = sha256(encode([[fmpz(v) for v in row] for row in described])).hexdigest()
    pieces = runner.pieces("determinants", f"matrix {key}", sampler.values, tasks)
    order = sorted(range(sampler.points), key=sampler.point_at)
    tables = []
    for prime in primes:
        values = [[int(v) for v in row] for _ in firsts for row in next(pieces)]
        tables.append((list(zip(*(values[step] for step in order), strict=True)), prime))
    transformed = runner.map("interpolation", interpolated, tables)
    return [[value for row in rows for value in row] for rows in transformed]
