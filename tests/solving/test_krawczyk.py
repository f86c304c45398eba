"""Krawczyk's test in balls proves one simple solution, and nothing else."""

import pytest
from flint import arb

from exactcycles.solving.krawczyk import krawczyk_image, solve_enclosed


def image(square, centre, radius):
    """For x^2 = square and y = x, around (centre, centre): the image, and whether it is inside."""
    centre, reach = arb(centre), [arb(0, radius), arb(0, 2 * radius)]
    slopes = [[2 * (centre + reach[0]), arb(0)], [arb(-1), arb(1)]]
    found = krawczyk_image([centre * centre - square, arb(0)], slopes, reach)[0]
    return [centre + x for x in found], all(map(arb.contains_interior, reach, found))


def test_one_simple_solution_is_proved_and_enclosed():
    balls, inside = image(2, 1.41, 0.02)
    assert inside
    assert all(ball.contains(arb(2).sqrt()) and ball.rad() < 1e-3 for ball in balls)


@pytest.mark.parametrize(
    ("square", "centre", "radius"),
    [(-1, 0.5, 0.2), (2, 1.43, 0.01), (2, 0.5, 2.5), (0, 1e-3, 2e-3), (0, 0, 1e-3)],
    ids=["none", "just outside", "two", "double", "double at the centre"],
)
def test_nothing_else_is_proved(square, centre, radius):
    assert not image(square, centre, radius)[1]


def test_a_linear_system_that_may_be_singular_has_no_finite_solution():
    right = [arb(1), arb(2)]
    assert solve_enclosed([[arb(2, 0.1), arb(1)], [arb(1), arb(1)]], right)[1].contains(3)
    assert not solve_enclosed([[arb(2, 1.1), arb(1)], [arb(1), arb(1)]], right)[1].is_finite()
