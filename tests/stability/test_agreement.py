"""The four commands, held against one another on seeded random maps."""

import random
from fractions import Fraction
from typing import NamedTuple

import pytest

import exactcycles as ec

DIGITS = 25
# How far inside and outside an end the cycles are counted, as a share of the window.
NEAR = Fraction(1, 1000)

# Each {} is a random tenth from the range beside it. None of these maps is odd.
FAMILIES = [
    ("a - x^2 + {} x", [(-9, 9)], (-1, 3), None),
    ("x^3 + {} x^2 - a x + {}", [(1, 9), (-5, -1)], (-1, 3), None),
    ("1 - a x^4 + {} x", [(-4, 4)], ("1/10", 2), None),
    ("a + {} x^2 - x^4 + {} x", [(-9, 15), (-9, 9)], (-2, 2), None),
    ("a x/(1 + {} x^4) + {}/5", [(5, 20), (1, 5)], (0, 4), (-9, 9)),
    ("a x exp(-x) + {}/5", [(1, 5)], (1, 20), (0, 20)),
    ("exp(-{} x^2) + a", [(30, 70)], ("-3/5", "1/4"), (-3, 3)),
    ("a cos x + {} x", [(-5, 5)], ("1/2", "5/2"), (-9, 9)),
    ("1 - a abs(x)^3 + {} x/2", [(-4, 4)], ("1/10", 2), (-9, 9)),
    ("a - x^2 + {} abs(x - {})", [(1, 4), (-9, 9)], (0, 2), (-9, 9)),
    ("(x, y) -> (1 + y - a x^2, {} x)", [(1, 7)], ("1/20", "3/2"), None),
    ("(x, y) -> (a - x^2 + {} y, x + {} y)", [(-4, -1), (-4, 4)], (0, 2), (-9, 9)),
    ("x_{{n+1}} = a x_n (1 - x_n - {} x_{{n-1}})", [(1, 9)], ("3/2", 5), (-2, 2)),
    ("x + {}/2 - a sin(2 pi x)/6 mod 1", [(1, 9)], ("1/2", 3), None),
]


class Case(NamedTuple):
    formula: str
    period: int
    between: tuple
    box: dict


def case_for(seed):
    chance = random.Random(seed)
    template, ranges, between, box = FAMILIES[seed % len(FAMILIES)]
    formula = template.format(*(f"({chance.randint(*each)}/10)" for each in ranges))
    return Case(formula, chance.choice([1, 2, 2, 3, 4]), between, {"box": box} if box else {})


def holds(window, at):
    return (window.lower is None or window.lower < at) and (
        window.upper is None or at < window.upper
    )


def listed(case, period, between):
    found = ec.windows(case.formula, period, between=between, digits=DIGITS, jobs=1, **case.box)
    assert found.complete, found.notes
    return found


def stable_cycles(case, at):
    found = ec.orbits(case.formula, case.period, at=at, digits=DIGITS, jobs=1, **case.box)
    assert found.complete, found.notes
    return [cycle for cycle in found if cycle.stable]


def distance(first, second):
    pairs = zip(first, second, strict=True) if isinstance(first, tuple) else [(first, second)]
    return max(abs(a - b) for a, b in pairs)


def check_windows(case):
    """Compare `orbits` and `locate` with the windows, and return how many there are."""
    windows = listed(case, case.period, case.between)
    low, high = map(Fraction, case.between)
    trials = [low + (high - low) * Fraction(k, 7) for k in (2, 5)]
    for window in windows[:3]:
        at = Fraction(window.at)
        points = [point for cycle in stable_cycles(case, at) for point in cycle.points]
        assert min(distance(point, window.point) for point in points) < 1e-20
        place = ec.locate(case.formula, at, max_period=case.period, digits=DIGITS, **case.box)
        assert (window.lower, window.upper) in [(w.lower, w.upper) for w in place.windows]
        ends = [Fraction(end) for end in (window.lower, window.upper) if end is not None]
        step = NEAR * min(abs(end - at) for end in ends) if ends else 0
        trials += [end + side * step for end in ends for side in (-1, 1)]
    for at in trials:
        if low <= at <= high:
            assert len(stable_cycles(case, at)) == sum(holds(window, at) for window in windows), at
    return len(windows)


def check_cascade(case):
    """Find each step that doubles among the windows, and return how many do."""
    options = {"period": case.period, "between": case.between, "digits": DIGITS, "jobs": 1}
    options |= {"doublings": 2 if case.period == 1 else 1, **case.box}
    try:
        steps = ec.cascade(case.formula, **options)
    except ec.InputError:
        assert not listed(case, case.period, case.between)
        return 0
    doubling, before = [step for step in steps if step.bifurcation is not None], None
    for step in doubling:
        end = Fraction(step.bifurcation)
        rows = listed(case, step.period, (end - Fraction(1, 10**9), end + Fraction(1, 10**9)))
        marks = [{(mark.kind, mark.value) for mark in row.landmarks} for row in rows]
        expected = {("bifurcation", step.bifurcation)}
        if step.superstable is not None:
            expected.add(("superstable", step.superstable))
        if before:
            expected.add(("onset", before.bifurcation))
        assert any(expected <= row for row in marks), (step, marks)
        before = step
    return len(doubling)


# Quick ones, each of another family, and each with a window and a doubling.
SEEDS = [0, 23, 27, 29, 30, 39, 47, 48, 49, 52, 64, 82]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_stable_cycle_is_found_inside_each_window_and_not_just_outside(seed):
    assert check_windows(case_for(seed)) > 0


@pytest.mark.parametrize("seed", SEEDS)
def test_each_step_of_a_cascade_is_a_row_of_windows(seed):
    assert check_cascade(case_for(seed)) > 1
