"""`orbits` on maps with corners, jumps and seams."""

import json
import pickle
from fractions import Fraction
from math import sqrt
from random import Random

import pytest
from commands import run
from piecewise_oracle import ContinuumError, cycles_of, growth, random_linear

import exactcycles as ec


def exact(found):
    assert found.complete
    return [" ".join(map(str, cycle.exact)) for cycle in found]


def compare_with_every_itinerary(seed):
    """The number of cycles, and of those without a multiplier."""
    random = Random(seed)
    linear, period, box = random_linear(random), random.randint(1, 4), (-20, 20)
    try:
        ends = sorted(x for cycle in cycles_of(linear, period, box) for p in cycle for x in p)
        if ends and random.random() < 0.5:
            low, high = sorted(random.choices(ends, k=2))
            box = (high - 1, low) if linear.turn and random.random() < 0.5 else (low, high)
        expected = cycles_of(linear, period, box)
    except ContinuumError:
        return 0, 0
    found, case = ec.orbits(linear.text, period, box=box, jobs=1), (linear.text, period, box)
    listed = [[p if linear.size > 1 else (p,) for p in cycle.exact] for cycle in found]
    assert found.complete, case
    assert (set(map(frozenset, listed)), len(listed)) == (expected, len(expected)), case
    for cycle, points in zip(found, listed, strict=True):
        assert list(map(linear.step, points)) == [*points[1:], points[0]], case
        if linear.size == 1:
            assert float(cycle.points[0]) == pytest.approx(float(points[0][0]), abs=1e-14), case
            assert cycle.stability != "undecided", case
        if cycle.stability in ("stable", "unstable"):
            grown = growth(linear, points[0], period, 24 if linear.size == 1 else 120)
            assert (grown < 1) == cycle.stable, case
    return len(found), sum(cycle.multiplier is None for cycle in found)


def test_random_linear_pieces_agree_with_every_itinerary():
    cycles, on_borders = map(sum, zip(*map(compare_with_every_itinerary, range(90)), strict=True))
    assert cycles > 30
    assert on_borders > 3


def test_rational_points_are_listed_exactly():
    formula = "2x if x < 1/2 else 2 - 2x"
    found = ec.orbits(formula, 4)
    assert [cycle.exact[0] for cycle in found] == [
        Fraction(2, 17),
        Fraction(2, 15),
        Fraction(6, 17),
    ]
    assert pickle.loads(pickle.dumps(ec.orbits(formula, 4))) == found
    rows = json.loads(run("orbits", formula, 4, "--format=json").stdout)["orbits"]
    assert rows[0]["exact"] == ["2/17", "4/17", "8/17", "16/17"]


def test_rational_points_of_curved_maps():
    assert [cycle.exact for cycle in ec.orbits("x^2 - 29/16", 3)] == [
        None,
        (Fraction(-7, 4), Fraction(5, 4), Fraction(-1, 4)),
    ]
    assert exact(ec.orbits("x^2 + 1/4", 1)) == ["1/2"]
    assert exact(ec.orbits("ricker", 1, at=3)) == ["0", "1"]
    assert exact(ec.orbits("tent", 1, at=2, preperiod=2)) == ["1/2", "1/6 5/6"]
    assert ec.orbits("(x, y) -> (y - x^2, 1)", 2)[0].exact == ((0, 1), (1, 1))
    r = Fraction(3 * 10**50 + 1, 10**50)
    assert exact(ec.orbits("logistic", 1, at=r)) == ["0", str(1 - 1 / r)]
    assert [c.exact for c in ec.orbits("(x - 1/3)/2 + 1/3 + exp(-300)", 1)] == [None]
    assert [c.exact for c in ec.orbits("standard", 1, at=1)] == [((0, 0),), None]


@pytest.mark.parametrize(("sign", "expected"), [("<", []), ("<=", ["-4/7 0 2/7"])])
def test_a_cycle_on_a_jump_belongs_to_the_side_that_owns_it(sign, expected):
    found = ec.orbits(f"x/2 + m if x {sign} 0 else x/2 + m - 1", 3, at="2/7")
    assert exact(found) == expected
    assert all((cycle.stability, cycle.multiplier) == ("unstable", None) for cycle in found)


@pytest.mark.parametrize(("shift", "count"), [(-1, 1), (1, 0)])
def test_a_cycle_very_near_a_jump_is_on_one_side(shift, count):
    at = Fraction(2, 7) + Fraction(shift, 10**100)
    found = ec.orbits("x/2 + m if x < 0 else x/2 + m - 1", 3, at=at)
    assert ([cycle.stability for cycle in found], found.complete) == (["stable"] * count, True)


@pytest.mark.parametrize(
    ("formula", "stability"),
    [
        ("x - 1.5 x (1 - x) mod 1", "unstable"),
        ("x/2 mod 1", "unstable"),
        ("(2x/3 + 1/3 if x < 0 else 2x + x^2) mod 1", "unstable"),
        ("max(0, -3 x (1 - x))", "stable"),
        ("2 sqrt(x^2)", "unstable"),
        ("-3x if x < 0 else x/2", "stable"),
        ("-3x if x < 0 else -x/2", "unstable"),
        ("-3x if x < 0 else -x/4", "stable"),
        ("-2x + x^2 if x < 0 else -x/2", "neutral"),
        ("3x (x - 1)^3 mod 1", "stable"),
        ("x + x^1.5 mod 1", "unstable"),
        ("(x, y) -> (y - 0.3 abs(x), -0.2 x)", "stable"),
        ("(x, y) -> (y - 2 abs(x), 0.2 x)", "unstable"),
        ("(x, y) -> (x/2, y/2 if x >= 0 else 1)", "unstable"),
        # Both pieces are stable, and (1e-9, 0) grows to 1e20.
        ("(x, y) -> (-x - 0.7 abs(x) + y, -0.9 x)", "undecided"),
    ],
)
def test_the_stability_of_0_on_a_border(formula, stability):
    options = {"box": ("-1/100", "1/100")}
    found = ec.orbits(formula, 1, **options)
    assert ([cycle.stability for cycle in found], found.complete) == ([stability], True)
    located = ec.locate(formula, max_period=1, **options)
    assert len(located.orbits) == (stability == "stable")
    assert located.complete == (stability != "undecided")


def test_an_empty_piece_makes_no_jump():
    (cycle,) = ec.orbits("5 if x^2 < 0 else x/2", 1, box=(-1, 1))
    assert cycle.stability != "unstable"


@pytest.mark.parametrize(
    ("formula", "period", "firsts"),
    [
        ("(1 + sqrt(5))/2 min(x, 1 - x)", 3, [(sqrt(5) - 1) / 4]),
        ("abs(x^2 - 2)/4 + 2/x", 1, [-sqrt(2), sqrt(2), 4]),
        ("2/x if x^2 <= 2 else 0", 1, [-sqrt(2), sqrt(2)]),
        ("2/x if x^2 < 2 else 0", 1, []),
        ("x (1 + (2x)^0.3) if x < 1/2 else 2x - 1", 1, [0, 1]),
        ("2 sqrt(x^2)", 16, []),
        # A tangency at 0 leaves many boxes, and a fixed point on the border stands apart from them.
        ("x^2 - x if 4x^2 - x < 1 else -2x^2 + 3x/2 + 1/2", 2, []),
    ],
)
def test_curved_pieces_on_a_border(formula, period, firsts):
    found = ec.orbits(formula, period)
    assert found.complete
    assert [float(cycle.points[0]) for cycle in found] == pytest.approx(firsts)


def test_irrational_cycles_in_a_border_and_on_a_rim():
    ricker = [cycle.points for cycle in ec.orbits("ricker", 5, at=3)]
    for second, box in (("max(0, x y/2)", (-1, 9)), ("y/2", (0, 9))):
        found = ec.orbits(f"(x, y) -> (x exp(3(1 - x) - y), {second})", 5, box=box)
        assert found.complete
        assert [tuple(x for x, _ in cycle.points) for cycle in found] == ricker
        assert {cycle.stability for cycle in found} == {"unstable"}


def test_a_coincidence_that_cannot_be_proved_is_left_open():
    assert not ec.orbits("cos(x) if x <= cos(x) else 0", 1).complete


@pytest.mark.parametrize("formula", ["1/2 - x", "x + 1/2 mod 1"])
def test_no_point_is_picked_from_a_curve_of_cycles(formula):
    found = ec.orbits(formula, 2)
    assert (len(found), found.complete) == (0, False)


def test_a_box_reaches_across_a_seam():
    assert exact(ec.orbits("2.5x mod 1", 1, box=("0.9", 1))) == ["0"]
    assert exact(ec.orbits("2.5x mod 1", 1, box=("-1/3", "-1/4"))) == ["2/3"]
    formula, box = "x + a - sin(2*pi*x)/4 mod 1", ("0.9", "1.3")
    (cycle,) = ec.orbits(formula, 1, at="0.15", box=box)
    assert float(cycle.points[0]) == pytest.approx(0.10241638234956672)  # asin(0.6)/(2 pi)
    assert ec.locate(formula, "0.15", box=box, max_period=1).orbits == (cycle,)
