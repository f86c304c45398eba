"""The cycles of z^d + c, whose equations need about half the products of any other form."""

from dataclasses import dataclass

from flint import acb

from exactcycles.arithmetic.balls import Number, arithmetic_for
from exactcycles.families.family import Lazy
from exactcycles.families.polynomial import PolynomialFamily
from exactcycles.families.polynomial_cycle import values_at
from exactcycles.solving.newton import Matrix, Vector


def is_unicritical(family: PolynomialFamily) -> bool:
    """Whether the map is a t y^d + b, for constants a and b: z^d + c with c^(d-1) = a b^(d-1) t."""
    constant, *middle, top = family.coefficients
    is_multiple_of_t = top.degree == 1 and not top.top[0] and len(top.bottom) == 1
    return bool(constant) and constant.degree == 0 and not any(middle) and is_multiple_of_t


@dataclass(frozen=True)
class UnicriticalCycle:
    """f^n(z) = z and (f^n)'(z) = multiplier, in (z, c), for the f = z^d + c of such a family."""

    family: PolynomialFamily
    period: int
    multiplier: Lazy
    guard_bits: int = 64

    def unknowns(self, u: Vector) -> Vector:
        """From balls around the family's (y, t), balls around one (z, c) with the same cycle."""
        constant, *_, top = values_at(self.family.coefficients, u[1])
        order, top = self.family.degree - 1, acb(top)
        # The second root is taken near 1, away from the cut.
        near = top.mid().root(order).mid()
        stretch = near * (top / near**order).root(order)
        return [stretch * u[0], stretch * constant]

    def parameter(self, u: Vector) -> Number:
        """The family's t."""
        constant, *_, top = values_at(self.family.coefficients, acb(1))
        return (u[1] / constant) ** (self.family.degree - 1) / top

    def residual(self, u: Vector) -> Vector:
        """The value of each equation."""
        (z, c), degree, times = u, self.family.degree, arithmetic_for(u[0])[1]
        product: Number = 1
        for _ in range(self.period):
            product, z = times(product, z), _power(z, degree) + c
        return [z - u[0], _power(product, degree - 1) * degree**self.period - self.multiplier()]

    def jacobian(self, u: Vector) -> Matrix:
        """For each equation, its derivatives by z and c."""
        (z, c), degree, steps = u, self.family.degree, []
        before: Number = 1
        for index in range(self.period):
            lower = _power(z, degree - 1)
            steps.append((z, degree * lower, before))
            before = before * z
            z = lower * z + c if index + 1 < self.period else z
        # In reverse: the derivatives by this point of the last point, and of the points' product.
        last: Number = 1
        product: Number = 0
        after: Number = 1
        last_by_c: Number = 0
        product_by_c: Number = 0
        for z, slope, earlier in reversed(steps):
            last_by_c, product_by_c = last_by_c + last, product_by_c + product
            last, product, after = last * slope, product * slope + earlier * after, after * z
        outer = _power(before, degree - 2) * ((degree - 1) * degree**self.period)
        return [[last - 1, last_by_c], [outer * product, outer * product_by_c]]


def _power(z: Number, exponent: int) -> Number:
    if exponent < 2:
        return z if exponent else 1
    square, times = arithmetic_for(z)
    even = square(_power(z, exponent // 2))
    return times(even, z) if exponent % 2 else even
