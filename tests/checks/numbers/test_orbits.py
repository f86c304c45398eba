"""The checker on cycles at one parameter, on `locate`, and on cascades."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from saved_numbers import UNIT, cycle, decimal, refuted, root, unchecked

import exactcycles as ec
from exactcycles.records.reports import ComplexDecimal

TWO = [(F(21, 5) + sign * root("0.84")) / F(32, 5) for sign in (-1, 1)]
KNOWN = {
    "stable": ("logistic", "3.2", TWO, F(4, 25), "stable"),
    "unstable": ("logistic", 4, [F(3, 4)], -2, "unstable"),
    "neutral": ("logistic", 3, [F(2, 3)], -1, "neutral"),
    "a fold": ("x^2 + c", "1/4", [F(1, 2)], 1, "neutral"),
    "a saddle": ("(x, y) -> (x^2 + y, x)", None, [(0, 0)], (1, -1), "neutral"),
    "pieces": ("tent", 2, [F(2, 7), F(4, 7), F(6, 7)], 8, "unstable"),
    "a stable corner": ("r abs(x)", "1/2", [0], None, "stable"),
    "an unstable corner": ("r abs(x)", -2, [0], None, "unstable"),
    "an angle": ("2 x mod 1", None, [F(1, 7), F(2, 7), F(4, 7)], 8, "unstable"),
}


def with_row(result, k=0, **changes):
    return replace(result, _rows=(*result[:k], replace(result[k], **changes), *result[k + 1 :]))


@pytest.mark.parametrize("name", KNOWN)
def test_a_right_cycle_is_checked_in_full(name):
    assert unchecked(cycle(*KNOWN[name])) == []


@pytest.mark.parametrize("name", ["stable", "unstable", "neutral", "pieces", "an angle"])
def test_each_false_claim_of_a_cycle_is_named(name):
    result = cycle(*KNOWN[name])
    (row,) = result
    moved = (*row.points[:-1], row.points[-1] + 3 * UNIT)
    assert refuted(with_row(result, points=moved)) == {"cycle"}
    assert refuted(with_row(result, multiplier=row.multiplier + 3 * UNIT)) == {"multiplier"}
    assert refuted(with_row(result, multiplicity=2)) == {"multiplicity"}
    assert refuted(with_row(result, real=False)) == {"fields"}
    for other in {"stable", "neutral", "unstable"} - {row.stability}:
        assert refuted(with_row(result, stability=other)) == {"stability"}
    twice = replace(
        with_row(result, points=row.points * 2, period=2 * row.period), period=2 * row.period
    )
    # At a doubling, the digits cannot tell the fixed point from a 2-cycle beside it.
    assert unchecked(twice) if name == "neutral" else refuted(twice) == {"cycle"}


def test_exact_points_are_run_exactly():
    points = tuple(KNOWN["pieces"][2])
    assert unchecked(cycle(*KNOWN["pieces"], exact=points)) == []
    near = (points[0] + F(1, 10**30), *points[1:])
    for wrong in (near, points[::-1], points[1:]):
        assert refuted(cycle(*KNOWN["pieces"], exact=wrong)) == {"exact"}


def test_irrational_cycles_at_a_bifurcation_are_decided_by_algebra():
    doubling = [(-1 + sign * root(2)) / 2 for sign in (-1, 1)]
    assert unchecked(cycle("x^2 - 5/4", None, doubling, -1, "neutral")) == []
    assert refuted(cycle("x^2 - 5/4", None, doubling, -1, "stable")) == {"stability"}
    assert refuted(cycle("x^2 - 5/4 + 1e-40", None, doubling, -1, "neutral")) == {"stability"}
    fold = ec.orbits("x^2 + c", 3, at="-7/4")
    assert (fold[0].multiplicity, unchecked(fold)) == (2, [])
    assert refuted(with_row(fold, multiplicity=3)) == {"multiplicity"}


def test_a_cycle_that_does_not_exist_is_false():
    assert refuted(cycle("x^2 + 1", None, [F(1, 2)], 1, "neutral")) == {"cycle"}
    backwards = KNOWN["pieces"][2][::-1]
    assert refuted(cycle("tent", 2, backwards, 8, "unstable")) == {"cycle"}


def test_a_near_miss_of_a_fold_never_holds():
    verification = ec.verify(cycle("x^2 + 1/4 + 1e-60", None, [F(1, 2)], 1, "neutral"))
    assert [verdict.claim for verdict in verification.holding] == ["fields"]


def test_a_fixed_point_on_the_open_side_of_a_jump_never_holds():
    assert unchecked(cycle("x/2 if x < 0 else 1", None, [0], None, "stable"))


def test_complex_cycles_and_eigenvalues():
    result = ec.orbits("z^2 + c", 3, at="i/4")
    assert unchecked(result) == []
    first, *rest = result[0].points
    moved = ComplexDecimal(first.real, first.imag + 3 * UNIT)
    assert refuted(with_row(result, points=(moved, *rest))) == {"cycle"}
    result = ec.orbits("standard", 1, at=1)
    assert {row.stability for row in result} == {"neutral", "unstable"}
    assert unchecked(result) == []
    result = ec.orbits("x_{n+1} = r x_n (1 - x_{n-2})", 1, at="1.5")
    assert unchecked(result) == []
    assert refuted(with_row(result, 1, multiplier=result[0].multiplier)) == {"multiplier"}


def test_points_with_a_preperiod():
    result = ec.orbits("x^2 - 7/4", 2, preperiod=1)
    assert unchecked(result) == []
    assert refuted(with_row(result, points=(decimal(F(1, 3)),), exact=None)) == {
        "preperiodic points"
    }
    own = with_row(result, points=result[0].cycle, exact=(F(-3, 2), F(1, 2)))
    assert refuted(own) == {"exact"}
    assert unchecked(with_row(own, exact=None))


def test_a_location_holds_its_parameter():
    result = ec.locate("logistic", "3.835")
    assert unchecked(result) == []
    assert refuted(replace(result, windows=ec.windows("logistic", 2)[:])) == {"heading"}
    assert refuted(replace(result, at=F("3.836"))) == {"cycle"}


@pytest.mark.parametrize(
    ("formula", "options"),
    [
        ("logistic", {}),
        ("x^3 + k x", {}),
        pytest.param("henon", {"set": {"b": "0.3"}}, marks=pytest.mark.slow),
        ("2a - 1 - x^4 + (a + 1) x^2 - x/2", {}),
    ],
)
def test_a_cascade_is_checked_in_full_and_each_parameter_matters(formula, options):
    result = ec.cascade(formula, doublings=2, **options)
    assert unchecked(result) == []
    for k, step in enumerate(result):
        if step.superstable is not None:
            moved = with_row(result, k, superstable=step.superstable + 3 * UNIT)
            assert refuted(moved) == {"superstable point"}
        if step.bifurcation is not None:
            moved = with_row(result, k, bifurcation=step.bifurcation - 3 * UNIT)
            assert refuted(moved) & {"birth", "bifurcation"}


def test_a_birth_is_proved_where_the_points_move_nearly_alike():
    assert unchecked(ec.cascade("(x, y) -> (r + y/2 - x^2, x)", doublings=2)) == []


def test_true_windows_that_are_not_born_from_each_other_are_no_cascade():
    first, other = (
        ec.cascade("logistic", doublings=2),
        ec.cascade("logistic", period=4, word="RLLC", doublings=1),
    )
    assert refuted(replace(first, _rows=(first[1], other[1]))) == {"birth"}
    assert refuted(replace(first, _rows=(first[0], first[2]))) == {"birth"}
    # One that starts at a fold may have been born unstable, where the checker does not follow.
    (text,) = unchecked(replace(first, _rows=(first[1], other[0])))
    assert text.startswith("step 2 (period 4), birth")


def test_a_cascade_does_not_stop_at_a_cycle_that_doubles():
    (text,) = unchecked(with_row(ec.cascade("logistic", doublings=2), 2, bifurcation=None))
    assert text.startswith("step 3 (period 4), ending")


def test_a_spare_cycle_does_not_lend_its_period_to_the_points():
    result = cycle(*KNOWN["unstable"])
    false = replace(with_row(result, period=2, cycle=decimal((0, 1))), period=2)
    assert refuted(false) == {"fields"}


def test_a_located_window_must_reach_the_parameter():
    result = ec.locate("logistic", "2")
    (row,) = result.windows
    far = decimal(F(5, 2))
    changes = {"lower": None, "onset": None, "superstable": None, "landmarks": row.landmarks[-1:]}
    row = replace(row, ends=("open", row.ends[1]), reaches=(far, row.upper), **changes)
    assert unchecked(replace(result, windows=(row,))) == [
        "window 1, heading: the parameter lies beyond an open end"
    ]
