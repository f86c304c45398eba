"""Liouville's bound: an algebraic number of degree D and height h is 0 or at least 2^(-D h)."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

from exactcycles.cycles.algebra.periodic_points import fits_algebra, formal_polynomial, unit_weights
from exactcycles.cycles.instance import Instance
from exactcycles.cycles.proved.multipliers import Quantity
from exactcycles.equations.orbit_system import orbit_system
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ExactCyclesError


@dataclass(frozen=True)
class _Height:
    """A bound in bits on the absolute Weil height of a number, carried through arithmetic."""

    bits: int
    kind: ClassVar["_Heights"]

    def __mul__(self, other: "_Height | int") -> "_Height":
        return _Height(self.bits + (other.bit_length() if isinstance(other, int) else other.bits))

    def __add__(self, other: "_Height | int") -> "_Height":
        return _Height((self * other).bits + 1)

    def __neg__(self) -> "_Height":
        return self

    __truediv__, __sub__ = __mul__, __add__


class _Heights:
    def constant(self, value: Fraction) -> _Height:
        """The height of a rational."""
        return _Height((max(abs(value.numerator), value.denominator) - 1).bit_length())

    def function(self, name: str) -> Callable[..., Any]:
        """Whole powers, the only function of an algebraic map."""
        return lambda base, count: _Height(base.bits * count)


_Height.kind = _Heights()


def zero_bits(instance: Instance, period: int, quantity: Quantity | None) -> int | None:
    """An integer z such that the quantity is 0 if it is below 2^-z; None if none is known.

    The quantity is taken at a real cycle of this period, and for a polynomial form it is the trace
    or a margin. None stands for |eigenvalue|^2 - 1 at a complex cycle.
    """
    if form := instance.form:
        degree = form.conjugates(period)
        if quantity is None:
            degree = 2 * (degree * (2 if form.b else 1)) ** 2
        return degree * form.height_bits(period)
    if not fits_algebra(instance, OrbitType(period)) or (quantity is None and instance.size > 1):
        return None
    try:
        polynomials = [
            formal_polynomial(instance, OrbitType(period), weights).over_rationals().numer()
            for weights in unit_weights(instance.size)
        ]
    except ExactCyclesError:
        return None
    # A point's conjugates are such points too, and a root's height is at most the Mahler measure.
    degree = max(poly.degree() for poly in polynomials)
    point = [_Height(poly.height_bits() + degree.bit_length()) for poly in polynomials]
    parts = vars(instance.complex_value).values() if instance.complex_value else ()
    at = [_Height(1 + sum(_Height.kind.constant(part).bits for part in parts))] if parts else []
    system = orbit_system(instance.map, OrbitType(period), at=at, every_point=True)
    monodromy = system.monodromy(point * period)
    if quantity is None:
        return int(4 * degree**2 * (2 * monodromy[0][0].bits + 1))
    return int(degree * quantity(monodromy).bits) + 1
