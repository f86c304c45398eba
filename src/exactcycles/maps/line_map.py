"""An algebraic map of one state, as two lists of polynomials in its parameters."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpz_mpoly

from exactcycles.arithmetic.algebra.dynatomic import image
from exactcycles.arithmetic.algebra.polynomial_ring import coefficients_in, parameter_ring

if TYPE_CHECKING:
    from exactcycles.maps.model import Map


@dataclass(frozen=True)
class LineMap:
    """sum(top[k] x^k)/sum(bottom[k] x^k) in lowest terms, over `parameter_ring`."""

    top: tuple[fmpz_mpoly, ...]
    bottom: tuple[fmpz_mpoly, ...]

    @staticmethod
    def of(model: "Map") -> "LineMap":
        """The coefficients of an algebraic map of one state."""
        (f,), ring = model.rational_components, parameter_ring(len(model.parameters))
        variables = (ring.gens()[-1], *ring.gens()[: len(model.parameters)])
        return _in_lowest_terms(*(side.compose(*variables, ctx=ring) for side in (f.top, f.bottom)))

    @property
    def degree(self) -> int:
        """How many preimages a point has."""
        return max(len(self.top), len(self.bottom)) - 1

    @property
    def is_polynomial(self) -> bool:
        """Whether the map is a polynomial in the state, of degree 2 or more."""
        return len(self.bottom) == 1 and self.degree > 1

    @cached_property
    def odd_form(self) -> "LineMap | None":
        """The map after a shift that gives f(-x) = -f(x), if there is one and the degree is not 1.

        Such a shift puts the mean of the poles, or of a polynomial's zeros, at 0.
        """
        side = self.bottom if len(self.bottom) > 1 else self.top
        if self.degree < 2:
            return None
        shift, scale = -side[-2], side[-1] * (len(side) - 1)
        common = shift.gcd(scale)
        shift, scale, x = shift / common, scale / common, scale.context().gens()[-1]
        if shift and not self._may_be_odd(shift, scale):
            return None
        top, bottom = image(self.top, self.bottom, (x * scale + shift, scale))
        moved = _in_lowest_terms(top * scale - bottom * shift, bottom * scale)
        is_odd = not any(moved.top[-2::-2]) and not any(moved.bottom[-2::-2])
        return moved if is_odd and (len(moved.top) - len(moved.bottom)) % 2 else None

    def _may_be_odd(self, shift: fmpz_mpoly, scale: fmpz_mpoly) -> bool:
        """A test at one point, since the shift is costly and most maps are not odd."""
        point = [k * k + 7 for k in range(scale.context().nvars())]
        top, bottom = ([c(*point) for c in side] for side in (self.top, self.bottom))
        s, t = shift(*point), scale(*point)
        (a, b), (c, d) = (image(top, bottom, (s + offset, t)) for offset in (1, -1))
        return bool((a * d + b * c) * t == 2 * s * b * d)


def _in_lowest_terms(top: fmpz_mpoly, bottom: fmpz_mpoly) -> LineMap:
    common = top.gcd(bottom)
    numerator, denominator = coefficients_in(top / common), coefficients_in(bottom / common)
    sign = 1 if denominator[-1].leading_coefficient() > 0 else -1
    return LineMap(*(tuple(c * sign for c in side) for side in (numerator or [top], denominator)))
