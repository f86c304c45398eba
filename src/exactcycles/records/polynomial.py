"""The record that the polynomial commands return."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from flint import fmpz_mpoly, fmpz_poly

from exactcycles.arithmetic.floating_point import in_default_state

if TYPE_CHECKING:
    from exactcycles.arithmetic.rationals import Whole
    from exactcycles.records.roots import Root
    from exactcycles.records.verification import Verification
    from exactcycles.running.progress import Progress

Kind = Literal[
    "onset",
    "bifurcation",
    "superstable",
    "multiplier",
    "branching",
    "neimark-sacker",
    "dynatomic",
    "misiurewicz",
]
Role = Literal["original", "branch", "symmetric", "main"]
Guarantee = Literal["proved", "checked"]

Coefficients = tuple[Any, ...]
"""Integers by rising power of the first variable, nested once more for each further variable.

With no variable the only factor that there can be is zero, which is written (0,).
"""

FINGERPRINT_PRIME = 2**61 - 1
FINGERPRINT_POINT = (12345, 67890, 13579)


def fingerprint_point(count: int) -> tuple[int, ...]:
    """The values of this many variables in a fingerprint. From the fourth, each is 11111 more.

    >>> fingerprint_point(5)
    (12345, 67890, 13579, 24690, 35801)
    """
    later = (FINGERPRINT_POINT[-1] + 11111 * k for k in range(1, count))
    return (*FINGERPRINT_POINT, *later)[:count]


def terms_of(coefficients: Coefficients) -> Iterator[tuple[tuple[int, ...], int]]:
    """The non-zero terms as (powers, coefficient), highest first.

    >>> list(terms_of(((5, 0, 1), (-2,))))
    [((1, 0), -2), ((0, 2), 1), ((0, 0), 5)]
    """
    for power in reversed(range(len(coefficients))):
        entry = coefficients[power]
        if isinstance(entry, tuple):
            yield from (((power, *powers), value) for powers, value in terms_of(entry))
        elif entry:
            yield (power,), entry


def value_modulo(coefficients: Coefficients, point: tuple[int, ...], prime: int) -> int:
    """The polynomial's value at a point, which has one integer for each variable."""
    value, first, rest = 0, sum(point[:1]), point[1:]
    for entry in reversed(coefficients):
        term = value_modulo(entry, rest, prime) if isinstance(entry, tuple) else entry % prime
        value = (value * first + term) % prime
    return value


@dataclass(frozen=True, repr=False, kw_only=True)
class Factor:
    """One factor: primitive over the integers, with a positive leading coefficient."""

    variables: tuple[str, ...]
    coefficients: Coefficients
    role: Role = "main"
    multiplicity: int = 1
    parent_period: int | None = None
    """The period of the cycle that these cycles branch from, if they do."""
    irreducible: Literal[True] | None = None
    """True only when proved."""

    @property
    def degree(self) -> int:
        """The degree in the first variable."""
        return len(self.coefficients) - 1

    def to_flint(self) -> fmpz_poly | fmpz_mpoly:
        """An `fmpz_poly` in one variable, else an `fmpz_mpoly`; without the multiplicity."""
        from exactcycles.formats.polynomials.interop import factor_to_flint

        return factor_to_flint(self)

    def to_sympy(self) -> Any:
        """A SymPy expression, without the multiplicity."""
        from exactcycles.formats.polynomials.interop import factor_to_sympy

        return factor_to_sympy(self)

    def __str__(self) -> str:
        from exactcycles.formats.polynomials.text import factor_text

        return "".join(factor_text(self))

    def __repr__(self) -> str:
        from exactcycles.formats.polynomials.text import short_factor_text

        return f"<{self.role} factor of degree {self.degree}: {short_factor_text(self)}>"

    def _repr_latex_(self) -> str:
        from exactcycles.formats.polynomials.latex import short_latex

        return f"${short_latex([replace(self, multiplicity=1)], self.variables)}$"


@dataclass(frozen=True, repr=False, kw_only=True)
class Polynomial:
    """The polynomial whose roots are the parameters at which a condition on n-cycles holds.

    It is the product of its factors. With no factor it is 1, and the condition never holds; with
    the single factor 0 the condition holds for every value of the parameters. For `dynatomic`
    the first variable is the state, and the roots are the periodic points.
    """

    map: str
    period: int
    kind: Kind
    variables: tuple[str, ...]
    factors: tuple[Factor, ...]
    guarantee: Guarantee = "proved"
    settings: tuple[tuple[str, Fraction], ...] = ()
    """The parameters of a named map that were set. A formula has its own written into `map`."""
    fold: int | None = None
    """For `branching`: the multiplier is a primitive root of unity of this order."""
    equals: Fraction | None = None
    """For `multiplier`: its value, or None where it is the last variable."""
    half: bool = False
    """For `multiplier`: symmetric cycles only, with the multiplier taken over half the cycle."""
    preperiod: int = 0
    """For `dynatomic` and `misiurewicz`: the number of steps before the cycle is reached."""
    remarks: tuple[str, ...] = ()
    """In words, what is left out of the polynomial, or is in it unasked."""

    @property
    def degree(self) -> int:
        """The degree in the first variable."""
        return sum(factor.degree * factor.multiplicity for factor in self.factors)

    @property
    def holds(self) -> Literal["always", "never", "at roots"]:
        """For which values of the variables the condition holds."""
        if not self.factors:
            return "never"
        return "at roots" if any(terms_of(self.factors[0].coefficients)) else "always"

    @property
    def fingerprint(self) -> int:
        """The value modulo 2^61 - 1 where the variables are 12345, 67890, 13579, 24690, ..."""
        prime, point = FINGERPRINT_PRIME, fingerprint_point(len(self.variables))
        values = (
            pow(value_modulo(f.coefficients, point, prime), f.multiplicity, prime)
            for f in self.factors
        )
        return prod(values) % prime

    @in_default_state
    def roots(
        self,
        digits: "Whole" = 15,
        real: bool = False,
        *,
        force: bool = False,
        progress: "Progress | None" = None,
    ) -> "tuple[Root, ...]":
        """Each distinct root of each factor, for one variable: the real ones first, in order.

        >>> import exactcycles as ec
        >>> [str(root) for root in ec.onset("logistic", 3).roots(digits=6, real=True)]
        ['-1.828427', '3.828427']

        It is proved that these are roots of this record's coefficients, that none is missing,
        which are real, and that each part is within one unit of the last of `digits` decimals.
        `force` goes on although the estimate says that the job will not fit.
        """
        from exactcycles.exact.roots.listing import roots_of

        return roots_of(self, digits, real, progress, force)

    @in_default_state
    def to_flint(self) -> fmpz_poly | fmpz_mpoly:
        """The expanded product: an `fmpz_poly` in one variable, else an `fmpz_mpoly`."""
        from exactcycles.formats.polynomials.interop import polynomial_to_flint

        return polynomial_to_flint(self)

    def to_sympy(self) -> Any:
        """The product of the factors as a SymPy expression (needs the extra `sympy`)."""
        from exactcycles.formats.polynomials.interop import polynomial_to_sympy

        return polynomial_to_sympy(self)

    @in_default_state
    def save(self, path: str | PathLike[str], format: str | None = None) -> None:
        """Write a file, whole or not at all. The suffix picks the format, and `.gz` compresses."""
        from exactcycles.formats.polynomials.writers import save

        save(self, path, format)

    @in_default_state
    def verify(self) -> "Verification":
        """Check by an independent method, at fresh random primes; ComputationError if it fails."""
        from exactcycles.checks.verification import verify_polynomial

        return verify_polynomial(self)

    def __str__(self) -> str:
        from exactcycles.formats.polynomials.text import polynomial_text

        return "".join(polynomial_text(self))

    def __repr__(self) -> str:
        from exactcycles.formats.polynomials.text import description, short_polynomial_text

        return f"<{description(self)}: {short_polynomial_text(self)}>"

    def _repr_latex_(self) -> str:
        from exactcycles.formats.polynomials.latex import short_latex

        return f"${short_latex(self.factors, self.variables)}$"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        from exactcycles.formats.polynomials.text import description, short_polynomial_text

        printer.text(f"{description(self)}\n{short_polynomial_text(self)}")
