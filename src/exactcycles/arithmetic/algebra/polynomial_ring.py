"""The polynomial rings that the methods share, and exact operations in them.

RING's variables are t (the parameter), b (a second parameter) and lam (the multiplier, or the Hénon
trace). More parameters come before lam. Users' names are attached only when a record is made.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from exactcycles.arithmetic.rationals import to_fmpq, to_fraction

RING = fmpz_mpoly_ctx.get(("t", "b", "lam"), "lex")
T, B, LAM = RING.gens()

# Up to this degree, one pass of FLINT's for each power is quicker than one of Python's for all.
_FEW_POWERS = 32

Terms = dict[tuple[int, ...], int | fmpz]
Columns = dict[tuple[int, int], fmpz_poly]
"""A polynomial as {(power of b, power of lam): its coefficient, a polynomial in t}."""
Product = list[tuple[fmpz_mpoly, int]]
"""A polynomial as factors with their multiplicities. They need be neither prime nor distinct."""
PlainTerms = tuple[tuple[tuple[int, ...], int | Fraction], ...]
"""A polynomial as pairs of exponents and a coefficient, which can be pickled and hashed."""


def parameter_ring(count: int) -> fmpz_mpoly_ctx:
    """The ring whose first variables are this many parameters, and whose last is lam.

    >>> parameter_ring(1) is RING, parameter_ring(3).names()
    (True, ('t', 'b', 't2', 'lam'))
    """
    return fmpz_mpoly_ctx.get(("t", "b", *(f"t{k}" for k in range(2, count)), "lam"), "lex")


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
        """The quotient in lowest terms."""
        top, bottom = fmpz_poly(numerator), fmpz_poly(denominator)
        common = top.gcd(bottom) * (1 if bottom.leading_coefficient() > 0 else -1)
        return Ratio(*(tuple(map(int, (part / common).coeffs())) for part in (top, bottom)))

    @property
    def numerator(self) -> fmpz_poly:
        """`top` as a FLINT polynomial."""
        return fmpz_poly(list(self.top))

    @property
    def denominator(self) -> fmpz_poly:
        """`bottom` as a FLINT polynomial."""
        return fmpz_poly(list(self.bottom))

    @property
    def degree(self) -> int:
        """How many parameters give each value: 0 for a constant."""
        return max(len(self.top), len(self.bottom)) - 1

    def __bool__(self) -> bool:
        return bool(self.top)

    def __call__(self, value: Fraction) -> Fraction:
        point = to_fmpq(value)
        return to_fraction(self.numerator(point) / self.denominator(point))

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
    """A polynomial of RING as polynomials in t."""
    columns: dict[tuple[int, int], dict[int, fmpz]] = defaultdict(dict)
    for (i, j, k), coefficient in poly.terms():
        columns[int(j), int(k)][int(i)] = coefficient
    return {
        key: fmpz_poly([column.get(i, 0) for i in range(max(column) + 1)])
        for key, column in columns.items()
    }


def in_t(poly: fmpz_poly) -> fmpz_mpoly:
    """A polynomial in one variable, as one of RING in t."""
    return RING.from_dict({(k, 0, 0): c for k, c in enumerate(poly.coeffs()) if c})


def in_lam(poly: fmpz_poly) -> fmpz_mpoly:
    """A polynomial in one variable, as one of RING in lam."""
    return RING.from_dict({(0, 0, k): c for k, c in enumerate(poly.coeffs()) if c})


def degree_in(poly: fmpz_mpoly, variable: int) -> int:
    """The degree in the variable of this index; -1 for the polynomial 0."""
    return int(poly.degrees()[variable])


def content(poly: fmpz_mpoly) -> int:
    """The greatest common divisor of the coefficients."""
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
    variable %= poly.context().nvars()
    degree = max(degree_in(poly, variable), 0)
    top, bottom = fmpz(value.numerator), fmpz(value.denominator)
    weights = [top**k * bottom ** (degree - k) for k in range(degree + 1)]
    terms: dict[tuple[int, ...], fmpz] = defaultdict(fmpz)
    for powers, coefficient in poly.terms():
        rest = (*powers[:variable], 0, *powers[variable + 1 :])
        terms[rest] += coefficient * weights[powers[variable]]
    return poly.context().from_dict(terms)


def coefficients_in(poly: fmpz_mpoly, variable: int = -1) -> list[fmpz_mpoly]:
    """The coefficients by rising power of one variable; by default the last, which is lam."""
    if (degree := degree_in(poly, variable)) < _FEW_POWERS:
        x, found = poly.context().gens()[variable], []
        for _ in range(degree + 1):
            poly, row = divmod(poly, x)
            found.append(row)
        return found
    rows: list[Terms] = [{} for _ in range(degree + 1)]
    for powers, coefficient in poly.terms():
        rest = list(powers)
        rest[variable] = 0
        rows[powers[variable]][tuple(rest)] = coefficient
    return [poly.context().from_dict(row) for row in rows]


def primitive_in(poly: fmpz_mpoly, variable: int = -1) -> fmpz_mpoly:
    """`poly`, which is not 0, without any factor that is free of this variable.

    >>> primitive_in(2 * T * LAM - 4 * T * B)
    -2*b + lam
    """
    rows = sorted(filter(None, coefficients_in(poly, variable)), key=len)
    common = reduce(fmpz_mpoly.gcd, rows)
    return poly if common.is_one() else poly / common


def at_fraction(
    poly: fmpz_mpoly, variable: int, top: fmpz_mpoly, bottom: fmpz_mpoly | int = 1
) -> fmpz_mpoly:
    """`poly` with top/bottom for one variable, times bottom^degree.

    >>> at_fraction(LAM * LAM + 1, -1, T, B)
    t^2 + b^2
    """

    def block(rows: list[fmpz_mpoly]) -> fmpz_mpoly:
        if len(rows) == 1:
            return rows[0]
        low, high = rows[: len(rows) // 2], rows[len(rows) // 2 :]
        return block(low) * bottom ** len(high) + block(high) * top ** len(low)

    return block(coefficients_in(poly, variable)) if poly else poly


def plain_terms(poly: fmpz_mpoly) -> PlainTerms:
    """The terms, in Python's own integers."""
    return tuple((tuple(map(int, powers)), int(value)) for powers, value in poly.terms())


def value_of(
    terms: Iterable[tuple[tuple[int, ...], int | Fraction]], point: Sequence[Any], one: Any
) -> Any:
    """A polynomial at a point of any field, whose 1 is given. Later variables must not occur.

    >>> value_of(plain_terms(T * B * B - 3), [2, 5], 1)
    47
    """
    total, powers = one * 0, [[one] for _ in point]
    for exponents, value in terms:
        term = one * value.numerator
        for x, known, power in zip(point, powers, exponents, strict=False):
            while len(known) <= power:
                known.append(known[-1] * x)
            term = term * known[power] if power else term
        total = total + (term if value.denominator == 1 else term / value.denominator)
    return total
