"""Any polynomial map of the line with one parameter, with its symmetries divided out.

If f(x) = x g(x^k), rotation by a k-th root of unity permutes the cycles, and y = x^k obeys the
folded map F(y) = y g(y)^k. Along a cycle of F the values of g multiply to a k-th root of unity, the
cycle's turn: after that many steps x has come back, turned. Without such symmetry F is f.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations
from math import gcd
from typing import NamedTuple

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import PARAMETER, RING, B, Ratio, in_t
from exactcycles.arithmetic.counting import divisors, proper_divisors, totient
from exactcycles.maps.model import Map

Ratios = tuple[Ratio, ...]
"""A polynomial in the state, by rising powers, whose coefficients depend on the parameter."""

_ZERO = Ratio.of(0)
# Above this degree a shift takes a while, and symmetry that only it would show is not sought.
_CENTRED_DEGREE = 16


class FoldedType(NamedTuple):
    """The cycles of the folded map with this period, whose turn has this order."""

    period: int
    order: int = 1


@dataclass(frozen=True)
class PolynomialFamily:
    """The map f, in a parameter t that the user's parameter determines."""

    coefficients: Ratios
    inner: Ratio = PARAMETER
    """t as a function of the user's parameter."""

    @staticmethod
    def of(model: Map) -> "PolynomialFamily":
        """The family of a polynomial map of the line, in the form with the fewest roots.

        >>> from exactcycles.maps.resolve import resolve_map
        >>> family = PolynomialFamily.of(resolve_map("x^3 + c"))  # t y^3 + 1, where t = c^2
        >>> [a.top for a in family.coefficients], family.inner.top
        ([(1,), (), (), (0, 1)], (0, 0, 1))
        """
        forms = [_in_a_power(model.coefficients)]
        if model.coefficients[-2] and (model.degree <= _CENTRED_DEGREE or model.is_odd):
            forms.append(_in_a_power(model.centred))
        return max(forms, key=lambda form: (form.symmetry, form.inner.degree))

    @property
    def degree(self) -> int:
        """The degree of f, and of F."""
        return len(self.coefficients) - 1

    @cached_property
    def symmetry(self) -> int:
        """The number k of rotations that commute with f."""
        return gcd(*(i - 1 for i, a in enumerate(self.coefficients) if a))

    @cached_property
    def quotient(self) -> Ratios:
        """g, for a map with symmetry."""
        return self.coefficients[1 :: self.symmetry]

    @cached_property
    def slope(self) -> Ratios:
        """f', as a polynomial in y. Over a cycle of F it multiplies to the multiplier/turn."""
        return tuple(a * i for i, a in enumerate(self.coefficients))[1 :: self.symmetry]

    @cached_property
    def folded(self) -> Ratios:
        """F."""
        if self.symmetry == 1:
            return self.coefficients
        product = [_ZERO, Ratio.of(1)]
        for _ in range(self.symmetry):
            factor, product = product, [_ZERO] * (len(product) + len(self.quotient) - 1)
            for i, a in enumerate(factor):
                for j, b in enumerate(self.quotient):
                    product[i + j] += a * b
        return tuple(product)

    @cached_property
    def folded_by_parameter(self) -> Ratios:
        """The derivative of F by t."""
        return tuple(by_parameter(a) for a in self.folded)

    def shorter_types(self, cycles: FoldedType) -> list[FoldedType]:
        """The types that, run several times, have this period and turn."""
        period, order = cycles
        pairs = ((d, j) for d in proper_divisors(period) for j in divisors(self.symmetry))
        return [FoldedType(d, j) for d, j in pairs if j // gcd(j, period // d) == order]

    def dynatomic_powers(self, cycles: FoldedType) -> dict[FoldedType, int]:
        """The powers of the gaps whose product vanishes just at the points of this type.

        The gap of type (m, j) is F^m(y) - y without symmetry. With it, it is the j-th cyclotomic
        polynomial of f^m(x)/x.
        """
        powers = Counter({cycles: 1})
        for shorter in self.shorter_types(cycles):
            powers.subtract(self.dynatomic_powers(shorter))
        return {gap: power for gap, power in powers.items() if power}

    def points(self, cycles: FoldedType) -> int:
        """How many points the cycles of this type have in all."""
        k, powers = self.symmetry, self.dynatomic_powers(cycles).items()
        return sum(e * totient(j) * (self.degree**m - (k > 1)) // k for (m, j), e in powers)


def by_parameter(a: Ratio) -> Ratio:
    """The derivative of a rational function of the parameter."""
    top, bottom = a.numerator, a.denominator
    return Ratio.of(top.derivative() * bottom - top * bottom.derivative(), bottom * bottom)


def cleared(ratios: Ratios) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """A polynomial in the state as a numerator in RING, whose b is the state, and a denominator."""
    common = reduce(lambda a, b: a * b / a.gcd(b), (a.denominator for a in ratios))
    terms = (in_t(a.numerator * (common / a.denominator)) * B**i for i, a in enumerate(ratios))
    return sum(terms, RING.constant(0)), in_t(common)


def _in_a_power(coefficients: Ratios) -> PolynomialFamily:
    """The map in t = p^n, for the largest n that stretching x by a power of p allows."""
    k = PolynomialFamily(coefficients).symmetry
    spreads, weights = [], {}
    for i, a in enumerate(coefficients):
        if a:
            top, bottom = ([e for e, c in enumerate(side) if c] for side in (a.top, a.bottom))
            spreads += [e - side[0] for side in (top, bottom) for e in side]
            weights[i] = top[0] - bottom[0], (i - 1) // k
    spreads += [e * n - f * m for (e, m), (f, n) in combinations(weights.values(), 2)]
    for power in reversed(divisors(gcd(*spreads) or 1)[1:]):
        for stretch in sorted(range(1 - power, power), key=lambda s: (abs(s), -s)):
            if all((e + stretch * m) % power == 0 for e, m in weights.values()):
                stretched = (
                    _deflated(a, stretch * weights[i][1], power) if a else a
                    for i, a in enumerate(coefficients)
                )
                return PolynomialFamily(tuple(stretched), Ratio((*[0] * power, 1), (1,)))
    return PolynomialFamily(coefficients)


def _deflated(a: Ratio, shift: int, power: int) -> Ratio:
    a = Ratio.of(a.numerator.left_shift(max(shift, 0)), a.denominator.left_shift(max(-shift, 0)))
    return Ratio(a.top[::power], a.bottom[::power])
