from decimal import Decimal
from itertools import pairwise

import pytest

import exactcycles as ec

DELTA, ALPHA = 4.669201609, 2.502907875


def test_the_logistic_cascade_and_its_limits():
    steps = ec.cascade("logistic", doublings=10, digits=31)
    assert [step.period for step in steps] == [2**k for k in range(11)]
    assert steps[4].bifurcation == Decimal("3.5687594195438264312982102800253")
    assert steps[5].bifurcation == Decimal("3.5696916098013967142882687062955")
    assert (float(steps.delta), float(steps.alpha)) == pytest.approx((DELTA, ALPHA), abs=1e-5)
    assert float(steps.accumulation) == pytest.approx(3.5699456718709449, abs=1e-12)
    assert "estimates" in steps.notes[0]


def test_alpha_is_measured_in_the_maps_own_coordinate():
    steps = ec.cascade("logistic", doublings=2)

    def distance(step):
        x, r = 0.5, float(step.superstable)
        for _ in range(step.period // 2):
            x = r * x * (1 - x)
        return abs(x - 0.5)

    assert float(steps[2].alpha) == pytest.approx(distance(steps[1]) / distance(steps[2]))
    assert (steps[1].delta, steps[1].alpha) == (None, None)


def test_a_formula_takes_its_usual_branch():
    assert ec.cascade("4*p*x*(1-x)", doublings=11)[-1].superstable == Decimal("0.892486401027770")


@pytest.mark.parametrize(
    ("name", "options", "periods"),
    [
        ("x^2 + c", {"period": 3}, [3, 6, 12]),
        ("cubic", {"word": "RDLC"}, [4, 4, 8]),
        ("henon", {"set": {"b": "0.3"}}, [1, 2, 4]),
        ("henon", {"set": {"b": "-0.5"}}, [1, 2, 4]),
    ],
)
def test_each_step_is_a_window_that_begins_where_the_last_ends(name, options, periods):
    steps = ec.cascade(name, doublings=2, digits=20, jobs=1, **options)
    assert [step.period for step in steps] == periods
    for before, step in pairwise(steps):
        at = (step.superstable, step.superstable)
        (window,) = ec.windows(name, step.period, between=at, digits=20, set=options.get("set"))
        assert window.onset == before.bifurcation
        assert (window.superstable, window.bifurcation) == (step.superstable, step.bifurcation)


@pytest.mark.parametrize(
    ("name", "settings", "delta", "alpha"),
    [
        ("cubic", None, DELTA, ALPHA),
        ("henon", {"b": "0.3"}, DELTA, ALPHA),
        ("1 - a*x^4", None, 7.2847, 1.6903),
    ],
)
def test_the_limits_are_universal_for_each_kind_of_maximum(name, settings, delta, alpha):
    steps = ec.cascade(name, set=settings, jobs=1)
    assert (float(steps.delta), float(steps.alpha)) == pytest.approx((delta, alpha), abs=2e-3)


@pytest.mark.slow
def test_the_cascade_to_period_65536():
    steps = ec.cascade("logistic", doublings=16, digits=30)
    assert float(steps.delta) == pytest.approx(4.66920160910299, abs=1e-10)
    assert f"{steps.accumulation:f}".startswith("3.56994567187094490184")
