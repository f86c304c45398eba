"""The Hénon family, as x_(k+1) = a + b x_(k-1) - x_k^2."""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from exactcycles.arithmetic.algebra.polynomial_ring import coefficients_in, parameter_ring
from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.balls import Number, arithmetic_for, square
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.families.family import CycleEquations, Lazy, PlaneFamily
from exactcycles.families.quadratic import Quadratic
from exactcycles.maps.model import Map
from exactcycles.solving.newton import Matrix, Vector


@dataclass(frozen=True)
class HenonCycle:
    """An n-cycle of x_(k+1) = a + b x_(k-1) - x_k^2 with a given trace, in (x_0, x_-1, a)."""

    period: int
    trace: Lazy
    b: Lazy

    @property
    def guard_bits(self) -> int:
        return 6 * self.period + 24

    def parameter(self, u: Vector) -> Number:
        """A, the parameter in which the polynomials are monic."""
        return 4 * u[2]

    def orbit(self, u: Vector) -> list[Number]:
        """The points x_0, ..., x_n."""
        b, points = self.b(), [u[1], u[0]]
        for _ in range(self.period):
            points.append(u[2] + b * points[-2] - square(points[-1]))
        return points[1:]

    def _tangents(self, points: Vector) -> tuple[list[Number], list[Number]]:
        """The derivatives of x_-1, ..., x_n by x_0 and by x_-1."""
        b, times = self.b(), arithmetic_for(points[0])[1]
        by_x: list[Number] = [0, 1]
        by_y: list[Number] = [1, 0]
        for x in points[:-1]:
            by_x.append(b * by_x[-2] - 2 * times(x, by_x[-1]))
            by_y.append(b * by_y[-2] - 2 * times(x, by_y[-1]))
        return by_x, by_y

    def residual(self, u: Vector) -> Vector:
        points = self.orbit(u)
        by_x, by_y = self._tangents(points)
        return [points[-1] - u[0], points[-2] - u[1], by_x[-1] + by_y[-2] - self.trace()]

    def jacobian(self, u: Vector) -> Matrix:
        b, points = self.b(), self.orbit(u)
        by_x, by_y = self._tangents(points)
        # Each pair holds the derivatives of one output by the new and the old point of a step.
        last: Vector = (1, 0)
        previous: Vector = (0, 1)
        slope: Vector = (0, 0)
        by_a: Vector = (0, 0, 0)
        for k in reversed(range(self.period)):
            by_a = (by_a[0] + last[0], by_a[1] + previous[0], by_a[2] + slope[0])
            derivative = -2 * points[k]
            direct = last[0] * by_x[k + 1] + previous[0] * by_y[k + 1]
            slope = (derivative * slope[0] + slope[1] - 2 * direct, b * slope[0])
            last = (derivative * last[0] + last[1], b * last[0])
            previous = (derivative * previous[0] + previous[1], b * previous[0])
        return [
            [last[0] - 1, last[1], by_a[0]],
            [previous[0], previous[1] - 1, by_a[1]],
            [slope[0], slope[1], by_a[2]],
        ]


@dataclass(frozen=True)
class Henon(PlaneFamily):
    """The Hénon map at a tiny b, where each root is a perturbed root of the quadratic family."""

    # Where |A| = |b| = 1, |w|^2 <= 1 + 4|w|; this bounds the eigenvalues of [[|w|, 1], [1, 0]].
    slope_bound = Fraction(4461, 1000)
    name, degree_of_map, bits_per_degree, products = "Henon", 2, 2.0, 26

    line, weight_of_b = Quadratic(), 2
    named, papers_parameter, papers_scale = ("henon", "A"), "a", 4
    iteration, pictured_windows = "x(k+1) = {} + {}*x(k-1) - x(k)^2", 7

    def conjugacy(self, model: Map) -> tuple[RationalFunction, ...] | None:
        if len(model.states) != 2:
            return None
        return _henon_form(model, 0) or _henon_form(model, 1)

    def whole_in_b(self, first: list[int], drop: int) -> list[int]:
        """A palindrome around b^drop, since the inverse is the Hénon map at (a/b^2, 1/b)."""
        return first[: drop + 1] + first[:drop][::-1]

    def frame(self, height: float) -> tuple[float, float]:
        # The curves lie between a = -(1 + |b|)^2/4 and about 2 (1 + |b|)^2.
        return -0.3 * (1 + height) ** 2, 2.5 * (1 + height) ** 2

    def equations(self, cycles: OrbitType, multiplier: Number, b: arb) -> CycleEquations:
        superstable = multiplier.is_zero()
        trace = multiplier if superstable else multiplier + (-b) ** cycles.period / multiplier
        return HenonCycle(cycles.period, lambda: trace, lambda: b)

    def unknowns(self, cycles: OrbitType, path_end: Vector) -> Vector:
        x, parameter = path_end
        return [x, self.path_equations(cycles, 0).orbit(path_end)[-2], parameter]


def _henon_form(model: Map, main: int) -> tuple[RationalFunction, ...] | None:
    """For x' = p x^2 + q x + r + s y and y' = u x + v, where x is the state of index `main`."""
    ring, count = parameter_ring(len(model.parameters)), len(model.parameters)
    wide = ring.append_gens("x").append_gens("y")
    states = wide.gens()[-2:][:: 1 - 2 * main]
    tables = []
    for f in model.rational_components[:: 1 - 2 * main]:
        if any(f.bottom.degrees()[:2]):
            return None
        top, bottom = (
            p.compose(*states, *wide.gens()[:count], ctx=wide) for p in (f.top, f.bottom)
        )
        tables.append(
            {
                (i, j): RationalFunction.of(
                    entry.project_to_context(ring), bottom.project_to_context(ring)
                )
                for i, row in enumerate(coefficients_in(top, -2))
                for j, entry in enumerate(coefficients_in(row))
                if entry
            }
        )
    (first, second), zero = tables, RationalFunction.of(ring.constant(0), ring.constant(1))
    p, q, r, s = (first.pop(key, zero) for key in ((2, 0), (1, 0), (0, 0), (0, 1)))
    u, v = (second.pop(key, zero) for key in ((1, 0), (0, 0)))
    if first or second or not p or not (b := s * u):
        return None
    # In w = -p x - q/2 the map is w' = A/4 + b w_(-1) - w^2.
    return q * q + q * (b - 1) * 2 - p * (r + s * v) * 4, b
