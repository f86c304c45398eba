from decimal import Decimal

import pytest

import exactcycles as ec


@pytest.mark.parametrize(
    ("name", "value", "period"),
    [
        ("logistic", "0.5", 1),
        ("logistic", 0, 1),
        ("logistic", 2, 1),
        ("logistic", "-1.5", 4),
        ("logistic", "3.835", 3),
        ("logistic", "3.5699", 128),
        ("x^2 + c", -1, 2),
        ("cubic", "0.5", 1),
        ("cubic", "1.5", 1),
        ("cubic", "2.83", 4),
        ("r*x + x^3", "-2.1", 2),
        ("1 - a*x^4", "1.2", 2),
    ],
)
def test_the_cycle_is_found_inside_its_window(name, value, period):
    found = ec.locate(name, value)
    (window,) = found.windows
    assert found.period == window.period == period
    assert window.lower < Decimal(value) < window.upper
    assert all(cycle.stable for cycle in found.orbits)


def test_the_cycle_is_where_iteration_settles():
    x, visited = 0.5, []
    for _ in range(5000):
        x = 3.5699 * x * (1 - x)
        visited.append(x)
    (cycle,) = ec.locate("logistic", "3.5699").orbits
    assert sorted(map(float, cycle.points)) == pytest.approx(sorted(visited[-128:]), abs=1e-7)


@pytest.mark.parametrize(("name", "period"), [("logistic", 8), ("cubic", 4)])
def test_every_window_is_found_from_just_inside_its_ends(name, period):
    for window in ec.windows(name, period, digits=24, jobs=1):
        for value in (window.lower + Decimal("1e-22"), window.upper - Decimal("1e-22")):
            assert ec.locate(name, value, digits=24).windows == (window,)


def test_the_henon_map():
    found = ec.locate("henon", 1, set={"b": "0.3"}, jobs=1)
    assert (found.period, found.windows[0].onset) == (4, Decimal("0.9125"))


def test_finding_none_claims_no_chaos():
    found = ec.locate("logistic", "3.835", max_period=2)
    assert (found.period, found.windows) == (None, ())
    assert "no proof of chaos" in found.notes[0]


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("logistic", 3, "neutral"),
        ("logistic", 5, "escapes"),
        ("cubic", "-1.5", "imaginary"),
        ("r*x+x^3", "1.5", "imaginary"),
    ],
)
def test_the_reason_for_none_is_given(name, value, words):
    found = ec.locate(name, value)
    assert found.period is None
    assert words in found.notes[0]


@pytest.mark.slow
def test_a_narrow_henon_window_beside_the_classical_parameters():
    found = ec.locate("henon", "1.3999769098975", set={"b": "0.3"}, max_period=20, jobs=1)
    assert (found.period, found.complete) == (18, True)
    assert (str(found.windows[0].lower), str(found.windows[0].upper)) == (
        "1.399976909896516",
        "1.399976913103703",
    )


def test_a_smooth_map():
    (window,) = ec.locate("ricker", "2.6", max_period=4).windows
    assert (str(window.lower), str(window.upper)) == ("2.526467725853819", "2.656353265157177")


def test_a_map_without_a_parameter_has_a_cycle_and_no_window():
    found = ec.locate("x^2 - 1.1", max_period=3)
    assert (found.orbits[0].multiplier, found.windows) == (Decimal("-0.4"), ())


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [("z^2 + c", None, "no value"), ("x^2 - 1", 2, "no free parameter"), ("ricker", "i", "real")],
)
def test_a_value_that_does_not_suit_the_map_is_refused(name, value, words):
    with pytest.raises(ec.InputError, match=words):
        ec.locate(name, value)
