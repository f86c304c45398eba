"""For each family: the equations of a cycle with a given multiplier, stated once.

The unknowns are one point of the cycle, then the parameter. The code runs unchanged on real balls,
complex balls and NumPy arrays. Each Jacobian is taken in reverse mode: with `before` and `after`
the products of f' over the steps before and after a point, `slope` accumulates the derivative of
the multiplier with respect to that point.
"""

from collections.abc import Callable
from dataclasses import dataclass

from exactcycles.balls import Number, arithmetic_for, square
from exactcycles.roots.newton import Matrix, Vector

Lazy = Callable[[], Number]
"""A constant, computed at the precision that is current when it is called."""


@dataclass(frozen=True)
class QuadraticCycle:
    """f^n(x) = x and (f^n)'(x) = multiplier, in (x, R), for f = R - x^2."""

    period: int
    multiplier: Lazy

    @property
    def guard_bits(self) -> int:
        return 5 * self.period + 24

    def parameter(self, u: Vector) -> Number:
        """T, the parameter in which the polynomials are monic."""
        return 4 * u[1]

    def orbit(self, u: Vector) -> list[Number]:
        """The points x_0, ..., x_n."""
        points = [u[0]]
        for _ in range(self.period):
            points.append(u[1] - square(points[-1]))
        return points

    def residual(self, u: Vector) -> Vector:
        x, parameter = u
        square, times = arithmetic_for(x)
        product: Number = (-1) ** self.period * 2 ** (self.period - self.period // 2)
        for _ in range(self.period // 2):
            first = square(x)
            y = parameter - first
            second = square(y)
            # 2xy from squares that the orbit needs anyway: a square is cheaper than a product.
            product = times(product, square(x + y) - first - second)
            x = parameter - second
        if self.period % 2:
            product, x = times(product, x), parameter - square(x)
        return [x - u[0], product - self.multiplier()]

    def jacobian(self, u: Vector) -> Matrix:
        x, parameter = u
        square, times = arithmetic_for(x)
        steps = []
        before: Number = 1
        for _ in range(self.period - 1):
            derivative = -2 * x
            steps.append((derivative, before))
            before, x = times(before, derivative), parameter - square(x)
        after, slope = -2 * x, before
        x_by_parameter: Number = 1
        slopes: Number = 0
        for derivative, before in reversed(steps):
            x_by_parameter, slopes = x_by_parameter + after, slopes + slope
            slope = times(derivative, slope) + times(before, after)
            after = times(after, derivative)
        return [[after - 1, x_by_parameter], [-2 * slope, -2 * slopes]]


@dataclass(frozen=True)
class CubicCycle:
    """g(z) = z and g'(z) = multiplier, in (z, r), for g = sign*f^n and f = r z (1 - z^2).

    With sign -1 this is half of a symmetric cycle of period 2n, which is born where `multiplier`
    is +1 and loses its symmetry where it is -1.
    """

    period: int
    multiplier: Lazy
    sign: int = 1

    @property
    def guard_bits(self) -> int:
        return 9 * self.period + 24

    def parameter(self, u: Vector) -> Number:
        return u[1]

    def orbit(self, u: Vector) -> list[Number]:
        """The points z_0, ..., z_n."""
        points = [u[0]]
        for _ in range(self.period):
            points.append(u[1] * points[-1] * (1 - square(points[-1])))
        return points

    def residual(self, u: Vector) -> Vector:
        z, r = u
        square, times = arithmetic_for(z)
        product = self.sign * r**self.period
        for _ in range(self.period):
            squared = square(z)
            product, z = times(product, 1 - 3 * squared), times(times(r, z), 1 - squared)
        return [self.sign * z - u[0], product - self.multiplier()]

    def jacobian(self, u: Vector) -> Matrix:
        z, r = u
        steps = []
        before: Number = 1
        for _ in range(self.period):
            squared = square(z)
            scaled, derivative = r * z, r * (1 - 3 * squared)
            z = scaled * (1 - squared)
            steps.append((scaled, derivative, before, z))
            before = before * derivative
        whole = self.sign * before
        after: Number = self.sign
        slope: Number = 0
        # f and f' are proportional to r, so these two sums are r times the derivatives by r.
        z_by_r: Number = 0
        multiplier_by_r = self.period * whole
        for scaled, derivative, before, image in reversed(steps):
            z_by_r, multiplier_by_r = z_by_r + after * image, multiplier_by_r + slope * image
            slope = derivative * slope - 6 * (scaled * before * after)
            after = after * derivative
        return [[whole - 1, z_by_r / r], [slope, multiplier_by_r / r]]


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
