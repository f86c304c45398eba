"""The one place where a map is recognised as a member of a family, in other coordinates."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.polynomial_ring import coefficients_in, parameter_ring
from exactcycles.arithmetic.algebra.rational_functions import RationalFunction
from exactcycles.maps.line_map import LineMap

if TYPE_CHECKING:
    from exactcycles.maps.model import Map

FamilyName = Literal["quadratic", "cubic", "henon"]


@dataclass(frozen=True)
class Conjugacy:
    """A family, and its parameters as functions of the user's."""

    family: FamilyName
    value: RationalFunction
    """T for T/4 - x^2, r for r x - x^3, or A = 4a for Hénon's map."""
    b: RationalFunction | None = None


def conjugacy_of(model: "Map") -> Conjugacy | None:
    """For an algebraic map: None unless it is a quadratic, an odd cubic or a Hénon map."""
    if len(model.states) == 2:
        return _henon_form(model, 0) or _henon_form(model, 1)
    if len(model.states) > 1 or not (line := LineMap.of(model)).is_polynomial:
        return None
    if line.degree == 2:
        c, b, a = (_fraction(entry, line.bottom[0]) for entry in line.top)
        return Conjugacy("quadratic", b * b - b * 2 - a * c * 4)
    if line.degree == 3 and (odd := line.odd_form):
        return Conjugacy("cubic", _fraction(odd.top[1], odd.bottom[0]))
    return None


def _fraction(top: fmpz_mpoly, bottom: fmpz_mpoly) -> RationalFunction:
    return RationalFunction(top, top**0) / RationalFunction(bottom, top**0)


def _henon_form(model: "Map", main: int) -> Conjugacy | None:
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
    return Conjugacy("henon", q * q + q * (b - 1) * 2 - p * (r + s * v) * 4, b)
