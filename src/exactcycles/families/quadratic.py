"""The quadratic family R - x^2, to which every quadratic map of the line is conjugate."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.balls import Number, arithmetic_for, square
from exactcycles.arithmetic.counting import cycle_degree, original_degree
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.families.family import (
    CycleEquations,
    KneadingFamily,
    Lazy,
    OrbitEquations,
)
from exactcycles.families.kneading import FALLING, RISING, Word
from exactcycles.maps.line_map import LineMap
from exactcycles.maps.model import Map
from exactcycles.solving.newton import Matrix, Vector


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
        for _ in range(self.period - 1):
            steps.append((-2 * x, squared := square(x)))
            x = parameter - squared
        # The derivative of `after` by its first point is -2*bend, and f'^2 is a square that the
        # orbit has: so a step takes three products, where reverse mode takes four.
        after = -2 * x
        bend: Number = 1
        x_by_parameter: Number = 1
        bends: Number = 0
        for derivative, squared in reversed(steps):
            x_by_parameter, bends = x_by_parameter + after, times(derivative, bends + bend)
            after, bend = times(after, derivative), after + 4 * times(squared, bend)
        return [[after - 1, x_by_parameter], [-2 * bend, -2 * bends]]


@dataclass(frozen=True)
class Quadratic(KneadingFamily):
    """T/4 - x^2. In w = 2x its rule is w_k^2 = T - 2 w_(k+1), so P_n has integer coefficients.

    Its words, in R = T/4, are those of Metropolis, Stein and Stein.
    """

    name, degree_of_map, bits_per_degree, products = "Quadratic", 2, 2.0, 14
    # Where |T| = 1, the largest point of a cycle has |w|^2 <= 1 + 2|w|, and f' = -w.
    slope_bound = Fraction(2415, 1000)

    laps, letters, lowest, highest, sides = 2, "LCR", fmpq(-1, 4), fmpq(2), (1,)
    tip = bytes([FALLING, RISING])

    named, papers_parameter, papers_scale = ("logistic", "T"), "R", 4
    iteration, pictured_windows, pictured_bulbs = "x -> {} - x^2", 8, (8, 12)

    def conjugacy(self, model: Map) -> tuple[RationalFunction, ...] | None:
        if len(model.states) > 1 or model.degree != 2:
            return None
        if not (line := LineMap.of(model)).is_polynomial:
            return None
        c, b, a = (RationalFunction.of(entry, line.bottom[0]) for entry in line.top)
        return (b * b - b * 2 - a * c * 4,)

    def coefficients(self, parameter: Any) -> tuple[Any, ...]:
        return parameter, 0, -1

    def original_degree(self, period: int) -> int:
        return original_degree(period)

    def degree_for(self, period: int, size: int) -> int:
        return period * size // 2

    def critical_point(self) -> arb:
        return arb(0)

    def step(self, x: arb, parameter: arb) -> arb:
        return parameter - x * x

    def lap(self, x: arb, critical: arb) -> int | None:
        return FALLING if x > critical else RISING if x < critical else None

    def cycle(self, word: Word, multiplier: Number) -> OrbitEquations:
        return QuadraticCycle(len(word), lambda: multiplier)

    def height(self, x: arb) -> arb:
        return x

    def spell(self, word: Word, side: int) -> str:
        return "".join(self.letters[symbol] for symbol in word)

    def read(self, text: str) -> tuple[Word, int]:
        return bytes(map(self.letters.index, text)), 1

    def degree(self, cycles: OrbitType) -> int:
        return cycle_degree(cycles.period)

    def centres(self, cycles: OrbitType) -> tuple[Any, Any]:
        """The critical point and R at each superstable cycle; one of each conjugate pair.

        >>> Quadratic().centres(OrbitType(3))[1].round(4).tolist()
        [(0.1226+0.7449j), (1.7549+0j)]
        """
        from exactcycles.families.centres import CriticalRecurrence, find_centres

        orbit = CriticalRecurrence(2, 0.0, lambda z, slope, t: (t - z * z, 1 - 2 * z * slope), 1.0)
        parameters = find_centres(orbit, cycles.period, 1, self.degree(cycles))
        return 0 * parameters, parameters

    def path_equations(self, cycles: OrbitType, multiplier: Number) -> CycleEquations:
        return QuadraticCycle(cycles.period, lambda: multiplier)
