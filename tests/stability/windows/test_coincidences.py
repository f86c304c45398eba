"""Windows at parameters where two things happen at once."""

from fractions import Fraction
from math import inf

import pytest

import exactcycles as ec
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.search.regions import cover
from exactcycles.stability.search.target import Sought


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


def test_a_window_is_split_where_its_cycle_goes_to_infinity():
    found = ec.windows("r*x - (r-3/2)^2*x^3", 1, between=("1.1", 2))
    assert [(w.lower, w.upper, w.superstable) for w in found] == [(1, 1.5, None), (1.5, 2, None)]
    assert found[0].landmarks[-1].kind == found[1].landmarks[0].kind == "degenerate"


def test_two_parents_that_double_at_once_each_pass_on_their_own_count():
    found = ec.windows("x^3 + a*x + (a^2-5)/100", 4, between=("-2.3", "-2.1"), jobs=1)
    assert [(w.doublings, w.remarks) for w in found] == [(2, ()), (1, ())]


def test_a_grandparent_that_doubles_where_the_degree_drops_is_counted():
    (window,) = ec.windows("a*x^3+x^2+a-3/4", 4, between=("-0.28", "-0.27"), jobs=1)
    assert (window.doublings, window.remarks) == (2, ())


@pytest.mark.slow
def test_doubt_about_a_parent_reaches_its_children():
    """The origin's doubling at a = -1 is degenerate, since f(f(x)) has no cubic term there."""
    for period, at in ((2, "-0.96"), (4, "-0.9")):
        (window,) = ec.windows("(a^2-2)*x+(1-a)*x^4", period, between=(at, at), jobs=1)
        assert window.remarks == ("number of doublings not proved",)


def test_a_constant_fixed_point_ends_at_a_pole_of_the_parameter():
    found = ec.windows("x^4 + x^2/(a - 30)", 1, between=(0, 60), jobs=1)
    assert [(w.lower, w.upper) for w in found if w.point == 0] == [(None, 30), (30, None)]


def test_a_multiplier_that_is_a_square_is_superstable_where_it_is_zero():
    (window,) = ec.windows("a^2 x + x^4", 1, between=(0, 0), jobs=1)
    assert (window.lower, window.superstable, window.upper) == (-1, 0, 1)


def test_a_map_that_is_odd_about_another_point_lists_mirror_images_once():
    shifted, plain = (ec.windows(f, 1) for f in ("a (x+1) - (x+1)^5 - 1", "a x - x^5"))
    assert [w.landmarks for w in shifted] == [w.landmarks for w in plain]
    assert shifted[0].point == -1


def test_a_centre_with_a_pole_splits_its_window():
    found = ec.windows("(x - 1/a)^5 + a (x - 1/a) + 1/a", 1, between=("-0.5", "0.5"), jobs=1)
    centres = [w for w in found if w.point * w.at == pytest.approx(1)]
    assert [(w.lower, w.upper) for w in centres] == [(-1, 0), (0, 1)]


def test_a_fixed_point_on_the_edge_of_the_box_passes_the_fold_of_others():
    """x = 2 has the multiplier r/100, and two other fixed points are born at r = 50."""
    map = "2 + r*(x-2)/100 + (x-2)^2 - (x-2)^3/2"
    (window,) = ec.windows(map, 1, between=(3, 4), box=(1, 2), jobs=1)
    assert (window.lower, window.upper) == (-100, 100)


@pytest.mark.parametrize("box", [None, (-2, 2), (-2, 0)])
def test_constant_fixed_points_that_are_mirror_images_share_one_window(box):
    """x = 1 and x = -1 have the multiplier 1 - 4r."""
    (window,) = ec.windows("x + r*x*(1 - x^4)", 1, between=("0.1", "0.2"), box=box, jobs=1)
    assert (window.onset, window.superstable, window.bifurcation) == (0, 0.25, 0.5)


def test_a_window_that_runs_onto_a_plateau_is_not_superstable_throughout():
    """The multiplier is 2 - r up to r = 2.5, and 0 from there on."""
    (window,) = ec.windows("min(r*x*(1 - x), 0.6)", 1, between=("1.5", 3), jobs=1)
    assert (window.onset, window.superstable) == (1, 2)
    assert "superstable on a stretch" in window.remarks
    assert "superstable throughout" not in window.remarks


@pytest.mark.parametrize(
    "formula", ["1 + x*max(r - 2^50, 0)/2^60", "1 + (x - 1)*min(max(r - 2^50, 0), 1)/2"]
)
def test_a_corner_beyond_the_followed_part_spoils_superstable_throughout(formula):
    """The multiplier is 0 up to r = 2^50, and positive after that."""
    (window,) = ec.windows(formula, 1, between=(0, 1), box=(0, 2), jobs=1)
    assert "superstable on a stretch" in window.remarks
    assert "superstable throughout" not in window.remarks


def test_a_birth_is_not_reached_across_a_jump_of_an_angle():
    """The 2-cycle x = ±sqrt(r) has y = 0.99992 - r ∓ sqrt(r)/50, which is 1 at 2.0944e-4."""
    formula = "(x, y) -> (-(1 + r)*x + x^3, y/2 + 0.49996 - r/2 + 0.03*x mod 1)"
    found = ec.locate(formula, "0.000225", max_period=2, jobs=1)
    (window,) = (each for each in found.windows if each.period == 2)
    assert (window.ends[0], float(window.lower)) == ("border", pytest.approx(2.0944e-4, abs=1e-8))
    assert window.doublings == 0


def test_a_symmetric_window_between_two_folds_is_not_lost_towards_infinity():
    """x maps to -x where (x^2 - 1)^2 + (1/r - 1/10)^2 = 1/10000: for 100/11 < r < 100/9."""
    model = resolve_map("-x + x*(1 + x^4)*((x^2 - 1)^2 + (1/r - 1/10)^2 - 1/10000)/8")
    found = cover(model, 2, Sought(Fraction(1), inf), 1e5)
    assert any(region.low < 10 < region.high for region in found.regions)


@pytest.mark.parametrize(
    ("box", "uppers"), [((0, "0.001"), [1, 3]), ((-1, "0.001"), [1, 3]), ((-1, 0), [1])]
)
def test_a_cycle_that_is_in_the_box_only_just_after_its_birth_is_listed(box, uppers):
    """The fixed point 1 - 1/r leaves 0 upwards at r = 1."""
    found = ec.windows("r*x*(1 - x)", 1, between=("0.5", "1.5"), box=box, jobs=1)
    assert ([w.upper for w in found], found.complete) == (uppers, True)


@pytest.mark.parametrize(("box", "count"), [((0, 1), 0), (("-0.001", 1), 1)])
def test_a_cycle_that_is_born_astride_an_edge_of_the_box_is_not_listed(box, count):
    """The 2-cycle that is born at r = -1 has a point on each side of 0."""
    found = ec.windows("r*x*(1 - x)", 2, between=("-1.2", "-0.5"), box=box, jobs=1)
    assert (len(found), found.complete) == (count, True)


@pytest.mark.parametrize(("low", "count"), [("3.236", 1), ("3.2361", 0)])
def test_a_cycle_that_leaves_the_box_just_before_the_range_is_not_listed(low, count):
    """The lower point of the 2-cycle falls through 1/2 at r = 1 + sqrt(5) = 3.23607."""
    found = ec.windows("r*x*(1 - x)", 2, between=(low, "3.4"), box=("0.5", 1), jobs=1)
    assert (len(found), found.complete) == (count, True)


def test_a_first_window_beyond_the_reach_of_the_search_is_left_open():
    """A fixed point is stable for all a > 201."""
    found = ec.windows("exp(x) + 200 - a", 1, first=True, jobs=1)
    assert (len(found), found.complete) == (0, False)
