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


def test_a_fold_is_told_from_a_doubling_at_the_same_parameter():
    """At a = 0 the origin doubles, and a 2-cycle through x = 2 is born in a fold."""
    map = "x^5/4 + 3*x^4/4 - 25*x^3/4 + 33*x^2/4 + (a - 1)*x"
    born = [w for w in ec.windows(map, 2, between=("-1/1000", "1/1000"), jobs=1) if w.upper == 0]
    assert sorted((w.doublings, abs(w.point) < 0.5, w.remarks) for w in born) == [
        (0, False, ()),
        (1, True, ()),
    ]


def test_a_doubling_is_proved_where_the_degree_drops():
    (window,) = ec.windows("a*x^3 + x^2 - (1 + a)*x", 2, between=("1/1000", "1/1000"))
    assert (window.lower, window.doublings, window.remarks) == (0, 1, ())


def test_an_ordinary_doubling_has_no_remark():
    (window,) = ec.windows("henon", 2, set={"b": "0.3"})
    assert (window.doublings, window.remarks) == (1, ())
