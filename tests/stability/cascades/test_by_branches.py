import random
from decimal import Decimal
from itertools import pairwise
from math import cos, e, pi, prod, sin, sqrt
from operator import sub

import pytest

import exactcycles as ec


def column(steps, name):
    return [None if (value := getattr(step, name)) is None else float(value) for step in steps]


SINE = ["0.719961682979535", "0.833266353745686", "0.858609059902118"]
RICKER = ["2", "2.526467725853819", "2.656353265157177"]


@pytest.mark.parametrize(
    ("formula", "doublings"),
    [("r sin(pi x)", SINE), ("sine", SINE), ("ricker", RICKER), ("x exp(r(1 - x))", RICKER)],
)
def test_a_smooth_map_doubles_at_the_known_parameters_with_no_range_given(formula, doublings):
    steps = ec.cascade(formula, doublings=2)
    assert [step.bifurcation for step in steps] == [*map(Decimal, doublings)]
    assert (steps.ending, steps.complete) == (None, True)


def test_a_maximum_of_order_three_has_its_own_delta():
    steps = ec.cascade("1 - a abs(x)^3")
    assert (steps[-1].period, steps.delta) == (256, Decimal("6.084672065631017"))


def test_a_cascade_does_not_jump_to_an_unrelated_cycle():
    step = ec.cascade("x^3+a*x+1/100", doublings=3)[2]
    assert step.period == 4
    assert step.superstable == Decimal("-2.238813744838038")
    assert step.bifurcation == Decimal("-2.265588251220898")


def test_a_cascade_stops_at_a_2_cycle_that_never_doubles():
    steps = ec.cascade("2*a-1-x^4+(a+1)*x^2-x/2")
    assert [(step.period, step.bifurcation is None) for step in steps] == [(1, False), (2, True)]
    assert (steps.ending, steps.complete) == ("bubble", True)


@pytest.mark.parametrize("b", [0.9, 0.3, 0, -0.5])
def test_the_henon_map_first_doubles_where_its_closed_forms_say(b):
    steps = ec.cascade("henon", set={"b": str(b)}, doublings=2)
    expected = [3 * (1 - b) ** 2 / 4, (1 - b) ** 2 + (1 + b) ** 2 / 4]
    assert column(steps, "bifurcation")[:2] == pytest.approx(expected, abs=1e-15)
    assert [step.period for step in steps] == [1, 2, 4]


def test_the_henon_map_has_a_cascade_in_b_too():
    steps = ec.cascade("henon", set={"a": 1}, doublings=1)
    assert column(steps, "bifurcation") == pytest.approx([1 - 2 / sqrt(3), 0.2], abs=1e-15)


@pytest.mark.parametrize(
    ("formula", "doubling"),
    [
        ("r x/(1 + x^6)", 1.5),
        ("r x exp(-x)", e**2),
        ("r sqrt(x) (1 - x)", sqrt(15) / 2),
        ("x' = a x (1 - x) - x y, y' = x y/2", 3),
        ("x_{n+1} = 1 - a x_n^2 + x_{n-1}/5", 0.48),
        ("(x, y, z) -> (1 - a x^2 + y/5 + z/20, x, y)", 0.499375),
    ],
)
def test_every_kind_of_map_has_a_cascade(formula, doubling):
    steps = ec.cascade(formula, doublings=3)
    assert float(steps[0].bifurcation) == pytest.approx(doubling, abs=1e-14)
    assert [step.period for step in steps] == [1, 2, 4, 8]
    assert 3.5 < steps.delta < 5.5


@pytest.mark.parametrize(
    ("formula", "options", "ending", "words"),
    [
        ("x^3 + c", {}, "fold", "c = 0.384900179459751"),
        ("delayed-logistic", {}, "torus", "r = 2.000000000000000"),
        ("tent", {}, "fold", "r = 1.000000000000000"),
        ("r x/(1 + x^2)", {"between": (2, 3)}, "never", "for ever"),
        ("lozi", {"set": {"b": "1/2"}}, "degenerate", "a = 0.500000000000000"),
    ],
)
def test_a_first_window_that_leads_nowhere_says_why(formula, options, ending, words):
    steps = ec.cascade(formula, **options)
    assert ([step.period for step in steps], steps.ending, steps.complete) == ([1], ending, True)
    assert words in steps.notes[-1]


def test_a_child_that_is_born_unstable_ends_the_cascade():
    steps = ec.cascade("-a x - x^3 + x^2/10", between=(0, 1))
    assert (steps[-1].bifurcation, steps.ending) == (1, "subcritical")


def test_a_child_that_turns_stable_in_a_fold_carries_the_cascade_on():
    # The symmetric 2-cycle has a = 1 - x^2 + x^4, which is least at x^2 = 1/2.
    steps = ec.cascade("x -> -x (a + x^2 - x^4)", between=(0, 1), doublings=2, period=1)
    assert [step.period for step in steps] == [1, 2, 2]
    assert "fold at a = 0.750000000000000" in steps.notes[1]


@pytest.mark.parametrize(
    ("formula", "period", "periods", "ends"),
    [
        ("x + k sin x mod 2pi", 1, [1, 2, 2, 4], [2, pi, sqrt(pi**2 + 2)]),
        ("x + 1/2 - k sin(2 pi x)/(2 pi) mod 1", 2, [2, 4, 4, 8], [sqrt(2)]),
        (
            "(x, p) -> (x + p/3 + k sin x mod 2pi, p/3 + k sin x)",
            1,
            [1, 2, 2, 4],
            [8 / 3],
        ),
    ],
)
def test_a_symmetric_circle_map_breaks_its_symmetry_on_the_way(formula, period, periods, ends):
    steps = ec.cascade(formula, period=period, doublings=3)
    assert [step.period for step in steps] == periods
    assert column(steps, "bifurcation")[: len(ends)] == pytest.approx(ends, abs=1e-14)
    assert 1 < steps.alpha < 4


def test_a_corner_at_which_the_multiplier_jumps_over_0_is_not_superstable():
    (step,) = ec.cascade("a - abs(x)/2", between=(-1, "-1/2"))
    assert step.superstable is None


def test_a_child_that_loses_its_stability_at_a_corner_ends_the_cascade():
    # The 2-cycle meets the corner -1/10 where a (1 - a/100)^2 = 11/10.
    steps = ec.cascade("1 - a x^2 + 3 min(0, x + 1/10)", between=("1/2", 1), digits=12)
    assert ([step.period for step in steps], steps.ending, steps.complete) == (
        [1, 2],
        "border",
        True,
    )
    a = float(steps.notes[-1].split("a = ")[1].split(",")[0])
    assert a * (1 - a / 100) ** 2 == pytest.approx(1.1, abs=1e-11)


def test_a_cycle_that_stays_stable_across_a_corner_carries_the_cascade_on():
    steps = ec.cascade("1 - a x^2 + min(0, x^2 - 1/4)/2", between=("1/2", 1), doublings=2)
    assert ([step.period for step in steps], steps.complete) == ([1, 2, 4], True)
    # Inside the corner, the critical point 0 has the image 7/8.
    assert float(steps[1].superstable) == pytest.approx(64 / 49, abs=1e-14)
    # Alpha compares the superstable cycles, which are found here by iteration.
    spreads = []
    for step in steps[1:]:
        a, orbit = float(step.superstable), [0.0]
        for _ in range(step.period - 1):
            orbit.append(1 - a * orbit[-1] ** 2 + min(0, orbit[-1] ** 2 - 1 / 4) / 2)
        spreads.append(max(map(abs, map(sub, orbit, orbit[step.period // 2 :]))))
    assert float(steps[2].alpha) == pytest.approx(spreads[0] / spreads[1], abs=1e-12)


def test_a_box_chooses_among_first_windows():
    assert ec.cascade("c sin x", box=(6, 9), doublings=0)[0].bifurcation == Decimal(
        "8.041088642120461"
    )


def test_a_box_beyond_the_range_of_doubles_is_taken():
    steps = ec.cascade("a cos x", box=(-(10**400), 10**400), between=(0, 2), doublings=1)
    assert [step.period for step in steps] == [1, 2]


def test_a_map_that_keeps_areas_is_refused_with_the_reason():
    with pytest.raises(ec.InputError, match="does not shrink areas"):
        ec.cascade("standard")


def test_what_is_not_proved_is_said_to_be_open():
    steps = ec.cascade("x^5 + k x")
    assert (len(steps), steps.ending, steps.complete) == (1, "undecided", False)
    assert "k = -1.000000000000000 could not be proved" in steps.notes[-1]


@pytest.mark.parametrize("seed", range(4))
def test_plain_iteration_finds_each_steps_cycle_and_multiplier(seed):
    chance = random.Random(seed)
    p, q = chance.randint(-9, 9) / 20, chance.randint(-9, 9) / 20
    steps = ec.cascade(f"a cos x + ({p}) x + ({q})", between=("1/2", 2), doublings=3)
    assert [step.period for step in steps] == [1, 2, 4, 8]
    x = 0.0
    for before, step in pairwise(steps):
        end, start = float(step.bifurcation), float(before.bifurcation)
        # The attractor is carried along, so it stays the child of the last one.
        for a, multiplier in ((float(step.superstable), 0), (end - (end - start) / 500, -1)):
            for _ in range(6000 * step.period):
                x = a * cos(x) + p * x + q
            points = [x := a * cos(x) + p * x + q for _ in range(2 * step.period)]
            assert len({round(point, 7) for point in points}) == step.period
            slopes = (p - a * sin(point) for point in points[: step.period])
            assert prod(slopes) == pytest.approx(multiplier, abs=0.01 if multiplier else 1e-10)


@pytest.mark.slow
def test_the_sine_cascade_to_period_4096():
    steps = ec.cascade("sine", doublings=12)
    assert (float(steps.delta), float(steps.alpha)) == pytest.approx((4.669202, 2.502908), abs=1e-5)


def test_a_first_window_that_doubles_only_beyond_a_corner_is_followed_there():
    """The fixed point has a fold at x = 0.05, and the eigenvalue -1 at x = -0.05, a = -0.0675."""
    map = "x, y -> a + y + x^2 + 0.6*abs(x), 0.3*x"
    steps = ec.cascade(map, between=("0.001", "0.002"), doublings=1)
    assert ([step.period for step in steps], steps[0].bifurcation) == ([1, 2], Decimal("-0.0675"))


def test_a_first_window_with_a_fold_and_an_unproved_end_is_not_complete():
    steps = ec.cascade("x^2 + sqrt(a) - 1/10", between=("0.02", "0.03"))
    assert (steps.ending, steps.complete) == ("fold", False)
