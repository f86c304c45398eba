from math import sqrt

import pytest

import exactcycles as ec

# Of R - x^2: the doublings of periods 1 and 2, and the superstable points of periods 2 and 4.
DOUBLINGS, CENTRES = (0.75, 1.25), (1, 1.3107026413368329)


def column(steps, name):
    return [None if (value := getattr(step, name)) is None else float(value) for step in steps]


@pytest.mark.parametrize(
    ("formula", "between", "user_parameter"),
    [
        ("1 + a*x^2", None, lambda R: -R),
        ("1 - a*x^2", None, lambda R: R),
        ("logistic", (-2, "0.5"), lambda R: 1 - sqrt(1 + 4 * R)),
        ("1 + (t^3 - 1)*x^2", None, lambda R: abs(1 - R) ** (1 / 3) * (1 if R < 1 else -1)),
    ],
)
def test_a_cascade_runs_through_a_linear_map_and_a_pause(formula, between, user_parameter):
    steps = ec.cascade(formula, between=between, doublings=2)
    assert column(steps, "superstable") == pytest.approx([*map(user_parameter, (0, *CENTRES))])
    assert column(steps, "bifurcation")[:2] == pytest.approx([*map(user_parameter, DOUBLINGS)])
    assert (steps.ending, steps.complete) == (None, True)


def test_a_parameter_that_wavers_inside_a_window_still_leads_on():
    steps = ec.cascade("x^2 - 1 - t^3 + t/10", doublings=3)
    assert [step.period for step in steps] == [1, 2, 4, 8]
    assert column(steps, "superstable")[1] == pytest.approx(sqrt(0.1))
    values = [1 + t**3 - t / 10 for t in column(steps, "bifurcation")[:2]]
    assert values == pytest.approx(DOUBLINGS)


@pytest.mark.parametrize("formula", ["x^3 + k x", "(x - k)^3 + k (x - k) + k"])
def test_an_odd_maps_centre_leads_through_a_pitchfork(formula):
    steps = ec.cascade(formula, doublings=3)
    assert [step.period for step in steps] == [1, 2, 2, 4]
    expected = [-1, -2, -sqrt(5), -2.288031754482843]
    assert column(steps, "bifurcation") == pytest.approx(expected, abs=1e-15)
    assert column(steps, "superstable")[:2] == [0, -1.5]


@pytest.mark.parametrize(
    ("formula", "between", "periods", "ending", "where"),
    [
        ("x^2 - 1.3 + t^2", None, [1, 2, 4], "bubble", "t = -0.223606797749979"),
        ("x^2 - 1/2 + t^2", None, [1], "fold", "t = 0.866025403784439"),
        ("x^2 - 3/4 + t^2", None, [1], "degenerate", "t = 0.000000000000000"),
        ("x^2 - t^2/(1 + t^2)", None, [1, 2], "never", "for ever"),
        ("r*x - x^3", (-2, 0), [1], "subcritical", "r = -1.000000000000000"),
    ],
)
def test_a_cascade_that_ends_gives_its_steps_and_says_how(formula, between, periods, ending, where):
    steps = ec.cascade(formula, between=between)
    assert ([step.period for step in steps], steps.ending) == (periods, ending)
    assert where in " ".join(steps.notes)
    assert steps.complete
    assert (steps[-1].bifurcation is None) == (ending in ("bubble", "fold", "never"))


def kinds(formula, period):
    found = ec.windows(formula, period)
    return [[(mark.kind, float(mark.value)) for mark in window.landmarks] for window in found]


def test_a_window_is_split_where_its_cycle_is_at_infinity():
    centre, lower, upper = kinds("r*x - (r-3/2)^2*x^3", 1)
    assert centre == [("bifurcation", -1), ("superstable", 0), ("onset", 1)]
    assert lower == [("onset", 1), ("degenerate", 1.5)]
    assert upper == [("degenerate", 1.5), ("bifurcation", 2)]
    assert kinds("r*x - (r-2.1)^2*x^3", 2)[0][1] == ("degenerate", 2.1)


def test_a_centre_that_goes_to_infinity_ends_its_window():
    # This is r u - t^2 u^3 for u = x - 1/t and r = 2 + t; at t = 0 it is linear, with slope -1.
    assert ("degenerate", 0) in kinds("1/t + (2 + t)*(x - 1/t) - t^2*(x - 1/t)^3", 1)[-1]
    # Here r = t, so the centre is stable on both sides of t = 0.
    lower, upper = kinds("1/t + t*(x - 1/t) + t^2*(x - 1/t)^3", 1)[:2]
    assert (lower[-1], upper[0]) == (("degenerate", 0), ("degenerate", 0))


def test_a_cycle_that_stays_finite_at_a_linear_map_keeps_its_onset():
    ends = [(marks[0], marks[-1]) for marks in kinds("a*x^3 + (1 - a)*x", 1)]
    assert ends == [(("bifurcation", -1), ("onset", 0)), (("onset", 0), ("bifurcation", 2))]
