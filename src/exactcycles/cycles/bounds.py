"""A proved bound on all the real cycles of a map.

Suppose that the largest state along a cycle has size t >= R. Divided by t, the cycle lies in the
unit cube and touches a face, and it is a cycle of u -> s f(u/s) with s = 1/t in (0, 1/R]. That is a
search over a bounded box. If it discards everything, there is no such cycle.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import product

import numpy as np

from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.cycles.contractors import OrbitContractor, angles_of
from exactcycles.formulas.tree import Expression, call, case, nodes, replaced, symbol
from exactcycles.maps.model import Map
from exactcycles.maps.structure import moduli_over
from exactcycles.solving.pruning.driver import prune_once

_SCALE = "<scale>"
_RADII = (4, 2**5, 2**10, 2**24, 2**64)
# A search for a bound gives up at this width, or at this many boxes on one level.
_SMALLEST, _MOST_BOXES = 2.0**-12, 4096
# Longer orbits are first bounded by a chain of this many steps on each side of the largest point.
_CHAIN = 6
# A whole orbit is tried if its length, times the places for its largest point, is at most this.
_MOST_STEPS = 100


def cycle_bound(
    model: Map, period: int, ranges: Sequence[Interval] = (), preperiod: int = 0
) -> Fraction | None:
    """An R such that every state but the angles lies in (-R, R) along every real orbit of the type.

    `ranges` has an interval for each free parameter. None if no bound is found.

    >>> from exactcycles.maps.resolve import resolve_map
    >>> cycle_bound(resolve_map("x exp(3(1 - x))"), 5), cycle_bound(resolve_map("x + sin x"), 1)
    (Fraction(4, 1), None)
    """
    if len(angles_of(model)) == len(model.states):
        return Fraction(1)
    scaled = dict.fromkeys(_scaled(model, whole) for whole in (True, False))
    places = range(period + preperiod if preperiod else 1)
    shapes = [(period, preperiod, places)] * ((period + preperiod) * places.stop <= _MOST_STEPS)
    if period > 2 * _CHAIN and not preperiod:
        shapes.insert(0, (0, 2 * _CHAIN + 1, range(_CHAIN, _CHAIN + 1)))

    for form, (cycle, lead, places) in product(scaled, shapes):
        holds = partial(_nothing_beyond, model, form, cycle, lead, places, ranges)
        if holds(_RADII[0]):
            return Fraction(_RADII[0])
        if holds(_RADII[-1]):
            return Fraction(next(filter(holds, _RADII[1:])))
    return None


def _nothing_beyond(
    model: Map,
    scaled: Map,
    period: int,
    preperiod: int,
    places: range,
    ranges: Sequence[Interval],
    radius: int,
) -> bool:
    """Whether no orbit has its largest state, of size `radius` or more, at one of these places."""
    size, length, angles = len(model.states), period + preperiod, angles_of(model)
    moduli = moduli_over(model, INTERVALS)
    cube = [Interval(-1.0, 1.0)] * size
    for i in angles:
        cube[i] = Interval(0.0, moduli[i].hi)
    # The turns of an angle are left free: what matters is only that it stays in its range.
    turns = [Interval(-np.inf, np.inf)] * (len(angles) * length)
    whole = Interval.stack([*cube * length, *ranges, Interval(0.0, 1 / radius), *turns], (1,))
    faces = []
    for k, i, side in product(places, range(size), (-1, 1)):
        if i not in angles and not _escapes(model, ranges, side, radius):
            faces.append(Interval(whole.lo.copy(), whole.hi.copy()))
            faces[-1].lo[size * k + i] = faces[-1].hi[size * k + i] = side
    contractor = OrbitContractor(scaled, period, preperiod=preperiod)
    cut = np.array([i not in angles for i in range(size)] * length + [False] * len(whole))
    boxes = Interval.join([whole[:, :0], *faces])
    while 0 < boxes.count <= _MOST_BOXES:
        boxes, small = prune_once(
            boxes,
            [contractor, contractor],
            _SMALLEST,
            lambda batch: np.where(cut[: len(whole), None], batch.width, 0.0),
        )
        if small.count:
            return False
    return not boxes.count


def _escapes(model: Map, ranges: Sequence[Interval], side: int, radius: int) -> bool:
    """Whether a map of the line moves every point beyond side*radius further out."""
    if len(model.states) > 1:
        return False
    evaluate = model.program(1).bound(INTERVALS, ranges)
    beyond = (Interval(np.float64(radius), np.float64(end)) for end in (radius, np.inf))
    image, (far, slope, *_) = (evaluate(x if side > 0 else -x) for x in beyond)
    smooth = not (np.any(far.partial) or np.any(slope.partial))
    return bool(smooth and (image[0] * side).lo > radius and slope.lo >= 1)


def _scaled(model: Map, whole_quotients: bool) -> Map:
    """The map u -> s f(u/s), with as many powers of s cancelled as its formula shows.

    Each node becomes a pair (k, e) with value e/s^k. Any function can be left as (0, itself at
    u/s); without `whole_quotients`, so is the reciprocal of a denominator.
    """
    s, angles = symbol(_SCALE), angles_of(model)
    far = {x: symbol(x) / s for i, x in enumerate(model.states) if i not in angles}
    parts: dict[Expression, tuple[Fraction, Expression]] = {}
    for node in nodes(model.components):
        name, pairs = node.operation, [parts[operand] for operand in node.operands]
        orders, forms = [k for k, _ in pairs], [e for _, e in pairs]
        if name == "symbol":
            parts[node] = Fraction(node.value in far), node
        elif name in ("+", "-", "min", "max", "negate", "abs"):
            level = tuple(e * s ** (max(orders) - k) for k, e in pairs)
            parts[node] = max(orders), Expression(name, level)
        elif name == "case":
            # A positive power of s leaves the guard its sign.
            order = max(orders[1:])
            parts[node] = order, case(forms[0], *(e * s ** (order - k) for k, e in pairs[1:]))
        elif name == "*":
            parts[node] = orders[0] + orders[1], forms[0] * forms[1]
        elif name == "/" and whole_quotients:
            parts[node] = orders[0] - orders[1], forms[0] / forms[1]
        elif name == "/":
            parts[node] = orders[0], forms[0] / replaced(node.operands[1], far)
        elif name == "power":
            parts[node] = orders[0] * node.value, forms[0] ** node.value
        elif name == "sqrt":
            parts[node] = orders[0] / 2, call(name, forms[0])
        elif name == "real_power" and (exponent := node.operands[1].rational) is not None:
            parts[node] = orders[0] * exponent, forms[0] ** exponent
        else:
            parts[node] = Fraction(0), replaced(node, far)
    components = []
    for i, f in enumerate(model.components):
        order, form = parts[f][0] - (i not in angles), parts[f][1]
        components.append(form / s**order if order > 0 else form * s**-order)
    parameters = (*model.parameters, _SCALE)
    return Map(model.name, model.states, parameters, tuple(components), moduli=model.moduli)
