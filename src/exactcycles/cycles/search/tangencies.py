"""Multiple solutions on the line, such as the fixed point 0 of sin x, at round points.

If g vanishes to order m at z, and its m-th derivative has no zero on an interval around z, then by
Taylor's theorem g has no other zero there. Here g is f^(preperiod + period) - f^preperiod.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, reduce
from math import factorial
from operator import add

import numpy as np

from exactcycles.arithmetic.balls import Number
from exactcycles.arithmetic.counting import divisors, mobius
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.kinds import kind_of
from exactcycles.cycles.proved.exact_values import ExactValue, NotExact
from exactcycles.cycles.proved.itineraries import ItinerarySystem
from exactcycles.cycles.proved.solutions import as_expression
from exactcycles.formulas.normal_form import factored, value_at
from exactcycles.formulas.tree import ZERO, Expression, derivative, symbol
from exactcycles.maps.structure import domain_edges

# Derivatives of a formula grow quickly, so higher ones are tried only if the lower all vanish.
_ORDERS = (3, 5)
# Enclosures of high derivatives are loose, so the interval is cut into this many.
_PARTS = 1024


def formal_multiplicity(system: ItinerarySystem, z: ExactValue, around: Interval) -> int | None:
    """How often z is a root of the dynatomic product; None unless it is the only zero of g around.

    With a preperiod, this is the order of g alone.
    """
    period, lead = len(system.pieces) - system.preperiod, system.preperiod
    for most in _ORDERS:
        try:
            jets = list(_jets(system, z, most))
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
            jets = list(_jets(system, Interval(ends[:-1], ends[1:]), order))
            top = jets[-1][order] - jets[lead][order]
            if np.any(top.partial | jets[-1][0].partial) or top.holds_zero.any():
                return None
            return sum(mobius(period // d) * (k or 0) for d, k in orders.items())
    return None


def is_only_cycle(system: ItinerarySystem, z: ExactValue, boxes: Interval) -> bool:
    """Whether z is at the edge of one piece's domain, and its only periodic point near the boxes.

    That holds if f(x) - x keeps its sign on the one side, as the factors of x^(3/2) show it does.
    """
    (name,), (f,) = system.states, system.pieces[0].components
    around, point = [Interval(boxes.lo.min(), boxes.hi.max())], {name: as_expression(z)}
    for factor in factored(value_at(f - symbol(name), {}) or ZERO).factors:
        value, rate = system.values((factor, derivative(factor, name)), around)
        is_simple = not (rate.holds_zero or rate.partial or value.partial)
        if value.holds_zero and not (is_simple and value_at(factor, point) is ZERO):
            return False
    return any(
        edge.is_closed and value_at(edge.expression, point) is ZERO for edge in domain_edges([f])
    )


@lru_cache(maxsize=256)
def _taylor_terms(formula: Expression, name: str, order: int) -> tuple[Expression, ...]:
    derivatives = [formula]
    for _ in range(order):
        derivatives.append(derivative(derivatives[-1], name))
    return tuple(term / factorial(k) for k, term in enumerate(derivatives))


def _jets(system: ItinerarySystem, x: Number, order: int) -> Iterator[list[Number]]:
    """The Taylor coefficients at x, up to `order`, of f^0, f^1, ... along the orbit."""
    kind = kind_of(x)
    jet = [x, *(kind.constant(Fraction(k == 0)) for k in range(order))]
    yield jet
    for piece in system.pieces:
        terms = _taylor_terms(piece.components[0], system.states[0], order)
        image, *outer = system.values(terms, jet[:1])
        if isinstance(x, Interval):
            # The mean value form, so that an interval grows no faster than the map makes it.
            middle = Interval.of(jet[0].mid)
            image = image.meet(system.values(terms, [middle])[0] + outer[0] * (jet[0] - middle))
        # Horner's rule in the series without its constant term; `total` also starts at order 1.
        total: list[Number] = []
        for coefficient in reversed(outer):
            factor = [coefficient, *total]
            total = [
                reduce(add, (c * jet[k - j] for j, c in enumerate(factor[:k])))
                for k in range(1, order + 1)
            ]
        jet = [image, *total]
        yield jet
