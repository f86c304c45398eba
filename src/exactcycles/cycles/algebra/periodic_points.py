"""The polynomial whose roots are the periodic points of an algebraic map at one parameter."""

from collections.abc import Sequence
from functools import lru_cache
from math import log2
from typing import Any

from flint import fmpq, fmpq_poly

from exactcycles.arithmetic.algebra.dynatomic import dynatomic, mobius_product
from exactcycles.arithmetic.algebra.gaussian import GaussianPolynomial
from exactcycles.cycles.instance import Instance
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.exact.elimination.cycle_rings import CurveOfCycles, returning_polynomial

# By the number of states, the most periodic points for which factoring and isolating is quick.
_MOST_POINTS = {1: 1100, 2: 256, 3: 64, 4: 32}
# A complex parameter stays a variable until the end, and then doubles the degree.
_MOST_AT_COMPLEX = 256


def has_few_orbits(instance: Instance, orbit_type: OrbitType, most: int) -> bool:
    """Whether the map is algebraic, and its degree allows at most `most` such orbits."""
    if not instance.map.is_algebraic:
        return False
    steps = orbit_type.period + orbit_type.preperiod
    return steps <= most and steps * log2(max(instance.degree, 1)) <= log2(most) + 1e-9


def fits_algebra(instance: Instance, orbit_type: OrbitType) -> bool:
    """Whether the orbits are few enough to be found as the roots of a polynomial."""
    most = _MOST_AT_COMPLEX if instance.complex_value else _MOST_POINTS[instance.size]
    return has_few_orbits(instance, orbit_type, most)


def unit_weights(size: int) -> list[tuple[fmpq, ...]]:
    """The weights that pick out each state."""
    return [tuple(fmpq(int(i == j)) for j in range(size)) for i in range(size)]


def formal_polynomial(
    instance: Instance, orbit_type: OrbitType, weights: Sequence[fmpq]
) -> GaussianPolynomial:
    """Its roots are sum(weight*state) at the points of this formal period and preperiod.

    These are the points of that exact type, and those of a lower one that some have shrunk onto.
    CurveOfCycles if they are not isolated.
    """
    period, preperiod = orbit_type.period, orbit_type.preperiod
    if instance.size == 1:
        found = _on_line(instance, period, preperiod)
        if found.degree < 0:
            raise CurveOfCycles("Every point is periodic.")
        return found

    def landing(steps: int) -> fmpq_poly:
        whole = _returning(instance.map, steps, tuple(weights), preperiod)
        if not preperiod:
            return whole
        return whole / _returning(instance.map, steps, tuple(weights), preperiod - 1)

    return GaussianPolynomial(mobius_product(period, landing))


_returning = lru_cache(maxsize=32)(returning_polynomial)


def _on_line(instance: Instance, period: int, preperiod: int) -> GaussianPolynomial:
    (f,), value = instance.map.rational_components, instance.complex_value
    if value is None:
        top, bottom = (GaussianPolynomial.at(p, None).real.coeffs() for p in (f.top, f.bottom))
        return GaussianPolynomial(dynatomic(top, bottom, fmpq_poly([0, 1]), period, preperiod))
    x, t = f.top.context().gens()

    def by_powers(poly: Any) -> list[Any]:
        rows = [x * 0] * (int(poly.degrees()[0]) + 1)
        for (power, other), coefficient in poly.terms():
            rows[power] = rows[power] + coefficient * t**other
        return rows

    whole = dynatomic(by_powers(f.top), by_powers(f.bottom), x, period, preperiod)
    return GaussianPolynomial.at(whole, value)
