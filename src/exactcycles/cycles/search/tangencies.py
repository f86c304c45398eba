"""Multiple solutions on the line, such as the fixed point 0 of sin x, at round points.

If g vanishes to order m at z, and its m-th derivative has no zero on an interval around z, then by
Taylor's theorem g has no other zero there. Here g is f^(preperiod + period) - f^preperiod.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import factorial
from operator import add

import numpy as np

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.counting import divisors, mobius
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.kinds import kind_of
from exactcycles.cycles.proved.exact_values import ExactValue, NotExact
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.program import Program
from exactcycles.formulas.tree import derivative
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over

# Derivatives of a formula grow quickly, so higher ones are tried only if the lower all vanish.
_ORDERS = (3, 5)
# Enclosures of high derivatives are loose, so the interval is cut into this many.
_PARTS = 1024


def formal_multiplicity(
    model: Map, orbit_type: OrbitType, z: ExactValue, around: Interval
) -> int | None:
    """How often z is a root of the dynatomic product; None unless it is the only zero of g around.

    The map has no corners. With a preperiod, this is the order of g alone.
    """
    period, lead = orbit_type.period, orbit_type.preperiod
    for most in _ORDERS:
        try:
            jets = list(_jets(model, orbit_type, z, most))
        except NotExact:
            return None
        orders = {
            d: next(
                (k for k in range(most + 1) if (jets[lead + d][k] - jets[lead][k]).sign()), None
            )
            for d in ([period] if lead else divisors(period))
        }
        if order := orders[period]:
            ends = np.linspace(around.lo, around.hi, _PARTS + 1)
            jets = list(_jets(model, orbit_type, Interval(ends[:-1], ends[1:]), order))
            top = jets[-1][order] - jets[lead][order]
            if np.any(top.partial | jets[-1][0].partial) or top.holds_zero.any():
                return None
            return sum(mobius(period // d) * (k or 0) for d, k in orders.items())
    return None


def _jets(model: Map, orbit_type: OrbitType, x: Number, order: int) -> Iterator[list[Number]]:
    """The Taylor coefficients at x, up to `order`, of f^0, f^1, ... along the orbit."""
    kind, derivatives = kind_of(x), [model.components[0]]
    for _ in range(order):
        derivatives.append(derivative(derivatives[-1], model.states[0]))
    terms = [term / factorial(k) for k, term in enumerate(derivatives)]
    evaluate = Program(terms, model.states).bound(kind)
    (modulus,) = moduli_over(model, kind)
    jet = [x, *(kind.constant(Fraction(k == 0)) for k in range(order))]
    yield jet
    for step in range(orbit_type.preperiod + orbit_type.period):
        image, *outer = evaluate(jet[0])
        if isinstance(x, Interval):
            # The mean value form, so that an interval grows no faster than the map makes it.
            middle = Interval.of(jet[0].mid)
            image = image.meet(evaluate(middle)[0] + outer[0] * (jet[0] - middle))
        # Horner's rule in the series without its constant term; `total` also starts at order 1.
        total: list[Number] = []
        for coefficient in reversed(outer):
            factor = [coefficient, *total]
            total = [
                reduce(add, (c * jet[k - j] for j, c in enumerate(factor[:k])))
                for k in range(1, order + 1)
            ]
        jet = [image - modulus * orbit_type.wraps[step][0] if orbit_type.wraps else image, *total]
        yield jet
