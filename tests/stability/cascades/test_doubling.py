"""Births and legs by the return map, which must refuse what is not so."""

from fractions import Fraction

import pytest
from flint import arb

from exactcycles.arithmetic.balls import working_precision
from exactcycles.arithmetic.reals import Exact
from exactcycles.equations.conditions import eigenvalue
from exactcycles.equations.orbit_types import OrbitType
from exactcycles.errors import ProofError
from exactcycles.maps.resolve import resolve_map
from exactcycles.stability.branches.events import Boundary
from exactcycles.stability.cascades.cycle_points import point_at, point_where
from exactcycles.stability.cascades.doubling import Doubling, Newborn
from exactcycles.stability.cascades.return_legs import follow_newborn


def birth(formula, *guess):
    parent = point_where(resolve_map(formula), OrbitType(1), eigenvalue(-1), [*map(arb, guess)])
    return Doubling(parent, 192)


def test_the_logistic_child_is_the_known_2_cycle():
    child = birth("logistic", 0.66, 3).child()
    x, r = child.point.balls(80)
    assert child.direction == 1
    with working_precision(100):
        assert r > 3
        assert (r * r * x * x - r * (r + 1) * x + r + 1).contains(0)


def test_a_birth_holds_neither_its_parent_nor_another_2_cycle():
    # The 2-cycles are x^2 = u, for the two roots of a = 1 + u - 50 u^2.
    born = birth("-a x + x^3 - 50 x^5", 0, 1)
    with working_precision(192):
        a = born.child().point.balls(100)[1]
        near, far = (((1 + s * (201 - 200 * a).sqrt()) / 100).sqrt() for s in (-1, 1))
    assert [born.holds([x, a]) for x in (near, -near, far, arb(0))] == [True, True, False, False]


@pytest.mark.parametrize(("formula", "side"), [("-a x + x^3", 1), ("-a x - x^3", -1)])
def test_the_child_is_stable_on_the_side_where_its_parent_is_not(formula, side):
    child = birth(formula, 0, 1).child()
    assert child.direction == side
    assert (follow_newborn(child) is not None) is (side > 0)


@pytest.mark.parametrize(
    ("formula", "guess"),
    [
        ("x^2 + t^2 + 1", (0.3, 0.3)),
        ("-a x + x^5", (0, 1)),
        ("-a x/(1 + x)", (0, 1)),
        ("-a x + x abs(x)", (0, 1)),
        ("-(1 + a^2) x + x^3", (0, 0.1)),
        ("(x, y) -> (-a x + x^3, -y + y^3)", (0, 0, 1)),
    ],
    ids=["none", "flat", "a curve of 2-cycles", "a corner", "tangent", "two eigenvalues"],
)
def test_a_degenerate_birth_is_not_proved(formula, guess):
    with pytest.raises(ProofError):
        birth(formula, *guess)


def leg_from(formula, x, at, direction):
    start = point_at(resolve_map(formula), OrbitType(1), Exact(Fraction(at)), [arb(x)])
    return follow_newborn(Newborn(start, direction, 0.25, ()))


def test_a_leg_holds_only_its_own_cycle_before_its_end():
    leg = leg_from("x^2 + c", 0.15, "1/8", -1)
    assert leg.end[0] == Boundary.MINUS_ONE
    assert leg.end[1].parameter.ball(90).contains(arb(-0.75))
    assert leg.superstable().parameter.ball(90).contains(0)
    fixed = [[arb(x), arb(x - x * x)] for x in (-0.25, 1.25, -0.5 - 2**-20)]
    assert [leg.holds(u) for u in fixed] == [True, False, False]


@pytest.mark.parametrize(
    ("equation", "x"),
    [("(t^2 - x^2)/2", 1), ("-x^3 - t^2 x", 0), ("sqrt(-t) - x", 1), ("-x t^2 - t", 1)],
)
def test_a_leg_stalls_before_a_crossing_a_singular_point_or_a_pole(equation, x):
    leg = leg_from(f"x -> x + ({equation})", x, -1, 1)
    assert leg.end is None
    assert -0.01 < leg.last[1] < 0


def test_a_leg_ends_at_the_first_of_two_close_doublings_and_stalls_at_a_double_one():
    _, end = leg_from("x -> x + (t^2 - 2 - 1/10^6) x", 0, -1, 1).end
    assert float(end.parameter.ball(60)) == pytest.approx(-1e-3, abs=1e-15)
    touching = leg_from("x -> x + (t^2 - 2) x", 0, -1, 1)
    assert touching.end is None
    assert touching.last[1] < 0


@pytest.mark.parametrize("steps", [1, 2, -1, 5])
def test_a_turned_point_is_the_image_of_the_first(steps):
    point = point_at(resolve_map("r x - x^3"), OrbitType(4), Exact(3), [arb(1.17)])
    with working_precision(100):
        x = point.balls(80)[0]
        for _ in range(steps % 4):
            x = 3 * x - x * x * x
        assert abs(point.turned(steps).balls(80)[0] - x) < 1e-20
