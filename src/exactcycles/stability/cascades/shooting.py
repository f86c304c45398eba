"""A cycle with a given multiplier, with the parameter as an unknown."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import prod

from flint import arb, arb_poly, fmpq, fmpz_poly

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.polynomial_ring import from_columns, to_columns
from exactcycles.cycles.recurrence import poles, rule_by_parameter, rule_over
from exactcycles.families.henon import HenonCycle
from exactcycles.maps.model import Map
from exactcycles.solving.newton import Equations, Matrix, Vector


@dataclass(frozen=True)
class Guarded:
    """A cycle's equations with guard bits that suit this cycle, not the worst of its period."""

    equations: Equations
    guard_bits: int

    def residual(self, u: Vector) -> Vector:
        return self.equations.residual(u)

    def jacobian(self, u: Vector) -> Matrix:
        return self.equations.jacobian(u)


@dataclass(frozen=True)
class FormulaCycle:
    """g(x) = x and g'(x) = multiplier, in (x, t), for g = sign*f^n."""

    model: Map
    period: int
    multiplier: Number
    sign: int = 1

    @property
    def guard_bits(self) -> int:
        return 3 * self.model.degree * self.period + 24

    def orbit(self, u: Vector) -> list[Number]:
        """The points x_0, ..., x_n."""
        return rule_over(self.model, u[1]).orbit(u[:1], self.period)

    def residual(self, u: Vector) -> Vector:
        points, slope = self.orbit(u), rule_over(self.model, u[1]).slope
        multiplier = prod(map(slope, points[:-1]), start=self.sign)
        return [self.sign * points[-1] - u[0], multiplier - self.multiplier]

    def jacobian(self, u: Vector) -> Matrix:
        f_x = rule_over(self.model, u[1]).slope
        f_t = rule_by_parameter(self.model, u[1]).f
        f_xx, f_xt = f_x.derivative(), f_t.derivative()
        by_x, by_t, slope_by_x, slope_by_t = arb(1), arb(0), arb(0), arb(0)
        for x in self.orbit(u)[:-1]:
            slope, bend = f_x(x), f_xx(x)
            slope_by_x = slope * slope_by_x + bend * by_x * by_x
            slope_by_t = slope * slope_by_t + (bend * by_t + f_xt(x)) * by_x
            by_x, by_t = slope * by_x, slope * by_t + f_t(x)
        sign = self.sign
        return [[sign * by_x - 1, sign * by_t], [sign * slope_by_x, sign * slope_by_t]]


@dataclass(frozen=True)
class NearCritical:
    """f^n(x) = x and c(x) = offset, in (x, t), where c has the roots of f', each once.

    Unlike "multiplier 0", offset 0 is a regular solution at a flat critical point too.
    """

    model: Map
    period: int
    offset: Number
    guard_bits: int

    def residual(self, u: Vector) -> Vector:
        closing = FormulaCycle(self.model, self.period, 0).orbit(u)[-1] - u[0]
        return [closing, self._critical(u[1])(u[0]) - self.offset]

    def jacobian(self, u: Vector) -> Matrix:
        x, t = u
        by_t = arb_poly([c.derivative()(t) for c in _critical_factor(self.model)])
        closing = FormulaCycle(self.model, self.period, 0).jacobian(u)[0]
        return [closing, [self._critical(t).derivative()(x), by_t(x)]]

    def _critical(self, t: arb) -> arb_poly:
        return arb_poly([c(t) for c in _critical_factor(self.model)])


@lru_cache(maxsize=4)
def _critical_factor(model: Map) -> list[fmpz_poly]:
    common = poles(model)
    f = from_columns(
        {(0, k): c.numerator * (common / c.denominator) for k, c in enumerate(model.coefficients)}
    )
    slope = f.derivative("lam")
    columns = to_columns(slope / slope.gcd(slope.derivative("lam")))
    return [columns.get((0, k), fmpz_poly()) for k in range(model.degree)]


@dataclass(frozen=True)
class Shooting:
    """One period of one map. The Hénon map's unknowns are those of `HenonCycle`: a x, and a."""

    model: Map
    period: int
    guard: int

    def _b(self) -> arb:
        b = dict(self.model.fixed).get("b", Fraction(0))
        return arb(fmpq(b.numerator, b.denominator))

    def edge(self) -> arb:
        """The trace at onset: 1 plus the determinant."""
        b = self._b()
        return 1 + (-b) ** self.period if b != 0 else arb(1)

    def equations(self, share: Number) -> Equations:
        """`share` is the trace over its value at onset: on the line, the multiplier."""
        if not self.model.is_henon:
            return Guarded(FormulaCycle(self.model, self.period, share), self.guard)
        return Guarded(HenonCycle(self.period, lambda: share * self.edge(), self._b), self.guard)

    @property
    def _per_a(self) -> int:
        return 4 if self.model.parameters == ("A",) else 1

    def unknowns(self, points: Vector, parameter: arb) -> list[arb]:
        if not self.model.is_henon:
            return [points[0], parameter]
        a = parameter / self._per_a
        return [a * points[0], a * points[-1], a]

    def parameter(self, u: Vector) -> arb:
        value: arb = u[-1] * self._per_a if self.model.is_henon else u[-1]
        return value

    def points(self, u: Vector) -> list[arb]:
        start = [x / u[2] for x in u[:2]] if self.model.is_henon else u[:1]
        return rule_over(self.model, self.parameter(u)).orbit(start, self.period - 1)
