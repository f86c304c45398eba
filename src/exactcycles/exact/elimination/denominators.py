"""The degrees and the denominator of the monic polynomial, from random lines of parameters.

At a random lam the polynomial is a rational function of the parameters whose denominator is the
least common one of all its coefficients. On a line that is a fraction in one variable.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import lcm, prod

from flint import fmpz_mpoly, nmod_mpoly_ctx, nmod_poly

from exactcycles.arithmetic.algebra.polynomial_ring import (
    Product,
    normalised,
    parameter_ring,
    plain_terms,
    value_of,
)
from exactcycles.arithmetic.algebra.residues import cleared, fraction_modulo
from exactcycles.errors import ProofError
from exactcycles.exact.elimination.sampling import Grid, Sampling, grid_sizes

# A fraction is believed if this many more values than determine it agree with it.
_SPARE_VALUES = 3
# A lifted denominator is tested on a line modulo another prime, so few spare bits are needed.
_SPARE_BITS = 6
_MOST_PRIMES = 400


@dataclass(frozen=True)
class ParameterLine:
    """The parameters base + s*direction, modulo a prime."""

    prime: int
    base: Sequence[int]
    direction: Sequence[int]

    def coordinates(self) -> list[nmod_poly]:
        """Each parameter as a polynomial in s."""
        return [nmod_poly(list(c), self.prime) for c in zip(self.base, self.direction, strict=True)]


@dataclass(frozen=True)
class _AtLastCoordinate:
    def __call__(self, poly: nmod_poly, point: tuple[int, ...]) -> list[int]:
        return [int(poly(point[-1]))]


def _fractions(
    sampling: Sampling, stage: str, lines: Sequence[ParameterLine], size: int
) -> list[tuple[nmod_poly, nmod_poly] | None] | None:
    """The fraction on each line, or None where `size` values are too few; None if unlucky."""
    grids, samples = [Grid([size], line.prime, sampling.random) for line in lines], []
    for line, grid in zip(lines, grids, strict=True):
        lam, pairs = sampling.random.randrange(line.prime), line.coordinates()
        samples += [(line.prime, (*(int(c(s)) for c in pairs), lam)) for (s,) in grid.points()]
    values = sampling.values(stage, _AtLastCoordinate(), samples)
    if not all(values):
        sampling.note_unlucky(len({line.prime for line in lines}))
        return None
    fractions = []
    for index, grid in enumerate(grids):
        poly = nmod_poly(grid.coefficients(values[index * size :][:size]), grid.prime)
        modulus = nmod_poly([0, 1], grid.prime) ** size - pow(grid.scales[0], size, grid.prime)
        fractions.append(fraction_modulo(poly, modulus, _SPARE_VALUES))
    return fractions


@dataclass(frozen=True)
class DegreeSurvey:
    """What lines along each axis, and one in a random direction, show."""

    degrees: tuple[int, ...]
    """In each parameter, once the denominator is cleared."""
    denominator_degrees: tuple[int, ...]
    monomial: tuple[int, ...]
    """The power of each parameter that divides the denominator."""
    line: ParameterLine
    on_line: nmod_poly
    """The denominator there."""
    size: int
    """How many values determine the fraction on any line."""


def survey(sampling: Sampling, parameters: int, size: int) -> DegreeSurvey:
    """Takes `size` values on each line, and then twice as many until they are enough."""
    random = sampling.random
    found: dict[int, tuple[ParameterLine, nmod_poly, nmod_poly]] = {}
    while missing := [axis for axis in range(parameters + 1) if axis not in found]:
        lines = []
        for axis in missing:
            prime = sampling.new_prime(size)
            base, direction = ([random.randrange(prime) for _ in range(parameters)] for _ in "bd")
            along = [int(k == axis) for k in range(parameters)]
            lines.append(ParameterLine(prime, base, along if any(along) else direction))
        if (fractions := _fractions(sampling, "degrees", lines, size)) is not None:
            triples = zip(missing, lines, fractions, strict=True)
            found |= {axis: (line, *fraction) for axis, line, fraction in triples if fraction}
            size *= 2
    axes, (line, top, bottom) = [found[axis] for axis in range(parameters)], found[parameters]
    return DegreeSurvey(
        degrees=tuple(above.degree() for _, above, _ in axes),
        denominator_degrees=tuple(below.degree() for _, _, below in axes),
        monomial=tuple(_order(each[2], each[0].coordinates()[k]) for k, each in enumerate(axes)),
        line=line,
        on_line=bottom,
        size=top.degree() + bottom.degree() + _SPARE_VALUES + 1,
    )


def _order(poly: nmod_poly, factor: nmod_poly) -> int:
    count = 0
    while not poly % factor:
        poly, count = poly / factor, count + 1
    return count


def _layers(
    bottom: nmod_poly, line: ParameterLine, monomial: Sequence[int]
) -> dict[int, nmod_poly]:
    """For each multiplicity, the product of the factors that have it, the monomial aside."""
    known = prod((c**k for c, k in zip(line.coordinates(), monomial, strict=True)), start=bottom**0)
    return {int(power): layer for layer, power in (bottom // known).factor_squarefree()[1]}


def denominator(sampling: Sampling, shape: DegreeSurvey) -> Product:
    """Its factors are few and small but have high powers, so each power's are found together.

    The result has to agree with every line of the survey, whose primes are others.
    """
    count, ring = len(shape.degrees), parameter_ring(len(shape.degrees))
    expected = _layers(shape.on_line, shape.line, shape.monomial)
    found: Product = [(v, k) for v, k in zip(ring.gens(), shape.monomial, strict=False) if k]
    images: dict[int, dict[int, dict[tuple[int, ...], int]]] = {}
    waiting = set(expected)
    while waiting and len(images) < _MOST_PRIMES:
        images |= _images(sampling, shape, {k: layer.degree() for k, layer in expected.items()})
        for power in sorted(waiting) if images else ():
            layer = _lifted({prime: image[power] for prime, image in images.items()}, count)
            if layer is not None and _restricts_to(layer, shape.line, expected[power]):
                found.append((layer, power))
                waiting.remove(power)
    degrees = tuple(sum(f.degrees()[k] * power for f, power in found) for k in range(count))
    total = sum(f.total_degree() * power for f, power in found)
    if waiting or (degrees, total) != (shape.denominator_degrees, shape.on_line.degree()):
        raise ProofError("The denominators on different lines do not agree.")
    return found


def _images(
    sampling: Sampling, shape: DegreeSurvey, degrees: dict[int, int]
) -> dict[int, dict[int, dict[tuple[int, ...], int]]]:
    """A new prime with the monic layers modulo it, or nothing if it is unlucky.

    All lines pass through one point, where each layer is taken to be 1. The coefficient of s^j is
    then a form of degree j in the direction (Cuyt and Lee).
    """
    count = len(shape.degrees)
    *sizes, size = grid_sizes([*[max(degrees.values())] * (count - 1), shape.size - 1])
    prime = sampling.new_prime(lcm(size, *sizes))
    grid = Grid(sizes, prime, sampling.random)
    base = [sampling.random.randrange(prime) for _ in range(count)]
    lines = [ParameterLine(prime, base, (1, *slopes)) for slopes in grid.points()]
    if (fractions := _fractions(sampling, "denominators", lines, size)) is None:
        return {}
    values = []
    for line, fraction in zip(lines, fractions, strict=True):
        layers = _layers(fraction[1], line, shape.monomial) if fraction else {}
        if {k: layer.degree() for k, layer in layers.items() if layer[0]} != degrees:
            sampling.note_unlucky()
            return {}
        values.append([int(c / layers[k][0]) for k in degrees for c in layers[k].coeffs()])
    places = [(power, j) for power, degree in degrees.items() for j in range(degree + 1)]
    terms: dict[int, dict[tuple[int, ...], int]] = {power: {} for power in degrees}
    indices = product(product(*map(range, sizes)), places)
    for (slopes, (power, j)), value in zip(indices, grid.coefficients(values), strict=True):
        if value and sum(slopes) <= j:
            terms[power][j - sum(slopes), *slopes] = value
    ring = nmod_mpoly_ctx.get(("t", count), modulus=prime, ordering="lex")
    shifts = [v - origin for v, origin in zip(ring.gens(), base, strict=True)]
    image = {}
    for power, centred in terms.items():
        layer = ring.from_dict(centred).compose(*shifts)
        monic = layer / layer.leading_coefficient()
        image[power] = {tuple(map(int, m)): int(c) for m, c in monic.terms()}
    return {prime: image}


def _lifted(images: dict[int, dict[tuple[int, ...], int]], count: int) -> fmpz_mpoly | None:
    ring, support = parameter_ring(count), sorted(set().union(*images.values()))
    # A prime that divides the leading coefficient has made another term monic.
    images = {prime: image for prime, image in images.items() if support[-1] in image}
    rows = [[image.get(monomial, 0) for monomial in support] for image in images.values()]
    if (found := cleared(rows, list(images), _SPARE_BITS)) is None:
        return None
    rest = (0,) * (ring.nvars() - count)
    return normalised(ring.from_dict({m + rest: c for m, c in zip(support, found[0], strict=True)}))


def _restricts_to(poly: fmpz_mpoly, line: ParameterLine, expected: nmod_poly) -> bool:
    there = value_of(plain_terms(poly), line.coordinates(), expected**0)
    return bool(there.degree() == expected.degree() and not there % expected)
