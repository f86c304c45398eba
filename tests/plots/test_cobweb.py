import numpy as np
import pytest

from exactcycles.plots import cobweb


def lines(ax):
    return {line.get_label(): line for line in ax.lines if not line.get_label().startswith("_")}


def test_the_cycle_is_strong_and_the_transient_faint():
    drawn = lines(cobweb("logistic", at="3.2", start="0.1", steps=7))
    transient, cycle = drawn["transient"], drawn["2-cycle"]
    assert transient.get_alpha() < 0.5
    assert cycle.get_linewidth() > 2 * transient.get_linewidth()
    assert len(transient.get_xdata()) == 2 * 7 + 1
    assert transient.get_xydata()[:3] == pytest.approx(
        np.array([[0.1, 0.1], [0.1, 0.288], [0.288, 0.288]])
    )
    points = (4.2 + np.array([-1, 1]) * np.sqrt(4.2 * 0.2)) / 6.4
    assert np.unique(cycle.get_xdata()) == pytest.approx(points)


@pytest.mark.parametrize(
    ("map", "at", "name"),
    [
        ("logistic", "2.8", "fixed point"),
        ("logistic", "2.999", "fixed point"),
        ("logistic", "3.5", "4-cycle"),
        ("logistic", "3.74", "5-cycle"),
        ("logistic", "3.9", "orbit (no cycle found)"),
        ("logistic", "4.2", "orbit (escapes)"),
        ("cubic", "2.2", "2-cycle"),
        ("cubic", "2.835", "symmetric 4-cycle"),
        ("cubic", "-0.5", "fixed point"),
        ("x^4 + c", "-1", "2-cycle"),
        ("x^2 + c", "1", "orbit (escapes)"),
        ("ricker", "2.6", "4-cycle"),
        ("tent", "1.5", "orbit (no cycle found)"),
        ("x^2 - 1.1", None, "2-cycle"),
        ("x + 1/2 + k sin(2 pi x) mod 1", "0.1", "2-cycle"),
        ("log(x) + c", "0", "orbit (leaves the domain)"),
        ("delayed-logistic", "1.5", "fixed point"),
        ("z^2 + c", "-0.12+0.74i", "3-cycle"),
    ],
)
def test_the_legend_names_the_fate_of_the_orbit(map, at, name):
    assert name in lines(cobweb(map, at=at))


@pytest.mark.parametrize("iterate", [2, 3, 4])
@pytest.mark.parametrize("start", ["0.2", "0.5"])
def test_under_an_iterate_the_cycle_is_the_one_that_the_drawn_orbit_reaches(iterate, start):
    drawn = lines(cobweb("logistic", at="3.5", start=start, iterate=iterate))
    points = np.unique(drawn["4-cycle of f"].get_xdata())
    assert len(points) == 4 // np.gcd(4, iterate)
    assert np.abs(points - drawn["transient"].get_xdata()[-1]).min() < 1e-9


def test_an_unstable_symmetric_cycle_is_drawn_dashed():
    drawn = lines(cobweb("cubic", at=3, symmetric=True))
    [(name, cycle)] = drawn.items()
    assert (name, cycle.get_linestyle()) == ("unstable symmetric 2-cycle", "--")
    # x^2 = r + 1
    assert np.unique(cycle.get_xdata()) == pytest.approx([-2, 2])


def test_a_period_draws_both_three_cycles():
    assert list(lines(cobweb("logistic", at="3.83", period=3))) == [
        "stable 3-cycle",
        "unstable 3-cycle",
    ]


def test_with_two_states_the_cycle_is_drawn_in_their_plane():
    ax = cobweb("henon", at="0.5", set={"b": "0.3"}, start="0.1, 0.1")
    # The points of the 2-cycle have the sum (1 - b)/a and the product ((1 - b)^2 - a)/a^2.
    x = np.sort(np.roots([1, -1.4, -0.04]))
    points = np.unique(lines(ax)["2-cycle"].get_xydata(), axis=0)
    assert points == pytest.approx(np.column_stack([x, 0.3 * x[::-1]]))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "y")


def test_no_line_crosses_a_pole():
    graph = cobweb("c/(x - 1/2) + 1", at="0.1", start=0).lines[1]
    assert np.nanmax(np.abs(np.diff(graph.get_ydata()))) < np.ptp(graph.get_xdata()) / 2
    assert np.isnan(graph.get_ydata()).any()
