"""Awkward intervals, and the comparison of one operation on them with Arb."""

import operator
import random
from math import inf, nextafter, pi

import numpy as np
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.kinds import BALLS

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
BINARY = [*OPERATORS, "real_power", "min", "max"]
UNARY = ["exp", "log", "sqrt", "sin", "cos", "tan", "tanh", "atan", "abs"]
CASES = [(name, ()) for name in UNARY + BINARY] + [("power", (n,)) for n in (2, 3, 4, 6, 7)]
EDGES = [0.0, 5e-324, 2.3e-308, 1e-300, 1e-160, 1e-17, 0.5, 0.7071, 1.0, nextafter(1, 0), 2.0]
EDGES += [pi / 2, pi, 1.5 * pi, 699.9, 700.1, 709.9, 746.0, 2.0**40, 1e22, 1e160, 1.7e308]
EDGES += [2.0**-1020, 2.0**-1000, 700.0, 2.0**39 * 1.9, 2.0**100, 2.0**1020, nextafter(inf, 0)]


def number(rng):
    size = rng.choice([rng.choice(EDGES), rng.uniform(0, 8), 10 ** rng.uniform(-20, 20)])
    return rng.choice([-1, 1]) * size


def samples(rng, count):
    """Intervals, and a point in each."""
    rows = []
    for _ in range(count):
        x = number(rng)
        lo = rng.choice([x, x, x - rng.random(), min(x, number(rng)), min(x, 0), -inf])
        hi = rng.choice([x, x, x + rng.random(), max(x, number(rng)), max(x, 0), inf])
        rows.append((lo, hi, x))
    lo, hi, points = np.array(rows).T
    return Interval(lo, hi), points


def check(name, extra, seed, count, function, narrow):
    """`narrow` takes a value and the operands, and answers as `Tape.narrow` does."""
    rng = random.Random(seed)
    operands, points = zip(*(samples(rng, count) for _ in range(1 + (name in BINARY))), strict=True)
    whole, at_point = function(*operands), function(*map(Interval.of, points))
    partial, defined = np.broadcast_to(whole.partial, count), np.zeros(count, bool)
    for result in (whole, at_point):
        assert (result.lo <= result.hi).all()
        assert (result.lo < inf).all()
        assert (result.hi > -inf).all()
    with working_precision(1200):
        for k in range(count):
            here = [float(p[k]) for p in points]
            true = (OPERATORS.get(name) or BALLS.function(name))(*map(arb, here), *extra)
            defined[k] = true.is_finite()
            assert defined[k] or partial[k] or name in ("exp", "real_power"), here
            for result in (whole, at_point):
                assert not true < float(result.lo[k]), here
                assert not true > float(result.hi[k]), here
    for value in (whole, at_point.meet(whole)):
        narrowed, _, empty = narrow(value, operands)
        for back, point in zip(narrowed, points, strict=True):
            lost = defined & (empty | ~((back.lo <= point) & (point <= back.hi)))
            assert not lost.any(), [p[lost][0] for p in points]
    assert defined.sum() > count / 4
