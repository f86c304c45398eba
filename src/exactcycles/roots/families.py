"""What each family gives the root product: its equations, centres and leading coefficient."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any, ClassVar

from flint import arb

from exactcycles.balls import Number
from exactcycles.conditions import CycleClass
from exactcycles.counting import class_count, cycle_count, cycle_degree, shorter_classes
from exactcycles.roots.equations import CubicCycle, HenonCycle, QuadraticCycle
from exactcycles.roots.newton import Vector

CycleEquations = QuadraticCycle | CubicCycle | HenonCycle


@dataclass(frozen=True)
class Quadratic:
    """T/4 - x^2. In w = 2x its rule is w_k^2 = T - 2 w_(k+1), so P_n has integer coefficients."""

    degree_of_map: ClassVar[int] = 2
    odd: ClassVar[bool] = False
    # Where |T| = 1, the largest point of a cycle has |w|^2 <= 1 + 2|w|, and f' = -w.
    slope_bound: ClassVar[Fraction] = Fraction(2415, 1000)
    # For the size estimate only: the answer's bits per degree, and products per step of the map.
    bits_per_degree: ClassVar[float] = 2.0
    products: ClassVar[float] = 14

    def cycles(self, cycles: CycleClass) -> int:
        return cycle_count(cycles.period)

    def degree(self, cycles: CycleClass) -> int:
        return cycle_degree(cycles.period)

    def leading_coefficient(self, cycles: CycleClass) -> int:
        """In size, that of the highest power of the parameter when P_n is monic in lam."""
        return 1

    def centres(self, cycles: CycleClass) -> tuple[Any, Any]:
        """The critical point and the parameter, as arrays, at each superstable cycle."""
        from exactcycles.roots.centres import quadratic_centres

        parameters = quadratic_centres(cycles.period)
        return 0 * parameters, parameters

    def path_equations(self, cycles: CycleClass, multiplier: Number) -> CycleEquations:
        """The equations to follow from the centres."""
        return QuadraticCycle(cycles.period, lambda: multiplier)

    def equations(self, cycles: CycleClass, multiplier: Number, b: arb) -> CycleEquations:
        """The equations to solve."""
        return self.path_equations(cycles, multiplier)

    def unknowns(self, cycles: CycleClass, path_end: Vector) -> Vector:
        """A start for `equations`, from a solution of `path_equations`."""
        return path_end


@dataclass(frozen=True)
class Henon(Quadratic):
    """The Hénon map at a tiny b, where each root is a perturbed root of the quadratic family."""

    # Where |A| = |b| = 1, |w|^2 <= 1 + 4|w|; this bounds the eigenvalues of [[|w|, 1], [1, 0]].
    slope_bound: ClassVar[Fraction] = Fraction(4461, 1000)
    products: ClassVar[float] = 26

    def equations(self, cycles: CycleClass, multiplier: Number, b: arb) -> CycleEquations:
        superstable = multiplier.is_zero()
        trace = multiplier if superstable else multiplier + (-b) ** cycles.period / multiplier
        return HenonCycle(cycles.period, lambda: trace, lambda: b)

    def unknowns(self, cycles: CycleClass, path_end: Vector) -> Vector:
        x, parameter = path_end
        return [x, self.path_equations(cycles, 0).orbit(path_end)[-2], parameter]


@dataclass(frozen=True)
class Cubic(Quadratic):
    """r x - x^3, followed as r z (1 - z^2) so that cycles at negative r are real too."""

    degree_of_map: ClassVar[int] = 3
    odd: ClassVar[bool] = True
    # Where |r| = 1, the largest point of a cycle has |x|^2 <= 2, and f' = r - 3x^2.
    slope_bound: ClassVar[Fraction] = Fraction(7)
    bits_per_degree: ClassVar[float] = 1.6
    products: ClassVar[float] = 28

    def cycles(self, cycles: CycleClass) -> int:
        return class_count(cycles.period, cycles.sign)

    def degree(self, cycles: CycleClass) -> int:
        return cycles.period * self.cycles(cycles)

    def leading_coefficient(self, cycles: CycleClass) -> int:
        return 1 << _outer_points(cycles.period, cycles.sign)

    def centres(self, cycles: CycleClass) -> tuple[Any, Any]:
        from exactcycles.roots.centres import CUBIC_CRITICAL_POINT, cubic_centres

        parameters = cubic_centres(cycles.period, cycles.sign)
        return 0 * parameters + CUBIC_CRITICAL_POINT, parameters

    def path_equations(self, cycles: CycleClass, multiplier: Number) -> CycleEquations:
        return CubicCycle(cycles.period, lambda: multiplier, cycles.sign)


@cache
def _outer_points(period: int, sign: int) -> int:
    """Over one cycle of each class, how many points tend to z = ±1 rather than 0 as r grows.

    There f' is near -2r rather than r. Two thirds of the 3^n solutions of f^n(z) = sign*z are such
    points, and each has a mirror image.
    """
    shorter = sum(_outer_points(d, s) for d, s in shorter_classes(period, sign, odd=True))
    points: int = 3 ** (period - 1)
    return points - shorter


Family = Quadratic
