"""`orbits`, `locate` and `cascade`, held against `windows` on seeded random maps."""

from dataclasses import replace
from fractions import Fraction

import pytest
from stability.properties import DIGITS, windows_of
from stability.random_maps import case_for

import exactcycles as ec

# Quick ones of several kinds, each with a window and two doublings.
SEEDS = [221, 239, 242, 255, 264, 275, 288, 346, 412, 473, 703]


def options_for(case):
    return {"digits": DIGITS, "jobs": 1} | ({"box": case.box} if case.box else {})


def distance(first, second):
    pairs = zip(first, second, strict=True) if isinstance(first, tuple) else [(first, second)]
    return max(abs(a - b) for a, b in pairs)


@pytest.mark.parametrize("seed", SEEDS)
def test_orbits_and_locate_find_the_cycle_of_each_window(seed):
    windows = windows_of(case := case_for(seed))
    assert windows
    for window in windows:
        at = Fraction(window.at)
        cycles = ec.orbits(case.formula, case.period, at=at, **options_for(case))
        points = [point for cycle in cycles if cycle.stable for point in cycle.points]
        assert min(distance(point, window.point) for point in points) < 1e-18
        place = ec.locate(case.formula, at, max_period=case.period, **options_for(case))
        assert (window.lower, window.upper) in [(w.lower, w.upper) for w in place.windows]


@pytest.mark.parametrize("seed", SEEDS)
def test_each_step_of_a_cascade_is_a_row_of_windows(seed):
    case = case_for(seed)
    doublings = 2 if case.period == 1 else 1
    steps = ec.cascade(
        case.formula,
        period=case.period,
        between=case.between,
        doublings=doublings,
        **options_for(case),
    )
    doubling, before = [step for step in steps if step.bifurcation is not None], None
    assert len(doubling) > 1
    for step in doubling:
        end, near = Fraction(step.bifurcation), Fraction(1, 10**9)
        rows = windows_of(replace(case, period=step.period, between=(end - near, end + near)))
        marks = [{(mark.kind, mark.value) for mark in row.landmarks} for row in rows]
        expected = {("bifurcation", step.bifurcation)}
        if step.superstable is not None:
            expected.add(("superstable", step.superstable))
        if before:
            expected.add(("onset", before.bifurcation))
        assert any(expected <= row for row in marks), (step, marks)
        before = step
