"""Windows whose ends are known in closed form, or are solved for here in mpmath."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

import exactcycles as ec


def complete(map, period, **options):
    found = ec.windows(map, period, jobs=1, **options)
    assert (found.complete, found.open) == (True, ()), found.notes
    return found


def spans(found):
    return [(*window.ends, *map(float, window.reaches)) for window in found]


def near(*rows):
    return [
        tuple(x if isinstance(x, str) else pytest.approx(x, abs=2e-15) for x in row) for row in rows
    ]


def test_an_euler_step_is_stable_from_0_to_its_doubling():
    found = complete("(x,y) -> (x + h (1 - x - x y), y + h (x y - y/2))", 1, between=(0, 3))
    assert spans(found) == near(("degenerate", "bifurcation", 0, 4 - 2 * mpmath.sqrt(2)))
    assert (found[0].point, found[0].landmarks[-1].closed_form) == ((0.5, 1), "4 - 2*sqrt(2)")


def test_half_a_turn_is_a_fixed_point_that_doubles_at_2():
    (window,) = complete("x + a sin(x) mod 2pi", 1, between=("0.4", "0.6"))
    assert (window.lower, window.bifurcation, float(window.point)) == (
        0,
        2,
        pytest.approx(float(mpmath.pi)),
    )


def test_the_arnold_tongues_of_period_3_are_mirror_images():
    first, second = complete("x + t - 0.9 sin(2 pi x)/(2 pi) mod 1", 3, between=(0, 1))
    assert first.reaches == (Decimal("0.337577807722964"), Decimal("0.360440118492559"))
    assert second.reaches == (1 - first.upper, 1 - first.lower)
    assert first.ends == second.ends == ("onset", "onset")


@pytest.mark.parametrize(
    ("period", "row"),
    [(1, ("degenerate", "bifurcation", -0.5, 0.5)), (2, ("border", "bifurcation", 0.5, 1.5))],
)
def test_the_lozi_map(period, row):
    assert spans(complete("lozi", period, set={"b": "0.5"}, between=(-1, 2))) == [row]


@pytest.mark.parametrize("period", [1, 2, 3, 4])
def test_the_tent_map_has_only_its_point_0(period):
    assert [(w.point, w.upper) for w in complete("tent", period)] == [(0, 1)] * (period == 1)


def test_a_map_that_jumps_has_windows_between_borders():
    found = complete("x/2 + m if x < 0 else x/2 + m - 1", 3, between=(0, 1))
    assert spans(found) == near(
        ("border", "border", 1 / 7, 2 / 7), ("border", "border", 5 / 7, 6 / 7)
    )
    assert [mark.closed_form for mark in found[0].landmarks] == ["1/7", "2/7"]


@pytest.mark.parametrize("formula", ["a (x - 1/2) exp(1/2 - x) + 1/2", "a x exp(-x)"])
def test_a_shift_loses_no_window(formula):
    found = complete(formula, 1, between=(2, 9))
    assert spans(found) == near(("onset", "bifurcation", 1, float(mpmath.e**2)))


def test_a_window_begins_where_a_swap_of_states_breaks():
    map = "x' = x/20 + 0.95 m y (1-y), y' = y/20 + 0.95 m x (1-x)"
    (window,) = complete(map, 4, between=("3.67", "3.7"), box=(0, 1), digits=13)
    assert window.reaches == (Decimal("3.6430859993559"), Decimal("3.7215075871118"))
    assert (window.ends[0], window.symmetric) == ("symmetry breaking", True)


def test_a_point_on_a_seam_that_repels_one_side_is_not_stable():
    """Just below 1 the slope is 1 + a."""
    assert not complete("x - a*x*(1-x) mod 1", 1, between=("1.4", "1.6"))


def test_stable_pieces_whose_switching_repels_are_not_listed():
    x, y = 1e-9, 0
    for _ in range(600):
        x, y = -x - 0.7 * abs(x) + y, -0.9 * x
    assert abs(x) > 1e10
    map = "(x,y) -> (-x - 0.7*abs(x) + y, -(0.9 + t^2/10)*x)"
    found = ec.windows(map, 1, between=("-0.1", "0.1"), jobs=1)
    assert (len(found), found.complete) == (0, False)
    assert [each.between for each in found.open] == [(Decimal("-0.1"), Decimal("0.1"))]


def test_pieces_that_contract_one_norm_are_stable_on_their_border():
    (window,) = complete("(x,y) -> (a abs(x) + y/4, x/4)", 1, between=("0.1", "0.3"))
    assert (window.point, window.ends) == ((0, 0), ("open", "open"))
    assert (
        window.reaches[0] < Decimal("0.1") < Decimal("0.3") < window.reaches[1] < Decimal("0.9375")
    )


@pytest.mark.parametrize("corner", ["sqrt(x^2)", "abs(x)", "(x^2)^(1/2)", "(x if x > 0 else -x)"])
def test_a_slope_of_0_over_0_is_not_0(corner):
    assert not complete(f"r*{corner}", 1, between=(2, 2), box=(-1, 1))
    (window,) = complete(f"r*{corner}", 1, between=(0, 2), box=(-1, 1))
    assert (window.lower, window.superstable, window.upper) == (-1, 0, 1)


def test_a_point_on_a_border_attracts_by_the_slopes_that_its_sides_meet():
    """For r < 0 the right side is sent to 0, and the left side to the right."""
    window = complete("max(0, r x (1-x))", 1, between=(-3, "0.5"), box=(0, "0.1"))[0]
    assert (window.point, window.ends, window.upper) == (0, ("unbounded", "onset"), 1)


def test_a_pitchfork_is_an_onset_whatever_another_cycle_does_there():
    found = complete("(x,y) -> (r*x*(1-x) - y^2, y*(x + 1/2))", 1, between=("2.5", 3))
    assert [(w.ends[0], w.lower, w.point[1] > 0) for w in found] == [
        ("onset", 2, True),
        ("onset", 2, False),
    ]


def test_a_degenerate_onset_is_not_named_after_another_cycles_cut():
    """y^4 = r/4 - 1/2 is born at r = 2, where the origin's eigenvalues have the product 1."""
    found = complete("(x,y) -> (r*x*(1-x) - y^4, y*(x + 1/2))", 1, between=("2.1", "2.2"))
    assert [(w.ends[0], w.lower) for w in found] == [("onset", 2)] * 2


def test_a_box_wraps_round_an_angle_in_every_command():
    map, box = "x + a - sin(2*pi*x)/4 mod 1", ("0.9", "1.3")
    (window,) = complete(map, 1, between=("0.15", "0.15"), box=box)
    (stable,) = (cycle for cycle in ec.orbits(map, 1, at="0.15", box=box) if cycle.stable)
    assert float(stable.points[0]) == pytest.approx(float(mpmath.asin(0.6) / 2 / mpmath.pi))
    assert ec.locate(map, "0.15", box=box, max_period=1).windows == (window,)
    assert not complete(map, 1, between=("0.15", "0.15"), box=("0.2", "0.9"))


def test_a_window_does_not_depend_on_its_route():
    """The cycle 1, -1 has the multiplier (2r - 1)^2, and is not born from 0."""

    def facts(**options):
        found = complete("-x + r*x*(x^2-1)", 2, **options)
        return [(w.reaches, w.ends, w.doublings, w.symmetric, w.superstable) for w in found]

    assert facts() == facts(box=(-2, 2))
    assert ((0, 1), ("onset", "symmetry breaking"), 0, True, 0.5) in facts()


def test_a_superstable_point_is_found_on_a_window_with_no_lower_end():
    (window,) = complete("x*exp(r-x)+0.1", 1, between=(0, 1))
    assert float(window.superstable) == pytest.approx(float(1 + mpmath.log(0.9)), abs=1e-15)
    assert (window.ends, len(window.remarks)) == (("open", "bifurcation"), 1)


def test_an_open_end_inside_the_range_is_a_row_and_is_listed_as_open():
    """The fixed point reaches the edge of the domain, with an infinite slope in a, at a = 0."""
    found = ec.windows("exp(-x)/2 + sqrt(a)", 1, between=(-1, 1), box=(0, 2), jobs=1)
    (window,) = found
    assert (window.ends[0], window.lower, found.complete) == ("open", None, False)
    assert 0 < window.reaches[0] < Decimal("1e-6")
    assert any(low <= 0 <= high for low, high in (each.between for each in found.open))


@pytest.mark.parametrize("power", ["2.5", "3"])
def test_a_window_runs_through_a_flat_corner(power):
    """The 2-cycle 0, 1 is superstable at a = 1."""
    (window,) = complete(f"1 - a abs(x)^{power}", 2, between=(Fraction(1, 2), 2))
    assert (window.ends, window.superstable, window.doublings) == (("onset", "bifurcation"), 1, 1)
