import numpy as np
import pytest
from matplotlib.figure import Figure

from exactcycles.maps.resolve import resolve_map
from exactcycles.plots import diagram
from exactcycles.plots.diagrams.attractors import settled
from exactcycles.plots.diagrams.density import ROWS, attractor_density
from exactcycles.plots.diagrams.picture import window_marks
from exactcycles.plots.diagrams.ranges import interesting_span

HENON = resolve_map("henon", settings={"b": "0.3"})


@pytest.mark.parametrize(
    ("map", "var", "first_doubling", "end"),
    [
        ("logistic", "r", 3, 4),
        ("logistic", "R", 0.75, 2),
        ("logistic", "T", 3, 8),
        ("logistic", "c", -0.75, -2),
        ("cubic", None, 2, 3),
        ("r*x + x^3", None, -1, -3),
        ("1000*(a - 50) - x^2", None, 50.00075, 50.002),
        ("x^4 + c", None, -1.25 * 4 ** (-1 / 3), -(2 ** (1 / 3))),
    ],
)
def test_the_automatic_range_runs_from_before_the_first_doubling_to_the_escape(
    map, var, first_doubling, end
):
    low, high = interesting_span(resolve_map(map, var))
    shares = sorted((t - first_doubling) / (end - first_doubling) for t in (low, high))
    assert -0.3 < shares[0] < -0.1
    assert shares[1] == pytest.approx(1, abs=0.01)


def test_a_column_shows_the_cycle_and_nothing_else():
    density = attractor_density(resolve_map("logistic"), (3.2, 3.2001), (0, 1), True)
    points = (4.2 + np.array([-1, 1]) * np.sqrt(4.2 * 0.2)) / 6.4
    assert np.flatnonzero(density.image[:, 0]).tolist() == (points * ROWS).astype(int).tolist()
    # The 2-cycle's multiplier is 4 + 2r - r^2.
    r = density.parameters
    assert density.exponents == pytest.approx(np.log(4 + 2 * r - r * r) / 2)


def test_both_critical_points_of_the_cubic_map_are_followed():
    swarm = settled(resolve_map("cubic"), np.array([1.25]), 500)
    assert sorted(swarm.x) == pytest.approx([-0.5, 0.5])


def test_an_attractor_of_complex_critical_points_is_found():
    assert settled(resolve_map("cubic"), np.array([-0.5]), 500).x == pytest.approx([0])


def test_the_henon_attractor_has_its_known_exponent():
    density = attractor_density(HENON, (1.39999, 1.40001), None, True)
    assert density.exponents.mean() == pytest.approx(0.419, abs=0.005)


def test_coexisting_henon_attractors_are_both_found():
    # A period-6 orbit reaches x = 1.3 while the main attractor stays above x = -0.8.
    x = settled(HENON, np.full(40, 1.065), 2000).x
    assert (x < -0.85).any()
    assert (np.abs(x + 0.65) < 0.08).any()


def test_the_marks_are_the_papers_windows_cut_to_the_range():
    marks = window_marks(resolve_map("logistic"), (3.83, 3.85), 6, False)
    ends = [(mark.period, mark.low, mark.high) for mark in marks]
    expected = [(3, 3.83, 3.8414990075), (6, 3.8414990075, 3.8476106612)]
    assert np.array(ends) == pytest.approx(np.array(expected), abs=1e-8)


def test_windows_of_imaginary_cycles_are_not_marked():
    assert window_marks(resolve_map("cubic"), (-3, -1.01), 4, False) == []


def test_henon_is_drawn_at_the_classical_b_with_its_windows():
    ax = diagram("henon", max_period=2)
    assert "b = 0.3" in ax.get_title()
    [window] = [patch for patch in ax.patches if patch.get_label() == "_window 2"]
    assert (window.get_x(), window.get_x() + window.get_width()) == pytest.approx((0.3675, 0.9125))


@pytest.mark.parametrize("on_a_grid", [True, False])
def test_the_exponent_goes_beneath_inside_the_callers_axes(on_a_grid):
    figure = Figure()
    ax = figure.add_subplot(2, 1, 1) if on_a_grid else figure.add_axes((0.1, 0.5, 0.8, 0.4))
    room = ax.get_position()
    assert diagram("logistic", between=(5, 6), max_period=0, lyapunov=True, ax=ax) is ax
    below = figure.axes[1]
    assert (
        room.y0 - 1e-9 <= below.get_position().y0 < below.get_position().y1 < ax.get_position().y0
    )
    assert (below.get_xlabel(), below.get_ylabel()) == ("r", "Lyapunov exponent")
    assert [text.get_text() for text in ax.texts] == ["no bounded orbit here"]


@pytest.mark.parametrize(
    ("map", "first_doubling"),
    [("r sin(pi x)", 0.72), ("x exp(-r (1 - x))", -2), ("r x/(1+x)^3", 27)],
)
def test_a_typed_map_is_shown_around_its_first_doubling(map, first_doubling):
    low, high = interesting_span(resolve_map(map))
    assert low < first_doubling < high
    assert high - low < 1.5 * abs(first_doubling)


def test_underflow_leaves_no_orbit_on_the_repelling_origin():
    x = settled(resolve_map("ricker"), np.full(50, 1.5), 500).x
    assert len(x) > 100
    assert x == pytest.approx(1)


def test_a_delayed_map_has_the_exponent_of_its_fixed_point():
    # There the eigenvalues are complex, with the product r - 1.
    density = attractor_density(resolve_map("delayed-logistic"), (1.5, 1.6), None, True)
    assert density.exponents == pytest.approx(np.log(density.parameters - 1) / 2, abs=0.01)
