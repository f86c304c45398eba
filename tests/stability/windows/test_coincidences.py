"""Windows at parameters where two things happen at once."""

import pytest

import exactcycles as ec


@pytest.mark.parametrize(("map", "period"), [("a*x^2 + (2 + a)*x", 1), ("a*x^2 + (3.2 + a)*x", 2)])
def test_no_window_holds_a_parameter_at_which_its_cycle_is_at_infinity(map, period):
    assert not any(orbit.stable for orbit in ec.orbits(map, period, at=0))
    assert len(ec.windows(map, period, between=(0, 0))) == 0
    below, above = ec.windows(map, period, between=("-0.01", "0.01"))
    assert below.upper == above.lower == 0
    assert 0 not in (below.superstable, above.superstable)


def test_a_window_runs_on_where_the_degree_drops_and_its_cycle_stays():
    (window,) = ec.windows("logistic", 1, between=(0, 0))
    assert (window.lower, window.superstable, window.upper) == (-1, 0, 1)


@pytest.mark.parametrize(
    "map", ["x^5/4 + 3*x^4/4 - 25*x^3/4 + 33*x^2/4 + (a - 1)*x", "a*x^3 + x^2 - (1 + a)*x"]
)
def test_doublings_that_a_coincidence_leaves_open_are_marked(map):
    windows = ec.windows(map, 2, between=("-1/1000", "1/1000"))
    marked = [window for window in windows if "number of doublings not proved" in window.remarks]
    assert marked == [window for window in windows if 0 in (window.lower, window.upper)]
    assert marked


def test_an_ordinary_doubling_has_no_remark():
    (window,) = ec.windows("henon", 2, set={"b": "0.3"})
    assert (window.doublings, window.remarks) == (1, ())
