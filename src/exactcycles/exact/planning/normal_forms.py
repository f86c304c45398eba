"""Maps that are conjugate to a named one, whose polynomials then follow by substitution."""

from dataclasses import dataclass
from fractions import Fraction
from math import comb, log2, prod

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import (
    at_fraction,
)
from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.arithmetic.counting import cycle_count
from exactcycles.exact.spot_check import confirm_substitution
from exactcycles.families.family import Family
from exactcycles.families.recognition import conjugacy_of
from exactcycles.maps.model import Map
from exactcycles.maps.resolve import resolve_map
from exactcycles.running.estimate import Estimate


@dataclass(frozen=True)
class NormalForm:
    """A named map, and its parameters as functions of the user's.

    Its P_n has a constant leading coefficient in the first, so clearing that one's denominator
    brings in no factor that is free of lam.
    """

    family: Family
    model: Map
    values: tuple[RationalFunction, ...]
    b: RationalFunction | None = None
    """For a family of the plane, even if it is constant and so is not among the values."""

    @property
    def is_primitive(self) -> bool:
        """Whether no other value has a denominator that varies, which could bring in a factor."""
        return all(value.bottom.is_constant() for value in self.values[1:])

    def substituted(self, poly: fmpz_mpoly) -> fmpz_mpoly:
        """A polynomial of the named map in the user's parameters, up to a constant."""
        ring = self.values[0].top.context()
        wide = ring.append_gens("first").append_gens("second")
        *_, lam, first, second = wide.gens()
        poly = poly.compose(first, second, lam, ctx=wide)
        for variable, value in reversed(list(enumerate(self.values, start=-2))):
            top, bottom = (side.project_to_context(wide) for side in (value.top, value.bottom))
            before, poly = poly, at_fraction(poly, variable, top, bottom)
            confirm_substitution(before, poly, variable, top, bottom)
        return poly.project_to_context(ring)

    def estimate(self, period: int, values: int) -> Estimate:
        """The cost of the substitution, for `values` values of lam or 0 to keep it."""
        family = self.family
        cycles = cycle_count(period, family.degree_of_map) / (2 if family.odd else 1)
        degree = cycles * max(values, 1) * family.degree_for(period, 2) / 2
        sides = [side for value in self.values for side in (value.top, value.bottom)]
        weights = map(max, zip(*(side.degrees() for side in sides), strict=True))
        box = prod(max(int(w), 0) * degree * len(self.values) + 1 for w in weights)
        monomials = max(sum(map(len, sides)) - len(self.values), 1)
        terms = min(box, comb(int(degree) * len(self.values) + monomials - 1, monomials - 1))
        terms = max(terms, degree)
        terms *= 1 if values else cycles * len(self.model.states) / 2 + 1
        bits = degree * (2 + sum(log2(1 + sum(abs(int(c)) for c in s.coeffs())) for s in sides))
        return Estimate(terms * (1e-5 + 1e-8 * bits), terms * (400 + bits))


def normal_form(model: Map) -> NormalForm | None:
    """The normal form of an algebraic map that has a family; else None."""
    if (found := conjugacy_of(model)) is None:
        return None
    family, values = found
    named, b = resolve_map(*family.named), values[1] if values[1:] else None
    if b is not None and b.top.is_constant() and b.bottom.is_constant():
        value = Fraction(int(b.top.leading_coefficient()), int(b.bottom.leading_coefficient()))
        return NormalForm(family, named.at({named.parameters[1]: value}), values[:1], b)
    return NormalForm(family, named, values, b)
