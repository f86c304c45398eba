"""Expected values for a map of the line, from resultants with dynatomic polynomials modulo a prime.

If h is monic and its roots are the points of some cycles of period n, then Res(h, c((f^n)')) is the
n-th power of the product of c(multiplier) over those cycles.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from math import floor, prod
from typing import NamedTuple

from flint import fmpz_poly, nmod, nmod_poly

from exactcycles.arithmetic.counting import divisors, mobius, proper_divisors
from exactcycles.arithmetic.polynomial_ring import Ratio
from exactcycles.arithmetic.residues import interpolated, root_of_unity
from exactcycles.maps.model import Map

Group = tuple[str, int | None]
"""A role and a parent period."""


class Points(NamedTuple):
    """The points of one period: of the cycles that are their own mirror image, or of the rest."""

    period: int
    symmetric: bool = False

    @property
    def steps(self) -> int:
        """The multiplier here is the product of f' over this many: half, if there is a half."""
        return self.period // 2 if self.symmetric and self.period > 1 else self.period


def _value(ratio: Ratio, t: nmod) -> nmod:
    prime = t.modulus()
    return nmod_poly(ratio.numerator, prime)(t) / nmod_poly(ratio.denominator, prime)(t)


def _slope_bounds(coefficients: tuple[Ratio, ...]) -> tuple[fmpz_poly, Fraction]:
    """s and g such that, at every periodic point, s(t) f' has no pole and f' = O(t^g)."""
    degree, common = len(coefficients) - 1, fmpz_poly([1])
    for c in coefficients:
        common *= c.denominator / c.denominator.gcd(common)
    leading = coefficients[-1].numerator * (common / coefficients[-1].denominator)
    orders = {k: len(c.top) - len(c.bottom) for k, c in enumerate(coefficients) if c}
    # At a cycle's largest point, the leading term is balanced by a lower one or by the next point.
    rivals = [(k, order) for k, order in orders.items() if k < degree] + [(1, 0)]
    point = max(Fraction(order - orders[degree], degree - k) for k, order in rivals)
    growth = max(order + (k - 1) * point for k, order in orders.items() if k)
    return common * leading ** (degree - 2), growth


class _Dynatomic:
    """The map at one parameter value. Raises ZeroDivisionError where it is degenerate."""

    def __init__(self, model: Map, t: nmod) -> None:
        coefficients = model.centred if model.is_odd else model.coefficients
        self._f = nmod_poly([_value(c, t) for c in coefficients], t.modulus())
        if self._f.degree() != model.degree:
            raise ZeroDivisionError
        self._odd, self._x = model.is_odd, nmod_poly([0, 1], t.modulus())
        self._iterates = [self._x]
        self.polynomial = cache(self._polynomial)

    def iterate(self, times: int) -> nmod_poly:
        while len(self._iterates) <= times:
            self._iterates.append(self._f.compose(self._iterates[-1]))
        return self._iterates[times]

    def _exact(self, period: int, repeats: Iterable[int], sign: int) -> nmod_poly:
        one, origin = self._x**0, self._x if self._odd else self._x**0
        sides = {1: one, -1: one}
        for c in repeats:
            if mobius(c):
                sides[mobius(c)] *= (self.iterate(period // c) - self._x * sign) / origin
        return sides[1] / sides[-1]

    def _polynomial(self, points: Points) -> nmod_poly:
        period, half = points.period, points.period // 2
        if not points.symmetric:
            h = self._exact(period, divisors(period), 1)
            if self._odd and period % 2 == 0:
                h /= self.polynomial(Points(period, True))
        elif period == 1:
            h = self._x
        else:
            h = self._exact(half, (c for c in divisors(half) if c % 2), -1)
        return h * (1 / h.leading_coefficient())

    def resultant(self, points: Points, condition: nmod_poly) -> nmod:
        h = self.polynomial(points)
        multiplier = self.iterate(points.steps).derivative() % h
        # Horner's rule: compose_mod would first reduce the condition modulo h.
        value = self._x * 0
        for coefficient in reversed(condition.coeffs()):
            value = (value * multiplier + coefficient) % h
        return h.resultant(value)


class LineCheck:
    """Each value is that of a factor to the power `exponent`, up to a constant for each prime."""

    def __init__(self, model: Map, period: int, prime: int, generic: int) -> None:
        """`generic` is a random value of the multiplier."""
        self._model, self._period, self._prime, self._generic = model, period, prime, generic
        self.exponent = 2 * period
        self._poles = cache(self._poles_by_interpolation)

    def expected(self, t: int, condition: fmpz_poly, onset: bool, half: bool) -> dict[Group, nmod]:
        """By group, at the parameter t; `condition` vanishes at the wanted multipliers."""
        period, point = self._period, nmod(t, self._prime)
        at = _Dynatomic(self._model, point)

        def value(points: Points, c: fmpz_poly) -> nmod:
            cleared = at.resultant(points, nmod_poly(c, self._prime))
            cleared *= self._denominator(points, at, point) ** c.degree()
            mirrored = self._model.is_odd and not points.symmetric
            return cleared ** (self.exponent // (points.period * (2 if mirrored else 1)))

        def fold(points: Points, order: int, sign: int = 1) -> nmod:
            return value(points, fmpz_poly.cyclotomic(order)(fmpz_poly([0, sign])))

        own = Points(period, symmetric=True)
        if half:
            return {("symmetric", None): value(own, condition)}
        groups: dict[Group, nmod] = {("main", None): value(Points(period), condition)}
        if self._model.is_odd and (period == 1 or period % 2 == 0):
            groups["symmetric", None] = value(own, condition.inflate(period // own.steps))
        if not onset:
            return groups

        # Where the whole product is 0, so that nothing can be divided out, only that is reported.
        if not prod(groups.values(), start=point**0):
            return {("main", None): point * 0}
        original = groups.pop(("main", None))
        for parent in proper_divisors(period):
            born = fold(Points(parent), period // parent)
            if self._model.is_odd and parent == 1 and period % 2:
                born *= fold(Points(1, True), period)
            if self._model.is_odd and parent % 2 == 0:
                born *= fold(Points(parent, True), 2 * period // parent, -1)
            groups["branch", parent], original = born, original / born
        if ("symmetric", None) in groups:
            breaking = fold(own, 1)
            original, groups["symmetric", None] = (
                original / breaking,
                groups["symmetric", None] * breaking,
            )
            for parent in proper_divisors(period):
                if parent == 1 or (parent % 2 == 0 and period // parent % 2):
                    born = fold(Points(parent, True), period // parent, 1 if parent == 1 else -1)
                    groups["symmetric", parent] = born
                    groups["symmetric", None] /= born
        return {("original", None): original, **groups}

    def _denominator(self, points: Points, at: _Dynatomic, t: nmod) -> nmod:
        """The least common denominator of Res(h, lam - multiplier), at t."""
        model, count = self._model, at.polynomial(points).degree() * points.steps
        if model.family is None:
            return self._poles(points, count)(t)
        # f' grows like the square root of T, or like r.
        degree = count // 2 if model.family == "quadratic" else count
        return nmod_poly(model.family_parameter.denominator, self._prime)(t) ** degree

    def _poles_by_interpolation(self, points: Points, count: int) -> nmod_poly:
        model, prime = self._model, self._prime
        clearing, growth = _slope_bounds(model.centred if model.is_odd else model.coefficients)
        scale = nmod_poly(clearing, prime)
        if scale.degree() == 0:
            return scale**0
        # Times scale^count the resultant is a polynomial of known degree; see what of that cancels.
        degree = floor((clearing.degree() + max(growth, Fraction(0))) * count)
        size = 1 << degree.bit_length()
        root, shift = root_of_unity(size, prime), self._generic + 1
        condition = nmod_poly([self._generic, -1], prime)
        values = []
        for t in (nmod(pow(root, j, prime), prime) * shift for j in range(size)):
            values.append(
                int(_Dynatomic(model, t).resultant(points, condition) * scale(t) ** count)
            )
        numerator = nmod_poly(interpolated([values], prime)[0], prime)
        unshifted = numerator.compose(nmod_poly([0, pow(shift, -1, prime)], prime))
        return scale**count / (scale**count).gcd(unshifted)
