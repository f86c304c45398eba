import random
from itertools import pairwise
from math import prod

import numpy as np
import pytest
from flint import fmpz_poly
from matplotlib.colors import to_hex

from exactcycles import InputError, orbits
from exactcycles.maps.resolve import resolve_map
from exactcycles.plots import curves
from exactcycles.plots.canvas import period_colour
from exactcycles.plots.parameter_plane import api
from exactcycles.plots.parameter_plane.regions import pixel_centres, stable_periods
from exactcycles.plots.parameter_plane.tracing import polylines

PREY = "(x, y) -> (a x (1-x) - x y, b x y)"
EDGES = ("onset", "bifurcation", "neimark-sacker")


def lines_of(ax, edge, period):
    return [line.get_xydata() for line in ax.lines if line.get_label() == f"_{edge} {period}"]


def crossings(lines, b):
    return sorted(
        a0 + (a1 - a0) * (b - b0) / (b1 - b0)
        for line in lines
        for (a0, b0), (a1, b1) in pairwise(line)
        if (b0 <= b) != (b1 <= b)
    )


@pytest.fixture(scope="module")
def henon():
    return curves("henon", max_period=4)


@pytest.mark.parametrize(
    ("period", "edge", "four_a"),
    [
        (1, "onset", lambda b: -((1 - b) ** 2)),
        (1, "bifurcation", lambda b: 3 * (1 - b) ** 2),
        (2, "bifurcation", lambda b: 5 * b * b - 6 * b + 5),
        (3, "onset", lambda b: 7 * b * b + 10 * b + 7),
        (4, "onset", lambda b: 3 * (1 + b) ** 2 + np.cbrt(108 * (1 - b) ** 2 * (1 + b) ** 4)),
    ],
)
def test_the_henon_curves_are_those_of_table_vi(henon, period, edge, four_a):
    [line] = lines_of(henon, edge, period)
    assert line[[0, -1], 1] == pytest.approx([-1, 1], abs=1e-4)
    assert 4 * line[:, 0] == pytest.approx(four_a(line[:, 1]), abs=1e-9)


def test_at_b_zero_the_henon_curves_meet_the_logistic_windows(henon):
    found = crossings(lines_of(henon, "bifurcation", 4), 0)
    assert found == pytest.approx([r * (r - 2) / 4 for r in (3.5440903596, 3.9607686524)], abs=1e-4)


def test_the_picture_has_labelled_axes_in_the_chosen_variable():
    ax = curves("henon", var="A", max_period=1, y_between=(0, "1/2"))
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_ylim()) == ("A", "b", (0, 0.5))
    assert [line.get_xdata()[0] for line in ax.lines] == pytest.approx([-1, 3], abs=1e-3)


def test_a_linear_map_has_the_stability_triangle_without_its_neutral_saddles():
    ax = curves("(x, y) -> (y, a y + b x)", between=(-3, 3), y_between=(-2, 2))
    [fold], [doubling], [torus] = (lines_of(ax, edge, 1) for edge in EDGES)
    assert fold[:, 1] == pytest.approx(1 - fold[:, 0])
    assert doubling[:, 1] == pytest.approx(1 + doubling[:, 0])
    assert torus[[0, -1]] == pytest.approx(np.array([[-2, -1], [2, -1]]), abs=0.03)
    image = ax.images[0].get_array()
    a, b = pixel_centres((-3, 3), (-2, 2), image.shape[:2]).T
    assert np.array_equal(image[..., 3].ravel() > 0, (b > -1) & (b < 1 - abs(a)))
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert legend == ["period 1", "onset (+1)", "doubling (−1)", "Neimark–Sacker"]


def test_the_prey_and_predator_begin_to_oscillate_where_ab_is_2a_plus_b():
    ax = curves(PREY, max_period=1, between=(1, 5), y_between=(1, 5))
    [line] = lines_of(ax, "neimark-sacker", 1)
    assert line[:, 1] == pytest.approx(2 * line[:, 0] / (line[:, 0] - 1))


def test_an_imaginary_cycle_has_no_curve():
    # The fixed points x^2 = (1 - a)/b double at a = 2, and are real there only for b < 0.
    ax = curves("a x + b x^3", max_period=1, between=(1.5, 2.5), y_between=(-1, 1))
    [line] = lines_of(ax, "bifurcation", 1)
    assert line[[0, -1]] == pytest.approx(np.array([[2, -1], [2, 0]]), abs=0.03)


@pytest.mark.parametrize(
    ("map", "period", "frame"),
    [
        ("a/x + b x", 1, ((1, 2), (0.5, 1.5))),
        ("(x, y) -> (a y (1 - y), b x (1 - x))", 2, ((0.5, 2), (0.5, 2))),
    ],
)
def test_a_cycle_at_infinity_or_of_a_shorter_period_has_no_curve(map, period, frame):
    ax = curves(map, max_period=period, between=frame[0], y_between=frame[1])
    assert lines_of(ax, "onset", period) == []


def eigenvalues(map, period, a, b):
    found = orbits(map, period, at=f"{a:.7f}", set={"b": f"{b:.7f}"}, digits=12, jobs=1)
    rows = [cycle.multiplier for cycle in found]
    return [[complex(z) for z in (row if isinstance(row, tuple) else [row])] for row in rows]


def signature(*place):
    """For each real cycle: the parities of its eigenvalues past 1 and -1, and how many repel."""
    return sorted(
        (
            sum(z.imag == 0 and z.real > 1 for z in row) % 2,
            sum(z.imag == 0 and z.real < -1 for z in row) % 2,
            sum(abs(z) > 1 for z in row),
        )
        for row in eigenvalues(*place)
    )


def mismatches(map, longest, across, up, seed, rows=2):
    """Along random level lines, the proved cycles must change at each curve, and nowhere else."""
    ax, chance = curves(map, max_period=longest, between=across, y_between=up), random.Random(seed)
    near, wrong, crossed = (across[1] - across[0]) / 400, [], 0
    for b in (chance.uniform(*up) for _ in range(rows)):
        for period in range(1, longest + 1):
            lines = [line for edge in EDGES for line in lines_of(ax, edge, period)]
            own = [a for a in crossings(lines, b) if across[0] < a < across[1]]
            # Cycles are also born on the curves of shorter ones.
            shorter = [k for k in range(1, period) if period % k == 0]
            lines = [line for k in shorter for edge in EDGES for line in lines_of(ax, edge, k)]
            inherited = [a for a in crossings(lines, b) if across[0] < a < across[1]]
            cuts = sorted([*across, *own, *inherited])
            gaps = [(lo + near, hi - near) for lo, hi in pairwise(cuts) if hi - lo > 2 * near]
            seen = [[signature(map, period, a, b) for a in gap] for gap in gaps]
            ends = list(zip(gaps, seen, strict=True))
            wrong += [("missing", period, b, *gap) for gap, (one, other) in ends if one != other]
            for (left, before), (right, after) in pairwise(ends):
                between = [a for a in own if left[1] < a < right[0]]
                crossed += len(between)
                if len(between) == 1 and before[1] == after[0]:
                    # Two cycles may exchange their stability, which leaves the signature as it was.
                    there = eigenvalues(map, period, between[0], b)
                    if not any(abs(z - 1) < 0.02 for row in there for z in row):
                        wrong.append(("false", period, b, *between))
    return wrong, crossed


MODELS = [
    ("x^3 + a x + b", 2, (-3.5, 1.5), (-1.5, 1.5)),
    ("a x/(1 + x^2) + b", 3, (-7, 3), (-3, 3)),
    (PREY, 2, (1.2, 5), (1.2, 4)),
    ("x_{n+1} = a + b x_n - x_{n-1}^2", 3, (-1, 3), (-1.5, 1.5)),
    ("henon", 3, (0.1, 4), (-0.9, 0.9)),
]


@pytest.mark.parametrize(("map", "longest", "across", "up"), MODELS)
def test_proved_cycles_change_on_the_curves_and_nowhere_else(map, longest, across, up):
    wrong, crossed = mismatches(map, longest, across, up, seed=1)
    assert wrong == []
    assert crossed >= 4


def shading_and_proof(map, longest, across, up, count):
    shape = (100, 100)
    shaded = stable_periods(resolve_map(map), longest, across, up, shape).ravel()
    places, chance = pixel_centres(across, up, shape), np.random.default_rng(0)
    for period in np.unique(shaded):
        for k in chance.choice(np.flatnonzero(shaded == period), count):
            periods = range(1, longest + 1)
            stable = [n for n in periods if (0, 0, 0) in signature(map, n, *places[k])]
            yield period, max(stable, default=0)


@pytest.mark.parametrize(("map", "longest", "across", "up"), MODELS)
def test_the_shade_is_that_of_the_longest_proved_stable_cycle(map, longest, across, up):
    shaded, proved = zip(*shading_and_proof(map, longest, across, up, 3), strict=True)
    assert shaded == proved
    assert {0, 1} <= set(shaded)


def test_thin_regions_whose_cycles_attract_hardly_any_orbit_are_shaded():
    frame = (-1, 6), (-1, 1)
    image = curves("henon", between=frame[0], y_between=frame[1]).images[0].get_array()
    places, colours = pixel_centres(*frame, image.shape[:2]), image.reshape(-1, 4)[:, :3] / 255
    for period, place in [(4, (0.12, -0.95)), (5, (-0.3, -0.97)), (5, (2.65, -0.97))]:
        pixel = np.abs(places - place).sum(axis=1).argmin()
        assert (0, 0, 0) in signature("henon", period, *places[pixel])
        assert to_hex(colours[pixel]) == period_colour(period).lower()


def test_slices_in_doubles_keep_close_curves_apart_and_invent_none():
    # The lines a = 1, ..., 5 and a = 3 + 1e-9, and two complex ones that nearly meet at a = 6.
    a = fmpz_poly([0, 1])
    poly = prod(a - k for k in range(1, 6)) * (10**9 * (a - 3) - 1) * (10**18 * (a - 6) ** 2 + 1)
    lines = polylines([[int(c)] for c in poly.coeffs()], (0, 7), (0, 1))
    assert [line[0, 0] for line in lines] == pytest.approx([1, 2, 3, 3 + 1e-9, 4, 5], abs=1e-12)


@pytest.mark.parametrize(
    ("map", "options", "advice"),
    [
        ("x^2 + c", {}, "needs two"),
        ("a x^2 + b x + c", {}, "fix all but two"),
        ("a sin(x) + b", {}, "algebraic"),
        ("henon", {"max_period": 8}, "above 7"),
        ("henon", {"y_between": (0, 11)}, "from -10 to 10"),
    ],
)
def test_what_cannot_be_drawn_is_refused(map, options, advice):
    with pytest.raises(InputError, match=advice):
        curves(map, **options)


def test_further_parameters_are_set():
    ax = curves("a x^2 + b x + c", set={"a": 1}, max_period=1, between=(-2, 2), y_between=(-2, 2))
    line = np.concatenate(lines_of(ax, "onset", 1))
    assert 4 * line[:, 1] == pytest.approx((line[:, 0] - 1) ** 2, abs=1e-9)


def test_the_default_period_gives_way_to_the_estimate_and_one_that_is_asked_does_not(monkeypatch):
    monkeypatch.setattr(api, "_QUICK_SECONDS", 0)
    henon = resolve_map("henon")
    assert [p.period for p in api._polynomials(henon, None, {})] == [1, 1, 1]
    assert [p.period for p in api._polynomials(henon, 2, {})] == [1, 1, 1, 2, 2, 2]


@pytest.mark.slow
def test_a_model_of_four_states_has_a_default_period_that_is_not_refused(monkeypatch):
    monkeypatch.setattr("exactcycles.running.estimate._MAX_SECONDS", 60)
    model = resolve_map("(x, y, z, w) -> (a x (1 - x - y - z - w), b x, y, z)")
    assert [p.kind for p in api._polynomials(model, None, {})[:3]] == list(EDGES)
