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

    def __mul__(self, other: "GaussianPolynomial") -> "GaussianPolynomial":
        (a, b), (c, d) = (self.real, self.imag), (other.real, other.imag)
        return GaussianPolynomial(a * c - b * d, a * d + b * c)

    def over(self, divisor: "GaussianPolynomial") -> "GaussianPolynomial":
        """The quotient, without the remainder."""
        top, size = self * divisor.conjugate(), divisor.real**2 + divisor.imag**2
        return GaussianPolynomial(top.real // size, top.imag // size)

    def gcd(self, other: "GaussianPolynomial") -> "GaussianPolynomial":
        """The monic greatest common divisor with a polynomial that is not 0."""
        # Nearly always the norms are coprime, which FLINT sees at once.
        if self.over_rationals().gcd(other.over_rationals()).degree() == 0:
            return GaussianPolynomial(fmpq_poly([1]))
        a, b = self, other
        while (top := b.degree) >= 0:
            b = b.over(GaussianPolynomial(fmpq_poly([b.real[top]]), fmpq_poly([b.imag[top]])))
            whole = a.over(b) * b
            a, b = b, GaussianPolynomial(a.real - whole.real, a.imag - whole.imag)
        return a

    def conjugate(self) -> "GaussianPolynomial":
        """The polynomial with the conjugate coefficients."""
        return GaussianPolynomial(self.real, -self.imag)

    def over_rationals(self) -> fmpq_poly:
        """The polynomial itself if it is real, and else its product with its conjugate."""
        return self.real if self.imag.is_zero() else self.real**2 + self.imag**2

    def balls(self) -> acb_poly:
        """The polynomial at the current precision."""
        return acb_poly([acb(self.real[k], self.imag[k]) for k in range(self.degree + 1)])
