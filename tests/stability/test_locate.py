from decimal import Decimal

import pytest

import exactcycles as ec


@pytest.mark.parametrize(
    ("name", "value", "period"),
    [
        ("logistic", "0.5", 1),
        ("logistic", 0, 1),
        ("logistic", 2, 1),
        ("logistic", "-1.5", 4),
        ("logistic", "3.835", 3),
        ("logistic", "3.5699", 128),
        ("x^2 + c", -1, 2),
        ("cubic", "0.5", 1),
        ("cubic", "1.5", 1),
        ("cubic", "2.83", 4),
        ("r*x + x^3", "-2.1", 2),
        ("1 - a*x^4", "1.2", 2),
    ],
)
def test_the_cycle_is_found_inside_its_window(name, value, period):
    found = ec.locate(name, value)
    (window,) = found.windows
    assert found.period == window.period == period
    assert window.lower < Decimal(value) < window.upper
    assert all(cycle.stable for cycle in found.orbits)


def test_the_cycle_is_where_iteration_settles():
    x, visited = 0.5, []
    for _ in range(5000):
        x = 3.5699 * x * (1 - x)
        visited.append(x)
    (cycle,) = ec.locate("logistic", "3.5699").orbits
    assert sorted(map(float, cycle.points)) == pytest.approx(sorted(visited[-128:]), abs=1e-7)


@pytest.mark.parametrize(("name", "period"), [("logistic", 8), ("cubic", 4)])
def test_every_window_is_found_from_just_inside_its_ends(name, period):
    for window in ec.windows(name, period, digits=24, jobs=1):
        for value in (window.lower + Decimal("1e-22"), window.upper - Decimal("1e-22")):
            assert ec.locate(name, value, digits=24).windows == (window,)


def test_the_henon_map():
    found = ec.locate("henon", 1, set={"b": "0.3"}, jobs=1)
    assert (found.period, found.windows[0].onset) == (4, Decimal("0.9125"))


def test_finding_none_claims_no_chaos():
    found = ec.locate("logistic", "3.835", max_period=2)
    assert (found.period, found.windows) == (None, ())
    assert "no proof of chaos" in found.notes[0]


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("logistic", 3, "neutral"),
        ("logistic", 5, "escapes"),
        ("cubic", "-1.5", "imaginary"),
        ("r*x+x^3", "1.5", "imaginary"),
    ],
)
def test_the_reason_for_none_is_given(name, value, words):
    found = ec.locate(name, value)
    assert found.period is None
    assert words in found.notes[0]
