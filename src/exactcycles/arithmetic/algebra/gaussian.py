"""Polynomials in one variable whose coefficients are complex numbers with rational parts."""

from dataclasses import dataclass, field
from typing import Any

from flint import acb, acb_poly, fmpq, fmpq_poly

from exactcycles.arithmetic.rationals import ComplexRational, to_fmpq


def complex_ball(value: ComplexRational) -> acb:
    """A ball around the value, at the current precision."""
    return acb(to_fmpq(value.real), to_fmpq(value.imag))


@dataclass(frozen=True)
class GaussianPolynomial:
    """real + i imag.

    >>> GaussianPolynomial(fmpq_poly([0, 1]), fmpq_poly([2])).over_rationals()
    x^2 + 4
    """

    real: fmpq_poly
    imag: fmpq_poly = field(default_factory=fmpq_poly)

    @staticmethod
    def at(poly: Any, value: ComplexRational | None) -> "GaussianPolynomial":
        """One of FLINT's polynomials in x, or in x and a parameter that takes this value."""
        rows: dict[int, list[Any]] = {}
        for powers, coefficient in poly.terms():
            row = rows.setdefault(int(sum(powers[1:])), [0] * (int(poly.degrees()[0]) + 1))
            row[powers[0]] = coefficient
        a, b = map(to_fmpq, (value.real, value.imag)) if value else (fmpq(0), fmpq(0))
        real, imag = fmpq_poly(), fmpq_poly()
        for power in range(max(rows, default=0), -1, -1):
            real, imag = real * a - imag * b + fmpq_poly(rows.get(power, [])), real * b + imag * a
        return GaussianPolynomial(real, imag)

    @property
    def degree(self) -> int:
        """The degree; -1 for the polynomial 0."""
        return max(self.real.degree(), self.imag.degree())

    def over(self, divisor: "GaussianPolynomial") -> "GaussianPolynomial":
        """The quotient by a constant."""
        a, b = divisor.real[0], divisor.imag[0]
        size = a * a + b * b
        return GaussianPolynomial(
            (self.real * a + self.imag * b) / size, (self.imag * a - self.real * b) / size
        )

    def conjugate(self) -> "GaussianPolynomial":
        """The polynomial with the conjugate coefficients."""
        return GaussianPolynomial(self.real, -self.imag)

    def over_rationals(self) -> fmpq_poly:
        """The polynomial itself if it is real, and else its product with its conjugate."""
        return self.real if self.imag.is_zero() else self.real**2 + self.imag**2

    def balls(self) -> acb_poly:
        """The polynomial at the current precision."""
        return acb_poly([acb(self.real[k], self.imag[k]) for k in range(self.degree + 1)])
