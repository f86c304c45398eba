"""The orbit of a critical point, exactly, as algebraic functions of the parameter.

The map degenerates where its leading coefficient vanishes or a coefficient has a pole. Only the
irreducible polynomials of those parameters occur in denominators, so their powers are kept apart.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import lcm, prod

from flint import fmpq, fmpq_poly, fmpz_poly, nmod_poly
from flint.utils.flint_exceptions import DomainError

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio, to_columns
from exactcycles.arithmetic.algebra.small_matrices import characteristic_coefficients
from exactcycles.checks.irreducibility import factored
from exactcycles.families.polynomial import FoldedType, PolynomialFamily, Ratios, cleared

_PRIME = 2**61 - 1


@dataclass(frozen=True)
class FactoredRatio:
    """unit * core * the degenerate factors to the powers `orders`; `core` is prime to those."""

    unit: fmpq
    core: fmpz_poly
    orders: tuple[int, ...]


@dataclass(frozen=True)
class AlgebraicFunction:
    """sum(vector[i] * root^i), over the degenerate factors to the powers `poles`."""

    vector: tuple[fmpq_poly, ...]
    poles: tuple[int, ...]

    def __bool__(self) -> bool:
        return any(self.vector)


def degenerate_factors(family: PolynomialFamily) -> list[fmpz_poly]:
    """The primitive irreducible polynomials whose roots are the degenerate parameters."""
    sides = (family.coefficients[-1].numerator, *(a.denominator for a in family.coefficients))
    return [factor for factor, _ in prod(sides, start=fmpz_poly(1)).factor()[1]]


def critical_orbits(family: PolynomialFamily) -> list["CriticalOrbit"]:
    """One for each irreducible factor of f', as a polynomial in y."""
    places, orbits = degenerate_factors(family), []
    for factor, power, _ in factored(cleared(family.slope)[0]):
        if degree := factor.degrees()[1]:
            columns = to_columns(factor)
            equation = [columns.get((i, 0), fmpz_poly()) for i in range(degree + 1)]
            orbits.append(CriticalOrbit(family, places, equation, power))
    return orbits


class CriticalOrbit:
    """The orbit of a root c of an irreducible `equation`, and so of all its conjugates at once.

    Its `root` is c times the equation's leading coefficient, which has a monic equation.
    """

    def __init__(
        self,
        family: PolynomialFamily,
        places: list[fmpz_poly],
        equation: list[fmpz_poly],
        multiplicity: int,
    ) -> None:
        self.family, self.places, self.multiplicity = family, places, multiplicity
        *lower, lead = equation
        self.equation = tuple(Ratio.of(a, lead) for a in equation)
        self.size = len(lower)
        self._lower = [fmpq_poly(a * lead ** (self.size - 1 - i)) for i, a in enumerate(lower)]
        one = self.constant(Ratio.of(1))
        root = AlgebraicFunction(self._reduced([fmpq_poly(), fmpq_poly(1)]), one.poles)
        self._points = [self._product(root, self.constant(Ratio.of(1, lead)))]
        self._ratios = [one]
        self._displacements: dict[int, FactoredRatio | None] = {}
        self._gaps: dict[FoldedType, FactoredRatio | None] = {}

    def constant(self, value: Ratio) -> AlgebraicFunction:
        """A rational function whose poles are degenerate parameters."""
        unit, poles = _stripped(value.denominator, self.places)
        return AlgebraicFunction(self._reduced([fmpq_poly(value.numerator) / unit[0]]), poles)

    def point(self, steps: int) -> AlgebraicFunction:
        """F^steps(c)."""
        while len(self._points) <= steps:
            self._points.append(self._at(self.family.folded, self._points[-1]))
        return self._points[steps]

    def displacement(self, steps: int) -> AlgebraicFunction:
        """F^steps(c) - c."""
        return self.combination(self.point(steps), self.point(0), -1)

    def displacement_norm(self, steps: int) -> FactoredRatio | None:
        """The product of F^steps(c) - c over the conjugates of c; None if it is always 0."""
        if steps not in self._displacements:
            value = self.displacement(steps)
            self._displacements[steps] = self.norm(value) if value else None
        return self._displacements[steps]

    def gap_norm(self, gap: FoldedType) -> FactoredRatio | None:
        """The product of a gap over the conjugates of c; None if it is 0 at every parameter."""
        if self.family.symmetry == 1:
            return self.displacement_norm(gap.period)
        if gap not in self._gaps:
            value = self._at(_constants(fmpz_poly.cyclotomic(gap.order)), self._ratio(gap.period))
            self._gaps[gap] = self.norm(value) if value else None
        return self._gaps[gap]

    def gap_slope_norm(self, gap: FoldedType) -> FactoredRatio:
        """For a gap that is always 0: the same of its slope at c, up to a factor common to all."""
        if self.family.symmetry == 1:
            return self.norm(self.constant(Ratio.of(1)))
        turning = fmpz_poly.cyclotomic(gap.order).derivative().left_shift(1)
        return self.norm(self._at(_constants(turning), self._ratio(gap.period)))

    def norm(self, a: AlgebraicFunction) -> FactoredRatio:
        """Up to sign, the product of `a` over the conjugates of c."""
        denominator, rows = lcm(*(int(v.denom()) for v in a.vector)), [a.vector]
        while len(rows) < self.size:
            rows.append(self._reduced([fmpq_poly(), *rows[-1]]))
        # Without divisions, each of which costs FLINT ten products.
        matrix = [[(v * denominator).numer() for v in row] for row in rows]
        core, orders = _stripped(characteristic_coefficients(matrix)[-1], self.places)
        content = core.content()
        return FactoredRatio(
            fmpq(content, denominator**self.size),
            core / content,
            tuple(order - self.size * pole for order, pole in zip(orders, a.poles, strict=True)),
        )

    def combination(
        self, a: AlgebraicFunction, b: AlgebraicFunction, times: int = 1
    ) -> AlgebraicFunction:
        """a + times*b."""
        poles = tuple(map(max, a.poles, b.poles))

        def widening(old: tuple[int, ...]) -> fmpz_poly:
            powers = zip(self.places, poles, old, strict=True)
            return prod((q ** (new - had) for q, new, had in powers), start=fmpz_poly(1))

        left, right = widening(a.poles), widening(b.poles) * times
        pairs = zip(a.vector, b.vector, strict=True)
        return AlgebraicFunction(tuple(u * left + v * right for u, v in pairs), poles)

    def _ratio(self, steps: int) -> AlgebraicFunction:
        """f^steps(x)/x, where c = x^k."""
        while len(self._ratios) <= steps:
            factor = self._at(self.family.quotient, self.point(len(self._ratios) - 1))
            self._ratios.append(self._product(self._ratios[-1], factor))
        return self._ratios[steps]

    def _at(self, polynomial: Ratios, a: AlgebraicFunction) -> AlgebraicFunction:
        total = self.constant(polynomial[-1])
        for coefficient in polynomial[-2::-1]:
            total = self._product(total, a)
            if coefficient:
                total = self.combination(total, self.constant(coefficient))
        return self._in_lowest_terms(total)

    def _product(self, a: AlgebraicFunction, b: AlgebraicFunction) -> AlgebraicFunction:
        terms = [fmpq_poly()] * (2 * self.size - 1)
        for i, u in enumerate(a.vector):
            for j, v in enumerate(b.vector):
                terms[i + j] = terms[i + j] + u * v
        return AlgebraicFunction(self._reduced(terms), tuple(map(int.__add__, a.poles, b.poles)))

    def _reduced(self, terms: list[fmpq_poly]) -> tuple[fmpq_poly, ...]:
        while len(terms) > self.size:
            top = terms.pop()
            for i, a in enumerate(self._lower, len(terms) - self.size):
                terms[i] = terms[i] - top * a
        return (*terms, *[fmpq_poly()] * (self.size - len(terms)))

    def _in_lowest_terms(self, a: AlgebraicFunction) -> AlgebraicFunction:
        tops, poles = [v.numer() for v in a.vector], list(a.poles)
        for index, place in enumerate(self.places):
            while poles[index] and None not in (parts := [_divided(v, place) for v in tops]):
                tops, poles[index] = [v for v in parts if v is not None], poles[index] - 1
        pairs = zip(tops, a.vector, strict=True)
        return AlgebraicFunction(tuple(fmpq_poly(top, v.denom()) for top, v in pairs), tuple(poles))


def _constants(poly: fmpz_poly) -> Ratios:
    return tuple(Ratio.of(int(c)) for c in poly.coeffs())


def _divided(poly: fmpz_poly, factor: fmpz_poly) -> fmpz_poly | None:
    if factor == fmpz_poly([1]).left_shift(shift := factor.degree()):
        return None if poly.truncate(shift) else poly.right_shift(shift)
    try:
        return poly / factor
    except DomainError:
        return None


def _stripped(poly: fmpz_poly, places: Iterable[fmpz_poly]) -> tuple[fmpz_poly, tuple[int, ...]]:
    """What is left of a nonzero polynomial without these factors, and how often each divided it."""
    orders = []
    for place in places:
        # Modulo a prime it divides at least as often, and that is quick to count.
        image, factor = nmod_poly(poly, _PRIME), nmod_poly(place, _PRIME)
        order = poly.degree() // place.degree()
        if image and factor.degree() > 0:
            order = min(order, image.gcd(factor**order).degree() // factor.degree())
        while (quotient := _divided(poly, place**order)) is None:
            order -= 1
        poly = quotient
        orders.append(order)
    return poly, tuple(orders)
