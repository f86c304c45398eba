"""Any of the maps as x_(k+1) = f(x_k) + b x_(k-1), where b is 0 for a map of the line."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, fmpq, fmpq_poly, fmpz_poly

from exactcycles.arithmetic.balls import Number, magnitude, square, working_precision
from exactcycles.arithmetic.polynomial_ring import PARAMETER, Ratio
from exactcycles.maps.model import Map
from exactcycles.solving.newton import Matrix, Vector
from exactcycles.solving.real_roots import evaluate


def ratios(model: Map) -> tuple[Sequence[Ratio], Ratio]:
    """The coefficients of f, and b, as functions of the one free parameter."""
    if not model.is_henon:
        return model.coefficients, Ratio.of(0)
    ((name, value),) = model.fixed
    fixed = Ratio.of(value.numerator, value.denominator)
    a, b = (fixed, PARAMETER) if name == "a" else (model.family_parameter / Ratio.of(4), fixed)
    return (Ratio.of(1), Ratio.of(0), a * -1), b


def never_contracts(model: Map) -> bool:
    """Whether this is a Hénon map with |b| >= 1: its eigenvalues cannot both be small."""
    return any(name == "b" and not -1 < value < 1 for name, value in model.fixed)


def poles(model: Map) -> fmpz_poly:
    """The polynomial that vanishes where the map is not defined."""
    product = fmpz_poly(1)
    for coefficient in model.coefficients:
        product *= coefficient.denominator
    return product


@dataclass(frozen=True)
class Rule:
    """The recurrence in balls."""

    f: Any
    b: Number

    @cached_property
    def slope(self) -> Any:
        return self.f.derivative()

    def image(self, x: Number) -> Number:
        """f(x) by the mean value theorem, so that a ball grows no faster than the map makes it."""
        middle = x.mid()
        return self.f(middle) + self.slope(x) * (x - middle)

    def orbit(self, start: Vector, steps: int) -> list[Number]:
        """x_0, ..., x_steps, from [x_0] or from [x_0, x_-1]."""
        points, planar = list(start[::-1]), len(start) == 2
        for _ in range(steps):
            image = self.image(points[-1])
            points.append(image + self.b * points[-2] if planar else image)
        return points[len(start) - 1 :]

    def monodromy(self, points: Vector) -> list[list[Number]]:
        """The derivative of (x_n, x_(n-1)) by (x_0, x_-1), along x_0, ..., x_(n-1)."""
        new: list[Number] = [1, 0]
        old: list[Number] = [0, 1]
        for x in points:
            d = self.slope(x)
            new, old = [d * new[0] + self.b * old[0], d * new[1] + self.b * old[1]], new
        return [new, old]

    def trace(self, points: Vector) -> Number:
        """For a map of the line, this is the multiplier."""
        new, old = self.monodromy(points)
        return new[0] + old[1]

    def defects(self, points: Vector) -> list[list[Number]]:
        """How far each point is from following the two before it around a cycle, as a column."""
        n = len(points)
        return [
            [self.f(x) + self.b * points[k - 1] - points[(k + 1) % n]] for k, x in enumerate(points)
        ]

    def defect_jacobian(self, points: Vector) -> list[list[Number]]:
        n, slope = len(points), self.slope
        rows: list[list[Number]] = [[0] * n for _ in points]
        for k, x in enumerate(points):
            rows[k][k] += slope(x)
            rows[k][k - 1] += self.b
            rows[k][(k + 1) % n] -= 1
        return rows

    def growth_bits(self, points: Vector) -> int:
        """By how many bits rounding errors can grow once around the cycle."""
        with working_precision(32):
            slope, new, old, worst = self.slope, arb(1), arb(1), arb(1)
            # A complex product can widen a ball by more than the modulus.
            wrap = 2 if isinstance(points[0], acb) else 1
            for x in points:
                size = slope(x).abs_upper() * wrap
                new, old = (size * new + abs(self.b) * old + 1).upper(), new
                worst = worst.max(new)
            return magnitude(worst.upper())


def rule_over(model: Map, parameter: arb) -> Rule:
    """The recurrence for every parameter in a ball."""
    coefficients, b = ratios(model)
    return Rule(arb_poly([evaluate(c, parameter) for c in coefficients]), evaluate(b, parameter))


def rule_by_parameter(model: Map, parameter: arb) -> Rule:
    """The derivatives of f and of b by the parameter, over a ball."""

    def derivative(ratio: Ratio) -> Number:
        top, bottom = ratio.numerator, ratio.denominator
        slope = top.derivative() * bottom - top * bottom.derivative()
        return slope(parameter) / square(bottom(parameter))

    coefficients, b = ratios(model)
    return Rule(arb_poly(list(map(derivative, coefficients))), derivative(b))


@dataclass(frozen=True)
class Recurrence:
    """The recurrence at a rational parameter, exactly."""

    parameter: fmpq
    f: fmpq_poly
    b: fmpq

    @staticmethod
    def at(model: Map, value: fmpq | Fraction) -> "Recurrence":
        coefficients, b = ratios(model)
        t = fmpq(value.numerator, value.denominator)
        return Recurrence(t, fmpq_poly([evaluate(c, t) for c in coefficients]), evaluate(b, t))

    @property
    def degree(self) -> int:
        return self.f.degree()

    def rule(self, real: bool) -> Rule:
        f = arb_poly([arb(c) for c in self.f.coeffs()])
        return Rule(f if real else acb_poly(f), arb(self.b))

    def start(self, points: Vector) -> list[Number]:
        """The unknowns that determine the cycle with these points."""
        return [points[0], points[-1]] if self.b else [points[0]]

    def radius_bits(self) -> int:
        """An integer e such that every periodic point has modulus below 2^e, by Fujiwara's bound.

        At the largest point of a cycle, the two neighbours add at most 1 + |b| to |f'(0)|.
        """
        sizes = [abs(c) for c in self.f.coeffs()]
        sizes[1] += 1 + abs(self.b)
        shares = [(size / sizes[-1], self.degree - i) for i, size in enumerate(sizes[:-1]) if size]
        return 1 + max(-((q.q.bit_length() - q.p.bit_length() - 1) // k) for q, k in shares)

    def has_continuum(self, period: int) -> bool:
        """Whether the map has become linear, with infinitely many cycles of this period."""
        characteristic = fmpq_poly([-self.b, -self.f[1], 1])
        if self.degree > 1 or period > 6 or (characteristic(1) == 0 and self.f[0] != 0):
            return False
        return (characteristic % fmpq_poly(fmpz_poly.cyclotomic(period))).is_zero()


@dataclass(frozen=True)
class ClosedOrbit:
    """The equations of a point that returns after `period` steps, for interval Newton."""

    recurrence: Recurrence
    period: int
    guard_bits: int

    def _walk(self, u: Vector) -> tuple[Rule, list[Number]]:
        rule = self.recurrence.rule(real=isinstance(u[0], arb))
        return rule, rule.orbit(u, self.period)

    def residual(self, u: Vector) -> Vector:
        _, points = self._walk(u)
        return [points[-1 - i] - v for i, v in enumerate(u)]

    def jacobian(self, u: Vector) -> Matrix:
        rule, points = self._walk(u)
        rows, size = rule.monodromy(points[:-1]), range(len(u))
        return [[rows[i][j] - int(i == j) for j in size] for i in size]
