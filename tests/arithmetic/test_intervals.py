"""Every operation on intervals, forwards and backwards, against Arb."""

import operator
import random
from fractions import Fraction
from math import inf, isfinite, nextafter, pi

import numpy as np
import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.arithmetic.intervals.preimages import PREIMAGES
from exactcycles.arithmetic.kinds import BALLS, kind_of

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
BINARY = [*OPERATORS, "real_power", "min", "max"]
UNARY = ["exp", "log", "sqrt", "sin", "cos", "tan", "tanh", "atan", "abs"]
CASES = [(name, ()) for name in UNARY + BINARY] + [("power", (n,)) for n in (2, 3, 4, 6, 7)]
EDGES = [0.0, 5e-324, 2.3e-308, 1e-300, 1e-160, 1e-17, 0.5, 0.7071, 1.0, nextafter(1, 0), 2.0]
EDGES += [pi / 2, pi, 1.5 * pi, 699.9, 700.1, 709.9, 746.0, 2.0**40, 1e22, 1e160, 1.7e308]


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


def check(name, extra, seed, count):
    rng = random.Random(seed)
    operands, points = zip(*(samples(rng, count) for _ in range(1 + (name in BINARY))), strict=True)
    function = OPERATORS.get(name) or INTERVALS.function(name)
    whole, at_point = function(*operands, *extra), function(*map(Interval.of, points), *extra)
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
        for side, rule in enumerate(PREIMAGES[name]):
            back = rule(value, operands[side], *operands[:side], *operands[side + 1 :], *extra)
            lost = defined & ~((back.lo <= points[side]) & (points[side] <= back.hi))
            assert not lost.any(), [p[lost][0] for p in points]
    assert defined.sum() > count / 4


@pytest.mark.parametrize(("name", "extra"), CASES)
def test_no_value_and_no_preimage_is_lost(name, extra):
    check(name, extra, 0, 1500)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "extra"), CASES)
def test_no_value_and_no_preimage_is_lost_in_many_trials(name, extra):
    check(name, extra, 1, 30000)


@pytest.mark.parametrize("name", UNARY)
def test_enclosures_and_preimages_of_points_are_narrow(name):
    x = np.linspace(0.05, 1.3, 200)
    value = INTERVALS.function(name)(Interval.of(x))
    assert (value.width < 1e-13 * np.maximum(value.magnitude, 1)).all()
    assert not np.any(value.partial)
    around = Interval(x - 0.04, x + 0.04)
    assert (around.meet(PREIMAGES[name][0](value, around)).width < 1e-11).all()


@pytest.mark.parametrize(
    ("name", "lo", "hi"), [("log", 0, 1), ("sqrt", -1e-300, 1), ("tan", 1, 2), ("corner", -1, 0)]
)
def test_a_gap_in_the_domain_is_remembered_by_later_operations(name, lo, hi):
    value = INTERVALS.function(name)(Interval(np.array([lo, 0.25]), np.array([hi, 0.5])))
    assert (INTERVALS.function("sin")(value) * 0 + 1).partial.tolist() == [True, False]


@pytest.mark.parametrize("value", ["1/3", "-1e400", "1e-400", "9007199254740993", "0", "-3/8"])
def test_rationals_are_enclosed(value):
    x = Interval.of(Fraction(value))
    assert float(x.lo) <= Fraction(value) <= float(x.hi)
    assert isfinite(x.mid)
    assert kind_of(x) is INTERVALS


def test_an_unknown_end_never_rules_anything_out():
    unknown = Interval(np.array([np.nan]), np.array([np.nan]))
    for name in UNARY:
        value = INTERVALS.function(name)(unknown * 2 + 1)
        assert not (value.lo > 0.5).any()
        assert not (value.hi < 0.5).any()
