"""Maps that are conjugate to a named one, whose polynomials then follow by substitution."""

from dataclasses import dataclass
from fractions import Fraction
from math import comb, log2, prod

from flint import fmpz_mpoly

from exactcycles.arithmetic.counting import cycle_count
from exactcycles.arithmetic.polynomial_ring import (
    at_fraction,
    coefficients_in,
    parameter_ring,
)
from exactcycles.arithmetic.rational_functions import RationalFunction
from exactcycles.exact.line_maps import LineMap
from exactcycles.maps.model import Map
from exactcycles.maps.resolve import resolve_map
from exactcycles.running.estimate import Estimate


@dataclass(frozen=True)
class NormalForm:
    """A named map, and its parameters as functions of the user's.

    Its P_n has a constant leading coefficient in the first, so clearing that one's denominator
    brings in no factor that is free of lam.
    """

    model: Map
    values: tuple[RationalFunction, ...]
    b: RationalFunction | None = None
    """For the Hénon map, even if it is constant and so is not among the values."""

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
            sides = (side.project_to_context(wide) for side in (value.top, value.bottom))
            poly = at_fraction(poly, variable, *sides)
        return poly.project_to_context(ring)

    def estimate(self, period: int, values: int) -> Estimate:
        """The cost of the substitution, for `values` values of lam or 0 to keep it."""
        cubic = self.model.degree == 3
        cycles = float(cycle_count(period, 3) / 2 if cubic else cycle_count(period))
        degree = cycles * period * max(values, 1) * (1 if cubic else 0.5)
        sides = [side for value in self.values for side in (value.top, value.bottom)]
        weights = map(max, zip(*(side.degrees() for side in sides), strict=True))
        box = prod(max(int(w), 0) * degree * len(self.values) + 1 for w in weights)
        monomials = max(sum(map(len, sides)) - len(self.values), 1)
        terms = min(box, comb(int(degree) * len(self.values) + monomials - 1, monomials - 1))
        terms *= 1 if values else cycles * len(self.model.states) / 2 + 1
        bits = degree * (2 + sum(log2(1 + sum(abs(int(c)) for c in s.coeffs())) for s in sides))
        return Estimate(terms * (1e-5 + 1e-8 * bits), terms * (400 + bits))


def normal_form(model: Map) -> NormalForm | None:
    """The normal form of a quadratic or an odd cubic of the line, or of a Hénon map; else None."""
    if len(model.states) == 2:
        return _henon_form(model, 0) or _henon_form(model, 1)
    if len(model.states) > 1 or not (line := LineMap.of(model)).is_polynomial:
        return None
    if line.degree == 2:
        c, b, a = (_fraction(entry, line.bottom[0]) for entry in line.top)
        return NormalForm(resolve_map("logistic", "T"), (b * b - b * 2 - a * c * 4,))
    if line.degree == 3 and (odd := line.odd_form):
        return NormalForm(resolve_map("cubic"), (_fraction(odd.top[1], odd.bottom[0]),))
    return None


def _fraction(top: fmpz_mpoly, bottom: fmpz_mpoly) -> RationalFunction:
    return RationalFunction(top, top**0) / RationalFunction(bottom, top**0)


def _henon_form(model: Map, main: int) -> NormalForm | None:
    """For x' = p x^2 + q x + r + s y and y' = u x + v, where x is the state of index `main`."""
    ring, count = parameter_ring(len(model.parameters)), len(model.parameters)
    wide = ring.append_gens("x").append_gens("y")
    states = wide.gens()[-2:][:: 1 - 2 * main]
    tables = []
    for f in model.rational_components[:: 1 - 2 * main]:
        if any(f.bottom.degrees()[:2]):
            return None
        top, bottom = (
            p.compose(*states, *wide.gens()[:count], ctx=wide) for p in (f.top, f.bottom)
        )
        tables.append(
            {
                (i, j): _fraction(entry.project_to_context(ring), bottom.project_to_context(ring))
                for i, row in enumerate(coefficients_in(top, -2))
                for j, entry in enumerate(coefficients_in(row))
                if entry
            }
        )
    (first, second), zero = tables, _fraction(ring.constant(0), ring.constant(1))
    p, q, r, s = (first.pop(key, zero) for key in ((2, 0), (1, 0), (0, 0), (0, 1)))
    u, v = (second.pop(key, zero) for key in ((1, 0), (0, 0)))
    if first or second or not p or not (b := s * u):
        return None
    # In w = -p x - q/2 the map is w' = A/4 + b w_(-1) - w^2.
    a = q * q + q * (b - 1) * 2 - p * (r + s * v) * 4
    if b.top.is_constant() and b.bottom.is_constant():
        value = Fraction(int(b.top.leading_coefficient()), int(b.bottom.leading_coefficient()))
        return NormalForm(resolve_map("henon", "A", {"b": value}), (a,), b)
    return NormalForm(resolve_map("henon", "A"), (a, b), b)
