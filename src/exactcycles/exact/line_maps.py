"""An algebraic map of one state, as two lists of polynomials in its parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpz_mpoly

from exactcycles.arithmetic.dynatomic import AnyPolynomial, formal_points, image, iterates
from exactcycles.arithmetic.polynomial_ring import coefficients_in, parameter_ring
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.maps.model import Map


@dataclass(frozen=True)
class LineMap:
    """sum(top[k] x^k)/sum(bottom[k] x^k) in lowest terms, over `parameter_ring`."""

    top: tuple[fmpz_mpoly, ...]
    bottom: tuple[fmpz_mpoly, ...]

    @staticmethod
    def of(model: Map) -> "LineMap":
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


def is_odd_map(model: Map) -> bool:
    """Whether an algebraic map has one state and is odd after a shift: mirror cycles count once."""
    if model.is_classical:
        return model.is_odd
    return len(model.states) == 1 and LineMap.of(model).odd_form is not None


def is_linear(model: Map) -> bool:
    """Whether an algebraic map is a Möbius map of the line, or an affine map of several states."""
    states = len(model.states)
    has_poles = any(any(f.bottom.degrees()[:states]) for f in model.rational_components)
    return model.degree < 2 and (states == 1 or not has_poles)


def points_in_class(cycles: OrbitType, odd: bool) -> int:
    """How many points share one multiplier: a cycle's, and for an odd map their mirror images."""
    return 1 if cycles.origin else cycles.period * (2 if odd else 1)


def class_equations(
    top: Sequence[Any], bottom: Sequence[Any], x: AnyPolynomial, cycles: OrbitType, odd: bool
) -> tuple[AnyPolynomial, AnyPolynomial, AnyPolynomial]:
    """The polynomial of the points of one class of cycles, and sign*f^period as a fraction.

    The first is 0 if every point has this period.
    """
    period, orbit = cycles.period, iterates(top, bottom, x, cycles.period)
    fixes_origin = odd and bool(bottom[0])

    def away_from_origin(steps: int, sign: int) -> AnyPolynomial:
        points = formal_points(orbit, steps, sign=sign)
        # The origin solves every equation once, and Möbius inversion cancels that but for these.
        is_first = steps == 1 if sign == 1 else steps & (steps - 1) == 0
        return points / x if fixes_origin and is_first else points

    if cycles.origin:
        points = x if fixes_origin else x**0
    else:
        points = away_from_origin(period, cycles.sign)
        if odd and cycles.sign == 1 and period % 2 == 0:
            points = points / points.gcd(away_from_origin(period // 2, -1))
    return points, orbit[-1][0] * cycles.sign, orbit[-1][1]
