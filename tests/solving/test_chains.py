from itertools import islice, pairwise

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.equations.cycle_curve import DOUBLING, ONSET, CycleCurve
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.maps.resolve import resolve_map
from exactcycles.solving.chains import chain, krawczyk_image


@pytest.fixture(autouse=True)
def precision():
    with working_precision(160):
        yield


def links(equation, start, direction, stops=(), count=2000):
    """Along the curve on which this function of x and t is 0."""
    curve = CycleCurve(resolve_map(f"x -> x + ({equation})"), OrbitType(1))
    return list(islice(chain(curve, [*map(arb, start)], direction, stops), count))


@pytest.mark.parametrize(
    ("square", "middle", "radius", "proved"),
    [
        (1, 1, 0.1, True),
        (-1, 1, 0.1, False),
        (4, 1, 0.1, False),
        (1, 1, 3, False),
        (0, 0.01, 0.1, False),
    ],
    ids=["one", "none at all", "none here", "two", "singular"],
)
def test_krawczyks_image_lies_inside_only_for_one_simple_solution(square, middle, radius, proved):
    reach = arb(0, radius)
    (image,), _ = krawczyk_image([arb(middle) ** 2 - square], [[2 * (middle + reach)]], [reach])
    assert reach.contains_interior(image) == proved


def test_a_chain_goes_round_a_circle_through_both_folds():
    found = links("x^2 + t^2 - 1", (1, 0), 1, [ONSET], 150)
    folds = [link for link in found if link.zeros[ONSET]]
    assert [link.box.holds([arb(0), arb(t)]) for link, t in zip(folds, (1, -1), strict=False)] == [
        True
    ] * 2
    for before, link in pairwise(found):
        x, t = link.joints[0]
        assert (x * x + t * t).contains(1)
        assert before.joints[1][0].overlaps(x)
        assert link.box.holds(link.joints[0])
        assert x * link.joints[1][1] - t * link.joints[1][0] > 0


def test_a_chain_keeps_to_its_branch_beside_another():
    found = links("x^2 - t^2 - 1/10^8", (arb("1.00000001").sqrt(), -1), 1, count=200)
    assert found[-1].joints[1][1] > 1
    assert all(link.joints[1][0] > 0 for link in found)


@pytest.mark.parametrize("equation", ["x^2 - t^2", "x^3 + t^2 x", "sqrt(-t) - x", "x t^2 + t"])
def test_a_chain_stalls_before_a_crossing_a_singular_point_or_a_pole(equation):
    found = links(equation, (0, -1) if "x^3" in equation else (1, -1), 1)
    assert found
    assert all(link.joints[1][1] < 0 for link in found)


@pytest.mark.parametrize("equation", ["x^2 + t^2 + 1", "x^2 + t^2 - 9", "(x - 1)^2 + t^3"])
def test_no_chain_starts_off_the_curve_or_at_a_singular_point(equation):
    assert links(equation, (1, 0), 1) == []


def test_two_close_zeros_of_a_test_are_both_counted_and_a_double_one_stalls():
    found = links("(t^2 - 2 - 1/10^6) x", (0, -1), 1, [DOUBLING], 100)
    assert [link.zeros[DOUBLING] for link in found].count(1) == 2
    found = links("(t^2 - 2) x", (0, -1), 1, [DOUBLING])
    assert all(link.zeros[DOUBLING] == 0 and link.joints[1][1] < 0 for link in found)
