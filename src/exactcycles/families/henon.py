"""The Hénon family, as x_(k+1) = a + b x_(k-1) - x_k^2."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb

from exactcycles.arithmetic.balls import Number, arithmetic_for, square
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.families.family import CycleEquations, Lazy, RootFamily
from exactcycles.families.quadratic import Quadratic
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
class Henon(RootFamily):
    """The Hénon map at a tiny b, where each root is a perturbed root of the quadratic family."""

    # Where |A| = |b| = 1, |w|^2 <= 1 + 4|w|; this bounds the eigenvalues of [[|w|, 1], [1, 0]].
    slope_bound = Fraction(4461, 1000)
    name, degree_of_map, bits_per_degree, products = "Henon", 2, 2.0, 26

    def degree(self, cycles: OrbitType) -> int:
        return Quadratic().degree(cycles)

    def centres(self, cycles: OrbitType) -> tuple[Any, Any]:
        return Quadratic().centres(cycles)

    def path_equations(self, cycles: OrbitType, multiplier: Number) -> CycleEquations:
        return Quadratic().path_equations(cycles, multiplier)

    def equations(self, cycles: OrbitType, multiplier: Number, b: arb) -> CycleEquations:
        superstable = multiplier.is_zero()
        trace = multiplier if superstable else multiplier + (-b) ** cycles.period / multiplier
        return HenonCycle(cycles.period, lambda: trace, lambda: b)

    def unknowns(self, cycles: OrbitType, path_end: Vector) -> Vector:
        x, parameter = path_end
        return [x, self.path_equations(cycles, 0).orbit(path_end)[-2], parameter]
