"""Which cycles of an algebraic map count as one, and the equations of each class of them."""

from collections.abc import Sequence
from typing import Any

from exactcycles.arithmetic.algebra.dynatomic import AnyPolynomial, formal_points, iterates
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.maps.line_map import LineMap
from exactcycles.maps.model import Map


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
