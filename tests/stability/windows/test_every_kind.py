"""Windows of maps that are rational, smooth, piecewise, planar, delayed or on the circle."""

import math
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

import exactcycles as ec
from exactcycles.cycles.costs import Effort
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.request import read_range
from exactcycles.stability.search import searching
from exactcycles.stability.windows.listing import windows_up_to
from exactcycles.stability.windows.survey import survey_windows

# Of every full family with one hump, by period (Metropolis, Stein and Stein).
UNIMODAL_COUNTS = {2: 1, 3: 1, 4: 2, 5: 3, 6: 5, 10: 51}


def complete(map, period, **options):
    found = ec.windows(map, period, jobs=1, **options)
    assert found.complete, found.notes
    return found


def ends(window):
    return [(mark.kind, mark.value) for mark in window.landmarks if mark.kind != "superstable"]


def test_the_fixed_points_of_c_sin_x():
    found = complete("c sin x", 1, between=(0, 9))
    assert [(str(w.lower), str(w.upper)) for w in found[1:]] == [
        ("1.000000000000000", "2.261826334114651"),
        ("7.789705767492725", "8.041088642120461"),
    ]
    assert (found[0].upper, found.box) == (1, None)


def test_the_origin_of_a_planar_cubic():
    (window,) = complete("(x, y) -> (y, -x/2 + a y + y^3)", 1)
    assert (window.lower, window.upper, window.point) == (-1.5, 1.5, (0, 0))


def test_a_delayed_window_ends_where_a_torus_is_born():
    found = complete("N_{t+1} = r N_t/(1 + N_{t-1}^2)", 1)
    assert ends(found[-1]) == [("onset", 1), ("neimark-sacker", 2)]
    assert float(found[-1].point[0]) ** 2 == pytest.approx(float(found[-1].at) - 1)


def test_three_states_lose_stability_at_the_golden_ratio():
    last = complete("x_{n+1} = r x_n (1 - x_{n-2})", 1)[-1].landmarks[-1]
    assert (last.kind, last.polynomial) == ("neimark-sacker", (-1, -1, 1))


@pytest.mark.parametrize("period", [2, 3, 4, 5, pytest.param(6, marks=pytest.mark.slow)])
def test_the_sine_map_has_the_windows_of_any_full_hump(period):
    assert len(complete("sine", period)) == UNIMODAL_COUNTS[period]


@pytest.mark.parametrize("period", [2, 3, 4, 5, pytest.param(6, marks=pytest.mark.slow)])
def test_ricker_has_a_window_wherever_its_critical_orbit_closes(period):
    def gap(r, steps):
        x = 1 / r
        for _ in range(steps):
            x *= math.exp(r * (1 - x))
        return x > 1 / r

    grid = [1.0001 + k * 2.9999 / 6000 for k in range(6001)]
    shorter = [d for d in range(1, period) if period % d == 0]
    closes = [
        r
        for r, s in zip(grid, grid[1:], strict=False)  # noqa: RUF007
        if gap(r, period) != gap(s, period) and all(gap(r, d) == gap(s, d) for d in shorter)
    ]
    found = [float(window.superstable) for window in complete("ricker", period)]
    assert closes
    assert found == pytest.approx(closes, abs=1e-3)


@pytest.mark.slow
def test_a_flat_critical_point_has_as_many_windows():
    assert len(complete("1 - a*x^4", 10)) == UNIMODAL_COUNTS[10]


def test_a_rational_map_has_unbounded_windows_with_named_ends():
    found = complete("r x/(1 + x)", 1)
    assert [(w.lower, w.upper) for w in found] == [(None, -1), (-1, 1), (1, None)]
    assert found[2].point == found[2].at - 1
    assert found[2].landmarks[0].closed_form == "1"


def test_a_window_ends_at_a_border():
    """The 2-cycle has a point at x = (1 - a - b)/(a^2 + (1 - b)^2), and doubles at a = 1 + b."""
    (window,) = ec.windows("lozi", 2, set={"b": "0.3"}, between=(1, 1), jobs=1)
    assert ends(window) == [("border", Decimal("0.7")), ("bifurcation", Decimal("1.3"))]


def test_a_window_goes_on_over_a_corner_with_stable_sides():
    (window,) = complete("a + abs(x)/2 - x^2", 1, between=(0, 0), box=(-2, 2))
    assert ends(window) == [("onset", Decimal("-0.5625")), ("bifurcation", Decimal("0.9375"))]
    assert [mark.value for mark in window.landmarks[1:-1]] == [-0.3125, 0.1875]
    assert "not proved" not in "".join(window.remarks)


def test_an_arnold_tongue():
    (window,) = complete("x + w + sin(2 pi x)/10 mod 1", 1, between=("-0.2", "0.5"))
    assert ends(window) == [("onset", Decimal("-0.1")), ("onset", Decimal("0.1"))]


def test_a_cycle_is_traced_to_a_parent_across_the_seam_of_the_circle():
    """The fixed point has sin(2 pi x) = 0.3/a, and doubles where a cos(2 pi x) = 6/pi."""
    (window,) = complete("x + 1/20 - a sin(2 pi x)/6 mod 1", 2, between=("2.7", "2.7"))
    assert (float(window.lower), window.doublings) == (
        pytest.approx(math.hypot(0.3, 6 / math.pi)),
        1,
    )


def test_a_map_that_preserves_areas_has_no_windows_and_says_why():
    found = complete("standard", 2)
    assert not found
    assert "does not shrink areas" in found.notes[0]


def test_a_curve_of_fixed_points_that_no_formula_shows_is_left_open():
    """Every point is fixed at r = 1."""
    found = ec.windows("r x (sin(x)^2 + cos(x)^2)", 1, between=(0, 2), box=(-1, 1), jobs=1)
    assert (found.complete, len(found), found[0].upper) == (False, 1, 1)
    assert any(low <= 1 <= high for low, high in (each.between for each in found.open))
    assert "Left open: r " in found.notes[-1]


def test_a_window_with_no_end_in_sight_is_not_called_unbounded():
    (window,) = complete("exp(-x^2)/2 + a", 1, between=(0, 1))
    assert (window.ends, window.lower, window.upper) == (("open", "open"), None, None)
    assert window.reaches[0] < -1000 < 1000 < window.reaches[1]
    assert "no end found above" in window.remarks[0]


def test_a_box_keeps_the_windows_whose_cycles_enter_it():
    """The logistic 2-cycle is born at x = 2/3, and its upper point rises from there."""
    assert not complete("logistic", 2, box=(0, "0.6"))
    (window,) = complete("logistic", 2, box=(0, "0.7"))
    assert (window.lower, window.word) == (3, None)


def test_a_map_that_is_not_algebraic_needs_a_range_or_first():
    with pytest.raises(ec.InputError, match="--between"):
        ec.windows("r sin(pi x)", 2)
    (window,) = complete("r sin(pi x)", 2, first=True)
    assert window.lower == Decimal("0.719961682979535")


def test_a_period_that_cannot_fit_is_refused():
    with pytest.raises(ec.InputError, match="largest period"):
        ec.windows("sine", 500)


def test_a_search_that_runs_out_of_budget_says_what_is_left():
    model = resolve_map("sine")
    found = survey_windows(model, 9, read_range(model, None), None, 0.001, Effort(jobs=1))
    assert not found.complete
    assert "budget" in {each.reason for each in found.undecided}


def test_a_search_in_pieces_finds_the_same_windows_and_resumes(monkeypatch, tmp_path):
    whole = complete("1 - a*x^4", 5)
    monkeypatch.setattr(searching, "_FIRST_SECONDS", 0.002)
    assert list(ec.windows("1 - a*x^4", 5, jobs=2)) == list(whole)
    assert list(complete("1 - a*x^4", 5, checkpoint=tmp_path)) == list(whole)
    monkeypatch.setattr(searching, "search_piece", None)
    assert list(complete("1 - a*x^4", 5, checkpoint=tmp_path)) == list(whole)


@pytest.mark.parametrize(
    ("name", "step"),
    [("logistic", lambda r, x: r * x * (1 - x)), ("cubic", lambda r, x: r * x - x**3)],
)
@pytest.mark.parametrize("period", [1, 2, 4])
def test_a_window_with_a_word_has_a_point_of_its_cycle(name, step, period):
    found = pickle.loads(pickle.dumps(ec.windows(name, period, between=(-3, 4), digits=30)))
    assert found
    with mpmath.workdps(40):
        for window in found:
            x = first = mpmath.mpc(str(window.point.real), str(window.point.imag))
            for _ in range(period):
                x = step(mpmath.mpf(str(window.at)), x)
            assert window.lower < window.at < window.upper
            assert abs(x - first) < 1e-26
            assert bool(first.imag) == window.imaginary


def test_a_picture_gets_the_windows_of_each_period():
    found = windows_up_to(resolve_map("ricker"), 2, (Fraction(3, 2), Fraction(5, 2)))
    assert {n: [float(s.ends[1].ball(60)) for s in each.spans] for n, each in found.items()} == {
        1: [2],
        2: [pytest.approx(2.526467725853819)],
    }
