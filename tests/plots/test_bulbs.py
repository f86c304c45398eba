import csv

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from exactcycles.arithmetic.counting import cycle_degree
from exactcycles.families.recognition import member_of
from exactcycles.maps.resolve import resolve_map
from exactcycles.plots import bulbs
from exactcycles.plots.canvas import detached_axes
from exactcycles.plots.rims.by_continuation import family_outlines
from exactcycles.plots.rims.by_polynomial import formula_outlines
from exactcycles.plots.rims.picture import bulb_outlines


def outlines(map, period, var=None):
    return list(family_outlines(member_of(resolve_map(map, var)), period))


def multipliers(f: np.polynomial.Polynomial, period):
    """Of all the solutions of f^n(x) = x, from the expanded iterate."""
    iterate = f
    for _ in range(period - 1):
        iterate = f(iterate)
    return iterate.deriv()((iterate - np.polynomial.Polynomial([0, 1])).roots())


def test_the_first_two_bulbs_are_the_cardioid_and_the_disc():
    [cardioid], [disc] = outlines("logistic", 1, "c"), outlines("logistic", 2, "c")
    lam = np.exp(1j * cardioid.angles)
    assert np.abs(cardioid.points - (lam / 2 - lam**2 / 4)).max() < 1e-12
    assert np.abs(disc.points - (np.exp(1j * disc.angles) / 4 - 1)).max() < 1e-12


def test_each_curve_starts_and_ends_at_its_cusp_or_point_of_contact():
    curves = outlines("logistic", 3, "T")
    assert all(c.points[0] == c.points[-1] and c.angles[0] == 0 for c in curves)
    # Table IV: the onset polynomial is (T - 7)(T^2 - T + 7).
    assert np.abs(np.poly([c.points[0] for c in curves]) - [1, -8, 14, -49]).max() < 1e-9


@pytest.mark.parametrize("period", range(1, 9))
def test_there_is_one_bulb_for_each_centre(period):
    assert len(outlines("logistic", period, "R")) == cycle_degree(period)


def test_the_logistic_fixed_points_give_two_discs_that_touch():
    discs = sorted(outlines("logistic", 1), key=lambda curve: curve.points.real.min())
    assert len(discs) == 2
    for disc, centre in zip(discs, (0, 2), strict=True):
        assert np.abs(np.abs(disc.points - centre) - 1).max() < 1e-6


@pytest.mark.parametrize(
    ("map", "coefficients"),
    [
        ("logistic", lambda r: [0, r, -r]),
        ("cubic", lambda r: [0, r, 0, -1]),
        ("1 - a^2*x^2", lambda a: [1, 0, -a * a]),
        ("x^4 + c", lambda c: [c, 0, 0, 0, 1]),
        ("a*x^3 + x^2 - 1", lambda a: [-1, 0, 1, a]),
    ],
)
def test_a_cycle_has_the_stated_multiplier_at_each_boundary_point(map, coefficients):
    curves = bulb_outlines(resolve_map(map), 2)
    assert {curve.period for curve in curves} == {1, 2}
    for curve in curves:
        assert curve.points[0] == curve.points[-1]
        for angle, t in zip(curve.angles[20::41], curve.points[20::41], strict=True):
            found = multipliers(np.polynomial.Polynomial(coefficients(t)), curve.period)
            assert np.abs(found - np.exp(1j * angle)).min() < 1e-4


@pytest.mark.parametrize(
    ("map", "period"), [("logistic", 3), ("cubic", 1), ("cubic", 2), ("cubic", 4)]
)
def test_continuation_and_the_multiplier_polynomial_give_the_same_bulbs(map, period):
    ours, theirs = outlines(map, period), list(formula_outlines(resolve_map(map), period, False))
    assert len(ours) == len(theirs) > 0
    for curve in ours:
        gaps = [np.abs(curve.points[:, None] - other.points).min(axis=1).max() for other in theirs]
        assert min(gaps) < 1e-6


def test_the_quartic_fixed_point_gives_one_curve_with_three_cusps():
    [curve] = formula_outlines(resolve_map("x^4 + c"), 1, False)
    cusps = curve.points[:-1][curve.angles[:-1] == 0]
    assert len(cusps) == 3
    assert np.abs(cusps**3 - 27 / 256).max() < 1e-9


@pytest.mark.parametrize(
    ("map", "stable"),
    [
        ("x^2 + 1/t", [True, False, True]),
        ("3/4 + 1/t - x^2", [True, False, False]),
        ("-1/4 + 1/t - x^2", [False, False, True]),
        ("x^4 + 1/t", [True, False, True]),
    ],
)
def test_a_region_that_reaches_infinity_is_filled_on_the_right_side(map, stable):
    frame = {"between": (-3, 6), "y_between": (-3, 3)}
    ax = bulbs(map, max_period=1, ax=detached_axes("bulbs"), **frame)
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]

    def is_white(t):
        column, row = ax.transData.transform((t, 0.1)).astype(int)
        return pixels[row, column].min() == 255

    assert [not is_white(t) for t in (-2, 0.5, 5)] == stable


def test_the_csv_file_holds_the_boundary_points(tmp_path):
    bulbs("logistic", var="c", max_period=2, csv=tmp_path / "rims.csv")
    with (tmp_path / "rims.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["period"] == "2"]
    assert len(rows) > 200
    for row in rows:
        c = complex(float(row["re"]), float(row["im"]))
        assert 4 * (c + 1) == pytest.approx(np.exp(1j * float(row["phi"])))


@pytest.mark.parametrize(("map", "longest"), [("logistic", 8), ("cubic", 5)])
def test_the_default_periods_each_have_their_own_colour(map, longest):
    legend = bulbs(map).get_legend()
    assert [text.get_text() for text in legend.texts] == [str(n + 1) for n in range(longest)]
    assert len({patch.get_edgecolor() for patch in legend.get_patches()}) == longest


def test_a_rational_map_has_bulbs():
    # The fixed points of r x/(1 + x^2) have the multipliers r and 2/r - 1.
    found = bulb_outlines(resolve_map("r x/(1 + x^2)"), 1)
    misses = [
        [np.abs(lam - np.exp(1j * rim.angles)).max() for lam in (rim.points, 2 / rim.points - 1)]
        for rim in found
    ]
    assert sorted(np.argmin(misses, axis=1)) == [0, 1]
    assert np.min(misses, axis=1).max() < 1e-6
