"""A polynomial family's map and cycle equations as numbers, with few products."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from flint import acb, acb_poly

from exactcycles.arithmetic.balls import Number, arithmetic_for
from exactcycles.arithmetic.kinds import horner
from exactcycles.families.family import Lazy
from exactcycles.families.polynomial import PolynomialFamily, Ratios
from exactcycles.solving.newton import Matrix, Vector


def values_at(ratios: Ratios, t: Number) -> list[Number]:
    """The coefficients at one parameter. Whole constants stay integers."""
    return [
        horner(a.top, t) if a.bottom == (1,) else horner(a.top, t) / (0 * t + horner(a.bottom, t))
        for a in ratios
    ]


def derivatives(
    coefficients: list[Number], like: Number, count: int
) -> list[Callable[..., Number]]:
    """A polynomial and its first derivatives, `count` in all, as functions of such numbers."""
    if type(like) is acb:
        polynomials = [acb_poly(coefficients)]
        while len(polynomials) < count:
            polynomials.append(polynomials[-1].derivative())
        return list(polynomials)
    rest = [i * a for i, a in enumerate(coefficients)][1:]
    later = derivatives(rest, like, count - 1) if count > 1 else []
    return [lambda x: horner(coefficients, x), *later]


@dataclass(frozen=True)
class PolynomialCycle:
    """F^n(y) = y and (F^n)'(y) = multiplier, in (y, t): `orbit_system`, in fewer products."""

    family: PolynomialFamily
    period: int
    multiplier: Lazy
    guard_bits: int = 64

    def parameter(self, u: Vector) -> Number:
        """t."""
        return u[1]

    def orbit(self, u: Vector) -> list[Number]:
        """The points y_0, ..., y_n."""
        (step,) = derivatives(values_at(self.family.folded, u[1]), u[0], 1)
        points = [u[0]]
        for _ in range(self.period):
            points.append(step(points[-1]))
        return points

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""
        y, values = u[0], values_at(self.family.folded, u[1])
        square, times = arithmetic_for(y)
        top, steps, lowest = _horner_steps(self.family.folded)

        def raised(value: Number, exponent: int) -> Number:
            return times(value, power(exponent)) if exponent else value

        def power(exponent: int) -> Number:
            if exponent not in powers:
                half = exponent // 2
                powers[exponent] = (
                    raised(power(2 * half), 1) if exponent % 2 else square(power(half))
                )
            return powers[exponent]

        product: Number = 1
        for _ in range(self.period):
            # (F - F(0))/y and F' by Horner's rule, which share their first product.
            powers = {1: y}
            value, slope = values[top], None
            for gap, exponent in steps:
                value = raised(value, gap)
                slope = top * value if slope is None else raised(slope, gap)
                value, slope = value + values[exponent], slope + exponent * values[exponent]
            value = raised(value, lowest - 1)
            slope = top * value if slope is None else raised(slope, lowest - 1)
            y, product = times(value, y) + values[0], times(product, slope)
        return [y - u[0], product - self.multiplier()]

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by y and t."""
        return self._walk(u)[2]

    def linearised(self, u: Vector) -> tuple[Vector, Matrix]:
        """The residual and the Jacobian, in one pass."""
        image, product, rows = self._walk(u)
        return [image() - u[0], product - self.multiplier()], rows

    def _walk(self, u: Vector) -> tuple[Lazy, Number, Matrix]:
        y, t = u
        step, slope_at, bend_at = derivatives(values_at(self.family.folded, t), y, 3)
        drift_at, twist_at = derivatives(values_at(self.family.folded_by_parameter, t), y, 2)
        product, y_by_t = slope_at(y), drift_at(y)
        product_by_y, product_by_t = bend_at(y), twist_at(y)
        for _ in range(self.period - 1):
            y = step(y)
            slope, bend = slope_at(y), bend_at(y)
            product_by_y = product_by_y * slope + product * product * bend
            product_by_t = product_by_t * slope + product * (bend * y_by_t + twist_at(y))
            product, y_by_t = product * slope, y_by_t * slope + drift_at(y)
        return lambda: step(y), product, [[product - 1, y_by_t], [product_by_y, product_by_t]]


@cache
def _horner_steps(ratios: Ratios) -> tuple[int, list[tuple[int, int]], int]:
    """Of the terms that hold y: the top exponent, each (step down, exponent), and the lowest."""
    exponents = [i for i in range(len(ratios) - 1, 0, -1) if ratios[i]]
    return exponents[0], [(high - low, low) for high, low in pairwise(exponents)], exponents[-1]
