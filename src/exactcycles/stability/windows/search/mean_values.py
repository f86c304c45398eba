"""Enclosures in mean value form, for formulas in which a state occurs more than once.

Points are given by the state, the point and the box.
"""

from functools import reduce
from operator import add, mul, or_
from typing import NamedTuple

import numpy as np

from exactcycles.arithmetic.intervals.interval import Array, Interval, quietly
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.equations.margins import value_program
from exactcycles.formulas.tree import Expression, derivative
from exactcycles.maps.model import Map


class Linearised(NamedTuple):
    """Some expressions at each point. All is unbounded where they may not be continuous."""

    middles: Interval
    """At the middle of the point, for every parameter."""
    values: Interval
    slopes: Interval
    """By the first state."""


def _unless(mask: Array, x: Interval) -> Interval:
    return Interval(np.where(mask, -np.inf, x.lo), np.where(mask, np.inf, x.hi))


@quietly
def linearised(
    model: Map, expressions: tuple[Expression, ...], points: Interval, parameter: Interval
) -> Linearised:
    """The expressions over these points, from their slopes and their values at the middles."""
    names, shape = (*model.states, *model.parameters), points.lo.shape[1:]
    variables = [*points, parameter]
    middles = [Interval.of(x.mid) for x in variables]
    offsets = [x - middle for x, middle in zip(variables, middles, strict=True)]
    every = (*expressions, *(derivative(f, name) for f in expressions for name in names))
    plain = value_program(every, names).bound(INTERVALS)(*variables)
    slopes, fixed, whole = plain[len(expressions) :], [], []
    for k, centre in enumerate(value_program(expressions, names).bound(INTERVALS)(*middles)):
        *terms, drift = map(mul, slopes[k * len(names) : (k + 1) * len(names)], offsets)
        fixed.append(centre + drift)
        whole.append(reduce(add, terms, fixed[-1]))
    broken = reduce(or_, (x.partial for x in plain), np.zeros(shape, bool))
    parts = fixed, whole, slopes[:: len(names)]
    return Linearised(*(_unless(broken, Interval.stack(rows, shape)) for rows in parts))


@quietly
def narrowed_points(model: Map, points: Interval, parameter: Interval) -> Interval:
    """The points of whole cycles, narrowed by each step: forwards, and on the line backwards."""
    step = linearised(model, model.components, points, parameter)

    def turned(x: Interval, steps: int) -> Interval:
        return Interval(np.roll(x.lo, steps, axis=1), np.roll(x.hi, steps, axis=1))

    new = points.meet(turned(step.values, 1))
    if len(model.states) > 1:
        return new
    back = Interval.of(points.mid) + (turned(new, -1) - step.middles) / step.slopes
    return new.meet(_unless(step.slopes.holds_zero | new.is_empty.any(axis=1), back))
