"""The odd cubic family r x - x^3, to which every odd cubic map of the line is conjugate."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from flint import arb, fmpq

from exactcycles.arithmetic.algebra.polynomial_ring import PARAMETER, Ratio
from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.balls import Number, arithmetic_for, square
from exactcycles.arithmetic.counting import class_count, shorter_classes, totient
from exactcycles.equations.conditions import eigenvalue
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.families.family import (
    CycleEquations,
    KneadingFamily,
    Lazy,
    OrbitEquations,
)
from exactcycles.families.kneading import END, FALLING, OUTER, RISING, Word, sign_of
from exactcycles.maps.line_map import LineMap
from exactcycles.maps.model import Map, polynomial_map
from exactcycles.solving.newton import Matrix, Vector

# CubicCycle is quick, but widens its balls by up to three bits a step more than the map does.
_SHORT_CUBIC = 16
_NORMAL_FORM = polynomial_map(
    "r*x - r*x^3", "x", "r", (Ratio.of(0), PARAMETER, Ratio.of(0), PARAMETER * -1)
)
_CRITICAL_POINT = 1 / math.sqrt(3)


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
class Cubic(KneadingFamily):
    """r x - x^3, followed as r z (1 - z^2) so that cycles at negative r are real too.

    Its critical points are C = 1/sqrt(3) and D = -C, and its laps are L, M and R.
    """

    name, degree_of_map, odd, bits_per_degree, products = "Cubic", 3, True, 1.6, 28
    # Where |r| = 1, the largest point of a cycle has |x|^2 <= 2, and f' = r - 3x^2.
    slope_bound = Fraction(7)

    laps, letters, lowest, highest, sides = 3, "LDMCR", fmpq(1), fmpq(3), (1, -1)
    tip = bytes([OUTER, OUTER])

    named, papers_parameter = ("cubic", "r"), "r"
    iteration, pictured_windows, pictured_bulbs = "x -> {}*x - x^3", 6, (5, 8)

    def conjugacy(self, model: Map) -> tuple[RationalFunction, ...] | None:
        if len(model.states) > 1 or model.degree != 3:
            return None
        if not (line := LineMap.of(model)).is_polynomial or not (odd := line.odd_form):
            return None
        return (RationalFunction.of(odd.top[1], odd.bottom[0]),)

    def coefficients(self, parameter: Any) -> tuple[Any, ...]:
        return 0, parameter, 0, -1

    def original_degree(self, period: int) -> int:
        """The degree in r of the onset factor of mirror pairs that have no parent.

        >>> [Cubic().original_degree(n) for n in range(1, 9)]
        [0, 0, 8, 22, 112, 304, 1080, 3108]
        """
        shorter = shorter_classes(period, 1, odd=True)
        branches = sum(d * class_count(d, sign) * totient(period // d) for d, sign in shorter)
        return period * class_count(period, 1) - branches - period % 2 * totient(period)

    def degree_for(self, period: int, size: int) -> int:
        return period * size

    def critical_point(self) -> arb:
        return arb(3).rsqrt()

    def step(self, x: arb, parameter: arb) -> arb:
        # By the mean value theorem, so that a ball grows no faster than the map makes it.
        middle = x.mid()
        return abs(parameter * (middle * (1 - middle * middle) + (1 - 3 * x * x) * (x - middle)))

    def lap(self, x: arb, critical: arb) -> int | None:
        return RISING if x < critical else OUTER if x > 1 else FALLING if critical < x < 1 else None

    def cycle(self, word: Word, multiplier: Number) -> OrbitEquations:
        if len(word) > _SHORT_CUBIC:
            return orbit_system(
                _NORMAL_FORM, OrbitType(len(word), sign_of(word)), eigenvalue(multiplier)
            )
        return CubicCycle(len(word), lambda: multiplier, sign_of(word))

    def height(self, x: arb) -> arb:
        return abs(x)

    def spell(self, word: Word, side: int) -> str:
        letters, sign = [], 1
        for symbol in word:
            sign *= side
            letters.append(("MM", "DC", "LR", "LR")[symbol][sign > 0])
            sign *= -1 if symbol == OUTER else 1
        half = "".join(letters)
        return half if sign > 0 else half + half.translate(str.maketrans("LRD", "RLC"))

    def read(self, text: str) -> tuple[Word, int]:
        side = -1 if text[0] in "LD" else 1
        half = text[: text.index("D") + 1] if "D" in text else text
        symbols, later, steps = [], (1 if half[-1] == "C" else -1), 0
        for letter in reversed(half[:-1]):
            steps += 1
            if letter == "M":
                symbols.append(RISING)
                continue
            # The sign changes with `side` at every step, and once more after an outer point.
            sign = 1 if letter in "CR" else -1
            symbols.append(FALLING if sign * side**steps == later else OUTER)
            later, steps = sign, 0
        return bytes(reversed(symbols)) + END, side

    def cycles(self, cycles: OrbitType) -> int:
        return class_count(cycles.period, cycles.sign)

    def degree(self, cycles: OrbitType) -> int:
        return cycles.period * self.cycles(cycles)

    def leading_coefficient(self, cycles: OrbitType) -> int:
        return 1 << _outer_points(cycles.period, cycles.sign)

    def centres(self, cycles: OrbitType) -> tuple[Any, Any]:
        """The r at which the critical point first returns, as `cycles.sign` times itself."""
        from exactcycles.families.centres import CriticalRecurrence, find_centres

        orbit = CriticalRecurrence(3, _CRITICAL_POINT, _critical_step, 2 / 3 * _CRITICAL_POINT)
        parameters = find_centres(orbit, cycles.period, cycles.sign, self.degree(cycles))
        return 0 * parameters + _CRITICAL_POINT, parameters

    def path_equations(self, cycles: OrbitType, multiplier: Number) -> CycleEquations:
        return CubicCycle(cycles.period, lambda: multiplier, cycles.sign)


def _critical_step(z: Number, slope: Number, r: Number) -> tuple[Number, Number]:
    squared = z * z
    unscaled = z * (1 - squared)
    return r * unscaled, unscaled + r * (1 - 3 * squared) * slope


@cache
def _outer_points(period: int, sign: int) -> int:
    """Over one cycle of each class, how many points tend to z = ±1 rather than 0 as r grows.

    There f' is near -2r rather than r. Two thirds of the 3^n solutions of f^n(z) = sign*z are such
    points, and each has a mirror image.
    """
    shorter = sum(_outer_points(d, s) for d, s in shorter_classes(period, sign, odd=True))
    points: int = 3 ** (period - 1)
    return points - shorter
