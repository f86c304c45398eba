"""Every operation on NumPy's intervals, forwards and backwards, against Arb."""

from fractions import Fraction
from math import isfinite

import numpy as np
import pytest
from flint import fmpz
from interval_samples import CASES, OPERATORS, UNARY, check

from exactcycles.arithmetic.intervals import compiled
from exactcycles.arithmetic.intervals.interval import Interval
from exactcycles.arithmetic.intervals.kind import INTERVALS
from exactcycles.arithmetic.intervals.preimages import PREIMAGES
from exactcycles.arithmetic.kinds import kind_of


@pytest.fixture(autouse=True)
def without_kernel(monkeypatch):
    monkeypatch.setattr(compiled, "kernel", lambda: None)


def check_rules(name, extra, seed, count):
    def preimages(value, xs):
        rules = enumerate(PREIMAGES[name])
        return [rule(value, xs[k], *xs[:k], *xs[k + 1 :], *extra) for k, rule in rules], (), False

    function = OPERATORS.get(name) or INTERVALS.function(name)
    check(name, extra, seed, count, lambda *operands: function(*operands, *extra), preimages)


@pytest.mark.parametrize(("name", "extra"), CASES)
def test_no_value_and_no_preimage_is_lost(name, extra):
    check_rules(name, extra, 0, 1500)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "extra"), CASES)
def test_no_value_and_no_preimage_is_lost_in_many_trials(name, extra):
    check_rules(name, extra, 1, 30000)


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


@pytest.mark.parametrize("whole", [int, fmpz, np.int64])
@pytest.mark.parametrize("value", [2**53 + 1, -(2**53) - 1, 2**63 - 1, -(2**63)])
def test_integers_of_every_type_are_enclosed(whole, value):
    x = Interval.of(whole(value))
    assert float(x.lo) <= value <= float(x.hi)


def test_an_unknown_end_never_rules_anything_out():
    unknown = Interval(np.array([np.nan]), np.array([np.nan]))
    for name in UNARY:
        value = INTERVALS.function(name)(unknown * 2 + 1)
        assert not (value.lo > 0.5).any()
        assert not (value.hi < 0.5).any()
