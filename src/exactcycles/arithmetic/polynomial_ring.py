"""The one polynomial ring that the methods share, and exact operations in it.

Its variables are t (the parameter), b (the Hénon map's second parameter) and lam (the multiplier,
or the Hénon trace). Users' names are attached only when a record is made.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

RING = fmpz_mpoly_ctx.get(("t", "b", "lam"), "lex")
T, B, LAM = RING.gens()
RATIONAL_RING = fmpq_mpoly_ctx.get(RING.names(), "lex")

Terms = dict[tuple[int, ...], int | fmpz]
Columns = dict[tuple[int, int], fmpz_poly]
"""A polynomial as {(power of b, power of lam): its coefficient, a polynomial in t}."""


@dataclass(frozen=True)
class Ratio:
    """A rational function of the parameter, in lowest terms. Build one with `Ratio.of`.

    >>> Ratio.of(fmpz_poly([0, 2]), fmpz_poly([-4]))(Fraction(3))
    Fraction(-3, 2)
    """

    top: tuple[int, ...]
    bottom: tuple[int, ...]

    @staticmethod
    def of(numerator: fmpz_poly | int, denominator: fmpz_poly | int = 1) -> "Ratio":
        top, bottom = fmpz_poly(numerator), fmpz_poly(denominator)
        common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
        return Ratio(*(tuple(map(int, (part / common).coeffs())) for part in (top, bottom)))

    @property
    def numerator(self) -> fmpz_poly:
        return fmpz_poly(list(self.top))

    @property
    def denominator(self) -> fmpz_poly:
        return fmpz_poly(list(self.bottom))

    @property
    def degree(self) -> int:
        """How many parameters give each value: 0 for a constant."""
        return max(len(self.top), len(self.bottom)) - 1

    def __bool__(self) -> bool:
        return bool(self.top)

    def __call__(self, value: Fraction) -> Fraction:
        point = fmpq(value.numerator, value.denominator)
        result = self.numerator(point) / self.denominator(point)
        return Fraction(int(result.p), int(result.q))

    def __add__(self, other: "Ratio") -> "Ratio":
        top = self.numerator * other.denominator + other.numerator * self.denominator
        return Ratio.of(top, self.denominator * other.denominator)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + other * -1

    def __mul__(self, other: "Ratio | int") -> "Ratio":
        other = Ratio.of(other) if isinstance(other, int) else other
        return Ratio.of(self.numerator * other.numerator, self.denominator * other.denominator)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return Ratio.of(self.numerator * other.denominator, self.denominator * other.numerator)


PARAMETER = Ratio((0, 1), (1,))


def to_columns(poly: fmpz_mpoly) -> Columns:
    columns: dict[tuple[int, int], dict[int, fmpz]] = defaultdict(dict)
    for (i, j, k), coefficient in poly.terms():
        columns[int(j), int(k)][int(i)] = coefficient
    return {
        key: fmpz_poly([column.get(i, 0) for i in range(max(column) + 1)])
        for key, column in columns.items()
    }


def from_columns(columns: Columns) -> fmpz_mpoly:
    return RING.from_dict(
        {
            (i, *key): coefficient
            for key, column in columns.items()
            for i, coefficient in enumerate(column.coeffs())
            if coefficient
        }
    )


def in_t(poly: fmpz_poly) -> fmpz_mpoly:
    return from_columns({(0, 0): poly})


def in_lam(poly: fmpz_poly) -> fmpz_mpoly:
    return RING.from_dict({(0, 0, k): c for k, c in enumerate(poly.coeffs()) if c})


def degree_in(poly: fmpz_mpoly, variable: int) -> int:
    return int(poly.degrees()[variable])


def content(poly: fmpz_mpoly) -> int:
    return int(poly.content())  # type: ignore[attr-defined]  # Missing from python-flint's stubs.


def normalised(poly: fmpz_mpoly) -> fmpz_mpoly:
    """The primitive multiple with a positive leading coefficient; 0 stays 0."""
    if poly.is_zero():
        return poly
    unit = content(poly) * (1 if poly.leading_coefficient() > 0 else -1)
    return poly if unit == 1 else poly / unit


def at_value(poly: fmpz_mpoly, variable: int, value: Fraction) -> fmpz_mpoly:
    """`poly` with one variable fixed, times the power of the denominator that keeps it integral.

    >>> at_value(T * B * B + 1, 1, Fraction(1, 3))
    t + 9
    """
    degree = max(degree_in(poly, variable), 0)
    top, bottom = fmpz(value.numerator), fmpz(value.denominator)
    weights = [top**k * bottom ** (degree - k) for k in range(degree + 1)]
    terms: dict[tuple[int, ...], fmpz] = defaultdict(fmpz)
    for powers, coefficient in poly.terms():
        rest = (*powers[:variable], 0, *powers[variable + 1 :])
        terms[rest] += coefficient * weights[powers[variable]]
    return RING.from_dict(terms)
