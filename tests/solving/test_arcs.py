"""The certifier of arcs must refuse what is not so, in plain axes and in slanted ones."""

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.equations.cycle_curve import CycleCurve, SlantedCurve
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.formulas.polynomials import read_expression
from exactcycles.maps.resolve import resolve_map
from exactcycles.solving.arcs import arc_covering, arc_through
from exactcycles.solving.boxes import holds
from exactcycles.stability.systems.functions import Residuals


@pytest.fixture(autouse=True)
def precision():
    with working_precision(160):
        yield


def zeros_of(equation):
    """A map whose fixed points are the zeros of this function of x and t."""
    return resolve_map(f"x -> x + ({equation})")


def plain_arc(equation, x, t):
    return arc_covering(
        Residuals([read_expression(equation, "xt")], "xt"), [arb(x, 0.01), arb(t, 0.01)]
    )


def slanted_arc(equation, x, t, length, width):
    curve, point = CycleCurve(zeros_of(equation), OrbitType(1)), [arb(x), arb(t)]
    slanted = SlantedCurve(curve, curve.at(point), [arb(0), arb(1)])
    start, box = slanted.axes.coordinates(point), [arb(0, width), arb(0, length)]
    return arc_through(slanted, start, 1, box[1], [arb(0), arb(1)], box)


def test_a_box_with_one_arc_is_covered_even_at_a_fold():
    found = plain_arc("x^2 + t^2 - 1", 0, 1)
    assert holds(found.box, [arb(0, 0.009), arb(1, 0.009)])
    for x, t in map(found.face, (-1, 1)):
        assert (x * x + t * t).contains(1)
        assert t.rad() < 1e-9


@pytest.mark.parametrize(
    "equation",
    ["x^2 + t^2 + 1", "(x - t)^2 - 1/10^6", "x^2 - t^2", "x^2 - t^3"],
    ids=["none", "two", "a crossing", "a cusp"],
)
def test_a_box_with_no_arc_or_two_or_a_singular_point_is_not_covered(equation):
    assert plain_arc(equation, 0.002, 0.001) is None


def test_a_slanted_box_is_widened_to_hold_its_arc():
    found = slanted_arc("x - t - t^2", 0, 0, 0.125, 1e-6)
    for t in (arb(k) / 65 for k in range(-8, 9)):
        y = found.curve.axes.coordinates([t + t * t, t])
        assert holds(found.box, y)
        assert all(map(arb.overlaps, found.reach, y))
    x, t = found.curve.axes.placed(found.face(1, 2.0**20))
    assert (t + t * t).overlaps(x)
    assert x.rad() < 1e-8


@pytest.mark.parametrize(
    ("equation", "length", "width"),
    [("x^2 + t^2 - 1", 1.5, 0.1), ("x^2 - 1 + t/9", 0.1, 3), ("x^2 - (t + 1)^2", 1.1, 0.01)],
    ids=["it turns back", "two", "a crossing"],
)
def test_a_slanted_box_without_just_one_arc_is_not_proved(equation, length, width):
    assert slanted_arc(equation, 1, 0, 0.01, 0.001)
    assert slanted_arc(equation, 1, 0, length, width) is None
