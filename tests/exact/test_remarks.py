"""What is said of orbits through a pole, and of points that are shorter than was asked."""

import random

import pytest
from flint import fmpq, fmpq_poly

import exactcycles as ec

LATTES = "(x^4 - 6x^2 - 40x + 9)/(4x^3 + 12x + 20)"


def test_the_critical_points_of_a_lattes_map_have_preperiod_2_through_a_pole():
    # They belong to the points of order 4 of an elliptic curve, and the map doubles.
    (said,) = ec.misiurewicz(LATTES, 1, 2).remarks
    assert said.startswith("6 critical points have exact preperiod 2 and period 1, through a pole")
    for preperiod in (1, 3):
        assert ec.misiurewicz(LATTES, 1, preperiod).remarks[0].startswith("No critical point")


@pytest.mark.parametrize("pole", [-2, 0, 1, 2])
@pytest.mark.parametrize(("period", "preperiod"), [(1, 1), (1, 2), (1, 3), (2, 2)])
def test_moving_a_point_to_infinity_keeps_the_type_of_the_critical_orbit(pole, period, preperiod):
    # This is x^2 - 2, whose critical orbit is 0, -2, 2, 2, in the coordinate 1/(x - pole).
    said = ec.misiurewicz(f"1/((1/x + ({pole}))^2 - 2 - ({pole}))", period, preperiod).remarks
    if (period, preperiod) != (1, 2):
        assert said[0].startswith("No critical point")
    else:
        assert said[0].startswith("A critical point meets" if pole == 1 else "One critical point")


def test_parameters_that_are_lost_to_a_pole_are_mentioned():
    # At c = 1/4 the critical point -1/2 goes to 0, and from there to the fixed point at infinity.
    assert "meets a pole" in ec.misiurewicz("x + c/x + 1", 1, 2).remarks[-1]
    assert ec.misiurewicz("x^2 + c", 1, 3).remarks == ()


@pytest.mark.parametrize(
    ("map", "period", "preperiod", "count"),
    [("a x^3", 1, 2, "6 roots"), ("x^2 - 3/4", 2, 0, "2 roots"), ("x^2 - 1", 2, 1, "one root")],
)
def test_roots_of_a_shorter_type_are_counted(map, period, preperiod, count):
    (said,) = ec.dynatomic(map, period, preperiod=preperiod).remarks
    assert count in said


def test_the_count_agrees_with_exact_division_on_random_quadratics():
    source, x, seen = random.Random(1), fmpq_poly([0, 1]), set()
    for _ in range(60):
        c, period, tail = fmpq(source.randint(-8, 1), 4), source.randint(1, 4), source.randint(0, 2)
        result, orbit = ec.dynatomic(f"x^2 + ({c})", period, preperiod=tail), [x]
        for _ in range(period + tail):
            orbit.append(orbit[-1] ** 2 + c)
        gaps = [orbit[k + n] - orbit[k] for k in range(tail + 1) for n in range(1, period + 1)][:-1]
        count = sum(
            f.degree() * power
            for f, power in result.to_flint().factor()[1]
            if any(not gap % f for gap in gaps)
        )
        seen.add(bool(count))
        assert len(result.remarks) == bool(count)
        assert count < 2 or f" {count} roots" in result.remarks[0]
    assert seen == {False, True}
