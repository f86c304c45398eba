"""Cycles at the edge of something: a pitchfork, a domain, a jump, a box, a turn. Worked by hand."""

import pytest

import exactcycles as ec


def windows(map, period, between, box=None):
    return ec.windows(map, period, between=between, box=box, jobs=1)


def spans(found):
    return [(*w.ends, *(x if x is None else round(float(x), 9) for x in w.reaches)) for w in found]


def test_each_half_of_a_lopsided_pitchfork_has_its_window():
    found = windows("x + x (r - x^2) exp(x)", 1, (-1, "0.1"), box=(-1, 1))
    assert sorted((w.point > 0) - (w.point < 0) for w in found) == [-1, 0, 1]
    assert found.complete


def test_locate_tells_the_halves_of_a_pitchfork_apart_right_beside_it():
    found = ec.locate("x + x (r - x^2) (2+x)/4", "0.000001", max_period=1, jobs=1)
    assert sorted(float(w.upper) for w in found.windows)[-1] == 4
    assert len(found.windows) == 2


@pytest.mark.parametrize(
    ("map", "between", "box", "rows"),
    [
        # The point is 2r, and the logarithm needs it to be positive even where it is not taken.
        ("x/2 + r if log(x) < 0 else 5x", (-2, "0.4"), None, [("degenerate", "border", 0, 0.5)]),
        ("x/2 + r + max(0, x) log(x)", (-2, -1), None, []),
        # The point 2r is stable only below 1, so never in the box.
        ("x/2 + r if x < 1 else 5x", (-2, 2), (1, 2), []),
        # For r < 0 a small positive x has a negative image, which has no root.
        ("r x + x^1.5", ("-0.9", "0.5"), None, [("degenerate", "onset", 0, 1)]),
        ("max(1, min(1, r x - 1/4))", (2, 3), None, [("unbounded", "unbounded", None, None)]),
        # The multiplier is -7/3, and the two points would meet at the pole.
        ("(x^2 + r)/(-3/2 x)", (-3, 3), (-2, 0), []),
    ],
)
def test_fixed_points_beside_an_edge(map, between, box, rows):
    found = windows(map, 1, between, box)
    assert (spans(found), found.complete) == (rows, True)


def test_a_superstable_cycle_through_a_jump_is_not_stable():
    found = windows("-(x-2)^2 if x > 1 else (2 if x >= 0 else r-5)", 2, (0, 1))
    assert (len(found), found.complete) == (0, True)


def test_a_point_with_one_side_undefined_is_not_listed():
    found = windows("r x if x >= 0 else x/2 + x^2 sqrt(r-1)", 1, ("-0.9", "-0.1"))
    assert len(found) == 0


def test_a_corner_is_superstable_where_both_its_slopes_are_0():
    map = "r + r(x-r) if x < r else (r + 2r(x-r) if x < r+1 else 5x+100)"
    assert [w.superstable for w in windows(map, 1, ("-0.2", "0.2"))] == [0]


def test_an_end_is_open_where_the_cycle_may_stay_stable_beyond_it():
    found = windows("x/2 + abs(r)^0.5", 1, (-1, 1))
    assert {end for w in found for end in w.ends} <= {"unbounded", "open"}
    assert found.complete == (len(found) == 1)


@pytest.mark.parametrize(
    ("map", "between"),
    [
        ("(x, y) -> (y + min(x,0) - 3 max(x,0), -r min(x,0))", ("1.4", "1.6")),
        ("(x, y) -> (r x + y + 2/3 abs(x), -3/4 x)", ("-1.7", "-1.5")),
    ],
)
def test_an_origin_that_attracts_by_switching_is_not_ruled_out(map, between):
    found = windows(map, 1, between)
    assert len(found) or not found.complete


def test_a_point_on_a_border_is_listed_only_if_it_attracts_in_the_box():
    # (2r, 0) attracts only for r < 3/4, so left of the box.
    map = "(x,y) -> (x/2 + r, r y + abs(y)/4)"
    assert len(windows(map, 1, (0, 2), box=[("1.6", "1.8"), (-1, 1)])) == 0


def test_a_branch_that_winds_round_the_circle_is_one_window():
    assert len(windows("r + 0.001 sin(2 pi x) mod 1", 1, (0, 20), box=("0.2", "0.4"))) == 1


def test_a_cycle_born_with_two_eigenvalues_at_once_claims_no_wrong_count():
    found = windows("(x, y) -> (r x (1-x), r y (1-y))", 2, ("3.1", "3.2"))
    assert len(found) == 2
    assert all(w.doublings == 1 or "number of doublings not proved" in w.remarks for w in found)


def test_a_cycle_is_born_from_its_parent_across_the_seam():
    # The fixed point has a sin(x) = -1/2, and doubles where a cos(x) = -2.
    found = windows("x + 1/2 + a sin(x) mod 2pi", 2, (-3, 4))
    assert [(abs(float(w.onset)), w.doublings) for w in found] == [
        (pytest.approx(4.25**0.5), 1)
    ] * 2
    assert found.complete


def test_a_window_that_is_open_far_away_shows_a_cycle_nearby():
    (window,) = windows("log(x) + a", 1, (0, 3))
    assert (window.ends, window.at) == (("onset", "open"), 2)


def test_a_cycle_is_followed_to_a_birth_at_which_both_eigenvalues_are_1():
    # On the diagonal this is the logistic map, and the two eigenvalues are equal.
    found = windows("x' = a y (1-y), y' = a x (1-x)", 2, (2, "3.4"))
    assert spans(found) == [("degenerate", "degenerate", 3, round(1 + 6**0.5, 9))]
    assert found.complete


def test_a_corner_with_the_slope_minus_1_on_one_side_ends_no_window():
    # At m = 0 the right side is mapped to the left, which contracts; so it is for all m < 0.
    found = windows("m + (x/2 if x < 0 else x^2 - x)", 1, (-1, 1), box=(-3, 3))
    assert "border" not in {end for w in found for end in w.ends}
    assert found[-1].upper == 1


@pytest.mark.parametrize(
    ("map", "period", "ends"),
    [
        # The cycle is x and -x with x^2 = 2a, so it runs into the pole.
        ("(x^2 + a)/(-3/2 x)", 2, [0]),
        # The cycle is 0, infinity and a, and then a + 1/a^2 = 0.
        ("a + 1/x^2", 3, [-1, -1]),
        # It is infinity, 0 and -4a, which is a pole if 4a is 1/2 or -1/2.
        ("a/(x^2 - 1/4)", 3, [-0.125, -0.125, 0.125, 0.125]),
    ],
)
def test_a_window_ends_where_its_cycle_meets_a_pole(map, period, ends):
    found = windows(map, period, (-3, 3))
    marks = [mark for w in found for mark in w.landmarks]
    assert [mark.value for mark in marks if mark.kind == "degenerate"] == ends
    assert found.complete


def test_an_origin_with_a_repelled_ray_is_ruled_out():
    found = windows("(x,y) -> (a x - abs(x) + y, x/4)", 1, (3, 4))
    assert (len(found), found.complete) == (0, True)


def test_a_border_that_crosses_itself_has_no_two_sides():
    # Where x y > 0 the eigenvalue a has the rays of (1, -1), which are not in that piece.
    cases = "a (x - y)/2 if x y > 0 else 0, a (y - x)/2 if x y > 0 else 0"
    found = windows(f"(x,y) -> ({cases})", 1, (2, 3))
    assert len(found) or not found.complete


@pytest.mark.parametrize("between", [(-3, 6), (0, 6)])
@pytest.mark.parametrize("sign", "+-")
def test_the_eigenvalue_1_on_a_border_is_an_onset_by_every_route(between, sign):
    last = windows(f"a x exp(-abs(x)) {sign} abs(x)", 1, between, box=(-6, 6))[-1]
    assert (last.ends[0], last.lower) == ("onset", 2)


@pytest.mark.parametrize("map", ["min(a x (1-x), 1/2)", "max(a x (1+x), -1/2)"])
def test_the_end_of_a_plateau_is_no_superstable_point(map):
    (window,) = windows(map, 1, ("1.5", 4))
    assert (window.superstable, window.remarks[-1]) == (None, "superstable on a stretch")
