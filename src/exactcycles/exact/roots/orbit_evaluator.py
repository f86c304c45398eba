"""Evaluating a factor by running an orbit: a few steps, in place of thousands of coefficients.

For `superstable`, `misiurewicz` and `dynatomic`, a factor divides a quotient of differences between
points of one orbit. That is never assumed, since a record may be wrong: the quotient is multiplied
out exactly, and used only if the factor leaves no remainder.
"""

from dataclasses import dataclass
from typing import Any

from flint import acb, acb_series, fmpq_poly, fmpz_poly

from exactcycles.arithmetic.counting import divisors, mobius
from exactcycles.arithmetic.kinds import horner
from exactcycles.maps.model import Map
from exactcycles.records.polynomial import Polynomial
from exactcycles.solving.complex_roots import Evaluator

# An orbit of a much higher degree than the factor is not worth multiplying out.
_DEGREE_RATIO = 8


@dataclass(frozen=True)
class _OrbitQuotient:
    """The dynatomic polynomial at `start`, where that and the map depend on one variable."""

    coefficients: tuple[fmpq_poly, ...]
    start: fmpq_poly
    period: int
    preperiod: int

    def sides(self, t: Any) -> tuple[Any, Any]:
        """The numerator and the denominator, at a polynomial, a ball or a series."""
        coefficients = [horner(c.coeffs(), t) for c in self.coefficients]
        points = [t * 0 + horner(self.start.coeffs(), t)]
        for _ in range(self.preperiod + self.period):
            points.append(horner(coefficients, points[-1]))
        sides = {1: t * 0 + 1, -1: t * 0 + 1}
        for d in divisors(self.period):
            if sign := mobius(self.period // d):
                sides[sign] *= points[self.preperiod + d] - points[self.preperiod]
                if self.preperiod:
                    sides[-sign] *= points[self.preperiod - 1 + d] - points[self.preperiod - 1]
        return sides[1], sides[-1]

    def degree_bound(self) -> int:
        degree = max(self.start.degree(), 0)
        for _ in range(self.preperiod + self.period):
            degree = max(c.degree() + k * degree for k, c in enumerate(self.coefficients) if c)
        return degree


def orbit_evaluator(poly: fmpz_poly, record: Polynomial, model: Map) -> Evaluator | None:
    """An evaluator of `poly` by the map's dynamics, if one is proved equal to it."""
    if record.kind not in ("superstable", "misiurewicz", "dynatomic"):
        return None
    if len(model.coefficients) < 3 or any(len(c.bottom) > 1 for c in model.coefficients):
        return None
    coefficients = tuple(fmpq_poly(c.numerator, c.bottom[0]) for c in model.coefficients)
    t = fmpq_poly([0, 1])
    for start in [t] if record.kind == "dynatomic" else _critical_points(model):
        quotient = _OrbitQuotient(coefficients, start, record.period, record.preperiod)
        if max(quotient.degree_bound(), record.period) > _DEGREE_RATIO * poly.degree():
            continue
        top, bottom = quotient.sides(t)
        if top and bottom and 2 * (top.degree() - bottom.degree()) <= 3 * poly.degree():
            cofactor, remainder = divmod(top, bottom * poly)
            if not remainder:
                return _evaluator(quotient, cofactor)
    return None


def _critical_points(model: Map) -> list[fmpq_poly]:
    """Those that are polynomials in the parameter."""
    from exactcycles.checks.irreducibility import factored

    points = []
    for factor, _, _ in factored(model.rational_components[0].top.derivative(0)):
        leading = factor.derivative(0)
        if leading and leading.is_constant():
            rest = fmpq_poly()
            for powers, value in factor.terms():
                rest[sum(powers[1:])] += 0 if powers[0] else value
            points.append(-rest / leading.leading_coefficient())
    return points


def _evaluator(quotient: _OrbitQuotient, cofactor: fmpq_poly) -> Evaluator:
    numerator, scale = cofactor.numer(), cofactor.denom()
    slope = numerator.derivative()

    def value(z: acb) -> acb:
        top, bottom = quotient.sides(z)
        return acb(top * scale / (bottom * numerator(z)))

    def correction(z: acb) -> acb:
        top, bottom = quotient.sides(acb_series([z, 1], prec=2))
        bottom *= acb_series([numerator(z), slope(z)], prec=2)
        return acb(top[0] / (top[1] - top[0] * bottom[1] / bottom[0]))

    return Evaluator(value, correction)
