import numpy as np
import pytest

from exactcycles.plots import curves
from exactcycles.plots.henon_curves import is_real_cycle, real_curves


def crossings(polylines, b):
    spanning = [line for line in polylines if line[0, 1] <= b < line[-1, 1]]
    return sorted(np.interp(b, line[:, 1], line[:, 0]) for line in spanning)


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
def test_the_curves_are_those_of_table_vi(period, edge, four_a):
    [line] = real_curves(period, edge, (-1, 1), 1e-3)
    assert line[[0, -1], 1] == pytest.approx([-1, 1], abs=1e-4)
    assert 4 * line[:, 0] == pytest.approx(four_a(line[:, 1]), abs=1e-9)


def test_at_b_zero_the_curves_meet_the_logistic_windows():
    found = crossings(real_curves(4, "bifurcation", (-0.2, 0.2), 1e-5), 0)
    assert found == pytest.approx([r * (r - 2) / 4 for r in (3.5440903596, 3.9607686524)], abs=1e-4)


def test_a_complex_cycle_with_a_real_trace_is_told_from_a_real_one():
    # The 2-cycle is real for a > 3(1 - b)^2/4, and its trace 4((1 - b)^2 - a) + 2b always is.
    for a in (0.2, 0.36, 0.37, 1.0):
        assert is_real_cycle(2, a, 0.3, 4 * (0.49 - a) + 0.6) == (a > 0.3675)


def test_the_picture_has_labelled_axes_in_the_chosen_variable():
    ax = curves("henon", var="A", max_period=1, y_between=(0, "1/2"))
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_ylim()) == ("A", "b", (0, 0.5))
    assert [line.get_xdata()[0] for line in ax.lines] == pytest.approx([-1, 3], abs=1e-3)
