"""The superstable polynomial, from the critical orbits, and what it proves about P_n(t, lam).

Sizes here are those of Laurent series at a degenerate parameter or at infinity: smaller means
vanishing to a higher order. docs/theory/method.md proves the two criteria.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import floor, prod

from flint import fmpq, fmpz, fmpz_poly

from exactcycles.arithmetic.algebra.polynomial_ring import Ratio
from exactcycles.errors import ProofError
from exactcycles.exact.product.general.critical_orbit import (
    AlgebraicFunction,
    CriticalOrbit,
    FactoredRatio,
)
from exactcycles.families.polynomial import FoldedType


@dataclass(frozen=True)
class MultiplierProduct:
    """The product of the multipliers of one type: ±unit * prod(core^power) / prod(place^pole).

    No multiplier tends to 0 at a degenerate parameter or at infinity. So the denominator is that
    of P_n, and the numerator has P_n's degree in t.
    """

    unit: fmpq
    cores: list[tuple[fmpz_poly, int]]
    poles: list[tuple[fmpz_poly, int]]

    @property
    def degree(self) -> int:
        """The degree of P_n in t."""
        return sum(core.degree() * power for core, power in self.cores)

    @property
    def leading_coefficient(self) -> fmpq:
        """In size, that of the numerator."""
        leads = (core.leading_coefficient() ** power for core, power in self.cores)
        return abs(self.unit * prod(leads, start=fmpz(1)))

    def numerator(self) -> fmpz_poly:
        """The superstable polynomial."""
        return prod((core**power for core, power in self.cores), start=fmpz_poly(1))


def dynatomic_norm(orbit: CriticalOrbit, cycles: FoldedType) -> FactoredRatio | None:
    """The dynatomic polynomial at the conjugates of c; None if c always has this type."""
    unit, orders = fmpq(1), [0] * len(orbit.places)
    sides, vanishing = [fmpz_poly(1), fmpz_poly(1)], 0
    for gap, power in orbit.family.dynatomic_powers(cycles).items():
        norm = orbit.gap_norm(gap)
        if norm is None:
            norm, vanishing = orbit.gap_slope_norm(gap), vanishing + power
        unit *= norm.unit**power
        sides[power < 0] *= norm.core ** abs(power)
        orders = [total + order * power for total, order in zip(orders, norm.orders, strict=True)]
    return None if vanishing else FactoredRatio(unit, sides[0] / sides[1], tuple(orders))


def multiplier_product(orbits: list[CriticalOrbit], cycles: FoldedType) -> MultiplierProduct:
    """For a period above 1. ProofError if a multiplier may tend to 0 as the map degenerates."""
    family, places = orbits[0].family, orbits[0].places
    unit, cores, poles = fmpq(family.degree) ** family.points(cycles), [], [0] * len(places)
    for orbit in orbits:
        norm = dynatomic_norm(orbit, cycles)
        if norm is None:
            raise ProofError("A cycle is superstable at every parameter.")
        if _may_be_attracted(orbit, cycles.period):
            raise ProofError("A multiplier may tend to 0 where the map degenerates.")
        unit *= norm.unit**orbit.multiplicity
        cores.append((norm.core, orbit.multiplicity))
        poles = [p - e * orbit.multiplicity for p, e in zip(poles, norm.orders, strict=True)]
    return MultiplierProduct(unit, cores, list(zip(places, poles, strict=True)))


def all_escape(orbits: list[CriticalOrbit], steps: int) -> bool:
    """True only if every critical orbit is unbounded at t = infinity, so that all cycles repel."""
    *lower, top = (len(a.top) - len(a.bottom) if a else None for a in orbits[0].family.folded)
    assert top is not None
    # Beyond t^radius the leading term of F is larger than the others, and than y.
    rivals = (
        Fraction(size - top, len(lower) - i) for i, size in enumerate(lower) if size is not None
    )
    radius = max([Fraction(-top, len(lower) - 1), *rivals])
    far = Ratio.of(fmpz_poly([0, 1]) ** max(floor(radius) + 1, 0))

    def escapes(orbit: CriticalOrbit, point: AlgebraicFunction) -> bool:
        if not point:
            return False
        return not _smaller_somewhere(orbit, point, orbit.norm(point), orbit.constant(far))[-1]

    return all(any(escapes(o, o.point(k)) for k in range(1, steps + 1)) for o in orbits)


def _may_be_attracted(orbit: CriticalOrbit, period: int) -> bool:
    """False only if, at each place, c returns no closer after `period` steps than once before."""
    earlier = [orbit.displacement(steps) for steps in range(1, period)]
    if not all(earlier):
        return False
    if (norm := orbit.displacement_norm(period)) is None:
        return True
    doubts, last = [True] * (len(orbit.places) + 1), orbit.displacement(period)
    for displacement in earlier:
        closer = _smaller_somewhere(orbit, last, norm, displacement)
        if not any(doubts := list(map(min, doubts, closer))):
            return False
    return True


def _smaller_somewhere(
    orbit: CriticalOrbit, a: AlgebraicFunction, its_norm: FactoredRatio, b: AlgebraicFunction
) -> list[bool]:
    """At each place, and last at infinity: whether a is smaller than b for some conjugate of c.

    It is not if the constant term of norm(a + z b), a polynomial in z, is as large as any other.
    Enough of that polynomial's values have the same largest size as its coefficients.
    """

    def sizes(norm: FactoredRatio) -> list[int]:
        powers = zip(orbit.places, norm.orders, strict=True)
        degree = norm.core.degree() + sum(place.degree() * order for place, order in powers)
        return [*(-order for order in norm.orders), degree]

    # The leading coefficient, norm(b), stands in for one value.
    values = [b, *(orbit.combination(a, b, z) for z in range(1, orbit.size))]
    others = zip(*(sizes(orbit.norm(value)) for value in values if value), strict=True)
    return [own < max(rest) for own, rest in zip(sizes(its_norm), others, strict=True)]
